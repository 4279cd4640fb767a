import { describe, expect, it } from 'vitest';
import { Random } from '../../src/core/random.js';
import { hasShared, shared } from '../support/environment.js';
import { line, metricsOf, range, simulateOne, traceOf, viewingTrace } from '../support/simulate.js';

const oneCache = (capacity, workload) => ({ engine: 'instant', topology: line(1), cache: { capacity }, workload });
const inTurn = (titles) => traceOf(titles.map((title, time) => [time, title]));

// Miss ratios that libCacheSim gave at aa0fc40: on the viewing trace, then on adaptsize by requests and by bytes.
describe.each([
  ['gdsf', 0.0001, 0.5695, { '20MB': [0.6395, 0.7006], '100MB': [0.6052, 0.6449] }],
  ['lirs', 0.015, 0.5533, { '20MB': [0.6813, 0.7155], '100MB': [0.6277, 0.6536] }],
  ['lhd', 0.03, 0.6186, { '20MB': [0.6634, 0.7693], '100MB': [0.6099, 0.6561] }],
])('%s agrees with libCacheSim within %f', (scheme, tolerance, viewing, sized) => {
  const expectMisses = (hitRatio, expected) => expect(Math.abs(1 - hitRatio - expected)).toBeLessThan(tolerance);

  it('on the viewing trace', async () => {
    expectMisses((await metricsOf(oneCache(500, viewingTrace), scheme)).hitRatio, viewing);
  });

  it.skipIf(!hasShared).each(Object.entries(sized))('on a web log at %s', async (capacity, [requests, bytes]) => {
    const workload = { kind: 'trace', path: shared('data', 'requests', 'adaptsize.tr.gz') };
    const { hitRatio, byteHitRatio } = await metricsOf(oneCache(capacity, workload), scheme);
    expectMisses(hitRatio, requests);
    expectMisses(byteHitRatio, bytes);
  });
});

it.each([
  [2, ['0/0', '2/0']],
  [4, ['1/0', '2/0']],
])('gdsf weighs %i uses of 300 bytes against one use of 100', async (uses, held) => {
  const titles = [0, ...range(0, uses).fill(1), 2];
  const workload = traceOf(titles.map((title, time) => [time, title, 0, 'c', title === 1 ? 300 : 100]));
  expect((await simulateOne(oneCache('400B', workload), 'gdsf')).held).toEqual([held]);
});

it('lirs hits as often as a model with the stack and queue of its paper', async () => {
  const random = new Random(1, 'lirs');
  // So few titles that the bound on the stack plays no part.
  const titles = range(0, 3000).map(() => Math.floor(20 * random.next() ** 2));
  const [lir, stack, queue] = [new Set(), new Set(), new Set()];
  const first = (set) => set.values().next().value;
  const prune = () => {
    while (!lir.has(first(stack))) stack.delete(first(stack));
  };
  let hits = 0;
  for (const title of titles) {
    if (lir.has(title) || queue.delete(title)) hits++;
    else if (queue.size === 2) queue.delete(first(queue));
    if (stack.delete(title) || lir.size < 8) lir.add(title);
    else queue.add(title);
    stack.add(title);
    prune();
    if (lir.size > 8) {
      lir.delete(first(stack));
      queue.add(first(stack));
      prune();
    }
  }
  expect((await metricsOf(oneCache(10, inTurn(titles)), { name: 'lirs', hir: 0.2 })).cacheHits).toBe(hits);
});

it('lhd learns to hold part of a loop that is longer than the store', async () => {
  const scenario = { ...oneCache(100, inTurn(range(0, 20_000).map((i) => i % 200))), warmup: '50%' };
  const unfitted = await metricsOf(scenario, 'lhd');
  const { hitRatio } = await metricsOf(scenario, { name: 'lhd', fitEvery: 1000 });
  // No policy can pass a half.
  expect(hitRatio).toBeGreaterThan(Math.max(0.4, unfitted.hitRatio));
});

it('a store so large that the engine looks ahead hits as often as a plain LRU', async () => {
  const random = new Random(1, 'large');
  const titles = range(0, 90_000).map(() => random.below(60_000));
  const held = new Set();
  const oldest = held.values();
  let hits = 0;
  for (const title of titles) {
    if (held.delete(title)) hits++;
    if (held.add(title).size > 35_000) held.delete(oldest.next().value);
  }
  expect((await metricsOf(oneCache(35_000, inTurn(titles)), 'lru')).cacheHits).toBe(hits);
});
