import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/core/errors.js';
import { readMetafile } from '../../src/formats/metafile.js';
import { metafilesIn } from '../../src/sim/knowledge/knowledge.js';
import { reelcache } from '../support/cli.js';
import { hasShared, root, shared } from '../support/environment.js';
import { tempFile, tempFolder } from '../support/files.js';
import { mutations } from '../support/mutate.js';
import { simulateOne } from '../support/simulate.js';

const clip = join(root, 'assets', 'clip', 'clip.mp4');
const stored = join(root, 'test', 'fixtures', 'metafile-v1.json');
const scenario = (catalog, path = stored) => ({
  engine: 'instant',
  catalog,
  metafiles: [path],
  workload: { views: 1 },
});

it.skipIf(!hasShared)("a real frame trace's bandwidth column equals the definition", async () => {
  const path = shared('data', 'frames', 'st_highway_cif.st');
  const { chunkSize, uncachedBandwidth, entries } = JSON.parse(
    (await reelcache(['metafile', path, '--chunk-size', '500B', '--set', 'fps=30', '--json'])).stdout,
  );
  const dues = [];
  let bytes = 0;
  for (const [frame, row] of readFileSync(path, 'utf8').trim().split('\n').entries()) {
    bytes += Number(row.trim().split(/\s+/)[2]);
    while (dues.length * chunkSize < bytes) dues.push(Math.max(1, frame / 30));
  }
  const cached = new Set();
  const needed = () => {
    let uncached = 0;
    return dues.reduce((most, due, chunk) => {
      if (!cached.has(chunk)) uncached++;
      return Math.max(most, (uncached * chunkSize) / due);
    }, 0);
  };
  expect(uncachedBandwidth).toBeCloseTo(needed(), 6);
  for (const [i, { priority, chunk, bandwidth }] of entries.entries()) {
    cached.add(chunk);
    expect(priority).toBe(i + 1);
    expect(bandwidth).toBeCloseTo(needed(), 6);
  }
  expect(cached.size).toBe(1147);
});

describe('a stored metafile', () => {
  it('is what --json prints, and replaces only a metafile', async () => {
    const folder = tempFolder({ 'notes.txt': 'mine' });
    const out = join(folder, 'clip.json');
    for (const _ of [1, 2]) expect((await reelcache(['metafile', clip, '--out', out])).status).toBe(0);
    expect(readFileSync(out, 'utf8')).toBe((await reelcache(['metafile', clip, '--json'])).stdout);
    expect((await reelcache(['metafile', clip, '--out', join(folder, 'notes.txt')])).status).toBe(2);
    expect(readFileSync(join(folder, 'notes.txt'), 'utf8')).toBe('mine');
  });

  it('of format version 1 is loaded, and used in place of a computed one', async () => {
    const metafile = JSON.parse(readFileSync(stored, 'utf8'));
    const [first, second] = metafile.entries;
    [first.chunk, second.chunk] = [second.chunk, first.chunk];
    const { setup } = await simulateOne(scenario({ files: [clip] }, tempFile('m.json', JSON.stringify(metafile))));
    expect([...(await metafilesIn(setup)).of(0, 0).order]).toEqual(metafile.entries.map(({ chunk }) => chunk));
  });

  it('is refused for another chunk size or video', async () => {
    await expect(simulateOne(scenario({ files: [clip], chunkSize: '4kB' }))).rejects.toThrow(/chunk size of 8 kB/);
    await expect(simulateOne(scenario({}))).rejects.toThrow(/no such video/);
    await expect(simulateOne(scenario({ files: [{ path: clip, fps: 5 }] }))).rejects.toThrow(
      /another video.*frame rate/,
    );
  });

  it('ends in a result or a clear error when damaged', async () => {
    const { layouts } = (await simulateOne(scenario({ files: [clip] }))).setup.source.catalog;
    const path = tempFile('m.json', '');
    for (const bytes of mutations(readFileSync(stored), 500)) {
      writeFileSync(path, bytes);
      try {
        expect(readMetafile(path, layouts).tracks).toHaveLength(1);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    }
  });
});

it.each([
  ['--chunk-size', '8kb'],
  ['--chunk-size', '0'],
  ['--chunk-size', 'segment'],
  ['--rendition', '1'],
])('refuses %s %s', async (flag, value) => {
  const { status, stderr } = await reelcache(['metafile', clip, flag, value]);
  expect([status, stderr]).toEqual([2, expect.stringContaining(flag)]);
});

it('`optimum` caches the most popular title first', async () => {
  const keys = ['topology={ routers: 1 }', 'catalog={ titles: 2, chunks: 50 }', 'cache.capacity=50', 'workload.zipf=4'];
  const optimum = JSON.parse((await reelcache(['optimum', '--json', ...keys.flatMap((key) => ['--set', key])])).stdout);
  expect(optimum).toMatchObject({ isProven: true, ranges: [{ router: 'r0', first: 1, last: 50 }] });
  expect(optimum.best / optimum.uncached).toBeCloseTo(1 / 17, 9);
});
