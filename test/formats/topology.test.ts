import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/core/errors.js';
import { inspectTopology, looksLikeTopology } from '../../src/formats/topology/index.js';
import { build, load, sites } from '../network/support.js';
import { hasShared, root, shared } from '../support/environment.js';
import { tempFile } from '../support/files.js';
import { mutations } from '../support/mutate.js';

const RINGS = ['csv', 'graphml', 'gml', 'txt', 'conf', 'brite', 'intra', 'cch'].map((ending) => `ring.${ending}`);
const fixture = (name) => readFileSync(join(root, 'test/fixtures/topologies', name), 'utf8');
const read = (content, keys = {}, name = 'net') => load({ kind: 'file', path: tempFile(name, content), ...keys });
const network = async (content, keys = {}) => (await read(content, keys)).network;
const names = ({ routers }) => routers.map(({ name }) => name);
const column = ({ links }, setting) => links.map((link) => link[setting]);
const graphml = (body, keys = '') => `<graphml>${keys}<graph>${body}</graph></graphml>`;

describe('one ring in every format', () => {
  const links = [
    [0, 1, 1e9, 0.0015, 200, 0],
    [0, 3, 1e10, 0.002, 1000, 0],
    [1, 2, 2500.5e6, 0.00075, 100, 0.01],
    [2, 3, 1e8, 0.00125, 50, 0],
    [3, 4, 1e7, 0.0005, 20, 0.125],
  ].map(([a, b, bandwidth, delay, queue, loss]) => ({ a, b, bandwidth, delay, queue, loss }));

  it.each(RINGS.slice(0, 5))('%s gives the same names, links and routes, and needs no note', async (name) => {
    const { network, notes } = await read(fixture(name));
    expect(names(network)).toEqual(['Zürich', 'Genève', 'Lyon', 'Torino', 'Genova']);
    expect([network.links, [...network.routes[0]], notes]).toEqual([links, [1, 0, 3, -1, 4], []]);
  });

  it('BRITE has domains, and a length where a delay is missing', async () => {
    const ring = await network(fixture('ring.brite'));
    expect(ring.links).toEqual(links.map((link) => ({ ...link, queue: 1000, loss: 0 })));
    expect(ring.routers.map(({ domain }) => domain)).toEqual([0, 0, 1, 2, 2]);
  });

  it('Rocketfuel lists each link twice, with a latency or a weight', async () => {
    expect(column(await network(fixture('ring.intra')), 'delay')).toEqual([0.002, 0.004, 0.001, 0.003, 0.001]);
    const weights = await read(fixture('ring.intra'), { routing: 'weight' }, 'weights.intra');
    expect(column(weights.network, 'delay')).toEqual(Array(5).fill(0.01));
    const map = await network(fixture('ring.cch'));
    expect(map.links.map(({ a, b }) => [a, b])).toEqual(links.map(({ a, b }) => [a, b]));
  });

  it.each(RINGS)('%s reads the same however it was saved', async (name) => {
    const text = fixture(name);
    const utf16 = Buffer.from(`\ufeff${text}`, 'utf16le');
    const forms = [
      `\ufeff${text}`,
      utf16,
      Buffer.from(utf16).swap16(),
      Buffer.from(text, 'latin1'),
      text.normalize('NFD'),
    ];
    forms.push(
      text.replaceAll('\n', '\r\n'),
      `\n${text.replaceAll('\n', '\n\n')}`,
      `Links from A to Z, 2024\n\n${text}`,
    );
    const expected = await network(text);
    for (const form of forms) expect(await network(form)).toEqual(expected);
  });

  it.each(RINGS)('%s, damaged, gives a sound network or a clear error', async (name) => {
    for (const damaged of mutations(fixture(name), 200)) {
      expect(looksLikeTopology(name, damaged.toString())).toBeTypeOf('boolean');
      const result = await network(damaged, { routing: 'delay' }).catch((error) => error);
      if (result instanceof InputError) continue;
      if (result instanceof Error) throw result;
      expect(result.routes[0].filter((link) => link < 0)).toHaveLength(1);
      expect(new Set(names(result)).size).toBe(result.routers.length);
      for (const { bandwidth, delay, queue, loss } of result.links) {
        expect(bandwidth >= 1 && delay >= 0 && queue >= 0 && loss <= 1 && bandwidth + delay < Infinity).toBe(true);
      }
    }
  });
});

describe('tidying', () => {
  const messy = `graph [
    node [ id 0 label "London" Latitude 51.5074 Longitude -0.1278 ]
    node [ id 1 label "Paris" Latitude 48.8566 Longitude 2.3522 ]
    node [ id 2 label "None" ] node [ id 3 label "None" ] node [ id 4 label "Island" ]
    edge [ source 0 target 1 LinkSpeed "1" LinkSpeedUnits "G" LinkSpeedRaw 1e9 ]
    edge [ source 1 target 0 LinkSpeedRaw 2e9 ]
    edge [ source 1 target 1 ] edge [ source 1 target 2 ] edge [ source 2 target 3 ]
  ]`;

  it('says in one line what was done', async () => {
    const { network, notes } = await read(messy);
    expect(notes).toEqual([
      'net: 4 routers, 3 links; dropped 1 node outside the largest connected part; dropped 1 self-loop; ' +
        'merged 1 parallel link; added #id to 2 repeated labels; worked out 1 delay from distance; ' +
        'used the fallback delay for 2 links; used the fallback bandwidth for 2 links',
    ]);
    expect(names(network)).toEqual(['London', 'Paris', 'None#2', 'None#3']);
    expect(column(network, 'bandwidth')).toEqual([3e9, 1e9, 1e9]);
    // London is 343.6 km from Paris.
    expect(network.links[0].delay).toBeCloseTo(343.6 / 200_000, 6);
  });

  it('says nothing of settings that the scenario overrides', async () => {
    const { notes } = await read(messy, { link: { delay: '1ms', bandwidth: '1Mbps' } });
    expect(notes[0]).not.toMatch(/delay|bandwidth/);
  });

  it('finds a router by its name or its id, and not by a repeated label', async () => {
    const placed = await network(messy, { origins: [0, 'None#3'] });
    expect(sites(placed, placed.origins)).toEqual(['London', 'None#3']);
    await expect(read(messy, { origins: ['None'] })).rejects.toThrow(/several routers .* "None#2"/s);
    await expect(read(messy, { origins: [4] })).rejects.toThrow('unreachable origin');
  });

  it('takes two directions as one link, at the worse of their settings', async () => {
    const body = '<node id="a"/><node id="b"/><edge source="a" target="b"><data key="bw">5Mbps</data></edge>';
    const text = graphml(`${body}<edge source="b" target="a"><data key="bw">2Mbps</data></edge>`);
    expect(column(await network(text), 'bandwidth')).toEqual([7e6]);
    const { network: directed, notes } = await read(text.replace('<graph>', '<graph edgedefault="directed">'));
    expect([column(directed, 'bandwidth'), notes[0]]).toEqual([[2e6], expect.stringContaining('1 asymmetric link')]);
  });

  it("reads yEd's labels and FNSS's units", async () => {
    const yed = '<node id="n0"><data key="d6"><y:ShapeNode><y:NodeLabel>Oslo</y:NodeLabel></y:ShapeNode></data></node>';
    expect(names(await network(graphml(yed)))).toEqual(['Oslo']);
    const fnss = 'graph [ capacity_unit "Gbps" node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 capacity 40 ] ]';
    expect(column(await network(fnss), 'bandwidth')).toEqual([4e10]);
  });

  it("notes ndnSIM's queues and error models that it cannot simulate", async () => {
    const { network, notes } = await read(
      'router\na\nb\nlink\na b 1Mbps 1 1ms ns3::RedQueue ns3::RateErrorModel,ErrorRate=0.1',
    );
    expect([network.links[0].loss, notes[0]]).toEqual([0, expect.stringMatching(/drop-tail; left out error models/)]);
  });
});

describe('edge lists', () => {
  it.each([
    'SRC;DST;Bandwidth [Mbps];Delay (MS)\na;b;1.000;1,5\nb;c;2,5;2\n',
    'Links from the survey, 2024\n\n"from","to","bw_kbps","latency_us"\n"a","b","1,000,000",1500\n,,,\nb,c,"2,500",2000\n',
    'sep=;\nnode1;node2;capacity;delay\na;b;1 000 Mbps;1,5 ms\nb;c;2,5 Mbps;2 ms\n',
    'delay\ttarget\tsource\tspeed\n1.5\tb\ta\t1000\n2\tc\tb\t2.5\n',
    'u,v,bandwidth,delay\na,b,1000000000,1.5\nb,c,2500000,2\nc,b,2500000,2\n',
    '# source target bandwidth length\na b 1Gbps 300 # a comment\nb c 2.5Mbps 400\n',
    'a,b,1.5ms,1Gbps\nb,c,2500kbps,2ms\n',
    'a b 1,5ms 1Gbps\nb c 2,5Mbps 2ms\n',
  ])('reads %j', async (text) => {
    const list = await network(text);
    expect([names(list), column(list, 'bandwidth'), column(list, 'delay')]).toEqual([
      ['a', 'b', 'c'],
      [1e9, 2.5e6],
      [0.0015, 0.002],
    ]);
    expect(looksLikeTopology('net.txt', text)).toBe(true);
  });

  it('says when two names may be meant for one router', async () => {
    for (const twin of ['TORINO', 'Torino.', 'Ｔｏｒｉｎｏ']) {
      const { network, notes } = await read(`from,to\nLyon,Torino\nLyon,${twin}\n`);
      expect([network.routers.length, notes[0]]).toEqual([
        3,
        expect.stringContaining(`"Torino" and "${twin}" for two`),
      ]);
    }
  });

  it('says which units it assumed and which columns it left out', async () => {
    const { notes } = await read('from,to,bandwidth,delay,owner\n"Paris, TX",b,10,5,us\n');
    expect(notes).toEqual([
      'net: 2 routers, 1 link; left out the column "owner"; read bandwidths without a unit as Mbps; read delays without a unit as ms',
    ]);
  });
});

it.each([
  ['', /net: the file is empty/],
  ['<?xml version="1.0"?><MPD/>', /not a topology in a known format/],
  ['from,to\n', /the file has no links/],
  ['from,to\na,b\nc\n', /net:3: "c" does not name both ends/],
  ['from,to,delay\na,b,1,5\n', /net:2: this row has 4 fields, and the header 3/],
  ['from;to;delay\na;b;1,250\n', /net:2: the comma in "1,250" could mark thousands or decimals/],
  ['from,to,delay\na,b,-1\n', /net:2: "-1" is not a delay/],
  ['from,to,bandwidth\na,b,10MB\n', /net:2: "10MB" is not a bandwidth/],
  ['from,to,loss\na,b,5\n', /net:2: "5" is not a loss rate/],
  ['from,to,delay,latency\na,b,1,2\n', /net:1: both "delay" and "latency" give the delay/],
  ['a,b,1,2\n', /net:1: nothing says what "2" is/],
  [`from,to\na,b\n${'x'.repeat(100_001)},b\n`, /net:3: this line has more than 100,000 characters/],
  [`from,to\n${Array.from({ length: 100_000 }, (_, i) => `a,${i}`).join('\n')}`, /more than 100,000 routers/],
  [fixture('ring.graphml').slice(0, 900), /net:14: the file is cut off/],
  [graphml('\n<node id=a/>'), /net:2: this is not well-formed XML/],
  [`<!DOCTYPE graphml [<!ENTITY a "aa">]>${graphml('&a;')}`, /XML entities are not read/],
  [graphml('<a>'.repeat(1000)), /nested more than 100 deep/],
  [graphml('<node id="a"/>\n<node id="a"/>'), /net:2: a second node has the id "a"/],
  [graphml('<node id="a"/><hyperedge/>'), /a hyperedge cannot be simulated/],
  [graphml(''), /the file has no nodes/],
  [fixture('ring.gml').slice(0, -3), /net:3: this list is never closed/],
  [`graph [ ${'a [ '.repeat(1000)}`, /nested more than 100 deep/],
  ['graph [\nnode [ id 0 ]\nedge [ source 0 target 1 ] ]', /net:3: this link leads to "1", which is not among/],
  [fixture('ring.brite').replace(/4\t3\t4.*\n/, ''), /announces 5 edges and has 4/],
  ['router\nalpha\nbeta\nlink\nalpha betta', /net:5: .*did you mean "beta"/s],
  ['[nodes]\na: _\nb: _\n[links]\na:b delay = 5ms', /net:5: "delay" is not an option/],
])('refuses bad file %#', async (text, message) => {
  await expect(read(text)).rejects.toThrow(message);
});

describe('telling a topology from other files', () => {
  it.each([...RINGS.map(fixture), '0 1\n1 2\n2 0\n', 'source,target\n0,1\n0,2\n'])('knows topology %#', (text) => {
    expect(looksLikeTopology('data.txt', text)).toBe(true);
  });

  it.each([
    'time,client,title,chunk\n0.1,r7,3,0\n',
    'timestamp,src,dst,url\n1,a,b,/v.ts\n',
    'secs,id,length\n1,5,100\n2,6,100\n',
    'client,title\nann,up\nbob,up\nann,heat\n',
    '1 1 120\n2 2 64\n3 1 120\n',
    '2024-01-01T00:00:00Z abc 100\n2024-01-01T00:00:01Z abc 100\n',
    '# FPS: 30\n# Frame Time Type Size\n0 0.0 I 9000\n1 33.3 P 700\n',
    '192.0.2.1 - - [10/Oct/2024:13:55:36 +0000] "GET /a.ts HTTP/1.1" 200 2326 "-" "Mozilla/5.0 (X11; Linux, x64)"\n',
    '<?xml version="1.0"?>\n<MPD></MPD>',
    '#EXTM3U\n#EXTINF:4,\na.ts\n',
    '{"a": 1, "b": 2}',
    'engine: packet\nseed: 1\n',
  ])('passes over %j', (text) => {
    expect(looksLikeTopology('data.txt', text)).toBe(false);
  });
});

describe.skipIf(!hasShared)('public files', () => {
  const path = (name) => shared('data', 'topologies', name);

  // Counts and diameters are NetworkX's.
  it.each([
    ['Abilene.graphml', 11, 11, 14, 5],
    ['Abilene.gml', 11, 11, 14, 5],
    ['Geant2012.graphml', 40, 40, 61, 8],
    ['Geant2012.gml', 40, 40, 61, 8],
    ['Ai3.graphml', 10, 10, 9, 4],
    ['Cogentco.gml', 197, 197, 243, 28],
    ['DeutscheTelekom.graphml', 39, 30, 55, 6],
    ['Interoute.gml', 110, 110, 146, 17],
    ['Kdl.graphml', 754, 754, 895, 58],
    ['rocketfuel-1221.latencies.intra', 108, 104, 151, 8],
    ['brite-as.brite', 1000, 1000, 2000, 8],
    ['minindn-testbed.conf', 37, 37, 95, 5],
    ['ndnsim-topo-abilene.txt', 11, 11, 14, 5],
    ['ndnsim-topo-grid-3x3-loss.txt', 9, 9, 12, 4],
  ])('%s', async (name, nodesInFile, routers, links, diameter) => {
    expect(await inspectTopology(path(name))).toMatchObject({
      kind: 'topology',
      nodesInFile,
      routers,
      links,
      diameter,
    });
    expect(looksLikeTopology('unnamed', readFileSync(path(name), 'utf8').slice(0, 65_536))).toBe(true);
  });

  it.each(['Abilene', 'Geant2012'])('%s is one network in GML and in GraphML', async (name) => {
    const from = (ending) => build({ kind: 'file', path: path(`${name}.${ending}`), origins: 5, routing: 'delay' });
    expect(await from('gml')).toEqual(await from('graphml'));
  });
});
