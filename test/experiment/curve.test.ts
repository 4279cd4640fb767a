import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Random } from '../../src/core/random.js';
import { findCurves } from '../../src/experiment/curve/curve.js';
import { LruStack } from '../../src/experiment/curve/lru-stack.js';
import { ReuseProfile } from '../../src/experiment/curve/reuse.js';
import { run } from '../../src/index.js';
import { writeCurveFiles } from '../../src/report/curve-files.js';
import { curvesText } from '../../src/report/terminal/curves.js';
import { RequestBatch } from '../../src/workload/batch.js';
import { reelcache } from '../support/cli.js';
import { hasShared, root, shared } from '../support/environment.js';
import { tempFile, tempFolder } from '../support/files.js';
import { trace } from './support.js';

const ONE_CACHE = { engine: 'instant', topology: { routers: 1 } };
const ratios = ({ hitRatio, byteHitRatio }) => ({ hitRatio, byteHitRatio });
const missRatios = (point) => [point.hitRatio, point.byteHitRatio].map((ratio) => (1 - ratio).toFixed(4));

/** 2,000 requests, a second apart, for 60 objects of 1 to 3,600 bytes. */
function unevenLog() {
  const random = new Random(1, 'log');
  const rows = Array.from({ length: 2000 }, (_, time) => {
    const object = random.below(1 + random.below(60));
    return `${time},o${object},${(((object * 37) % 60) + 1) ** 2}\n`;
  });
  return tempFile('log.csv', `time,title,size\n${rows.join('')}`);
}

it('finds the depths that a plain list does, also after its places were packed', () => {
  const [stack, list, random] = [new LruStack(), [], new Random(1, 'stack')];
  const weightOf = (chunk) => (chunk % 7) * 1e9;
  for (let batch = 0; batch < 100; batch++) {
    const chunks = new Int32Array(1 + random.below(200));
    const expected = new Float64Array(chunks.length);
    for (let i = 0; i < chunks.length; i++) {
      chunks[i] = i % 12 === 0 ? list.length : random.below(1 + random.below(list.length));
      const place = list.lastIndexOf(chunks[i]);
      const [, ...above] = place < 0 ? [] : list.splice(place);
      expected[i] = place < 0 ? Infinity : above.reduce((sum, chunk) => sum + weightOf(chunk), weightOf(chunks[i]));
      list.push(...above, chunks[i]);
    }
    const depths = new Float64Array(chunks.length);
    stack.request(chunks, Float64Array.from(chunks, weightOf), depths);
    expect(depths).toEqual(expected);
  }
});

describe("LRU's curve", () => {
  it("has libCacheSim's miss ratio on the viewing trace", async () => {
    const path = join(root, 'test', 'fixtures', 'viewing-trace.csv.gz');
    const { curves, bound } = await findCurves({ workload: { path } }, { sizes: [500] });
    expect(curves.map(({ scheme, points }) => [scheme, missRatios(points[0])[0]])).toEqual([['lru', '0.6541']]);
    expect(1 - bound.points[0].hitRatio, "libCacheSim's Belady").toBeLessThan(0.3729);
  });

  it.skipIf(!hasShared)("has libCacheSim's miss ratios by bytes on a real log", async () => {
    const workload = { path: shared('data', 'requests', 'adaptsize.tr.gz') };
    const { curves } = await findCurves({ workload }, { sizes: ['20MB', '100MB'] });
    expect(curves[0].points.flatMap(missRatios)).toEqual(['0.7189', '0.7042', '0.6359', '0.6484']);
  });

  it.each([
    ['by bytes, some too large to store', {}, ['0B', '1kB', '3599B', '3600B', '20kB', '1MB']],
    ['by chunks, after a warm-up', { warmup: '25%' }, [1, 7, 30]],
    ['by shares, after a timed warm-up', { warmup: '100s' }, ['10%', '50%']],
    ['with a TTL', { cache: { ttl: '40s' } }, ['10kB', '1MB']],
  ])('equals what run gives, as do other schemes: %s', async (_, changes, sizes) => {
    const scenario = { workload: { path: unevenLog() }, schemes: ['lru', 'sieve'], ...changes };
    const { curves, ceiling, bound } = await findCurves(scenario, { sizes, workers: 1 });
    const sweep = { 'cache.capacity': [...sizes, '1TB'] };
    const { runs } = await run({ ...scenario, ...ONE_CACHE, sweep }, { workers: 1 });
    for (const { label, points } of curves) {
      const simulated = runs.filter((each) => each.label === label).map(({ metrics }) => ratios(metrics));
      expect([...points.map(ratios), ceiling]).toEqual(simulated);
      for (const [i, point] of points.entries()) expect(point.hitRatio).toBeLessThanOrEqual(bound.points[i].hitRatio);
    }
  });

  it('is the mean over the seeds of a synthetic workload, at the sizes that it sweeps', async () => {
    const scenario = {
      ...{ catalog: { titles: 20, chunks: 5 }, workload: { views: 50 }, replications: 2 },
      sweep: { 'cache.capacity': [10, 40] },
    };
    const { curves, notes } = await findCurves({ ...scenario, topology: { depth: 2 } });
    const { runs } = await run({ ...scenario, ...ONE_CACHE, schemes: ['lru'] });
    const meanOf = (i) => (runs[i].metrics.hitRatio + runs[i + 1].metrics.hitRatio) / 2;
    expect(curves[0].points).toMatchObject([0, 2].map((i) => ({ capacity: i ? 40 : 10, hitRatio: meanOf(i) })));
    expect(notes).toEqual([expect.stringMatching(/topology is left out/)]);
  });

  it('takes the logs of several edges as one, and tells what they recorded', async () => {
    const log = (...rows) => `time,title,cache_status\n${rows.join('\n')}\n`;
    const folder = tempFolder({ 'a.csv': log('0,x,MISS', '2,x,HIT'), 'b.csv': log('1,x,MISS', '3,y,MISS') });
    const path = [
      { path: 'a.csv', edge: 'r1' },
      { path: 'b.csv', edge: 'r2' },
    ];
    const { curves, notes } = await findCurves({ topology: { depth: 2 }, workload: { path } }, { folder, sizes: [1] });
    expect(curves[0].points[0].hitRatio).toBe(0.5);
    expect(notes).toContainEqual(expect.stringMatching(/recorded a hit ratio of 25\.00%/));
  });

  it('chooses its sizes and their unit so that it rises to the ceiling', async () => {
    const uneven = await findCurves({ workload: { path: unevenLog() } }, { workers: 1 });
    expect(uneven).toMatchObject({ unit: 'bytes', requests: 2000 });
    expect(uneven.ceiling.hitRatio).toBe(1 - uneven.workingSet.chunks / 2000);
    expect(uneven.curves[0].points.length).toBeGreaterThan(8);
    expect(ratios(uneven.curves[0].points.at(-1))).toEqual(uneven.ceiling);

    // On a loop LRU gets nothing until all of it fits.
    const loop = await findCurves({ workload: { path: tempFile('t.csv', trace('abcdefg'.repeat(4))) } });
    expect(loop.curves[0].points.map(({ capacity, hitRatio }) => `${capacity}: ${hitRatio}`).join()).toBe(
      '1: 0,2: 0,3: 0,5: 0,7: 0.75',
    );
    const once = await findCurves({ workload: { path: tempFile('t.csv', trace('abc')) } });
    expect(curvesText(once)).toMatch(/ceiling of 0\.00%/);
  });
});

describe('the offline bound', () => {
  const SIZES = [1, 2, 3, 5, 8];

  function boundOf(objects, capacity, skipped) {
    const [profile, batch] = [new ReuseProfile('bytes', [], { requests: skipped, seconds: 0 }), new RequestBatch()];
    for (const id of objects)
      batch.add({ time: 0, edge: 0 }, { id, title: id, rendition: 0, index: 0, size: SIZES[id] });
    profile.add(batch);
    const { hitRatio, byteHitRatio } = profile.bound(capacity);
    return [Math.round(hitRatio * profile.requests), Math.round(byteHitRatio * profile.bytes)];
  }

  /** Tries every set of objects that a store could hold after each request. */
  function optimum(objects, capacity, skipped, gainOf) {
    const fits = (set) => SIZES.reduce((sum, size, id) => sum + ((set >> id) & 1) * size, 0) <= capacity;
    let best = new Map([[0, 0]]);
    for (const [position, id] of objects.entries()) {
      const next = new Map();
      for (const [held, gain] of best) {
        const total = gain + (position >= skipped && (held >> id) & 1 ? gainOf(id) : 0);
        for (let kept = 0; kept < 32; kept++) {
          if ((kept & ~(held | (1 << id))) === 0 && fits(kept)) next.set(kept, Math.max(total, next.get(kept) ?? 0));
        }
      }
      best = next;
    }
    return Math.max(...best.values());
  }

  /** The paper's own steps: sort the intervals by size times length, and take them while the budget lasts. */
  function pfoo(objects, capacity) {
    const costs = objects.flatMap((id, at) => {
      const next = objects.indexOf(id, at + 1);
      return next < 0 ? [] : SIZES[id] * (next - at);
    });
    let left = capacity * objects.length;
    const isAffordable = (cost) => {
      left -= cost;
      return left >= 0;
    };
    return costs.sort((a, b) => a - b).filter(isAffordable).length;
  }

  const requests = fc.array(fc.nat(4), { minLength: 4, maxLength: 30, size: 'max' });

  it('is never below the optimum found by brute force', () => {
    const holds = (objects, capacity, skipped) => {
      const [hits, bytes] = boundOf(objects, capacity, skipped);
      expect(hits).toBeGreaterThanOrEqual(optimum(objects, capacity, skipped, () => 1));
      expect(bytes).toBeGreaterThanOrEqual(optimum(objects, capacity, skipped, (id) => SIZES[id]));
    };
    fc.assert(fc.property(requests, fc.nat(20), fc.nat(3), holds), { seed: 1, numRuns: 60 });
  });

  it('is what sorting every interval gives', () => {
    const agrees = (objects, capacity) => boundOf(objects, capacity, 0)[0] === pfoo(objects, capacity);
    fc.assert(fc.property(requests, fc.nat(20), agrees), { seed: 1, numRuns: 60 });
    // A budget of 4 × 4. By hits, the small object's 1 × 2 leaves too little for the large one's 8 × 2; by bytes, all of it buys 8.
    expect(boundOf([0, 4, 0, 4], 4, 0)).toEqual([1, 8]);
  });
});

describe('curve', () => {
  it.each([
    [{}, ['100', '2GB'], /--sizes: .*not both/],
    [{}, ['1', '000'], /"000" is not a capacity/],
    [{}, ['2Gb'], /"2Gb" is not a capacity/],
    [{ sweep: { seed: [1, 2] } }, undefined, /sweep\.seed: a curve varies only the capacity/],
    [{ viewer: { adaptation: 'bola' } }, undefined, /viewer\.adaptation: .*\n.*without players/],
    [{ workload: { views: 1 }, warmup: '10h' }, undefined, /warmup: .*nothing was measured/],
  ])('refuses %j with the sizes %j', async (scenario, sizes, message) => {
    await expect(findCurves(scenario, { sizes })).rejects.toThrow(message);
  });

  it('prints JSON, or a chart and tables', async () => {
    const path = tempFile('t.csv', trace('abacab'));
    const { stdout, stderr } = await reelcache([
      'curve',
      '--set',
      `workload.path=${path}`,
      '--sizes',
      '1, 2,3',
      '--json',
    ]);
    const all = JSON.parse(stdout || JSON.stringify(stderr));
    expect(all.curves[0].points).toEqual(
      [0, 2 / 6, 3 / 6].map((hitRatio, i) => ({ capacity: i + 1, hitRatio, byteHitRatio: hitRatio })),
    );
    expect(curvesText(all)).toMatch(
      /^ +50% \|-.*o\+?$.*^Hit ratio, with a ceiling of 50\.00%$.*^2 +67% +33\.33% +50\.00%$/ms,
    );
  });

  it("writes its files again, but never over a user's", async () => {
    const scenario = {
      workload: { path: tempFile('t.csv', trace('abacab')) },
      schemes: [{ name: 'lru', label: '=<b>' }],
    };
    const [all, out] = [await findCurves(scenario, { sizes: [2, 3] }), tempFolder()];
    await writeCurveFiles(all, out);
    expect(readFileSync(await writeCurveFiles(all, out), 'utf8')).toContain('=&lt;b&gt;');
    const rows = parse(readFileSync(join(out, 'curves.csv')), { columns: true });
    expect(rows[1]).toMatchObject({ label: "'=<b>", capacity: '3', unit: 'chunks', hitRatio: '0.5' });
    writeFileSync(join(out, 'curves.csv'), 'mine');
    await expect(writeCurveFiles(all, out)).rejects.toThrow(/curves\.csv: .*not replaced/);
  });
});
