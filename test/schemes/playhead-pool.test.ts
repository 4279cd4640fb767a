import { describe, expect, it } from 'vitest';
import { playheadPool } from '../../src/schemes/playhead-pool/index.js';
import { Stripes } from '../../src/schemes/playhead-pool/stripes.js';
import { mesh, metricsOf, range, simulateOne, traceOf, viewingTrace } from '../support/simulate.js';
import { overWire, sometimesJunk } from './wire.js';

const small = {
  ...{ engine: 'instant', topology: mesh, cache: { capacity: 10 }, catalog: { titles: 30, chunks: 30 } },
  workload: { views: 80, rate: 2, zipf: 0.9 },
};

it('sends less to the origin than hash with its best policy, over a tenth fewer hops', async () => {
  const scenario = { engine: 'instant', topology: mesh, cache: { capacity: 100 }, workload: viewingTrace };
  const [own, hash] = [await metricsOf(scenario, 'playhead-pool'), await metricsOf(scenario, 'hash+wtinylfu')];
  expect(own.originRequests).toBeLessThan(hash.originRequests);
  expect(own.meanHops).toBeLessThan(0.9 * hash.meanHops);
});

it('trades origin load against hops by its weight, and with none keeps one copy of a chunk', async () => {
  const [far, near] = await Promise.all(
    [0, 2].map((hopWeight) => simulateOne(small, { name: 'playhead-pool', hopWeight })),
  );
  expect(far.metrics.originRequests).toBeLessThan(near.metrics.originRequests);
  expect(far.metrics.meanHops).toBeGreaterThan(near.metrics.meanHops);
  expect(new Set(far.held.flat()).size).toBe(16 * 10);
  expect(new Set(near.held.flat()).size).toBeLessThan(16 * 10);
});

it('fetches each chunk once when all fit, whoever asks, even through routers without a store', async () => {
  const rows = range(0, 16).flatMap((router) =>
    range(0, 50).map((index) => [100 * router + index, 0, index, `r${router}`]),
  );
  const scenario = { topology: mesh, cache: { capacity: 0, byName: { r2: 50, r5: 50 } }, workload: traceOf(rows) };
  for (const engine of ['instant', 'packet']) {
    expect((await metricsOf({ ...scenario, engine }, 'playhead-pool')).originRequests).toBe(50);
  }
});

it.each(['instant', 'packet'])('loses little more than the room of a lost router, in the %s engine', async (engine) => {
  const rows = range(0, 24).flatMap((view) =>
    range(0, 100).map((index) => [100 * view + index, 0, index, `r${view % 2}`]),
  );
  const topology = { ...mesh, failures: [{ router: 'r2', at: '1000.5s' }] };
  const scenario = { engine, topology, cache: { capacity: 20 }, workload: traceOf(rows) };
  const { failed, originRequests } = await metricsOf(scenario, { name: 'playhead-pool', hopWeight: 0 });
  expect(failed).toBe(0);
  // About a sixteenth of the chunks get a new home, and are fetched a second time.
  expect(originRequests).toBeGreaterThan(100);
  expect(originRequests).toBeLessThan(120);
});

it.each([
  ['lost', () => 0],
  ['junk', sometimesJunk],
])('still pools its room when header fields are %s', async (_, damage) => {
  const { originRequests } = await metricsOf(small, overWire(playheadPool, damage));
  expect(originRequests).toBeLessThan((await metricsOf(small, 'playhead')).originRequests);
});

describe('stripes', () => {
  const routersOf = (capacities, lost = 0) => ({
    all: capacities.map((capacity, i) => ({ id: i + 1, name: `r${i}`, domain: 0, capacity })),
    reaches: (_, to) => to !== lost,
    // In a line, with the origin at the first.
    hops: (from, to) => Math.abs(from - to),
    originHops: (from) => from,
  });
  const homesOf = (routers, self = 1, bias = 0) => {
    const stripes = new Stripes(routers, self, bias);
    return range(0, 640).map((index) => stripes.of({ id: 1000 + index, title: 7, rendition: 0, index }));
  };

  it('give each of equal routers one chunk of any stretch as long as their number', () => {
    const homes = homesOf(routersOf([9, 9, 9, 9, 9]));
    for (const from of range(0, 600)) expect(homes.slice(from, from + 5).sort()).toEqual([1, 2, 3, 4, 5]);
  });

  it('follow the capacities, and are the same at every router', () => {
    const homes = homesOf(routersOf([10, 0, 30]));
    expect([1, 2, 3].map((id) => homes.filter((home) => home === id).length)).toEqual([160, 0, 480]);
    expect(homesOf(routersOf([10, 0, 30]), 3)).toEqual(homes);
  });

  it('lean towards the routers that are near the others and the origin', () => {
    // By way of each, an Interest takes 1.4, 1.47 and 2.2 hops. The shares go as e to the minus that over the mean.
    const homes = homesOf(routersOf([9, 9, 9]), 1, 1);
    const shares = [1, 2, 3].map((id) => homes.filter((home) => home === id).length / homes.length);
    expect(shares).toEqual([0.387, 0.372, 0.241].map((share) => expect.closeTo(share, 1.8)));
  });

  it('move only the chunks of a lost router, and spread them over the others', () => {
    const [before, after] = [0, 3].map((lost) => homesOf(routersOf([9, 9, 9, 9], lost)));
    expect(after.filter((_, i) => before[i] !== 3)).toEqual(before.filter((home) => home !== 3));
    expect(new Set(after.filter((_, i) => before[i] === 3))).toEqual(new Set([1, 2, 4]));
  });
});
