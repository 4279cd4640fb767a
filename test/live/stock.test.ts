// NDNts, with none of our code, against the commands as users start them.
import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { consume } from '@ndn/endpoint';
import { Forwarder } from '@ndn/fw';
import { L3Face } from '@ndn/l3face';
import { AltUri, Segment } from '@ndn/naming-convention2';
import { enableNfdPrefixReg } from '@ndn/nfdmgmt';
import { TcpTransport, UdpTransport, UnixTransport } from '@ndn/node-transport';
import { Interest } from '@ndn/packet';
import { BufferChunkSource, fetch as fetchObject, serve } from '@ndn/segmented-object';
import { WsTransport } from '@ndn/ws-transport';
import { describe, expect, it, onTestFinished } from 'vitest';
import { WebSocket } from 'ws';
import { spawnReelcache } from '../support/cli.js';
import { tempFile, tempFolder } from '../support/files.js';
import { clip, launch, until } from './support.js';

const ANY_PORT = 'tcp://127.0.0.1:0';

async function attach(address, mtu) {
  const { protocol, hostname: host, port, pathname } = new URL(address);
  const transport = await {
    'tcp:': () => TcpTransport.connect({ host, port: Number(port) }),
    'udp:': () => UdpTransport.connect({ host, port: Number(port) }),
    'unix:': () => UnixTransport.connect(pathname),
    'ws:': () => WsTransport.connect(address),
  }[protocol]();
  const fw = Forwarder.create();
  const face = fw.addFace(new L3Face(transport, {}, { mtu }));
  face.addRoute('/', false);
  onTestFinished(() => face.close());
  return { fw, face };
}

async function metric(url, name, labels = '') {
  const text = await (await fetch(url)).text();
  return Number(new RegExp(`^reelcache_${name}\\{${labels}.*\\} (\\S+)$`, 'm').exec(text)?.[1]);
}

const download = async (name, fw) => Buffer.from(await fetchObject(name, { fw, retxLimit: 100 }));

describe('a stock consumer and producer', () => {
  it.each(['tcp', 'udp', 'unix', 'ws'])('work through a router over %s', async (kind) => {
    const listen = kind === 'unix' ? `unix://${join(tempFolder(), 's')}` : `${kind}://127.0.0.1:0`;
    const { lines } = await launch(['router', '--listen', listen, '--metrics', '0', '--scheme', 'wave']);
    const [address, metrics] = lines;
    const content = randomBytes(100_000);
    // Its Data comes in fragments.
    const producer = await attach(address, kind === 'udp' ? 1200 : undefined);
    enableNfdPrefixReg(producer.face);
    const server = serve('/stock/object', new BufferChunkSource(content, { chunkSize: 8000 }), {
      pOpts: { fw: producer.fw },
    });
    await until(async () => (await metric(metrics, 'routes')) === 1);
    expect([
      await metric(metrics, 'hits_total', 'kind="other"'),
      await metric(metrics, 'misses_total', 'kind="other"'),
    ]).toEqual([0, 0]);

    expect((await download('/stock/object', (await attach(address)).fw)).equals(content)).toBe(true);
    server.close();
    await until(async () => (await metric(metrics, 'routes')) === 0);
    expect((await download('/stock/object', (await attach(address)).fw)).equals(content)).toBe(true);
    expect(await metric(metrics, 'hits_total', 'kind="other"')).toBeGreaterThanOrEqual(13);
  });
});

describe('router, publish and gateway', () => {
  it('join by hand over every transport, and a stock consumer reads what is published', async () => {
    const socket = `unix://${join(tempFolder(), 's')}`;
    const listen = (...addresses) => addresses.flatMap((address) => ['--listen', address]);
    const core = await launch(['router', ...listen(socket, 'udp://127.0.0.1:0'), '--scheme', 'wave']);
    const config = {
      listen: [ANY_PORT, 'ws://127.0.0.1:0'],
      routes: [{ prefix: '/demo', via: core.lines[1] }],
      capacity: 1000,
      name: 7,
      seed: '1_000',
    };
    const key = join(tempFolder(), 'key.pem');
    const [edge, origin] = await Promise.all([
      launch(['router', tempFile('edge.json', JSON.stringify(config))]),
      launch(['publish', clip, '--router', socket, '--prefix', '/demo', '--key', key]),
    ]);
    const gatewayFor = async (trust) => {
      const { lines } = await launch([
        'gateway',
        '--router',
        edge.lines[1],
        '--prefix',
        '/demo',
        '--port',
        '0',
        '--trust',
        trust,
      ]);
      return (path) => fetch(lines[0] + path);
    };
    const [get, suspicious] = await Promise.all([gatewayFor(origin.lines[0]), gatewayFor('0'.repeat(32))]);
    const source = readFileSync(join(clip, 'clip.mp4'));
    const bytes = async () => Buffer.from(await (await get('video/clip.mp4')).arrayBuffer());
    expect((await bytes()).equals(source)).toBe(true);
    expect((await suspicious('video/clip.mp4')).status).toBe(502);

    const { fw } = await attach(edge.lines[0]);
    const read = async (uri) => {
      const { name } = await consume(new Interest(AltUri.parseName(uri), Interest.CanBePrefix, Interest.MustBeFresh), {
        fw,
        retx: 10,
      });
      expect(name.at(-1).as(Segment)).toBe(0);
      return JSON.parse(await download(name.getPrefix(-1), fw));
    };
    const { title, version } = (await read('/demo/32=about/file/clip.mp4')).file;
    const chunks = await download(AltUri.parseName(`/demo/32=video/${title}/0/v=${version}`), fw);
    expect(chunks.equals(source)).toBe(true);
    const { entries } = await read(`/demo/32=about/metafile/${title}.0`);
    expect(entries.map(({ chunk }) => chunk).sort((a, b) => a - b)).toEqual([...Array(16).keys()]);
    expect(entries.at(-1).bandwidth).toBe(0);

    // What the routers hold still plays without the origin.
    origin.child.kill();
    await origin.exit;
    expect((await bytes()).equals(source)).toBe(true);
    const again = await launch(['publish', clip, '--router', socket, '--prefix', '/demo', '--key', key]);
    expect(again.lines).toEqual(origin.lines);
  });

  it("keep a web page from another site off a router's WebSocket", async () => {
    const { lines } = await launch(['router', '--listen', 'ws://127.0.0.1:0']);
    const opens = (origin) =>
      new Promise((resolve) => {
        const socket = new WebSocket(lines[0], { origin }).on('error', () => resolve(false));
        socket.on('open', () => resolve(socket.close() ?? true));
      });
    expect([await opens('http://localhost:3000'), await opens('https://example.org')]).toEqual([true, false]);
  });

  it.each([
    [['--scheme', 'belady'], /--scheme: belady needs the requests that are still to come/],
    [['--scheme', 'cl4m'], /cl4m needs this router's betweenness centrality\n.*`centrality`/],
    [['--scheme', '{name: drop-aware, popularity: known}'], /popularity: measured/],
    [['--capacity', '5%'], /--capacity: "5%" is not a router's capacity/],
    [['--route', '/a'], /--route: "\/a" is not prefix=address/],
    [['--listen', 'tcp://nowhere'], /--listen: "tcp:\/\/nowhere" is not an address/],
  ])('refuse %s', (args, message) => {
    const { status, stderr } = spawnReelcache(['router', '--listen', ANY_PORT, ...args], { timeout: 60_000 });
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  });

  it('name the line of a mistake in a configuration', () => {
    const path = tempFile('router.yaml', `listen: ${ANY_PORT}\ncapacty: 10\n`);
    const { status, stderr } = spawnReelcache(['router', path], { timeout: 60_000 });
    expect([status, stderr]).toEqual([2, expect.stringMatching(/router.yaml:2: capacty.*\n.*did you mean "capacity"/)]);
  });
});
