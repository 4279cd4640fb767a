import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it, vi } from 'vitest';
import { range } from '../../src/core/lists.js';
import { parseServingFlags } from '../../src/live/commands/serving.js';
import { AccessLog } from '../../src/ndn/gateway/access-log.js';
import { select } from '../../src/ndn/gateway/conditions.js';
import { reelcache } from '../support/cli.js';
import { tempFolder } from '../support/files.js';
import { startGateway, startNetwork, startOrigin } from './parts.js';
import { clip, until } from './support.js';

const film = randomBytes(20_000);
const segments = range(6).map((i) => `hls/180p/segment${i}.m4s`);

describe('preconditions', () => {
  const [EARLIER, MODIFIED] = ['Sat, 05 Nov 1994 08:49:37 GMT', 'Sun, 06 Nov 1994 08:49:37 GMT'];
  const statusOf = (headers, etag = '"a"', method = 'GET', status = 200) =>
    select({ method, headers }, { status, size: 10, headers: { etag, 'last-modified': MODIFIED } }).status;

  it.each([
    [{ 'if-none-match': '"a"' }, 304],
    [{ 'if-none-match': '"x,y", W/"a"' }, 304],
    [{ 'if-none-match': '*', range: 'bytes=0-1' }, 304],
    [{ 'if-none-match': '"ab"', 'if-modified-since': MODIFIED }, 200],
    [{ 'if-match': 'W/"a"' }, 412],
    [{ 'if-match': '"b", "a"', 'if-unmodified-since': EARLIER }, 200],
    [{ 'if-match': '"b"', 'if-none-match': '"a"' }, 412],
    [{ 'if-unmodified-since': EARLIER }, 412],
    [{ 'if-unmodified-since': '1' }, 200],
    [{ 'if-modified-since': MODIFIED }, 304],
    [{ 'if-modified-since': 'Sunday, 06-Nov-94 08:49:37 GMT' }, 304],
    [{ 'if-modified-since': 'Sun Nov  6 08:49:37 1994' }, 304],
    [{ 'if-modified-since': EARLIER }, 200],
    [{ range: 'bytes=0-1', 'if-range': '"a"' }, 206],
    [{ range: 'bytes=0-1', 'if-range': MODIFIED }, 206],
    [{ range: 'bytes=0-1', 'if-range': 'W/"a"' }, 200],
    [{ range: 'bytes=-0' }, 416],
  ])('%j gives %i', (headers, status) => expect(statusOf(headers)).toBe(status));

  it('never take a weak tag for a strong one, and do not apply to errors', () => {
    expect(statusOf({ 'if-match': 'W/"a"' }, 'W/"a"')).toBe(412);
    expect(statusOf({ range: 'bytes=0-1', 'if-range': 'W/"a"' }, 'W/"a"')).toBe(200);
    expect(statusOf({ 'if-none-match': '*', range: 'bytes=0-1' }, '"a"', 'GET', 404)).toBe(404);
  });
});

describe('a gateway', () => {
  it('answers 304, HEAD with a range, and a target that is a whole URL', async () => {
    const { get, stats } = await startNetwork(tempFolder({ 'a.mp4': film }));
    const head = await get('a.mp4', { range: 'bytes=0-1' }, { method: 'HEAD' });
    expect(head).toMatchObject({ status: 200, headers: { 'content-length': '20000', 'cache-control': 'no-store' } });
    const { etag } = head.headers;
    expect(await get('a.mp4', { 'if-none-match': etag })).toMatchObject({ status: 304, headers: { etag }, text: '' });
    expect(stats.requests).toBe(0);
    expect((await get('a.mp4?t=1', {}, { root: 'http://localhost/video/' })).body.equals(film)).toBe(true);
    expect((await get('a.mp4', {}, { root: 'http://example.org/video/' })).status).toBe(403);
  });

  it('lets only the web origins that it is told read', async () => {
    const { router, get } = await startNetwork(tempFolder({ 'a.mp4': film }));
    const origin = 'https://player.example';
    const [one, any] = [await startGateway(router, { cors: [origin] }), await startGateway(router, { cors: ['*'] })];
    const allowed = async (ask, from) => (await ask('a.mp4', { origin: from })).headers['access-control-allow-origin'];
    expect([await allowed(get, origin), await allowed(one.get, origin)]).toEqual([undefined, origin]);
    expect([await allowed(one.get, `${origin}.org`), await allowed(any.get, origin)]).toEqual([undefined, '*']);
    const preflight = await one.get(
      'a.mp4',
      { origin, 'access-control-request-headers': 'range' },
      { method: 'OPTIONS' },
    );
    expect(preflight).toMatchObject({
      status: 204,
      headers: { 'access-control-allow-headers': 'range', vary: 'Origin' },
    });
    expect((await any.get('absent')).headers['access-control-expose-headers']).toContain('Content-Range');
    expect(parseServingFlags({ cors: ['HTTPS://Player.example:443/'] }).cors).toEqual([origin]);
    expect(() => parseServingFlags({ cors: ['player.example'] })).toThrow(/--cors: .* is not a web origin/);
  });

  it('checks every byte of a chunk that it has verified before', async () => {
    const { router, get, stats } = await startNetwork(tempFolder({ 'a.mp4': film }));
    for (const _ of range(2)) expect((await get('a.mp4')).status).toBe(200);
    const [{ wire }] = [...router.stores.video.packets.values()];
    wire[4000] ^= 1;
    expect((await get('a.mp4')).status).toBe(502);
    expect(stats.failed).toBe(1);
  });

  it('writes a log that is read as a trace with no settings', async () => {
    const path = join(tempFolder(), 'access.log');
    const log = new AccessLog(path, () => {});
    const { get } = await startNetwork(clip, { log });
    for (const segment of [...segments, segments[0], 'absent']) await get(segment, { 'user-agent': 'a "b" \\ \xe9' });
    await get('clip.mp4', { range: 'bytes=100-199' });
    const lines = () => fs.readFileSync(path, 'utf8').trim().split('\n');
    await until(() => lines().length === 9);
    expect(lines().map((line) => line.split(' ').at(-1))).toEqual([...Array(6).fill('MISS'), 'HIT', '-', 'MISS']);
    expect(lines()[0]).toContain('"-" "a \\x22b\\x22 \\x5C \\xE9" "-"');
    const { runs } = JSON.parse(
      (
        await reelcache([
          'run',
          '--json',
          '--workers',
          '1',
          '--set',
          `workload={ kind: trace, path: ${JSON.stringify(path)} }`,
          ...['--set', 'schemes=[lce+lru]', '--set', 'topology={ kind: line, routers: 1 }', '--set', 'replications=1'],
          ...['--set', 'cache.capacity=1GB', '--set', 'engine=instant'],
        ])
      ).stdout,
    );
    expect(runs[0].metrics).toMatchObject({ requests: 8, cacheHits: 1 });
    expect(() => new AccessLog(join(path, 'below'), () => {})).toThrow(/access.log/);
  });
});

describe('with the origin', () => {
  it.each(['hung', 'ended'])('%s, cached video waits for it once and not for each segment', async (state) => {
    const { router, origin, gateway, get } = await startNetwork(clip);
    for (const segment of segments) await get(segment);
    if (state === 'ended') origin.close();
    else vi.spyOn(origin, 'onInterest').mockImplementation(() => {});
    for (const viewer of [gateway, await startGateway(router)]) {
      const probes = vi.spyOn(viewer.directory.health, 'isAlive');
      for (const segment of segments)
        expect((await viewer.get(segment)).body.equals(fs.readFileSync(join(clip, segment)))).toBe(true);
      expect(probes).toHaveBeenCalledTimes(1);
    }
  });

  it('back, a change shows again', async () => {
    const folder = tempFolder({ 'a.txt': 'one' });
    const { router, origin, get } = await startNetwork(folder);
    await get('a.txt');
    origin.close();
    fs.writeFileSync(join(folder, 'a.txt'), 'two');
    expect((await get('a.txt')).text).toBe('one');
    await startOrigin(folder, router);
    await until(async () => (await get('a.txt')).text === 'two');
  });

  it('busy with one file, the old version is not served', async () => {
    const folder = tempFolder({ 'a.txt': 'one' });
    const { origin, gateway, get } = await startNetwork(folder);
    await get('a.txt');
    fs.writeFileSync(join(folder, 'a.txt'), 'two');
    await sleep(2);
    const probes = vi.spyOn(gateway.directory.health, 'isAlive');
    const find = origin.repository.find.bind(origin.repository);
    vi.spyOn(origin.repository, 'find').mockImplementation((path) =>
      until(() => probes.mock.calls.length > 4).then(() => find(path)),
    );
    expect((await get('a.txt')).text).toBe('two');
  });
});
