import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Random } from '../../src/core/random.js';
import { run } from '../../src/experiment/run.js';
import { runLive } from '../../src/live/drive.js';
import { Testbed } from '../../src/live/testbed/testbed.js';
import { reelcache, spawnReelcache } from '../support/cli.js';
import { tempFile, tempFolder } from '../support/files.js';

/** Views of four titles, one after another, at either edge of a small tree. Some leave early. */
function sequentialTrace() {
  const random = new Random(1, 'trace');
  const rows = ['time,client,title,chunk'];
  for (let view = 0; view < 24; view++) {
    const [client, title] = [`r${1 + random.below(2)}`, Math.min(random.below(4), random.below(4))];
    const length = view < 4 ? 8 : 8 - random.below(3);
    for (let chunk = 0; chunk < length; chunk++) rows.push(`${rows.length / 4},${client},t${title},${chunk}`);
  }
  return tempFile('trace.csv', rows.join('\n'));
}

const COUNTS = ['hits', 'misses', 'insertions', 'evictions', 'storedChunks', 'expiredMisses'];
const METRICS = [
  'requests',
  'cacheHits',
  'originRequests',
  'failed',
  'meanHops',
  'originBytes',
  'trafficBytes',
  'prefetches',
];
const pick = (from, keys) => Object.fromEntries(keys.map((key) => [key, from[key]]));
const counted = ({ runs }) =>
  runs.map(({ label, metrics, routers }) => ({
    label,
    ...pick(metrics, METRICS),
    routers: routers.map((router) => pick(router, COUNTS)),
  }));

/** A triangle with the origin at a, and d on a spur. On its way through d to the origin, an Interest crosses c twice. */
const mesh = () => ({
  engine: 'instant',
  topology: {
    kind: 'file',
    path: tempFile('mesh.csv', 'source,target\na,b\nb,c\nc,a\nc,d\n'),
    origins: ['a'],
    viewers: ['b', 'c'],
  },
  cache: { capacity: 6 },
  catalog: { titles: 4, chunks: 8 },
  workload: { kind: 'independent', requests: 120, rate: 10 },
  schemes: ['hash+lru'],
});

describe('a scenario driven through live routers', () => {
  it('gives each router the hits that it has in the simulator, for one sequential trace', async () => {
    const scenario = {
      engine: 'instant',
      topology: { kind: 'tree', depth: 2 },
      cache: { capacity: 9 },
      workload: { kind: 'trace', path: sequentialTrace() },
      warmup: 10,
      schemes: [
        ...['lcd+wtinylfu', 'cl4m+arc', 'ppcsa', 'wave', 'cdavc', 'playhead', 'playhead-pool'],
        ...['drop-aware', 'progressive'].map((name) => ({ name, period: '5s' })),
      ],
    };
    const [live, simulated] = [await runLive(scenario), await run(scenario)];
    expect(live.failures).toEqual([]);
    expect(counted(live)).toEqual(counted(simulated));
    expect(live.runs.map(({ metrics }) => metrics.cacheHits > 0)).toEqual(Array(9).fill(true));
    expect(live.runs.at(-1).metrics.prefetches).toBeGreaterThan(0);
  });

  it('gives each router the same hits under hash routing on a mesh, where chunks also expire', async () => {
    const scenario = { ...mesh(), cache: { capacity: 6, ttl: '3s' } };
    const [live, simulated] = [await runLive(scenario), await run(scenario)];
    expect(live.failures).toEqual([]);
    expect(counted(live)).toEqual(counted(simulated));
    const [{ routers, metrics }] = live.runs;
    expect(routers.map(({ hits }) => hits > 0)).toEqual([true, true, true, true]);
    expect(metrics.expiredMisses).toBeGreaterThan(0);
  });

  it('plays on when a router is killed, and says what that cost', async () => {
    const { askAll } = Testbed.prototype;
    let isKilled = false;
    const spy = vi.spyOn(Testbed.prototype, 'askAll').mockImplementation(function (question) {
      if (this.time > 3 && !isKilled)
        isKilled = process.kill(this.nodes.find(({ name }) => name === 'd').pid, 'SIGKILL');
      return askAll.call(this, question);
    });
    onTestFinished(() => spy.mockRestore());
    const results = await runLive(mesh());
    expect(results.runs[0].metrics).toMatchObject({ requests: 120, failed: 0 });
    expect(JSON.stringify(results)).toMatch(/d has ended, and starts again/);
  });

  it('stalls players on a link that is slower than the video, and writes the usual results', async () => {
    const scenario = {
      topology: { kind: 'line', routers: 1, link: { bandwidth: '500kbps' } },
      catalog: { titles: 1, chunks: 125 },
      workload: { kind: 'views', views: 1, rate: 100 },
      viewer: { timeout: '10min' },
      schemes: ['lce+lru'],
    };
    const out = join(tempFolder(), 'out');
    const path = tempFile('s.json', JSON.stringify(scenario));
    const { status, stdout, stderr } = spawnReelcache([
      'live',
      '--drive',
      '--scenario',
      path,
      '--speed',
      '10',
      '--json',
      '--out',
      out,
    ]);
    expect(status, stderr).toBe(0);
    const [{ metrics, links }] = JSON.parse(stdout).runs;
    expect(metrics).toMatchObject({ requests: 125, originRequests: 125, meanHops: 2, views: 1, originBytes: 1e6 });
    // 8 s of video take 16 s at half their bitrate. A busy machine can only make that worse.
    expect(metrics.finishSeconds).toBeGreaterThan(16);
    expect(metrics.meanStartupMs / 1000 + metrics.stallSeconds).toBeGreaterThan(8);
    expect(links.map(({ dataPackets }) => dataPackets)).toEqual([125, 125]);
    expect(readFileSync(join(out, 'report.html'), 'utf8')).toMatch(/live routers/);
    // Simulated runs must not pass for these.
    expect((await reelcache(['run', path, '--out', out])).status).toBe(2);
  });

  it('lists a scheme that throws as a failure', async () => {
    const plugin = tempFile(
      'bad.ts',
      `import { definePlacement } from 'reelcache';
      export default definePlacement({ name: 'bad', create: () => ({ onData() { throw new Error('oops'); } }) });`,
    );
    const workload = { kind: 'independent', requests: 5 };
    const { runs, failures } = await runLive({
      engine: 'instant',
      topology: { routers: 1 },
      workload,
      schemes: [plugin],
    });
    expect([runs, failures]).toMatchObject([[], [{ message: expect.stringMatching(/oops/) }]]);
  });

  it('refuses what cannot run live', async () => {
    await expect(runLive({ catalog: { chunkSize: '1MB' } })).rejects.toThrow(
      /catalog.chunkSize: a chunk has 1,000,000 bytes/,
    );
    await expect(runLive({ schemes: ['wave', 'cdn'] })).rejects.toThrow(/schemes\[1\]: cdn needs/);
    const failures = [{ router: 'r0', at: '1s' }];
    await expect(runLive({ topology: { failures } })).rejects.toThrow(
      /topology.failures: a live network does not fail/,
    );
    await expect(runLive({}, { speed: 0 })).rejects.toThrow(/speed: 0 is out of range/);
  });
});
