import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { run } from '../../src/index.js';
import { root } from '../support/environment.js';
import { graphOf, line, mesh, metricsOf, range, simulateOne, traceOf, viewingTrace } from '../support/simulate.js';

/** For each chunk that is stored, the names of the routers that hold it. */
function holders({ held, routers }) {
  const found = new Map();
  held.forEach((chunks, i) => {
    for (const chunk of chunks) found.set(chunk, [...(found.get(chunk) ?? []), routers[i].name]);
  });
  return found;
}

describe('hash', () => {
  const ring = (more) => graphOf('o-a a-b b-c c-o', more);
  const everyChunk = () => traceOf(range(0, 3000).map((i) => [i, 0, i, 'o']));
  const roomy = (topology, byName = {}) => ({
    engine: 'instant',
    topology,
    cache: { capacity: 4000, byName },
    workload: everyChunk(),
  });

  it('gives each chunk one home, in proportion to the capacities', async () => {
    const outcome = await simulateOne(roomy(ring(), { a: 8000, b: 12_000, c: 0 }), 'hash');
    expect([...holders(outcome).values()].filter((names) => names.length === 1)).toHaveLength(3000);
    const shares = outcome.routers.map(({ storedChunks }) => storedChunks / 3000);
    expect(shares).toEqual([1 / 6, 2 / 6, 3 / 6, 0].map((share) => expect.closeTo(share, 1.3)));
  });

  it.each([
    ['fails', () => roomy(ring({ failures: [{ router: 'b' }] }))],
    ['has no store', () => roomy(ring(), { b: 0 })],
  ])('moves only the chunks of a router that %s', async (_, without) => {
    const [before, after] = [
      holders(await simulateOne(roomy(ring()), 'hash')),
      holders(await simulateOne(without(), 'hash')),
    ];
    const moved = [...before].filter(([chunk, [home]]) => after.get(chunk)[0] !== home);
    expect(moved).toEqual([...before].filter(([, [home]]) => home === 'b'));
    expect(new Set(moved.map(([chunk]) => after.get(chunk)[0]))).toEqual(new Set(['o', 'a', 'c']));
  });

  it('has a home in each domain that an Interest enters, unless the network is one pool', async () => {
    const scenario = {
      engine: 'instant',
      topology: { kind: 'transit-stub', transitRouters: 2, stubDomains: 3, stubRouters: 4 },
      catalog: { titles: 1, chunks: 20 },
      workload: { views: 60 },
    };
    const outcome = await simulateOne(scenario, 'hash');
    const domainOf = (name) => outcome.setup.network.routers.find((router) => router.name === name).domain;
    for (const names of holders(outcome).values()) expect(names.map(domainOf).sort()).toEqual([0, 1, 2, 3]);
    const pooled = await simulateOne(scenario, { name: 'hash', within: 'network' });
    expect([...holders(pooled).values()].map((names) => names.length)).toEqual(Array(20).fill(1));
  });

  it('keeps the local share apart, so that neither part evicts from the other', async () => {
    const scenario = { engine: 'instant', topology: line(2), cache: { capacity: 10 } };
    const rows = range(0, 200).map((i) => [i, 0, i]);
    const first = await simulateOne({ ...scenario, workload: traceOf(rows) }, { name: 'hash+fifo', local: 0.3 });
    const [atRoot, atEdge] = first.held;
    expect([atRoot.length, atEdge.length]).toEqual([7, 10]);
    // The three local copies are the latest chunks whose home is the root.
    expect(atEdge.filter((chunk) => atRoot.includes(chunk))).toEqual(atRoot.slice(-3));
    const again = [[300, 0, Number(atRoot.at(-1).split('/')[1])]];
    const second = await metricsOf(
      { ...scenario, warmup: 200, workload: traceOf([...rows, ...again]) },
      { name: 'hash+fifo', local: 0.3 },
    );
    expect(second).toMatchObject({ cacheHits: 1, meanHops: 1 });
  });

  it("keeps passing Interests from a home's policy, which sees what one cache with its chunks would", async () => {
    const asked = range(0, 4000).map((i) => [i, 0, (i * i) % 331]);
    const scenario = { engine: 'instant', topology: line(2), cache: { capacity: 1000 }, workload: traceOf(asked) };
    const own = new Set((await simulateOne(scenario, 'hash')).held[1]);
    const { routers } = await simulateOne({ ...scenario, cache: { capacity: 20 } }, 'hash+arc');
    const alone = {
      ...scenario,
      topology: line(1),
      cache: { capacity: 20 },
      workload: traceOf(asked.filter(([, , chunk]) => own.has(`0/${chunk}`))),
    };
    expect(routers[1].hits).toBe((await metricsOf(alone, 'arc')).cacheHits);
  });
});

describe.each(['instant', 'packet'])('summary, in the %s engine', (engine) => {
  const scenario = (rows, cache = {}) => ({
    engine,
    topology: graphOf('o-x x-a o-y y-b a-b'),
    cache,
    workload: traceOf(rows),
  });

  it('fetches from the neighbour that has announced the chunk', async () => {
    const { metrics, routers } = await simulateOne(
      scenario([
        [0, 0, 0, 'a'],
        [5, 0, 0, 'b'],
      ]),
      'summary',
    );
    expect(metrics).toMatchObject({ cacheHits: 1, meanHops: (4 + 2) / 2 });
    expect(routers.find(({ hits }) => hits > 0).name).toBe('a');
    expect(metrics.messageBytes).toBeGreaterThan(0);
  });

  it('goes on to the origin from a neighbour whose summary is out of date', async () => {
    const rows = [
      [0, 0, 0, 'a'],
      [50, 0, 0, 'b'],
    ];
    const metrics = await metricsOf(
      { ...scenario(rows, { ttl: '10s', byName: { o: 0, x: 0, y: 0 } }), warmup: 1 },
      'summary',
    );
    // viewer, b, a, x, o, origin
    expect(metrics).toMatchObject({ originRequests: 1, meanHops: 5 });
  });
});

it('summary lies between the path alone and the oracle, for under 1% of the traffic', async () => {
  const scenario = { engine: 'instant', topology: mesh, cache: { capacity: 100 }, workload: viewingTrace };
  const { cacheHits, messageBytes, trafficBytes } = await metricsOf(scenario, 'summary');
  expect(cacheHits).toBeGreaterThan(7561 * 1.3);
  expect(cacheHits).toBeLessThan(21602);
  expect(messageBytes / trafficBytes).toBeLessThan(0.01);
});

it('a summary that needs several messages arrives whole', async () => {
  const asked = range(0, 12_000).map((i) => [i, 0, i, 'a']);
  const later = range(0, 500).map((i) => [20_000 + i, 0, 20 * i, 'b']);
  const cache = { capacity: 20_000, byName: { o: 0 } };
  const scenario = {
    engine: 'instant',
    topology: graphOf('o-a o-b a-b'),
    cache,
    warmup: 12_000,
    workload: traceOf([...asked, ...later]),
  };
  expect(await metricsOf(scenario, 'summary')).toMatchObject({ cacheHits: 500, meanHops: 2 });
});

it("the manual's cooperative plug-in finds copies that the path lacks", async () => {
  const path = join(root, 'examples', 'plugins', 'cooperative.ts');
  const page = readFileSync(join(root, 'docs', 'forwarding.md'), 'utf8');
  const { runs } = await run({ engine: 'instant', topology: mesh, workload: viewingTrace, schemes: [path] });
  const [{ metrics, counters }] = runs;
  expect(metrics.cacheHits).toBeGreaterThan(7561 * 1.3);
  expect(page).toContain(`it has ${metrics.cacheHits.toLocaleString('en')} hits`);
  expect(counters).toMatchObject([{ name: 'neighbours asked' }]);
});

describe('cdn', () => {
  // Viewers at a, b and c are 2, 1 and 2 links from b, and 3 or more on average from any other router.
  const scenario = (more) => ({
    engine: 'instant',
    topology: graphOf('o-x x-b b-a b-c', { viewers: ['a', 'c', 'b'], ...more }),
    cache: { capacity: 4 },
    catalog: { titles: 2, chunks: 10 },
    workload: { views: 30 },
  });

  it('puts its server at the router nearest to the viewers', async () => {
    const { routers, metrics } = await simulateOne(scenario(), 'cdn');
    expect(routers.filter(({ capacity }) => capacity > 0)).toMatchObject([
      { name: 'b', capacity: 20, storedChunks: 20 },
    ]);
    expect(metrics.hitRatio).toBe(1);
  });

  it('is one hop further from everyone when the server has a link of its own', async () => {
    const { routers, metrics } = await simulateOne(scenario(), { name: 'cdn', link: true });
    expect(routers.filter(({ capacity }) => capacity > 0)).toMatchObject([{ name: 'cdn0', capacity: 20 }]);
    expect(metrics.meanHops).toBeCloseTo((await metricsOf(scenario(), 'cdn')).meanHops + 1, 9);
  });

  it('fetches its titles again after a failure', async () => {
    const metrics = await metricsOf(scenario({ failures: [{ router: 'b', until: '1ms' }] }), 'cdn');
    expect(metrics.originRequests).toBe(20);
  });
});
