import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { range } from '../../src/core/lists.js';
import { Random } from '../../src/core/random.js';
import { Freshness } from '../../src/ndn/origin/http/freshness.js';
import { parseBase, staysInside } from '../../src/ndn/origin/http/upstream.js';
import { NfdStandIn } from './nfd-stand-in.js';
import { sendFile, startGateway, startNetwork, startOrigin, startServer } from './parts.js';
import { clip, until } from './support.js';

const film = randomBytes(300_000);
const KEPT = { 'cache-control': 'max-age=600', etag: '"1"' };

async function inFrontOf(handle, options) {
  const server = await startServer(handle);
  const network = await startNetwork(`${server.url}/vod`, options);
  const { spool } = network.origin.repository.responses;
  /** As if the time for which the origin holds chunks had passed. */
  const forget = () => [spool.sent, spool.unsent].map((chunks) => spool.drop(chunks, () => true));
  return { ...network, server, asked: server.asked, spool, forget };
}

const serving = (body, headers, options) => inFrontOf((...both) => sendFile(...both, body, headers), options);

describe('freshness', () => {
  const [DATE, LATER] = ['Sun, 06 Nov 1994 08:49:37 GMT', 'Sun, 06 Nov 1994 08:50:37 GMT'];
  const termsOf = (headers, request = {}, status = 200) => {
    const { isShared, lifetime, mayBeStale } = new Freshness(request, status, headers, performance.now());
    return isShared ? `${lifetime}${mayBeStale ? '' : ' strictly'}` : 'private';
  };

  it.each([
    ['max-age=60', '60'],
    ['Max-Age="60", Must-Revalidate', '60 strictly'],
    ['max-age=60, s-maxage=5', '5 strictly'],
    ['max-age=60, proxy-revalidate', '60 strictly'],
    ['max-age=60, no-cache', '0 strictly'],
    ['max-age=-1', '0'],
    ['PRIVATE, max-age=60', 'private'],
    ['public, No-Store', 'private'],
  ])('of Cache-Control: %s is %s', (directives, terms) => expect(termsOf({ 'cache-control': directives })).toBe(terms));

  it('follows the other headers, the request and the status', () => {
    const minute = { 'cache-control': 'max-age=60' };
    expect([termsOf({ date: DATE, expires: LATER }), termsOf({ date: DATE, expires: '0' })]).toEqual(['60', '0']);
    expect([termsOf({ date: LATER, 'last-modified': DATE }), termsOf({ 'last-modified': DATE })]).toEqual(['6', '300']);
    expect([termsOf({ ...minute, vary: 'a, *' }), termsOf({ ...minute, 'set-cookie': ['a'] })]).toEqual([
      'private',
      'private',
    ]);
    const authorized = { authorization: 'Bearer a' };
    expect([termsOf(minute, authorized), termsOf({ 'cache-control': 'public, max-age=9' }, authorized)]).toEqual([
      'private',
      '9',
    ]);
    expect([termsOf({}, {}, 302), termsOf(minute, {}, 404), termsOf(minute, { 'cache-control': 'no-store' })]).toEqual([
      'private',
      '60',
      'private',
    ]);
  });
});

describe('a response that may be shared', () => {
  it.each([
    ['an ETag', KEPT],
    ['no validator', { 'cache-control': 'max-age=600' }],
  ])('with %s is fetched once for many viewers at two gateways', async (_, headers) => {
    const { router, gateway, asked } = await serving(film, { ...headers, 'content-type': 'video/x-own', 'x-own': 'a' });
    const gateways = [gateway, await startGateway(router)];
    const responses = await Promise.all(range(12).map((i) => gateways[i % 2].get('a.mp4')));
    responses.push(await gateway.get('a.mp4'));
    for (const { body, headers: got } of responses) {
      expect(body.equals(film)).toBe(true);
      expect(got).toMatchObject({ ...headers, 'content-type': 'video/x-own', 'x-own': 'a', age: expect.any(String) });
    }
    expect(asked.map(({ url }) => url)).toEqual(['/vod/a.mp4']);
  });

  it('is validated once it is stale, and its chunks stay of use until it changes', async () => {
    let [body, etag] = [film, '"1"'];
    const stale = { 'cache-control': 'max-age=60', age: '60' };
    const { get, stats, asked } = await inFrontOf((...both) => sendFile(...both, body, { ...stale, etag }));
    for (const _ of range(2)) expect((await get('a.mp4')).body.equals(film)).toBe(true);
    expect(asked.map(({ headers }) => headers['if-none-match'])).toEqual([undefined, '"1"']);
    expect(stats).toMatchObject({ originRequests: 38, cacheHits: 38 });
    [body, etag] = [randomBytes(film.length), '"2"'];
    expect((await get('a.mp4')).body.equals(body)).toBe(true);
  });

  it("takes its new lifetime from a 304, and is validated at a viewer's wish", async () => {
    const { get, asked } = await inFrontOf((request, response) =>
      sendFile(request, response, film, asked.length > 1 ? KEPT : { ...KEPT, age: '600' }),
    );
    for (const _ of range(4)) await get('a.mp4');
    expect(asked.length).toBe(2);
    for (const headers of [{ 'cache-control': 'max-age=0' }, { pragma: 'no-cache' }]) await get('a.mp4', headers);
    expect(asked.length).toBe(4);
  });

  it('is told apart by its query and by what Vary names', async () => {
    const { get, asked } = await inFrontOf(({ url, headers }, response) =>
      response.writeHead(200, { ...KEPT, vary: 'Accept-Language' }).end(`${url} ${headers['accept-language']}`),
    );
    for (const round of range(2)) {
      for (const [target, language] of [
        ['a', 'de'],
        ['a', 'fr'],
        ['a', undefined],
        ['a?b', 'de'],
        ['a%3Fb', 'de'],
      ]) {
        const headers = { 'user-agent': `${round}`, ...(language && { 'accept-language': language }) };
        expect((await get(target, headers)).text).toBe(`/vod/${target} ${language}`);
      }
    }
    expect(asked.length).toBe(5);
  });

  it.each([
    ['max-age=0', 'stopped', 200],
    ['max-age=0', 'hung', 200],
    ['max-age=0, must-revalidate', 'stopped', 502],
    ['max-age=0', 'failing', 503],
    ['max-age=0, stale-if-error=60', 'failing', 200],
  ])('with %s and a server that is %s gives %i', async (directives, state, status) => {
    const { get, server, origin } = await inFrontOf((request, response) => {
      if (server.asked.length === 1) sendFile(request, response, film, { ...KEPT, 'cache-control': directives });
      else if (state === 'failing') response.writeHead(503).end();
    });
    await get('a.mp4');
    if (state === 'stopped') server.stop();
    for (const _ of range(3)) expect((await get('a.mp4')).status).toBe(status);
    if (state === 'stopped') expect(origin.notes).toEqual([expect.stringMatching(/cannot be reached \(ECONN/)]);
  });

  it('plays with the origin gone, and is not given out beyond must-revalidate', async () => {
    const { get, origin, gateway } = await inFrontOf((request, response) =>
      sendFile(request, response, film, {
        'cache-control': `max-age=0${request.url.includes('b') ? ', must-revalidate' : ''}`,
      }),
    );
    await Promise.all([get('a'), get('b')]);
    origin.close();
    const strict = get('b');
    expect((await get('a')).body.equals(film)).toBe(true);
    gateway.directory.close();
    expect((await strict).status).toBe(502);
  });
});

describe('what is private', () => {
  it.each([
    [{ 'cache-control': 'private, max-age=600' }, {}],
    [{ 'cache-control': 'no-store' }, {}],
    [{ ...KEPT, 'set-cookie': 'session=1' }, {}],
    [{ ...KEPT, vary: '*' }, {}],
    [KEPT, { authorization: 'Bearer a' }],
  ])('by %j and %j is fetched for each viewer, and stored nowhere', async (headers, sent) => {
    const { get, asked, router } = await inFrontOf((_, response) =>
      response.writeHead(200, headers).end(`secret ${asked.length} ${'x'.repeat(9000)}`),
    );
    const responses = await Promise.all(range(4).map(() => get('a', sent)));
    expect(responses.map(({ text }) => text.slice(0, 8)).sort()).toEqual(range(4).map((i) => `secret ${i + 1}`));
    expect(asked[0].headers).toMatchObject(sent);
    const stored = [...router.stores.video.packets.keys(), ...router.stores.other.slots.keys()];
    expect(stored.filter((name) => !/KEY|origin/.test(name))).toEqual([]);
  });

  it('cannot be read in the store of a foreign forwarder', async () => {
    const nfd = await NfdStandIn.start();
    const server = await startServer((_, response) => response.setHeader('set-cookie', 'secret=1').end('secret'));
    await startOrigin(server.url, nfd);
    const response = await (await startGateway(nfd)).get('a?secret', { cookie: 'secret' });
    expect(response).toMatchObject({ text: 'secret', headers: { 'set-cookie': ['secret=1'] } });
    expect([...nfd.store.values()].filter(({ wire }) => wire.includes('secret'))).toEqual([]);
  });

  it.each([0, 5, 8000, 16_000, 100_001])('comes whole with %i bytes and no length', async (size) => {
    const { get } = await inFrontOf((_, response) => {
      response.writeHead(200, { 'cache-control': 'no-store' }).write(film.subarray(0, size));
      response.end();
    });
    for (const headers of [{}, { range: 'bytes=-3' }]) {
      const { status, body } = await get('a', headers);
      expect([status, body.equals(film.subarray(0, size))]).toEqual([200, true]);
    }
  });
});

describe('ranges', () => {
  const whole = (_, response) => response.writeHead(200, { ...KEPT, 'content-length': film.length }).end(film);
  it.each([
    ['by ranges', (...both) => sendFile(...both, film, KEPT)],
    ['whole', whole],
    ['with a weak tag', (...both) => sendFile(...both, film, { ...KEPT, etag: 'W/"1"' })],
    ['privately', (...both) => sendFile(...both, film, { 'cache-control': 'no-store' })],
  ])('are right from a server that answers %s, with nothing in store', async (_, handle) => {
    const { get, forget } = await inFrontOf(handle, { scheme: 'none+lru' });
    const random = new Random(1, 'ranges');
    const spans = range(5).map(() => [random.below(film.length), 1 + random.below(120_000)]);
    const cases = [
      ['-10', film.subarray(-10)],
      ['290001-', film.subarray(290_001)],
      ...spans.map(([start, length]) => [`${start}-${start + length - 1}`, film.subarray(start, start + length)]),
    ];
    for (const [i, [span, expected]] of cases.entries()) {
      for (const path of ['a.mp4', `cold${i}.mp4`]) {
        const { status, body } = await get(path, { range: `bytes=${span}` });
        expect([status, body.equals(expected)], `${path} ${span}`).toEqual([206, true]);
        forget();
      }
    }
    expect((await get('beyond.mp4', { range: 'bytes=400000-' })).status).toBe(416);
    expect((await get('head.mp4', {}, { method: 'HEAD' })).headers['content-length']).toBe('300000');
  });

  /** A terabyte, sent as fast as it is read. */
  async function endless(headers) {
    const counts = { sent: 0, isBlocked: false };
    const network = await inFrontOf(async (request, response) => {
      if (!request.url.endsWith('huge')) return sendFile(request, response, film, KEPT);
      const [start = 0, last = 1e12 - 1] = request.headers.range?.match(/\d+/g).map(Number) ?? [];
      const span = request.headers.range && { 'content-range': `bytes ${start}-${last}/${1e12}` };
      response.writeHead(span ? 206 : 200, { ...headers, ...span, 'content-length': last + 1 - start });
      for (let at = start; at <= last && !response.destroyed; at += 65_536) {
        const part = Buffer.alloc(Math.min(65_536, last + 1 - at));
        counts.sent += part.length;
        counts.isBlocked = !response.write(part);
        if (counts.isBlocked) await once(response, 'drain');
      }
      response.end();
    });
    return { ...network, counts };
  }

  it('of a huge file cost the server little more than themselves', async () => {
    const { get, counts } = await endless(KEPT);
    for (const start of [9e11, 5])
      expect((await get('huge', { range: `bytes=${start}-${start + 99}` })).body.length).toBe(100);
    expect(counts.sent).toBe(8000 + 64_000);
  });

  it('a viewer who stops reading stops the server, and nobody else', async () => {
    const { gateway, get, counts, stats, spool } = await endless({ 'cache-control': 'no-store' });
    await gateway.open('huge');
    // Each turn fetches a whole other file, which is ample time to move if anything can.
    let [turn, last] = [0, ''];
    await until(async () => {
      expect((await get(`other${turn++ % 2}`)).body.equals(film)).toBe(true);
      const [was, now] = [last, `${counts.sent} ${stats.requests - 38 * turn}`];
      last = now;
      return counts.isBlocked && was === now;
    });
    expect(spool.unsent.size).toBeLessThan(200);
  });

  it('mix nothing when the file changes under a name that routers have lost', async () => {
    let [body, etag] = [film, '"1"'];
    const { get, forget } = await inFrontOf((...both) => sendFile(...both, body, { ...KEPT, etag }));
    await get('a.mp4', { range: 'bytes=0-9' });
    forget();
    [body, etag] = [randomBytes(film.length), '"2"'];
    await expect(get('a.mp4')).rejects.toThrow('aborted');
    expect((await get('a.mp4')).body.equals(body)).toBe(true);
  });

  it('of a response that is new each time are finished, though a chunk is lost on the way', async () => {
    const nfd = await NfdStandIn.start();
    const server = await startServer((_, response) => response.end(Buffer.alloc(40_000, server.asked.length)));
    await startOrigin(server.url, nfd);
    const { get } = await startGateway(nfd);
    const questions = () => new Set(nfd.received.map(({ name }) => name).filter((name) => name?.includes('private')));
    nfd.loses = ({ wire, name }) => wire[0] === 6 && name.endsWith('/50=%03') && questions().size < 3;
    expect((await get('a')).body.equals(Buffer.alloc(40_000, 1))).toBe(true);
    expect([server.asked.length, questions().size >= 3]).toEqual([1, true]);
  });

  it('go on under an origin that has restarted', async () => {
    const { get, origin, router, server, stats } = await serving(film, KEPT);
    await get('a.mp4', { range: 'bytes=0-15999' });
    origin.close();
    await startOrigin(`${server.url}/vod/`, router);
    expect((await get('a.mp4')).body.equals(film)).toBe(true);
    expect(stats.cacheHits).toBe(2);
  });
});

describe('the server', () => {
  it('has its statuses and bodies passed through', async () => {
    const { get } = await inFrontOf(({ url }, response) =>
      response.writeHead(Number(url.slice(-3)), { 'content-type': 'text/html', 'retry-after': '3' }).end(url),
    );
    for (const status of [204, 401, 403, 404, 410, 429, 500, 503]) {
      const headers = { 'content-type': 'text/html', 'retry-after': '3', 'content-security-policy': 'sandbox' };
      const text = status === 204 ? '' : `/vod/${status}`;
      expect(await get(`${status}`, { range: 'bytes=1-2' })).toMatchObject({ status, headers, text });
    }
  });

  it('never has a response that it cut short passed for whole', async () => {
    const { get } = await inFrontOf((_, response) => {
      response.writeHead(200, { 'cache-control': 'max-age=600' }).write('half', () => response.destroy());
    });
    expect(await get('a')).toMatchObject({ status: 502, text: expect.stringMatching(/cut its response short/) });
  });

  it('is not followed where it redirects, and viewers stay with the gateway inside its folder', async () => {
    const other = await startServer((_, response) => response.end());
    const { get, asked, server, gateway } = await inFrontOf(({ url }, response) =>
      response.writeHead(302, { location: decodeURIComponent(url.split('?')[1]) }).end(),
    );
    const led = async (location) => {
      const { status, headers } = await get(`x/a?${encodeURIComponent(location)}`);
      return status === 302 && new URL(headers.location, `${gateway.url}video/x/a`).href;
    };
    for (const location of ['../b?c', '/vod/b?c', `${server.url}/vod/b?c`])
      expect(await led(location)).toBe(`${gateway.url}video/b?c`);
    expect([await led('/vodka'), await led(`${other.url}/vod/b`)]).toEqual([
      `${server.url}/vodka`,
      `${other.url}/vod/b`,
    ]);
    expect([asked.length, other.asked.length]).toEqual([5, 0]);
  });

  it('is asked for nothing outside its folder', async () => {
    const { get, asked, server } = await serving(film, KEPT);
    const paths = [
      '../a',
      'a/../../b',
      '%2e%2E/a',
      '..%2fa',
      '..%5ca',
      '..\\a',
      '%252e%252e/a',
      '..;/a',
      '.%20./a',
      '/a',
      '..',
    ];
    paths.push(
      '%c0%ae%c0%ae/a',
      '%u002e%u002e/a',
      '%ef%bc%8e%ef%bc%8e/a',
      'a%00',
      'a%0d%0aHost:x',
      '%25252525252e./a',
      '..%3fa',
    );
    for (const path of paths) expect((await get(path)).status, path).toBe(404);
    expect(asked).toEqual([]);
    await get('a', {
      host: 'localhost:1',
      'x-original-url': '/b',
      'x-forwarded-host': 'b',
      connection: 'x-hop',
      'x-hop': '1',
    });
    expect(asked[0].headers).toEqual({
      host: server.url.slice(7),
      via: '1.1 reelcache',
      'accept-encoding': 'identity',
      connection: 'keep-alive',
    });
    expect(
      ['a..b/c.', '.well-known/a', 'a%20b/%E6%97%A5.ts', 'a?b=../..', '50%25.ts', ''].filter(
        (path) => !staysInside(path),
      ),
    ).toEqual([]);
  });

  it.each([
    ['ftp://localhost/', /not an HTTP or HTTPS URL/],
    ['http://me:secret@localhost/', /^http:\/\/localhost\/: the URL holds a user/],
    ['http://localhost/a?b', /has a query/],
    ['http://localhost/a/master.m3u8', /name its folder, http:\/\/localhost\/a\/, and play "\/video\/master.m3u8"/],
  ])('cannot be %s', (url, message) => expect(() => parseBase(url)).toThrow(message));
});

describe('titles', () => {
  const fromClip = (request, response) =>
    sendFile(request, response, readFileSync(join(clip, request.url.slice(5))), KEPT);

  /** For each path, its title counted as met, its rendition, and its first and last chunk. */
  async function placesOf({ gateway }, paths) {
    const [titles, places] = [[], []];
    for (const path of paths) {
      gateway.chunks.length = 0;
      expect((await gateway.get(path)).status).toBe(200);
      if (/m3u8|mpd/.test(path)) continue;
      const [{ title, rendition, index }] = gateway.chunks;
      if (!titles.includes(title)) titles.push(title);
      places.push([titles.indexOf(title), rendition, index, gateway.chunks.at(-1).index].join(' '));
    }
    return places;
  }

  /** Every file but a manifest has two chunks. */
  const withManifests = (manifests) =>
    inFrontOf((request, response) => {
      const text = manifests[request.url.slice(5)];
      if (text) response.setHeader('cache-control', 'no-store').end(text);
      else sendFile(request, response, film.subarray(0, 9000), KEPT);
    });
  const playlist = (head, ...names) =>
    `#EXTM3U\r\n${head}\r\n${names.map((name) => `#EXTINF:2,\r\n${name}\r\n`).join('')}`;

  it('follow HLS: renditions by bitrate, segments end to end, and room for those that were skipped', async () => {
    const network = await withManifests({
      'm.m3u8': '#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=9\nx/hi.m3u8\n#EXT-X-STREAM-INF:BANDWIDTH=1\nlo.m3u8\n',
      'x/hi.m3u8': `${playlist('', 'z', 'y?t=1', '../w', 'v', 'u', 't')}#EXT-X-ENDLIST`,
      'lo.m3u8': `${playlist('', 'b', 'a')}#EXT-X-ENDLIST`,
    });
    const paths = ['m.m3u8', 'x/hi.m3u8', 'lo.m3u8', 'b', 'a', 'x/z', 'x/u', 'x/t', 'x/y?t=1', 'w', 'x/v', 'x/v?other'];
    expect(await placesOf(network, paths)).toEqual([
      ...['0 0 0 1', '0 0 2 3', '0 1 0 1', '0 1 10 11', '0 1 12 13', '0 1 2 3', '0 1 4 5', '0 1 6 7', '1 0 0 1'],
    ]);
  });

  it('follow a live playlist as it slides', async () => {
    const manifests = { 'l.m3u8': playlist('#EXT-X-MEDIA-SEQUENCE:900000', 'q', 'p') };
    const network = await withManifests(manifests);
    expect(await placesOf(network, ['l.m3u8', 'q', 'p'])).toEqual(['0 0 40 41', '0 0 42 43']);
    manifests['l.m3u8'] = playlist('#EXT-X-MEDIA-SEQUENCE:900001', 'p', 'o');
    expect(await placesOf(network, ['l.m3u8', 'p', 'o'])).toEqual(['0 0 42 43', '0 0 44 45']);
  });

  it('follow DASH templates of times, with audio apart', async () => {
    const set = (type, ...bandwidths) => `<AdaptationSet contentType="${type}">
      <SegmentTemplate media="$Bandwidth$/$Time$"><SegmentTimeline><S t="180000" d="90000"/></SegmentTimeline></SegmentTemplate>
      ${bandwidths.map((bandwidth) => `<Representation id="${bandwidth}" bandwidth="${bandwidth}"/>`).join('')}</AdaptationSet>`;
    const network = await withManifests({
      'a.mpd': `<MPD type="dynamic"><BaseURL>d/</BaseURL><Period>${set('video', 9, 5)}${set('audio', 1)}</Period></MPD>`,
    });
    const paths = ['a.mpd', 'd/9/180000', 'd/9/270000', 'd/9/360001', 'd/5/180000', 'd/1/180000'];
    expect(await placesOf(network, paths)).toEqual(['0 1 3 4', '0 1 5 6', '0 1 7 8', '0 0 3 4', '1 0 3 4']);
  });

  it('follow the rule for URLs without a manifest', async () => {
    const paths = ['a/720p/seg_0.ts', 'a/720p/seg_1.ts', 'a/360p/seg_1.ts', 'b/720p/seg_1.ts', 'a/film.mp4'];
    expect(await placesOf(await withManifests({}), paths)).toEqual([
      '0 0 0 1',
      '0 0 2 3',
      '0 1 0 1',
      '1 0 0 1',
      '2 0 0 1',
    ]);
  });

  it.each([
    ['wave', ['hls/master.m3u8', 'hls/270p/index.m3u8', ...range(6).map((i) => `hls/270p/segment${i}.m4s`)]],
    [
      { name: 'progressive', period: '0.1s' },
      ['dash/manifest.mpd', ...range(6).map((i) => `dash/segment-1-${i + 1}.m4s`)],
    ],
  ])('let %j, which needs a catalogue, store the video', async (scheme, paths) => {
    const { get, router, gateway } = await inFrontOf(fromClip, { scheme });
    await until(async () => {
      for (const path of paths) expect((await get(path)).body.equals(readFileSync(join(clip, path)))).toBe(true);
      const { title, index } = gateway.chunks.at(-1);
      return [...router.stores.video.packets.values()].filter((chunk) => chunk.title === title).length === index + 1;
    });
  });
});
