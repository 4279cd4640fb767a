import { range } from '../core/lists.js';
import { Adjacency } from './graph.js';
import type { Network } from './network.js';

/**
 * Each router's betweenness centrality: the share of pairs of other nodes whose paths of fewest hops cross it. As in
 * Icarus, each origin and each edge's viewers count as one node. Routers in like positions get exactly equal values.
 */
export function betweenness(network: Network): Float64Array {
  const count = network.routers.length;
  const nodes = count + network.origins.length + network.edges.length;
  const pairs = new Float64Array(count);
  // Trees that hang from a router are folded into it, since every path out of them crosses it. That settles a tree
  // in linear time, and leaves only the meshed part to Brandes' algorithm.
  const weight = new Float64Array(count).fill(1);
  const fold = (size: number, into: number): void => {
    pairs[into] += size * (nodes - weight[into] - size);
    weight[into] += size;
  };
  for (const { router } of [...network.origins, ...network.edges]) fold(1, router);
  const meshed = foldTrees(new Adjacency(network), (leaf, parent) => fold(weight[leaf], parent));

  const index = new Map(meshed.map((router, i) => [router, i]));
  const links = network.links
    .map(({ a, b }) => ({ a: index.get(a) ?? -1, b: index.get(b) ?? -1 }))
    .filter(({ a, b }) => a >= 0 && b >= 0);
  const crossing = brandes(
    new Adjacency({ routers: meshed, links }),
    Float64Array.from(meshed, (router) => weight[router]),
  );
  for (const [i, router] of meshed.entries()) pairs[router] += crossing[i];
  return equalise(pairs).map((value) => value / (((nodes - 1) * (nodes - 2)) / 2));
}

/** Removes leaves until none is left, and returns the routers that remain. */
function foldTrees(adjacency: Adjacency, fold: (leaf: number, parent: number) => void): number[] {
  const { first, neighbour } = adjacency;
  const routers = range(adjacency.size);
  const degree = routers.map((router) => adjacency.degree(router));
  const leaves = routers.filter((router) => degree[router] === 1);
  for (const leaf of leaves) {
    degree[leaf] = 0;
    const parent = neighbour.subarray(first[leaf], first[leaf + 1]).find((router) => degree[router] > 0);
    if (parent === undefined) continue;
    fold(leaf, parent);
    if (--degree[parent] === 1) leaves.push(parent);
  }
  return routers.filter((router) => degree[router] > 0);
}

/** The pairs whose shortest paths cross each router, where a router stands for `weight` nodes. */
function brandes(adjacency: Adjacency, weight: Float64Array): Float64Array {
  const { size, first, neighbour } = adjacency;
  const crossing = new Float64Array(size);
  const hops = new Int32Array(size);
  const order = new Int32Array(size);
  const paths = new Float64Array(size);
  /** The nodes at and beyond a router, for each path that reaches it. */
  const load = new Float64Array(size);
  const sumAt = (values: Float64Array, router: number, distance: number): number => {
    let sum = 0;
    for (let slot = first[router]; slot < first[router + 1]; slot++) {
      if (hops[neighbour[slot]] === distance) sum += values[neighbour[slot]];
    }
    return sum;
  };
  for (let source = 0; source < size; source++) {
    adjacency.search(source, hops.fill(-1), order);
    paths[source] = 1;
    for (let i = 1; i < size; i++) paths[order[i]] = sumAt(paths, order[i], hops[order[i]] - 1);
    for (let i = size - 1; i > 0; i--) {
      const router = order[i];
      const beyond = paths[router] * sumAt(load, router, hops[router] + 1);
      load[router] = (weight[router] + beyond) / paths[router];
      // Each pair is met from both of its ends.
      crossing[router] += (weight[source] * beyond) / 2;
    }
  }
  return crossing;
}

/** Gives one value to those that differ only by the order of summing. Rounding could still part two of them. */
function equalise(values: Float64Array): Float64Array {
  const order = range(values.length).sort((a, b) => values[a] - values[b]);
  for (let i = 1; i < order.length; i++) {
    const below = values[order[i - 1]];
    if (values[order[i]] - below < below * 1e-11) values[order[i]] = below;
  }
  return values;
}
