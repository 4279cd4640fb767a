import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Adjacency } from '../../src/network/graph.js';
import { exactCost, pathTree } from '../../src/network/routes.js';
import { Routing } from '../../src/network/routing.js';
import { build, smallGraphs } from './support.js';

// Few different costs make many ties. The largest are too large to add up exactly.
const weights = fc.constantFrom([1], [1, 2, 3], [0.1, 0.2, 0.3, 0.7], [1e-9, 1, 1e15]);
const steps = fc.array(
  fc.record({
    kind: fc.constantFrom('link', 'link', 'router'),
    which: fc.nat(),
    asked: fc.array(fc.nat(), { maxLength: 3 }),
  }),
  { minLength: 20, maxLength: 60 },
);

it('has after any failures and repairs the routes that a fresh search finds, however seldom it is asked', () =>
  fc.assert(
    fc.asyncProperty(smallGraphs, weights, fc.infiniteStream(fc.nat(11)), steps, async (graph, some, draws, all) => {
      const built = await build(graph);
      const links = [...built.links, ...built.links.slice(0, 2)];
      const network = { ...built, links, costs: links.map(() => some[draws.next().value % some.length]) };
      const [routing, adjacency, down] = [new Routing(network), new Adjacency(network), new Set()];
      for (const { kind, which, asked } of links.length > 0 ? all : []) {
        const index = which % network[`${kind}s`].length;
        const isDown = !down.delete(`${kind} ${index}`);
        if (isDown) down.add(`${kind} ${index}`);
        routing.change({ kind, index }, isDown);
        const costs = network.costs.map((cost, link) => (routing.known.isLinkUp(link) ? exactCost(cost) : Infinity));
        for (const root of asked.map((router) => router % adjacency.size))
          expect(JSON.stringify(routing.toRouter(root))).toBe(JSON.stringify(pathTree([root], adjacency, costs)));
      }
    }),
    { seed: 1, numRuns: Number(process.env.REELCACHE_RUNS ?? 100) },
  ));
