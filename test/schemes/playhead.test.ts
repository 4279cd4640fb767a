import { describe, expect, it } from 'vitest';
import { Random } from '../../src/core/random.js';
import { playhead } from '../../src/schemes/playhead/playhead.js';
import { hasShared, shared } from '../support/environment.js';
import { tempFile } from '../support/files.js';
import { line, metricsOf, range, simulateOne, traceOf, viewingTrace } from '../support/simulate.js';
import { overWire, sometimesJunk } from './wire.js';

const oneCache = (capacity, workload, more = {}) => ({
  ...{ engine: 'instant', topology: line(1), cache: { capacity }, workload },
  ...more,
});
const hitRatio = async (scenario, scheme) => (await metricsOf(scenario, scheme)).hitRatio;

/** Rows for viewers of `[title, start]`, who take a second for each chunk. `stamp` gives the time that is logged. */
const viewing = (viewers, chunks, stamp = (time) => time) =>
  viewers
    .flatMap(([title, start]) => range(0, chunks).map((index) => [start + index, title, index]))
    .sort((a, b) => a[0] - b[0])
    .map(([time, title, index]) => [stamp(time), title, index]);

/** Title 0 has two viewers 10 s apart, title 1 two 60 s apart, and three other titles one each. */
const PAIRS = [0, 0, 1, 1, 2, 3, 4].map((title, i) => [title, [0, 10.5, 0.1, 60.1, 0.2, 0.3, 0.4][i]]);

describe.each(['playhead', 'avic', 'interval'])('%s', (scheme) => {
  it.each([
    ['seconds', (time) => time],
    ['a pace of 500 chunks a second', (time) => time / 500],
    ['times since 1970', (time) => 1.7e9 + 4 * time],
    ['coarse times', (time) => Math.floor(time / 5)],
    ['no times', () => 0],
  ])('keeps the short gap between two viewers, given %s', async (_, stamp) => {
    const scenario = oneCache(12, traceOf(viewing(PAIRS, 400, stamp)));
    expect((await metricsOf(scenario, 'lru')).cacheHits).toBe(0);
    // At first, playhead takes the jumps of a coarse clock for pauses.
    expect((await metricsOf(scenario, scheme)).cacheHits).toBeGreaterThan(scheme === 'playhead' ? 360 : 375);
  });

  it('lies between W-TinyLFU and the optimum on the viewing trace, knowing nothing', async () => {
    const scenario = oneCache(500, viewingTrace);
    const { metrics, knowledge } = await simulateOne(scenario, scheme);
    expect(knowledge).toEqual([]);
    expect(metrics.hitRatio).toBeGreaterThan(await hitRatio(scenario, 'wtinylfu'));
    expect(metrics.hitRatio).toBeLessThan(await hitRatio(scenario, { name: 'belady', bypass: true }));
  });
});

it('avic prefers the rendition that is chosen more, for the same follower', async () => {
  const rows = range(0, 6).flatMap((view) =>
    range(0, 20).map((index) => `${100 * view + index},c,t,${view === 4 ? 1 : 0},${index}`),
  );
  const path = tempFile('trace.csv', ['time,client,title,rendition,chunk', ...rows].join('\n'));
  expect((await metricsOf(oneCache(20, { kind: 'trace', path }), 'avic')).cacheHits).toBe(4 * 20);
});

describe('playhead', () => {
  it('closes most of the gap from W-TinyLFU to Belady', async () => {
    const scenario = oneCache('4%', { kind: 'views', views: 120, drop: 'power-law' });
    const [floor, own, ceiling] = await Promise.all(
      ['wtinylfu', 'playhead', 'belady'].map((name) => hitRatio(scenario, name)),
    );
    expect((own - floor) / (ceiling - floor)).toBeGreaterThan(0.7);
  });

  it('keeps different gaps at two routers on one path', async () => {
    const viewers = [0, 0, 1, 1, 2].map((title, i) => [title, [0, 10.5, 0.1, 12.6, 0.2][i]]);
    const scenario = oneCache(14, traceOf(viewing(viewers, 400)), { topology: line(2) });
    expect((await metricsOf(scenario, 'playhead')).cacheHits).toBeGreaterThan(760);
  });

  it('answers a second view from the edge while the stores have room', async () => {
    const rows = viewing(
      [
        [0, 0],
        [0, 100],
      ],
      30,
    );
    const { routers } = await simulateOne(oneCache(1000, traceOf(rows), { topology: line(3) }), 'playhead');
    expect(routers.map(({ hits }) => hits)).toEqual([0, 0, 30]);
  });

  it('keeps a new chunk at the highest of two full routers, and moves it down with the next hit', async () => {
    const stages = [];
    for (const requests of range(1, 8)) {
      const rows = range(0, requests).map((time) => [time, time === 0 ? 0 : 1, 0]);
      const { routers } = await simulateOne(oneCache(1, traceOf(rows), { topology: line(2) }), 'playhead');
      stages.push(routers.map(({ evictions }) => evictions).join());
    }
    expect([...new Set(stages)]).toEqual(['0,0', '1,0', '1,1']);
  });

  it('gives a store of bytes to what is asked for most, or with save: requests to many small chunks', async () => {
    // The large chunk brings five times the bytes of the ten small ones together, and half their requests.
    const rows = range(0, 1500).map((i) =>
      i % 3 === 0 ? [i, 10, 0, 'c', 1000] : [i, (i - Math.ceil(i / 3)) % 10, 0, 'c', 100],
    );
    const scenario = oneCache('1000B', traceOf(rows));
    expect((await metricsOf(scenario, 'playhead')).byteHitRatio).toBeCloseTo(5 / 6, 1);
    expect((await metricsOf(scenario, { name: 'playhead', save: 'requests' })).hitRatio).toBeCloseTo(2 / 3, 1);
  });

  it('learns that a chunk which has had its second request is done with', async () => {
    // Counts and recency both point the wrong way: LRU needs room for 60 chunks to hit at all.
    const rows = range(0, 8000).flatMap((i) => [i + 30, i]);
    const scenario = oneCache(32, traceOf(rows.map((title, time) => [time, title])), { warmup: '50%' });
    expect(await hitRatio(scenario, 'lru')).toBe(0);
    expect(await hitRatio(scenario, 'playhead')).toBeGreaterThan(0.45);
  });

  it.skipIf(!hasShared).each([
    ['lectures', 85, 0.111],
    ['lectures', 849, 0.291],
  ])('beats the best general policy on real %s with a store of %i', async (name, capacity, best) => {
    const path = shared('data', 'viewing', `${name}.csv.gz`);
    expect(await hitRatio(oneCache(capacity, { kind: 'trace', path }), 'playhead')).toBeGreaterThan(best);
  });

  const random = new Random(1, 'skew');
  const skewed = range(0, 30_000).map((i) => {
    const rank = Math.floor(4000 ** random.next());
    return [i / 100, rank % 20, (37 * Math.floor(rank / 20)) % 200];
  });
  const independent = { kind: 'independent', requests: 30_000, zipf: 0.9 };
  it.each([
    ['independent requests', () => oneCache('5%', independent)],
    ['titles of one chunk', () => oneCache(100, independent, { catalog: { titles: 5000, chunks: 1 } })],
    ['titles of ten chunks', () => oneCache(100, independent, { catalog: { titles: 500, chunks: 10 } })],
    ['popular chunks in ordinary titles', () => oneCache(100, traceOf(skewed))],
    ['heavy seeking', () => oneCache('5%', { kind: 'views', views: 60, seeks: 50 })],
    ['a seek every few chunks', () => oneCache('5%', { kind: 'views', views: 60, seeks: 200 })],
    ['players that seek', () => oneCache('5%', { kind: 'views', views: 50, seeks: 50 }, { engine: 'packet' })],
    ['a live stream', () => oneCache('1%', { kind: 'views', views: 30, live: { titles: 2 } })],
  ])('is no worse than W-TinyLFU on %s', async (_, make) => {
    const scenario = make();
    expect(await hitRatio(scenario, 'playhead')).toBeGreaterThan((await hitRatio(scenario, 'wtinylfu')) - 0.002);
  });

  it('keeps up with LRU where lone viewers skim', async () => {
    const scenario = oneCache('4%', { kind: 'views', views: 60, rate: 0.1, seeks: 40 });
    expect(await hitRatio(scenario, 'playhead')).toBeGreaterThan(await hitRatio(scenario, 'lru'));
  });

  it.skipIf(!hasShared)('saves more bytes than LRU on a web log', async () => {
    const scenario = oneCache('20MB', { kind: 'trace', path: shared('data', 'requests', 'adaptsize.tr.gz') });
    expect((await metricsOf(scenario, 'playhead')).byteHitRatio).toBeGreaterThan(1 - 0.7042);
  });

  it('serves adaptive players over lossy links better than W-TinyLFU', async () => {
    const scenario = {
      engine: 'packet',
      topology: { kind: 'tree', depth: 3, link: { loss: 0.005 }, access: { bandwidth: '4Mbps' } },
      cache: { capacity: '2%' },
      catalog: { titles: 20, bitrates: ['500kbps', '1Mbps', '3Mbps'], duration: '5min', vbr: { videos: 2 } },
      workload: { kind: 'views', views: 200, rate: 0.5, drop: 'power-law', seeks: 0.5, pauses: 0.5 },
      viewer: { adaptation: 'bola' },
    };
    const { originRequests } = await metricsOf(scenario, 'playhead');
    expect(originRequests).toBeLessThan((await metricsOf(scenario, 'wtinylfu')).originRequests);
  });

  it('gains from its header fields, and stays ahead of W-TinyLFU when they are lost or junk', async () => {
    const scenario = {
      engine: 'instant',
      topology: { depth: 3 },
      cache: { capacity: '5%' },
      catalog: { chunks: 100 },
      workload: { views: 120, rate: 10 },
    };
    const [whole, lost, junk, general] = await Promise.all(
      ['playhead', overWire(playhead, () => 0), overWire(playhead, sometimesJunk), 'wtinylfu'].map((scheme) =>
        hitRatio(scenario, scheme),
      ),
    );
    expect(whole).toBeGreaterThan(lost);
    expect(Math.min(lost, junk)).toBeGreaterThan(general);
  });
});
