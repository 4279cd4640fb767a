import { range, sum } from '../core/lists.js';
import { NONE } from '../core/structures/column.js';
import { Adjacency } from './graph.js';
import type { Element, Network } from './network.js';
import { COST_UNIT, exactCost, type PathTree, pathTree } from './routes.js';
import { TreeRepair } from './tree-repair.js';

/** A tree that has missed more changes of links than this share of the routers is quicker to make anew. */
const MOST_MISSED = 1 / 8;
const ALWAYS_REPAIRED = 16;

/** Which parts of a network are down. Failures may overlap, so each part counts its own. */
export class Availability {
  private readonly failures: Record<Element['kind'], Int32Array>;

  constructor(private readonly network: Network) {
    const counts = ({ length }: unknown[]): Int32Array => new Int32Array(length);
    this.failures = { link: counts(network.links), router: counts(network.routers), origin: counts(network.origins) };
  }

  /** A failure begins or ends. Says whether that changes the state of the part. */
  change({ kind, index }: Element, isDown: boolean): boolean {
    this.failures[kind][index] += isDown ? 1 : -1;
    return this.failures[kind][index] === (isDown ? 1 : 0);
  }

  isRouterUp(router: number): boolean {
    return this.failures.router[router] === 0;
  }

  /** A link is of no use without the routers at its ends, nor is an origin without its router. */
  isLinkUp(link: number): boolean {
    const { a, b } = this.network.links[link];
    return this.failures.link[link] === 0 && this.isRouterUp(a) && this.isRouterUp(b);
  }

  isOriginUp(origin: number): boolean {
    return this.failures.origin[origin] === 0 && this.isRouterUp(this.network.origins[origin].router);
  }
}

/** Shortest paths over what the routers believe to be up. Each is worked out, or brought up to date, when it is asked for. */
export class Routing {
  readonly known: Availability;
  /** Rises at each change. */
  version = 0;
  private readonly adjacency: Adjacency;
  private costs: number[];
  private readonly trees: (PathTree | undefined)[];
  /** The links that have gone down or come up, in order, and how many of them each tree has taken in. */
  private readonly changed: number[] = [];
  private readonly takenIn: Int32Array;
  /** Undefined where sums of costs are rounded, since ties then depend on the order of the search. */
  private readonly treeRepair: TreeRepair | undefined;
  private toReplicas: PathTree | undefined = undefined;
  /** For each router, a number that all those that it reaches share. Undefined while everything is up. */
  private parts: Int32Array | undefined = undefined;

  constructor(private readonly network: Network) {
    this.known = new Availability(network);
    this.adjacency = new Adjacency(network);
    this.costs = network.costs.map(exactCost);
    this.trees = network.routers.map(() => undefined);
    this.takenIn = new Int32Array(network.routers.length);
    const isExact = Number.isSafeInteger(2 * sum(this.costs));
    this.treeRepair = isExact ? new TreeRepair(network.links, this.adjacency) : undefined;
  }

  /** The routers learn that a failure has begun or ended. */
  change(element: Element, isDown: boolean): void {
    const { network, known } = this;
    if (!known.change(element, isDown)) return;
    this.version++;
    this.toReplicas = undefined;
    if (element.kind === 'origin') return;
    const before = this.costs;
    this.costs = network.costs.map((cost, link) => (known.isLinkUp(link) ? exactCost(cost) : Infinity));
    for (const link of before.keys()) if (this.costs[link] !== before[link]) this.changed.push(link);

    const living = new Adjacency({ ...network, links: network.links.filter((_, link) => known.isLinkUp(link)) });
    const [parts, hops, order] = [0, NONE, 0].map((value) => new Int32Array(living.size).fill(value));
    for (let router = 0; router < living.size; router++) {
      const reached = hops[router] === NONE ? living.search(router, hops, order) : 0;
      for (let i = 0; i < reached; i++) parts[order[i]] = router;
    }
    this.parts = parts;
  }

  /** A router's links, up or down, in the order of `Network.links`. */
  linksOf(router: number): { link: number; neighbour: number }[] {
    const { first, link, neighbour } = this.adjacency;
    const slots = range(this.adjacency.degree(router)).map((i) => first[router] + i);
    return slots.map((slot) => ({ link: link[slot], neighbour: neighbour[slot] }));
  }

  reaches(from: number, to: number): boolean {
    return this.parts === undefined || this.parts[from] === this.parts[to];
  }

  /** The tree holds until the next change. */
  toRouter(router: number): PathTree {
    const tree = this.trees[router];
    return tree !== undefined && this.takenIn[router] === this.changed.length ? tree : this.update(router);
  }

  /** Undefined if the title's origin is down. */
  toOrigin(title: number): PathTree | undefined {
    const { origins, isReplicated } = this.network;
    if (isReplicated) return this.toReplicas ?? this.findReplicas();
    const origin = title % origins.length;
    return this.known.isOriginUp(origin) ? this.toRouter(origins[origin].router) : undefined;
  }

  /** Which origin serves the title at a router where `toOrigin` ends. */
  originAt(router: number, title: number): number {
    const { origins, isReplicated } = this.network;
    if (!isReplicated) return title % origins.length;
    let origin = 0;
    while (origins[origin].router !== router || !this.known.isOriginUp(origin)) origin++;
    return origin;
  }

  /** In the units of `Network.costs`. */
  distance(from: number, to: number): number {
    return this.toRouter(to).cost[from] * COST_UNIT;
  }

  originDistance(from: number, title: number): number {
    return ((this.toOrigin(title)?.cost[from] ?? Infinity) + exactCost(this.network.originCost)) * COST_UNIT;
  }

  private update(router: number): PathTree {
    const { changed, treeRepair, adjacency, costs } = this;
    const from = this.takenIn[router];
    const isRecent = changed.length - from <= Math.max(ALWAYS_REPAIRED, MOST_MISSED * adjacency.size);
    let tree = this.trees[router];
    if (tree && treeRepair && isRecent) treeRepair.repair(tree, costs, changed.slice(from));
    else tree = pathTree([router], adjacency, costs);
    this.trees[router] = tree;
    this.takenIn[router] = changed.length;
    return tree;
  }

  private findReplicas(): PathTree {
    const sites = this.network.origins.flatMap(({ router }, origin) => (this.known.isOriginUp(origin) ? router : []));
    this.toReplicas = pathTree(sites, this.adjacency, this.costs);
    return this.toReplicas;
  }
}
