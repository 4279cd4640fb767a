import { buildNetwork } from '../../network/build.js';
import { generate } from '../../network/generators.js';
import { diameter } from '../../network/graph.js';
import type { Network } from '../../network/network.js';
import type { TopologyConfig } from '../../scenario/topology.js';

export { looksLikeTopology } from './detect.js';

/** The network of a scenario. Generators have a seed of their own, so every replication runs on the same one. */
export async function loadNetwork(config: TopologyConfig): Promise<{ network: Network; notes: string[] }> {
  const [base, place] = config.kind === 'hybrid' ? [config.core, 'topology.core'] : [config, 'topology'];
  if (base.kind !== 'file') return { network: buildNetwork(generate(base, place), config), notes: [] };
  const { readTopology } = await import('./read.js');
  const { graph, notes } = await readTopology(base.path, { ...config.link, ...base.link });
  return { network: buildNetwork(graph, config), notes };
}

/** How a topology file is read, and where a scenario that says no more puts the origin and the viewers. */
export async function inspectTopology(path: string) {
  const { readTopology } = await import('./read.js');
  const { graph, format, notes, nodesInFile, linksInFile } = await readTopology(path);
  return {
    kind: 'topology' as const,
    format,
    routers: graph.routers.length,
    links: graph.links.length,
    nodesInFile,
    linksInFile,
    diameter: diameter(graph),
    domains: new Set(graph.routers.map(({ domain }) => domain)).size,
    origin: graph.routers[graph.hub].name,
    viewers: 'all',
    names: graph.routers.map(({ name }) => name),
    notes,
  };
}
