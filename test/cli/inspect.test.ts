import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { BUILT_IN } from '../../src/schemes/built-in.js';
import { reelcache } from '../support/cli.js';
import { hasShared, root, shared } from '../support/environment.js';
import { tempFile, tempFolder } from '../support/files.js';
import { metricsOf, viewingTrace } from '../support/simulate.js';

const inspect = async (...args) => JSON.parse((await reelcache(['inspect', ...args, '--json'])).stdout);

it('tells each kind of file by its content', async () => {
  expect(await inspect(viewingTrace.path)).toMatchObject({ kind: 'trace', requests: 59_461, titles: 50 });
  expect(await inspect(join(root, 'assets', 'clip', 'clip.mp4'))).toMatchObject({ kind: 'video', renditions: 1 });
  expect(await inspect(tempFile('a.txt', 'source,target\na,b\nb,c\n'))).toMatchObject({
    kind: 'topology',
    routers: 3,
    links: 2,
  });
  const link = tempFile('a.json', '[{ "duration_ms": 500, "bandwidth_kbps": 8, "latency_ms": 1 }]');
  expect(await inspect(link)).toMatchObject({ kind: 'bandwidth', durationSeconds: 0.5, meanBandwidth: 8000 });
  const samples = tempFile('a.csv', '# on a bus\ntime_s,throughput_kbps\n0,8\n1,24\n');
  expect(await inspect(samples)).toMatchObject({ kind: 'bandwidth', durationSeconds: 2, meanBandwidth: 16_000 });
});

it.each([
  ['trace', 'time,title,size,throughput\n0,a,10,5\n'],
  ['trace', 'time_s,url,duration_s,bandwidth_kbps\n0,/a.ts,1,5\n'],
  ['trace', '# time and bandwidth study\ntime,title\n0,a\n'],
  ['bandwidth', 'id,time_s,duration_s,bandwidth_kbps\n1,0,1,20\n'],
  ['bandwidth', '# time_s bandwidth_kbps\n0 8\n1 24\n'],
])('sees a %s in %j', async (kind, text) => {
  expect((await inspect(tempFile('a.csv', text))).kind).toBe(kind);
});

it('says when a scenario or a trace is read in a guessed code page', async () => {
  const trace = tempFile('a.csv', Buffer.from('time,title\n0,a\n1,caf\xe9\n', 'latin1'));
  expect((await inspect(trace)).notes.join()).toMatch(/line 3 is not UTF-8.*café/);
  const text = 'workload: { requests: 10 }\nschemes: [{ name: lru, label: caf\xe9 }]\n';
  expect((await reelcache(['run', tempFile('a.yaml', Buffer.from(text, 'latin1'))])).stderr).toMatch(
    /line 2 is not UTF-8/,
  );
});

it.each([
  ['\n', '\n1,b\n'],
  ['\r\n', ''],
])('finds a guessed code page far into a trace with lines that end in %j, and never in UTF-8', async (end, rest) => {
  const start = Buffer.from(`time,title${end}${`0,"東""京"${end}`.repeat(100_000)}`);
  const notesOn = async (last) => (await inspect(tempFile('a.csv', Buffer.concat([start, last])))).notes.join();
  expect(await notesOn(Buffer.from(`1,caf\xe9${rest}`, 'latin1'))).toMatch(/line 100002 is not UTF-8.*café/);
  expect(await notesOn(Buffer.from(`1,café${rest}`))).not.toMatch(/UTF-8/);
});

it('prints a summary for people', async () => {
  expect((await reelcache(['inspect', viewingTrace.path])).stdout).toMatch(/first-time requests +8.2%/);
});

it('shows which field became what, and where some URLs belong', async () => {
  const logs = ['plain.log', 'lancache.log'].map((name) => join(root, 'test', 'fixtures', 'logs', name));
  const { stdout } = await reelcache(['inspect', ...logs]);
  expect(stdout).toMatch(/^files +2\nrequests +24$/m);
  expect(stdout).toMatch(/^7 +body_bytes_sent +size +1000$/m);
  expect(stdout).toMatch(/^\/vod\/film\/720p\/seg0\.ts +\/vod\/film +0 720p\/seg#\.ts +0$/m);
});

it('takes the keys of a trace, and names a misspelt one', async () => {
  const path = tempFile('a.csv', 'time,x,y\n0,a,p\n1,a,q\n');
  expect((await inspect(path, '--set', 'columns.title=y')).titles).toBe(2);
  const { status, stderr } = await reelcache(['inspect', path, '--set', 'colums.title=y']);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/--set colums.*did you mean "columns"/s)]);
});

it('exits with 2 on a missing file, an empty folder or noise', async () => {
  for (const path of ['missing.csv', tempFolder(), tempFile('noise', Buffer.from([1, 2, 3, 250]))]) {
    const { status, stderr } = await reelcache(['inspect', path]);
    expect([status, stderr.includes(path), stderr.includes('    at ')]).toEqual([2, true, false]);
  }
});

it('lists every scheme with its parameters', async () => {
  const { stdout } = await reelcache(['schemes']);
  for (const { name } of BUILT_IN) expect(stdout).toContain(`\n  ${name} `);
  expect(
    JSON.parse((await reelcache(['schemes', '--json'])).stdout).find(({ name }) => name === 'wave').params.base.default,
  ).toBe(2);
});

describe.skipIf(!hasShared)('every sample file runs in a scenario', () => {
  const views = { views: 2, drop: { early: 1, tail: 0.9 } };
  const small = { catalog: { chunks: 20 }, workload: { views: 5 } };
  const video = (path) => ({
    catalog: { files: [path.includes('live') ? { path, duration: '1min' } : path] },
    workload: views,
  });
  const uses = {
    topologies: (path) => ({ ...small, topology: { path } }),
    manifests: video,
    frames: video,
    requests: (path) => ({ workload: { path } }),
    bandwidth: (path) => ({ ...small, viewer: { bandwidthTrace: path } }),
  };

  it.each(Object.keys(uses))('%s', async (folder) => {
    for (const name of readdirSync(shared('data', folder))) {
      const { originRequests } = await metricsOf(uses[folder](shared('data', folder, name)));
      expect(originRequests, name).toBeGreaterThan(0);
    }
  });
});
