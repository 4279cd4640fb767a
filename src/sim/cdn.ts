// The `cdn` rival: storage pooled on one server in each domain, and Interests sent off their path to reach it.
import type { Capacity } from '../core/capacity.js';
import { type Chunk, ChunkBuffer } from '../core/chunk.js';
import type { ContentStore } from '../core/content-store.js';
import type { Popularity } from '../core/knowledge.js';
import { NONE } from '../core/structures/column.js';
import { Adjacency } from '../network/graph.js';
import type { Network } from '../network/network.js';
import type { Deployment, Port } from './deployment.js';
import type { Fib } from './fib.js';

/** In each domain that has viewers, the router with the fewest hops to them in all. */
export function chooseServers(network: Network): number[] {
  const adjacency = new Adjacency(network);
  const { routers, edges } = network;
  const distance = new Float64Array(routers.length);
  const [hops, order] = [new Int32Array(routers.length), new Int32Array(routers.length)];
  for (const { router: viewers } of edges) {
    adjacency.search(viewers, hops.fill(NONE), order);
    for (const router of order)
      if (routers[router].domain === routers[viewers].domain) distance[router] += hops[router];
  }
  const best = new Map(edges.map(({ router }) => [routers[router].domain, router]));
  routers.forEach(({ domain }, router) => {
    if (distance[router] < distance[best.get(domain) ?? router]) best.set(domain, router);
  });
  return [...best.values()];
}

/** The servers share all the routers' capacity equally. */
export function pooledCapacities(capacities: Capacity[], servers: number[], meanSize: number): Capacity[] {
  const unit = capacities.some((capacity) => capacity.unit === 'bytes' && capacity.amount > 0) ? 'bytes' : 'chunks';
  const pool = capacities.reduce((sum, capacity) => sum + capacity.amount * (capacity.unit === unit ? 1 : meanSize), 0);
  return capacities.map((_, router) => ({
    unit,
    amount: servers.includes(router) ? Math.floor(pool / servers.length) : 0,
  }));
}

/** Fills a store with the top titles, in the renditions that viewers take. The last one may be a prefix. */
function preload(store: ContentStore, popularity: Popularity): void {
  const { catalog } = popularity;
  const chunk = new ChunkBuffer();
  for (let title = 0; title < catalog.titles; title++) {
    for (let rendition = 0; rendition < catalog.renditions(title); rendition++) {
      if (popularity.ofRendition(title, rendition) === 0) continue;
      for (let index = 0; catalog.describe(title, rendition, index, chunk); index++) {
        if (!store.fits(chunk)) return;
        store.insert(chunk);
      }
    }
  }
}

class Redirection implements Fib {
  constructor(
    private readonly server: ContentStore,
    private readonly towardsServer: Port,
    private readonly towardsOrigin: Fib,
  ) {}

  nextHop(chunk: Chunk): Port {
    return this.server.find(chunk.id) === NONE ? this.towardsOrigin.nextHop(chunk) : this.towardsServer;
  }
}

/** Preloads the servers, and routes what they hold to the nearest, keeping within a domain where it has one. */
export function openServers(deployment: Deployment, network: Network, servers: number[], popularity: Popularity): void {
  const nodes = servers.map((router) => deployment.routers[router]);
  for (const { forwarder } of nodes) if (forwarder.store.capacity > 0) preload(forwarder.store, popularity);
  deployment.resetCounters();

  const domains = new Map(deployment.routers.map((node, i) => [node, network.routers[i].domain]));
  const reached = new Set(nodes);
  for (const mayLeaveDomain of [false, true]) {
    // A set is iterated as it grows, which makes this a breadth-first search.
    for (const node of reached) {
      for (const { peer, peerFace } of node.ports) {
        if (reached.has(peer) || !domains.has(peer) || (!mayLeaveDomain && domains.get(peer) !== domains.get(node)))
          continue;
        peer.fib = new Redirection(nodes[0].forwarder.store, peer.port(peerFace), peer.fib);
        reached.add(peer);
      }
    }
  }
}
