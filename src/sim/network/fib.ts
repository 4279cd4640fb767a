import type { Chunk } from '../../core/chunk.js';
import { faceOf, targetOf } from '../../core/course.js';
import { NONE } from '../../core/structures/column.js';
import type { Network } from '../../network/network.js';
import type { Routing } from '../../network/routing.js';
import type { Fib, Link, Node, Port } from './node.js';

/** For routes that stay as they are. `ports` has the next hop towards each origin, and origins take the titles in turn. */
export class ByTitle implements Fib {
  constructor(private readonly ports: Port[]) {}

  nextHop(chunk: Chunk): Port {
    return this.ports[chunk.title % this.ports.length];
  }
}

/** Follows the routes as they are at the moment, to an origin or to a router. */
export class RoutedFib implements Fib {
  private readonly router: number;

  /** `links` has those between routers, and then those of the origins. */
  constructor(
    private readonly node: Node,
    private readonly network: Network,
    private readonly routing: Routing,
    private readonly links: Link[],
  ) {
    this.router = node.forwarder.id - 1;
  }

  nextHop(chunk: Chunk, course: number): Port | undefined {
    const { node, routing, router } = this;
    if (faceOf(course) !== 0) return node.portToRouter(faceOf(course), 'nextHop');
    const target = targetOf(course);
    if (target > this.network.routers.length) {
      throw node.forwarder.broken("towards takes a router's id", `it gave ${target}, which no router has`);
    }
    const towardsTarget = target === 0 ? NONE : routing.toRouter(target - 1).link[router];
    if (towardsTarget !== NONE) return this.portOn(towardsTarget);

    const tree = routing.toOrigin(chunk.title);
    if (tree === undefined || tree.cost[router] === Infinity) return undefined;
    const link = tree.link[router];
    return this.portOn(link === NONE ? this.network.links.length + routing.originAt(router, chunk.title) : link);
  }

  private portOn(link: number): Port {
    const { ends } = this.links[link];
    return ends[0].node === this.node ? ends[0] : ends[1];
  }
}
