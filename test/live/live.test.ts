import { execFile } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, it } from 'vitest';
import { newPage } from '../support/browser.js';
import { spawnReelcache } from '../support/cli.js';
import { chromium, ffmpeg } from '../support/environment.js';
import { tempFile, tempFolder } from '../support/files.js';
import { clip, filesIn, isAlive, launchLive, until } from './support.js';

const SCHEMES = ['ppcsa', 'wave', 'drop-aware', 'progressive', 'cdavc'];

/** Fetches every file of the clip, and returns those that differ from the source. */
async function wrongFiles(live) {
  const paths = filesIn(clip);
  const fetched = await Promise.all(paths.map((path) => live.bytes(path)));
  return paths.filter((path, i) => !fetched[i].equals(readFileSync(join(clip, path))));
}

/** A checksum of each packet of video that ffmpeg reads. */
async function packetsIn(input) {
  const args = ['-v', 'error', '-i', input, '-map', '0:v', '-c', 'copy', '-f', 'framecrc', '-'];
  const env = { ...process.env, http_proxy: '' };
  return (await promisify(execFile)(ffmpeg, args, { env })).stdout;
}

describe('live', () => {
  const sourcePackets = {};

  it.each(SCHEMES)('serves every byte under %s, and comes to serve from caches', async (scheme) => {
    const live = await launchLive([
      clip,
      '--scheme',
      scheme === 'progressive' ? '{name: progressive, period: 1s}' : scheme,
    ]);
    expect(await wrongFiles(live)).toEqual([]);
    await until(async () => (await live.nodes()).some(({ counters }) => counters?.storedChunks > 0));
    await until(async () => {
      expect(await wrongFiles(live)).toEqual([]);
      return (await live.stats()).cacheHits > 0;
    });
    if (ffmpeg) {
      for (const path of ['hls/master.m3u8', 'dash/manifest.mpd']) {
        sourcePackets[path] ??= packetsIn(join(clip, path));
        const [served, source] = await Promise.all([packetsIn(`${live.url}video/${path}`), sourcePackets[path]]);
        expect(source.split('\n').length).toBeGreaterThan(500);
        expect(served).toBe(source);
      }
    }
    expect(live.stderr).not.toMatch(/warning/);
  });

  it.skipIf(!chromium)('plays the clip to its end in Chromium, and a second time from caches', async () => {
    const live = await launchLive();
    const page = await newPage();
    page.setDefaultTimeout(90_000);
    const errors = [];
    page.on('pageerror', (error) => errors.push(error));
    const playToEnd = () =>
      until(() =>
        page.$eval('video', (video) => {
          video.playbackRate = 8;
          return video.ended && video.currentTime > 11.9;
        }),
      );
    const rewound = () => until(() => page.$eval('video', (video) => !video.ended));
    await page.goto(live.url);
    await playToEnd();
    // One rendition throughout, so that both viewings ask for the same chunks.
    await page.selectOption('#quality', { label: '360p' });
    await rewound();
    await playToEnd();
    const first = await live.stats();
    await page.click('#again');
    await rewound();
    await playToEnd();
    const second = await live.stats();
    expect(second.originRequests).toBe(first.originRequests);
    expect(second.cacheHits - first.cacheHits).toBeGreaterThan(30);
    await until(async () => /^r2: \d+$/.test(await page.innerText('#legend')));
    expect(errors).toEqual([]);
  });

  it('lists addresses that another player can open', async () => {
    const folder = tempFolder({ 'notes.txt': 'x' });
    cpSync(join(clip, 'hls'), join(folder, 'my show #1'), { recursive: true });
    cpSync(join(clip, 'clip.mp4'), join(folder, 'film.mp4'));
    const live = await launchLive([folder, '--set', 'topology.routers=1']);
    await until(() => live.stderr.includes('film.mp4'));
    const served = await Promise.all(live.stderr.match(/http:\S+/g).map(async (url) => (await fetch(url)).text()));
    expect(served).toEqual(['hls/master.m3u8', 'clip.mp4'].map((path) => readFileSync(join(clip, path), 'utf8')));
  });

  it.each([
    [{}, 'no files to publish'],
    [{ 'notes.txt': 'x' }, 'no HLS, DASH or MP4 video'],
  ])('says that a folder of %j has nothing to play', async (files, lack) => {
    const live = await launchLive([tempFolder(files), '--set', 'topology.routers=1']);
    await until(() => live.stderr.includes(' has no '));
    expect(live.stderr).toContain(lack);
  });

  it.skipIf(!chromium)('gives no bitrate for a media playlist that tells none', async () => {
    const live = await launchLive([join(clip, 'hls', '180p'), '--set', 'topology.routers=1']);
    const page = await newPage();
    await page.goto(live.url);
    await page.waitForSelector('#quality option[value="0"]', { state: 'attached' });
    expect(await page.innerText('#served')).toBe('rendition 0');
  });

  it('pauses, and no more, when the middle router is killed during a transfer', async () => {
    const content = Buffer.from(Uint32Array.from({ length: 500_000 }, (_, i) => i).buffer);
    const scenario = tempFile('s.yaml', 'topology: { kind: line, routers: 3, link: { bandwidth: 8Mbps, delay: 2ms } }');
    const live = await launchLive([tempFolder({ 'a.bin': content }), '--scenario', scenario, '--scheme', 'wave']);
    const before = await live.nodes();
    const parts = [];
    for await (const part of (await live.get('a.bin')).body) {
      if (parts.push(part) === 1) process.kill(before[1].pid, 'SIGKILL');
    }
    expect(Buffer.concat(parts).equals(content)).toBe(true);
    expect((await live.stats()).retransmissions).toBeGreaterThan(0);
    const after = await live.nodes();
    expect(after.map(({ pid }, i) => pid === before[i].pid)).toEqual([true, false, true, true]);
    await until(async () => (await live.nodes())[1].counters);
  });

  it('runs a plug-in on a tree with two origins, with a gateway at each edge', async () => {
    const folder = tempFolder({
      's.yaml':
        'topology: { kind: tree, depth: 2, origins: [r0, r2] }\ncache: { capacity: 100% }\nschemes: [./root.ts]',
      'root.ts': `import { definePlacement } from 'reelcache';
        export default definePlacement({ name: 'root', create: ({ name }) => ({ onData: () => name === 'r0' }) });`,
    });
    const live = await launchLive(['--scenario', join(folder, 's.yaml'), '--no-emulation']);
    expect(await wrongFiles(live)).toEqual([]);
    const stored = (await live.nodes()).slice(0, 3).map(({ counters }) => counters.storedChunks);
    expect(stored).toEqual([(await live.stats()).requests, 0, 0]);
    const { titles, edges } = await live.json('page/network');
    for (const { name } of titles.filter(({ isStream }) => !isStream)) {
      const response = await fetch(`${live.url}edge/${edges.length - 1}/video/${name}`);
      expect(Buffer.from(await response.arrayBuffer()).equals(readFileSync(join(clip, name)))).toBe(true);
    }
  });

  it.each(['SIGINT', 'SIGTERM', 'SIGKILL'])('leaves no process behind after %s', async (signal) => {
    const live = await launchLive(['--set', 'topology.routers=1']);
    const pids = (await live.nodes()).map(({ pid }) => pid);
    expect(pids.map(isAlive)).toEqual([true, true]);
    live.child.kill(signal);
    expect(await live.exit).toEqual(signal === 'SIGKILL' ? [null, signal] : [0, null]);
    await until(() => !pids.some(isAlive));
  });

  it.each([
    [['--scheme', 'belady'], /--scheme: belady needs/],
    [['--scheme', 'wvae'], /--scheme: unknown scheme "wvae"\n.*did you mean "wave"/],
    [[join(clip, 'absent')], /there is no such folder/],
    [['--set', 'topology.routers=500'], /at most 100/],
    [['--json'], /--json: it has no effect without --drive/],
  ])('refuses %s', (args, message) => {
    const { status, stderr } = spawnReelcache(['live', '--port', '0', ...args], { timeout: 60_000 });
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  });
});
