import { distinct } from '../core/lists.js';
import { SlotHeap } from '../core/structures/slot-heap.js';
import { Adjacency, type Wiring } from './graph.js';
import type { Network } from './network.js';

/** Dijkstra's algorithm. Among equal paths, a router takes the neighbour with the lowest index. */
function routesTo(target: number, { size, first, neighbour, link }: Adjacency, costs: number[]): Int32Array {
  const route = new Int32Array(size).fill(-1);
  const nextHop = new Int32Array(size);
  const total = new Float64Array(size).fill(Infinity);
  const settled = new Uint8Array(size);
  const frontier = new SlotHeap();
  total[target] = 0;
  frontier.set(target, 0);
  while (frontier.size > 0) {
    const router = frontier.first;
    frontier.remove(router);
    settled[router] = 1;
    for (let slot = first[router]; slot < first[router + 1]; slot++) {
      const other = neighbour[slot];
      const cost = total[router] + costs[link[slot]];
      if (settled[other] || cost > total[other] || (cost === total[other] && router > nextHop[other])) continue;
      if (cost < total[other]) frontier.set(other, cost);
      total[other] = cost;
      nextHop[other] = router;
      route[other] = link[slot];
    }
  }
  return route;
}

/** For each of `targets`, the link by which each router's shortest path to it leaves. `costs` has one for each link. */
export function shortestRoutes(wiring: Wiring, costs: number[], targets: number[]): Int32Array[] {
  const adjacency = new Adjacency(wiring);
  // Whole billionths add up exactly, so that paths of equal cost do tie. No link is free, so no path wanders.
  const exact = costs.map((cost) => Math.max(1, Math.round(Math.min(cost, 1e15) * 1e9)));
  const routes = new Map(distinct(targets).map((target) => [target, routesTo(target, adjacency, exact)]));
  return targets.map((target) => routes.get(target) as Int32Array);
}

/** The routers from `router` to the one at which `origin` hangs, both included. */
export function pathToOrigin({ routes, links }: Network, router: number, origin: number): number[] {
  const path = [router];
  for (let at = router; routes[origin][at] >= 0; path.push(at)) {
    const { a, b } = links[routes[origin][at]];
    at = at === a ? b : a;
  }
  return path;
}
