// Where origins, viewers and access trees go.

import { InputError, quote } from '../core/errors.js';
import { groupBy, range } from '../core/lists.js';
import type { RouterChoice, TopologyConfig } from '../scenario/topology.js';
import { Adjacency, type Graph } from './graph.js';
import { routerFinder } from './names.js';

/** Picks `count` of `sites` at the network's edge: fewest links first, then farthest from those picked before. */
function spread(graph: Graph, sites: number[], count: number): number[] {
  if (count >= sites.length) return sites;
  const adjacency = new Adjacency(graph);
  const { first, neighbour } = adjacency;
  const distance = new Int32Array(adjacency.size).fill(adjacency.size);
  const picked: number[] = [];
  for (const [, group] of [...groupBy(sites, (site) => adjacency.degree(site))].sort(([a], [b]) => a - b)) {
    for (let left = Math.min(group.length, count - picked.length); left > 0; left--) {
      let best = group[0];
      for (let i = 1; i < group.length; i++) if (distance[group[i]] > distance[best]) best = group[i];
      picked.push(best);
      distance[best] = 0;
      const nearer = [best];
      for (const router of nearer) {
        for (let slot = first[router]; slot < first[router + 1]; slot++) {
          if (distance[neighbour[slot]] <= distance[router] + 1) continue;
          distance[neighbour[slot]] = distance[router] + 1;
          nearer.push(neighbour[slot]);
        }
      }
    }
  }
  return picked.sort((a, b) => a - b);
}

/** Distinct routers. `sites` are the default, and those among which a count chooses. */
export function chooseRouters(graph: Graph, choice: RouterChoice, sites: number[], place: string, role?: string) {
  if (choice === 'auto') return sites;
  if (choice === 'all') return range(graph.routers.length);
  if (typeof choice === 'number') {
    if (choice <= sites.length) return spread(graph, sites, choice);
    const problem = `${choice} routers are asked for, and there are ${sites.length} to choose from`;
    throw new InputError(place, problem, 'give a smaller count, or "all", or a list of names');
  }
  const routers = choice.map(routerFinder(graph, place, role));
  const seen = new Set<number>();
  for (const [i, router] of routers.entries()) {
    if (seen.has(router)) throw new InputError(place, `${quote(choice[i])} is listed twice`, 'list it once');
    seen.add(router);
  }
  return routers;
}

/** The router of each origin. Several may share one. */
export function placeOrigins(graph: Graph, choice: TopologyConfig['origins']): number[] {
  if (choice === 'auto') return [graph.hub];
  if (typeof choice !== 'number') return choice.map(routerFinder(graph, 'topology.origins', 'origin'));
  const sites = spread(graph, graph.originSites, choice);
  return range(choice).map((origin) => sites[origin % sites.length]);
}
