// A published folder, as routers, NFD and stock consumers see it.
import { createPublicKey, randomBytes, verify } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { AltUri, Segment, Version } from '@ndn/naming-convention2';
import { Interest, LLVerify, Name } from '@ndn/packet';
import { Decoder } from '@ndn/tlv';
import { describe, expect, it, vi } from 'vitest';
import { ChunkBuffer } from '../../src/core/chunk.js';
import { range } from '../../src/core/lists.js';
import { HashedNumbering } from '../../src/ndn/content/numbering.js';
import { Folder } from '../../src/ndn/origin/folder.js';
import { tempFolder } from '../support/files.js';
import { NfdStandIn } from './nfd-stand-in.js';
import { fingerprint, prefix, startGateway, startNetwork, startOrigin } from './parts.js';
import { clip, filesIn, interest, launch, Peer, startRouter, until } from './support.js';

const { CanBePrefix, MustBeFresh } = Interest;
const film = randomBytes(100_000);

/** Each call sends one Interest, and gives the Data or the Nack. */
async function consumer(router) {
  const peer = await Peer.of(router);
  return (name, ...flags) =>
    peer.send(interest(typeof name === 'string' ? AltUri.parseName(name) : name, ...flags)).next();
}

async function download(ask, name) {
  const parts = [];
  for (let segment = 0; ; segment++) {
    const { packet } = await ask(name.append(Segment, segment));
    parts.push(packet.content);
    if (packet.isFinalBlock) return Buffer.concat(parts);
  }
}

function copyOfClip() {
  const folder = tempFolder();
  fs.cpSync(clip, folder, { recursive: true });
  return folder;
}

describe('names', () => {
  async function placesIn(path, paths) {
    const folder = await Folder.open({ path, prefixes: ['/v'], fingerprint, onNote() {} });
    return Promise.all(paths.map((file) => folder.find(file)));
  }

  it('are the same in a copy that has more files, and change only with their own file', async () => {
    const [paths, copy] = [filesIn(clip), copyOfClip()];
    const changed = 'hls/180p/segment2.m4s';
    fs.writeFileSync(join(copy, '0-first.mp4'), film);
    fs.writeFileSync(join(copy, changed), fs.readFileSync(join(clip, changed)).reverse());
    const [before, after] = [await placesIn(clip, paths), await placesIn(copy, paths.toReversed())];
    after.reverse();
    expect(paths.filter((_, i) => JSON.stringify(before[i]) !== JSON.stringify(after[i]))).toEqual([changed]);
    expect(new Set(before.map(({ title, rendition, first }) => `${title} ${rendition} ${first}`)).size).toBe(
      paths.length,
    );
  });

  it('are the same for a file that came while the origin ran as after a restart', async () => {
    const path = tempFolder({ 'a.mp4': film });
    const running = await Folder.open({ path, prefixes: ['/v'], fingerprint, onNote() {} });
    fs.writeFileSync(join(path, 'b.mp4'), film);
    expect([await running.find('b.mp4')]).toEqual(await placesIn(path, ['b.mp4']));
  });

  it('keep every hit when a file is added and the origin restarts', async () => {
    const folder = tempFolder({ 'b.mp4': film });
    const { router, origin, get, stats } = await startNetwork(folder);
    await get('b.mp4');
    origin.close();
    fs.writeFileSync(join(folder, 'a.mp4'), 'new');
    await startOrigin(folder, router);
    expect((await get('b.mp4')).body.equals(film)).toBe(true);
    expect(stats).toMatchObject({ originRequests: 13, cacheHits: 13 });
  });

  it('give a title one number at all routers, whatever they met first, and one place one id', () => {
    const titles = range(300).map((i) => i * 7_000_003);
    const numbersFor = (order, version) => {
      const [numbering, chunk] = [new HashedNumbering(), new ChunkBuffer()];
      const describe = (title) => numbering.describe({ prefix, title, rendition: 0, version, index: 5 }, chunk);
      return new Map(order.map((title) => [title, describe(title) && `${chunk.title} ${chunk.id}`]));
    };
    const [a, b] = [numbersFor(titles, 1), numbersFor(titles.toReversed(), 2)];
    expect(new Set([...a.values()].map((text) => text.split(' ')[0])).size).toBe(300);
    expect(titles.filter((title) => a.get(title) !== b.get(title)).length).toBeLessThan(7);
  });
});

describe('a replica', () => {
  it('finishes a response that another origin began', async () => {
    const big = randomBytes(1_000_000);
    const router = await startRouter({ scheme: 'none+lru' });
    const origins = [];
    for (const _ of range(2)) origins.push(await startOrigin(tempFolder({ 'a.mp4': big }), router));
    const reads = origins.map((origin) => {
      const read = origin.repository.read.bind(origin.repository);
      return vi.spyOn(origin.repository, 'read').mockImplementation((address) => {
        if (address.index === 40 && origins.every(({ face }) => face?.isOpen) && origin === origins.find(isBusy))
          origin.close();
        return read(address);
      });
    });
    const isBusy = (origin) => reads[origins.indexOf(origin)].mock.calls.length > 30;
    const { get } = await startGateway(router);
    expect((await get('a.mp4')).body.equals(big)).toBe(true);
    expect(reads.map(({ mock }) => mock.calls.length > 30)).toEqual([true, true]);
  });

  it("takes over while the other's folder is gone", async () => {
    const router = await startRouter({ scheme: 'none+lru' });
    const top = tempFolder({ 'a/f.mp4': film, 'b/f.mp4': film });
    const origins = [await startOrigin(join(top, 'a'), router), await startOrigin(join(top, 'b'), router)];
    const { get } = await startGateway(router);
    for (const [i, name] of ['a', 'b'].entries()) {
      fs.renameSync(join(top, name), join(top, 'gone'));
      expect((await get('f.mp4')).body.equals(film)).toBe(true);
      fs.renameSync(join(top, 'gone'), join(top, name));
      await until(() => origins[i].isRegistered);
    }
  });
});

describe('beside NFD', () => {
  it('of release 22.12, a changed file shows at once', async () => {
    const nfd = await NfdStandIn.start({ release: '22.12' });
    const folder = tempFolder({ 'a.txt': 'one' });
    await startOrigin(folder, nfd);
    const ask = await consumer(nfd);
    expect((await ask('/v/32=about/catalog', CanBePrefix, MustBeFresh)).packet.freshnessPeriod).toBe(1);
    const { get } = await startGateway(nfd);
    expect((await get('a.txt')).text).toBe('one');
    fs.writeFileSync(join(folder, 'a.txt'), 'two');
    await until(() =>
      [...nfd.store.values()].every(({ name, staleAt }) => !/=file/.test(name) || staleAt < performance.now()),
    );
    expect((await get('a.txt')).text).toBe('two');
  });

  it('a folder that vanishes for a while leaves nothing bad in the store', async () => {
    const nfd = await NfdStandIn.start();
    const top = tempFolder({ 'public/a.mp4': film });
    const origin = await startOrigin(join(top, 'public'), nfd);
    const { get } = await startGateway(nfd);
    const read = origin.repository.read.bind(origin.repository);
    vi.spyOn(origin.repository, 'read').mockImplementationOnce((address) => {
      fs.renameSync(join(top, 'public'), join(top, 'gone'));
      return read(address);
    });
    const response = get('a.mp4');
    await until(() => nfd.received.some(({ nack }) => nack !== undefined));
    fs.renameSync(join(top, 'gone'), join(top, 'public'));
    expect((await response).body.equals(film)).toBe(true);
    expect([...nfd.store.values()].filter(({ packet }) => packet.contentType === 3)).toEqual([]);
  });

  it('with the origin down, a new gateway gets the last of eight versions', async () => {
    const nfd = await NfdStandIn.start();
    const folder = tempFolder({ 'a.txt': '' });
    const origin = await startOrigin(folder, nfd);
    const { get } = await startGateway(nfd);
    for (const version of range(8)) {
      fs.writeFileSync(join(folder, 'a.txt'), `version ${version}`);
      await until(async () => (await get('a.txt')).text === `version ${version}`);
    }
    origin.close();
    await until(() =>
      [...nfd.store.values()].every(({ name, staleAt }) => !/=file/.test(name) || staleAt < performance.now()),
    );
    expect((await (await startGateway(nfd)).get('a.txt')).text).toBe('version 7');
  });

  it('publish says why a route cannot be had over UDP', async () => {
    const nfd = await NfdStandIn.start();
    const publish = await launch(['publish', tempFolder(), '--router', nfd.udpAddress]);
    await until(() => publish.stderr.includes('rib.localhop_security'));
    await until(() => nfd.received.some(({ name }) => name?.startsWith('/8=localhop/8=nfd/8=rib/8=register')));
  });

  it("the gateway and the origin each say once that a scheme's header is dropped", async () => {
    const nfd = await NfdStandIn.start();
    const origin = await startOrigin(tempFolder({ 'a.mp4': film }), nfd, { scheme: 'wave' });
    const gateway = await startGateway(nfd, { scheme: 'wave' });
    await gateway.get('a.mp4');
    for (const { notes } of [origin, gateway])
      expect(notes).toEqual([expect.stringMatching(/drops the header of wave/)]);
  });
});

describe('a stock consumer', () => {
  async function published() {
    const router = await startRouter({ scheme: 'none+lru', otherBytes: 0 });
    const folder = copyOfClip();
    fs.writeFileSync(join(folder, 'empty'), '');
    await startOrigin(folder, router);
    return { folder, ask: await consumer(router) };
  }

  it('discovers the version of any file by its path, as RDR says', async () => {
    const { folder, ask } = await published();
    let latest = 0;
    for (const path of ['clip.mp4', 'hls/360p/segment3.m4s', 'empty', 'clip.mp4']) {
      if (latest > 0) fs.appendFileSync(join(folder, 'clip.mp4'), 'more');
      const { packet } = await ask(`/v/${path}/32=metadata`, CanBePrefix, MustBeFresh);
      expect(packet.name.at(-1).as(Segment)).toBe(0);
      expect(packet.name.at(-2).as(Version)).toBeGreaterThan(latest);
      latest = packet.name.at(-2).as(Version);
      const name = Decoder.decode(packet.content, Name);
      const byPath = AltUri.parseName(`/v/${path}`).append(name.at(-1));
      for (const way of [name, byPath])
        expect((await download(ask, way)).equals(fs.readFileSync(join(folder, path)))).toBe(true);
    }
    for (const path of ['absent', 'hls%2Fmaster.m3u8', '...../clip.mp4']) {
      expect((await ask(`/v/${path}/32=metadata`, CanBePrefix, MustBeFresh)).nack).toBe(150);
    }
  });

  it('gets a chunk by a prefix of its name, and by its digest', async () => {
    const { ask } = await published();
    const { file } = JSON.parse(Buffer.from((await ask('/v/32=about/file/clip.mp4', CanBePrefix)).packet.content));
    const name = AltUri.parseName(`/v/32=video/${file.title}/0/v=${file.version}/seg=0`);
    for (const length of [3, 4, 5, 6]) expect((await ask(name.getPrefix(length), CanBePrefix)).name).toBe(`${name}`);
    expect((await ask('/v/clip.mp4', CanBePrefix)).packet.name.at(-1).as(Segment)).toBe(0);
    const { packet, wire } = await ask(name);
    const full = await packet.computeFullName();
    expect((await ask(full)).wire.equals(wire)).toBe(true);
    expect((await ask(name.append(`1=${'%00'.repeat(32)}`))).nack).toBe(150);
  });
});

it('the gateway of release 0.1 is answered as it expects', async () => {
  const router = await startRouter();
  await startOrigin(clip, router);
  const ask = await consumer(router);
  // Its steps: every packet's own signature is checked, with the key that the locator's last 32 digits name.
  const checked = async (...query) => {
    const { packet } = await ask(...query);
    const [digits] = /[\da-f]{32}$/.exec(packet.sigInfo.keyLocator.name.at(-1).text);
    const { content } = (await ask(`/v/32=about/KEY/${digits}`)).packet;
    const key = createPublicKey({ key: Buffer.from(content), format: 'der', type: 'spki' });
    await packet[LLVerify.OP](async (signed, signature) => expect(verify('sha256', signed, key, signature)).toBe(true));
    expect([packet.sigInfo.type, packet.contentType, digits]).toEqual([3, 0, fingerprint]);
    return packet;
  };
  const recordOf = async (path) => {
    const packet = await checked(`/v/32=about/file/${encodeURIComponent(path)}`, CanBePrefix, MustBeFresh);
    expect([packet.name.at(-1).as(Segment), packet.isFinalBlock]).toEqual([0, true]);
    return JSON.parse(Buffer.from(packet.content));
  };
  expect(await recordOf('absent')).toMatchObject({ formatVersion: 1, file: null });
  for (const path of ['hls/master.m3u8', 'dash/segment-1-4.m4s']) {
    const { formatVersion, file } = await recordOf(path);
    const parts = [];
    for (const i of range(Math.ceil(file.size / 8000))) {
      const name = `${file.prefix}/32=video/${file.title}/${file.rendition}/v=${file.version}/seg=${file.first + i}`;
      parts.push((await checked(name)).content);
      expect(parts[i].length).toBe(Math.min(8000, file.size - 8000 * i));
    }
    expect([formatVersion, Buffer.concat(parts).equals(fs.readFileSync(join(clip, path)))]).toEqual([1, true]);
  }
});

describe("a live stream's new segments", () => {
  it("are the scheme's under wave", async () => {
    const folder = tempFolder({ 'old.ts': 'x' });
    const { router, get } = await startNetwork(folder, { scheme: 'wave' });
    fs.writeFileSync(join(folder, 'new.ts'), film);
    const held = [];
    for (const _ of range(3)) held.push((await get('new.ts')) && router.stores.video.packets.size);
    expect(held).toEqual([1, 3, 7]);
  });

  it('get the room that progressive leaves empty', async () => {
    const folder = tempFolder({ 'old.ts': 'x' });
    const { get, stats } = await startNetwork(folder, { scheme: 'progressive', otherBytes: 20_000, capacity: 100 });
    fs.writeFileSync(join(folder, 'new.ts'), film);
    for (const _ of range(2)) await get('new.ts');
    expect(stats).toMatchObject({ originRequests: 13, cacheHits: 13 });
  });
});
