import { describe, expect, it } from 'vitest';
import { sum } from '../../src/core/lists.js';
import { catalogSchema, defaultChunkBytes } from '../../src/scenario/catalog.js';
import { syntheticCatalog } from '../../src/video/synthetic.js';
import { frameShares } from '../../src/video/vbr.js';

const make = (config) => syntheticCatalog(catalogSchema.parse(config));
const vbrOf = (vbr) => catalogSchema.parse({ vbr }).vbr;

describe('the catalog keys', () => {
  it('fill in the defaults of their own form only', () => {
    expect(catalogSchema.parse({})).toEqual({ titles: 25, chunks: 800, chunkSize: '8kB', bitrate: '1Mbps' });
    expect(catalogSchema.parse({ files: ['a.mp4'] })).toEqual({ files: ['a.mp4'] });
    expect(Object.keys(catalogSchema.parse({ bitrates: ['1Mbps'] })).sort()).toEqual([
      'bitrates',
      'duration',
      'segmentDuration',
      'titles',
    ]);
    expect([{}, { chunkSize: '1KiB' }].map(defaultChunkBytes)).toEqual([8000, 1024]);
  });

  it.each([
    {},
    { duration: '1min' },
    { vbr: {} },
    { bitrates: ['1Mbps'], vbr: { seed: 2 } },
    { files: [{ path: 'a', fps: 24 }] },
  ])('check again to the same: %j', (config) => {
    const checked = catalogSchema.parse(config);
    expect(catalogSchema.parse(JSON.parse(JSON.stringify(checked)))).toEqual(checked);
  });

  it.each([
    [{ files: ['a'], chunks: 5 }, 'chunks'],
    [{ files: ['a'], vbr: {} }, 'vbr'],
    [{ files: ['a', 'b'], titles: 1 }, 'titles'],
    [{ bitrates: ['1Mbps'], bitrate: '1Mbps' }, 'bitrate'],
    [{ bitrates: ['1Mbps', '1000kbps'] }, 'bitrates'],
    [{ duration: '1min', chunks: 5 }, 'chunks'],
    [{ segmentDuration: '2s' }, 'segmentDuration'],
    [{ chunkSize: '3GB' }, 'chunkSize'],
    [{ chunkSize: '8kb' }, 'chunkSize'],
  ])('refuse %j', (config, key) => {
    expect(catalogSchema.safeParse(config).error.issues.map((issue) => issue.path)).toEqual([[key]]);
  });
});

describe('synthetic catalogues', () => {
  it('play 8 kB chunks for 64 ms at 1 Mbps', () => {
    const catalog = make({});
    expect(catalog).toMatchObject({ titles: 25, totalChunks: 20_000, totalBytes: 160e6, uniformSize: 8000 });
    expect(catalog.layout(24).durationSeconds).toBeCloseTo(51.2, 9);
    expect(catalog.layout(24).tracks[0].starts[10]).toBeCloseTo(0.64, 9);
    expect(make({ duration: '64s' }).chunks(0, 0)).toBe(1000);
  });

  it('keep one layout for 100 million chunks', () => {
    expect(make({ titles: 1e6, chunks: 100 })).toMatchObject({ totalChunks: 1e8, layouts: { length: 1 } });
  });

  it('sort a ladder, and end it with a shorter segment', () => {
    const { tracks } = make({ bitrates: ['16kbps', '8kbps'], duration: '10s' }).layout(0);
    expect(tracks.map((track) => [...track.sizes])).toEqual([
      [4000, 4000, 2000],
      [8000, 8000, 4000],
    ]);
    expect([...tracks[1].starts]).toEqual([0, 4, 8]);
  });

  it.each([
    { duration: '9999d' },
    { vbr: {}, duration: '9999d' },
    { bitrates: ['1Mbps'], segmentDuration: '1ns' },
    { titles: 1000, vbr: { videos: 1000 }, duration: '10h' },
  ])('refuse %j before making it', (config) => {
    expect(() => make(config)).toThrow('the limit is');
  });
});

describe('the variable-bitrate generator', () => {
  it('repeats for a seed, and meets its bitrate', () => {
    const config = (seed) => ({ titles: 1000, duration: '1min', vbr: { seed, videos: 3 } });
    const { layouts } = make(config(1));
    expect(layouts.map((layout) => sum(layout.tracks[0].sizes))).toEqual([7.5e6, 7.5e6, 7.5e6]);
    expect(layouts).toEqual(make(config(1)).layouts);
    expect(layouts[0].tracks).not.toEqual(layouts[1].tracks);
    expect(layouts[0].tracks).not.toEqual(make(config(2)).layouts[0].tracks);
  });

  it('weighs I, P and B frames as 8 to 2 to 1, in decode order', () => {
    const shares = frameShares(vbrOf({ gop: 7, sceneDuration: '9999d' }), 0, 70_000);
    const means = [0, 1, 2, 3, 4, 5, 6].map((place) => sum(shares.filter((_, frame) => frame % 7 === place)));
    expect(means.map((mean) => Math.round((10 * mean) / means[2]) / 10)).toEqual(
      [8, 2, 1, 1, 2, 1, 1].map((weight) => expect.closeTo(weight, 0)),
    );
  });

  it('changes scene as often, and by as much, as asked', () => {
    // With endless groups only scenes bring I-frames, which are 4 times the size of the rest.
    const steady = frameShares(vbrOf({ gop: 10_000, bFrames: 0, variation: 0 }), 0, 400_000);
    expect(steady.filter((share) => share * steady.length > 2.2).length / 2000).toBeCloseTo(1, 1);
    // Scene and frame are independent, so the mean square of a frame is (1 + 0.5^2)(1 + 0.2^2).
    const varied = frameShares(vbrOf({ gop: 1, sceneDuration: '1s' }), 0, 400_000);
    expect(sum(varied.map((share) => share ** 2)) * varied.length).toBeCloseTo(1.3, 1);
  });

  it('gives a ladder the same cuts and the same busy scenes', () => {
    const [low, high] = make({ titles: 1, bitrates: ['1Mbps', '3Mbps'], duration: '2min', vbr: {} }).layout(0).tracks;
    expect(high.starts).toEqual(low.starts);
    expect(sum(low.sizes)).toBe(15e6);
    expect(Math.max(...low.sizes)).toBeGreaterThan(1.5 * Math.min(...low.sizes));
    for (const [i, size] of low.sizes.entries()) expect(high.sizes[i] / size).toBeCloseTo(3, 3);
  });
});
