import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { get } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { Files } from '../../src/ndn/origin/files.js';
import { findTitles, trackOf } from '../../src/ndn/origin/titles.js';
import { spawnReelcache } from '../support/cli.js';
import { tempFolder } from '../support/files.js';
import { clip, launchLive } from './support.js';

const SIZES = [0, 1, 7999, 8000, 8001, 16_000, 3_000_001];
const NAMES = [
  'a b.mp4',
  'ünï/日本.ts',
  '50%+#?&=.bin',
  'new\nline',
  'a..b',
  'v=1/seg=0',
  'broken.m3u8',
  'n'.repeat(255),
];

describe('a published folder, through the gateway', () => {
  const top = fs.mkdtempSync(join(tmpdir(), 'reelcache-'));
  const folder = join(top, 'public');
  const write = (name, content) => {
    fs.mkdirSync(join(folder, name, '..'), { recursive: true });
    fs.writeFileSync(join(folder, name), content);
    return content;
  };
  const cleanUps = [() => fs.rmSync(top, { recursive: true })];
  let live: Awaited<ReturnType<typeof launchLive>>;
  /** The path goes out as it is written, with no dots resolved. */
  const statusOf = (path, headers) =>
    new Promise((resolve) => get(live.url, { path, headers }, (response) => resolve(response.resume().statusCode)));

  beforeAll(async () => {
    for (const size of SIZES) write(`${size}.bin`, randomBytes(size));
    for (const name of [...NAMES, '.secret', '.git/config', '../outside', '../public-too/file']) write(name, name);
    const links = {
      out: '../outside',
      up: '..',
      near: '../public-too/file',
      hidden: '.secret',
      in: '1.bin',
      loop: 'loop',
    };
    for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, join(folder, name));
    write('changing', Buffer.alloc(100_000, 'a'));
    live = await launchLive([folder], (cleanUp) => cleanUps.unshift(cleanUp));
  });

  afterAll(async () => {
    for (const cleanUp of cleanUps) await cleanUp();
  });

  it('is served byte for byte, and from caches the second time', async () => {
    const paths = [...SIZES.map((size) => `${size}.bin`), ...NAMES, 'in'];
    const chunks = paths.reduce((sum, path) => sum + Math.ceil(fs.statSync(join(folder, path)).size / 8000), 0);
    for (const pass of [0, 1]) {
      for (const path of paths)
        expect((await live.bytes(path)).equals(fs.readFileSync(join(folder, path))), path).toBe(true);
      expect(await live.stats()).toMatchObject({
        requests: (pass + 1) * chunks,
        cacheHits: pass * chunks,
        originRequests: chunks,
      });
    }
  });

  it.runIf(process.platform === 'linux')('may have names that are not UTF-8', async () => {
    fs.writeFileSync(Buffer.from(`${folder}/caf\xe9`, 'latin1'), 'latin');
    expect(await (await fetch(`${live.url}video/caf%E9`)).text()).toBe('latin');
  });

  it.each([
    ...['.secret', '.git/config', '%2esecret', '../outside', '..%2foutside', '%2e%2e/outside', 'v=1/../../outside'],
    ...['out', 'up/outside', 'near', 'hidden', 'loop', '', 'v=1', '1.bin/', '1.bin%00', 'absent', 'x'.repeat(5000)],
  ])('has nothing at path %#', async (path) => {
    expect(await statusOf(`/video/${path}`)).toBe(404);
  });

  it('is not reached by an absolute path, or under the name of another site', async () => {
    expect(await statusOf(`/video/${join(top, 'outside')}`)).toBe(404);
    expect(await statusOf('/video/1.bin', { host: 'example.org' })).toBe(403);
  });

  it.each([
    ['bytes=0-0', 0, 1],
    ['bytes=7999-8000', 7999, 8001],
    ['bytes=8000-', 8000, 16_000],
    ['bytes=-10', 15_990, 16_000],
    ['bytes=-99999', 0, 16_000],
    ['bytes=100-99999', 100, 16_000],
  ])('answers %s', async (range, start, end) => {
    const response = await live.get('16000.bin', { range });
    expect([response.status, response.headers.get('content-range')]).toEqual([206, `bytes ${start}-${end - 1}/16000`]);
    const expected = fs.readFileSync(join(folder, '16000.bin')).subarray(start, end);
    expect(Buffer.from(await response.arrayBuffer()).equals(expected)).toBe(true);
  });

  it('refuses a range beyond the end, and ignores one that it cannot use', async () => {
    const status = (headers) => statusOf('/video/16000.bin', headers);
    expect(await status({ range: 'bytes=16000-' })).toBe(416);
    expect(await status({ range: 'bytes=5-1' })).toBe(200);
    expect(await status({ range: 'bytes=0-1,5-6' })).toBe(200);
    expect(await status({ range: 'bytes=0-1', 'if-range': '"old"' })).toBe(200);
  });

  it('shows each change to a file at once, though routers hold part of the old one', async () => {
    await (await live.get('changing', { range: 'bytes=0-20000' })).arrayBuffer();
    const { mtime } = fs.statSync(join(folder, 'changing'));
    for (const letter of 'bcd') {
      const content = write('changing', Buffer.alloc(100_000, letter));
      fs.utimesSync(join(folder, 'changing'), mtime, mtime);
      expect((await live.bytes('changing')).equals(content)).toBe(true);
    }
    fs.rmSync(join(folder, 'changing'));
    expect(await statusOf('/video/changing')).toBe(404);
  });

  it('cuts a response short when its file changes, and mixes nothing', async () => {
    write('long', '');
    fs.truncateSync(join(folder, 'long'), 200_000_000);
    let received = 0;
    const read = async () => {
      for await (const part of (await live.get('long')).body) {
        if (received === 0) fs.writeFileSync(join(folder, 'long'), Buffer.alloc(20_000_000, 1), { flag: 'r+' });
        expect(part.includes(1)).toBe(false);
        received += part.length;
      }
    };
    await expect(read()).rejects.toThrow('terminated');
    expect(received).toBeGreaterThan(0);
  });

  it('cannot be served on a port that is taken', () => {
    const { status, stderr } = spawnReelcache(['live', '--port', new URL(live.url).port], { timeout: 60_000 });
    expect([status, stderr]).toEqual([2, expect.stringMatching(/the address is in use/)]);
  });
});

describe('titles', () => {
  const titlesIn = (folder) => findTitles(new Files(folder).list(), () => {});
  const pathsOf = ({ renditions }) => renditions.map((files) => files.map(({ path }) => path));

  it('follow the manifests: renditions by bitrate, segments in playing order', async () => {
    const [hls, dash, ...others] = await titlesIn(clip);
    const segments = [0, 1, 2, 3, 4, 5];
    expect(pathsOf(hls)).toEqual(
      ['180p', '270p', '360p'].map((size) => segments.map((i) => `hls/${size}/segment${i}.m4s`)),
    );
    expect(pathsOf(dash)).toEqual([0, 1].map((id) => segments.map((i) => `dash/segment-${id}-${i + 1}.m4s`)));
    expect(others.map(({ name }) => name).filter((name) => name.endsWith('.m4s'))).toEqual([]);
    expect([...new Set((await trackOf(hls, 2)).starts)]).toEqual([0, 2, 4, 6, 8, 10]);
  });

  it('keep the order of segments of one size, and take a file of byte ranges whole', async () => {
    const playlist = (...entries) =>
      `#EXTM3U\n${entries.map((entry) => `#EXTINF:2,\n${entry}\n`).join('')}#EXT-X-ENDLIST\n`;
    const titles = await titlesIn(
      tempFolder({
        ...{ 'a.m3u8': playlist('9.ts', '10.ts', '1.ts'), '1.ts': 'xx', '9.ts': 'xx', '10.ts': 'xx' },
        ...{ 'b.m3u8': playlist('#EXT-X-BYTERANGE:3@0\nall.ts', '#EXT-X-BYTERANGE:2\nall.ts'), 'all.ts': 'xxxxx' },
      }),
    );
    expect(titles.slice(0, 2).map(pathsOf)).toEqual([[['9.ts', '10.ts', '1.ts']], [['all.ts']]]);
  });
});
