import { range } from '../core/lists.js';
import type { LinkSettings, NetworkRouter } from './network.js';

/** A link, with as many of its settings as its source gave. */
export interface GraphLink extends Partial<LinkSettings> {
  a: number;
  b: number;
  /** A file's routing metric. */
  weight?: number;
}

/** Connected routers, as a generator or a file gives them, before origins and viewers are placed. */
export interface Graph {
  routers: NetworkRouter[];
  links: GraphLink[];
  /** The router of the default origin. */
  hub: number;
  /** The routers over which a count of origins is spread. */
  originSites: number[];
  /** The routers that have viewers by default. */
  viewerSites: number[];
  /** The names of a file's routers that were left out because no path leads to them. */
  dropped?: Set<string>;
}

/** As much of a graph or a network as says who is joined to whom. */
export interface Wiring {
  routers: { length: number };
  links: readonly { a: number; b: number }[];
}

/** Each router's neighbours. Those of `r` are at the slots from `first[r]` up to `first[r + 1]`. */
export class Adjacency {
  readonly size: number;
  readonly first: Int32Array;
  readonly neighbour: Int32Array;
  /** The index of the link that leads to the neighbour in the same slot. */
  readonly link: Int32Array;

  constructor({ routers, links }: Wiring) {
    this.size = routers.length;
    this.first = new Int32Array(this.size + 1);
    this.neighbour = new Int32Array(2 * links.length);
    this.link = new Int32Array(2 * links.length);
    for (const { a, b } of links) {
      this.first[a + 1]++;
      this.first[b + 1]++;
    }
    for (let router = 0; router < this.size; router++) this.first[router + 1] += this.first[router];
    const free = this.first.slice();
    links.forEach(({ a, b }, link) => {
      this.neighbour[free[a]] = b;
      this.link[free[a]++] = link;
      this.neighbour[free[b]] = a;
      this.link[free[b]++] = link;
    });
  }

  degree(router: number): number {
    return this.first[router + 1] - this.first[router];
  }

  /** Breadth-first search of the routers whose `hops` are -1. Lists them in `order`, and returns how many. */
  search(source: number, hops: Int32Array, order: Int32Array): number {
    const { first, neighbour } = this;
    hops[source] = 0;
    order[0] = source;
    let reached = 1;
    for (let i = 0; i < reached; i++) {
      const router = order[i];
      for (let slot = first[router]; slot < first[router + 1]; slot++) {
        if (hops[neighbour[slot]] >= 0) continue;
        hops[neighbour[slot]] = hops[router] + 1;
        order[reached++] = neighbour[slot];
      }
    }
    return reached;
  }
}

/** A graph with no hierarchy: its origin is at the router with most links, and viewers are everywhere. */
export function mesh(routers: NetworkRouter[], links: GraphLink[]): Graph {
  const adjacency = new Adjacency({ routers, links });
  const all = range(routers.length);
  const hub = all.reduce((best, router) => (adjacency.degree(router) > adjacency.degree(best) ? router : best));
  return { routers, links, hub, originSites: all, viewerSites: all };
}

/** The most hops between two routers. It takes a search from each, so it is left out where that would be slow. */
export function diameter(wiring: Wiring): number | undefined {
  if (wiring.routers.length * wiring.links.length > 1e8) return undefined;
  const adjacency = new Adjacency(wiring);
  const hops = new Int32Array(adjacency.size);
  const order = new Int32Array(adjacency.size);
  let most = 0;
  for (let router = 0; router < adjacency.size; router++) {
    const reached = adjacency.search(router, hops.fill(-1), order);
    most = Math.max(most, hops[order[reached - 1]]);
  }
  return most;
}

/** The routers of the largest connected part, in order. Of equal parts, the first. */
export function largestPart(wiring: Wiring): number[] {
  const adjacency = new Adjacency(wiring);
  const hops = new Int32Array(adjacency.size).fill(-1);
  const order = new Int32Array(adjacency.size);
  let largest = new Int32Array();
  for (let router = 0; router < adjacency.size; router++) {
    const size = hops[router] < 0 ? adjacency.search(router, hops, order) : 0;
    if (size > largest.length) largest = order.slice(0, size);
  }
  return [...largest.sort()];
}
