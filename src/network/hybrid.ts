import { range } from '../core/lists.js';
import type { TopologyConfig } from '../scenario/topology.js';
import { checkRouterCount, tree } from './generators.js';
import type { Graph } from './graph.js';
import { uniqueName } from './names.js';
import { chooseRouters } from './placement.js';

/** Hangs access trees from the core. The core's routers and links keep their indexes. */
export function withAccessTrees(core: Graph, config: TopologyConfig & { kind: 'hybrid' }): Graph {
  const access = tree(config.arity, config.depth, 'topology');
  const hosts = chooseRouters(core, config.trees, range(core.routers.length), 'topology.trees');
  checkRouterCount(core.routers.length + hosts.length * access.routers.length, 'topology');

  const graph: Graph = { ...core, routers: [...core.routers], links: [...core.links], viewerSites: [] };
  const rootLevel = 1 + core.routers.reduce((deepest, { level }) => Math.max(deepest, level), 0);
  const taken = new Set(core.routers.map(({ name }) => name));
  for (const host of hosts) {
    const root = graph.routers.length;
    const { name, domain } = core.routers[host];
    access.routers.forEach(({ level }, i) => {
      graph.routers.push({ name: uniqueName(`${name}-a${i}`, taken), domain, level: rootLevel + level });
    });
    graph.links.push({ a: host, b: root });
    for (const { a, b } of access.links) graph.links.push({ a: root + a, b: root + b });
    for (const leaf of access.viewerSites) graph.viewerSites.push(root + leaf);
  }
  return graph;
}
