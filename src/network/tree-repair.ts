// A failure or a repair changes the paths of few routers in each tree, so only those are worked out again.
import { NONE } from '../core/structures/column.js';
import { SlotHeap } from '../core/structures/slot-heap.js';
import type { Adjacency, Wiring } from './graph.js';
import type { PathTree } from './routes.js';

/** Gives a tree the paths that `pathTree` would find, ties included, provided that sums of costs are exact. */
export class TreeRepair {
  /** Routers whose neighbours may find a better path through them. */
  private readonly frontier = new SlotHeap();

  constructor(
    private readonly links: Wiring['links'],
    private readonly adjacency: Adjacency,
  ) {}

  /** Changes `tree` in place. Since it was last right, only the `changed` links have gone down or come up. */
  repair(tree: PathTree, costs: number[], changed: number[]): void {
    const { first, neighbour } = this.adjacency;
    for (const router of this.cutOff(tree, costs, changed)) {
      for (let slot = first[router]; slot < first[router + 1]; slot++) this.visit(tree, neighbour[slot]);
    }
    for (const link of changed) {
      if (costs[link] === Infinity) continue;
      this.visit(tree, this.links[link].a);
      this.visit(tree, this.links[link].b);
    }
    this.spread(tree, costs);
  }

  /** Takes away the paths that cross a link which is down, and lists the routers that had them. */
  private cutOff(tree: PathTree, costs: number[], changed: number[]): number[] {
    const { first, neighbour, link } = this.adjacency;
    const lost: number[] = [];
    const cutIfOn = (router: number, crossed: number): void => {
      if (tree.link[router] !== crossed) return;
      tree.link[router] = NONE;
      tree.cost[router] = Infinity;
      tree.hops[router] = 0;
      lost.push(router);
    };
    for (const down of changed) {
      if (costs[down] < Infinity) continue;
      cutIfOn(this.links[down].a, down);
      cutIfOn(this.links[down].b, down);
    }
    // The list grows while it is gone through.
    for (const router of lost) {
      for (let slot = first[router]; slot < first[router + 1]; slot++) cutIfOn(neighbour[slot], link[slot]);
    }
    return lost;
  }

  private visit({ cost }: PathTree, router: number): void {
    if (cost[router] < Infinity) this.frontier.set(router, cost[router]);
  }

  /** Dijkstra's algorithm, which goes on only from routers whose cost or hops change. */
  private spread(tree: PathTree, costs: number[]): void {
    const { frontier, links } = this;
    const { first, neighbour, link } = this.adjacency;
    while (frontier.size > 0) {
      const router = frontier.first;
      frontier.remove(router);
      const hops = tree.hops[router] + 1;
      for (let slot = first[router]; slot < first[router + 1]; slot++) {
        const other = neighbour[slot];
        const cost = tree.cost[router] + costs[link[slot]];
        if (cost === Infinity || cost > tree.cost[other]) continue;
        const isTie = cost === tree.cost[other];
        if (isTie && router > links[tree.link[other]].a + links[tree.link[other]].b - other) continue;
        if (!isTie || hops !== tree.hops[other]) frontier.set(other, cost);
        tree.link[other] = link[slot];
        tree.cost[other] = cost;
        tree.hops[other] = hops;
      }
    }
  }
}
