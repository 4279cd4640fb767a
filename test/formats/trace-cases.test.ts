// Logs as operators have them, each with its right value.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { inspectTrace } from '../../src/formats/trace/index.js';
import { readingProgress } from '../../src/formats/trace/progress.js';
import { run } from '../../src/index.js';
import { root } from '../support/environment.js';
import { tempFile } from '../support/files.js';
import { logLine, replay, replayFile } from './trace-support.js';

const fixture = (name) => join(root, 'test', 'fixtures', 'logs', name);
const inspect = (name, options) => inspectTrace(fixture(name), options);

/** Three viewers fetch the same four segments of one title. */
const BASE = { requests: 12, chunks: 4, titles: 1, clients: 3, bytes: 30_000, durationSeconds: 26 };
const { clients: _, ...NAMELESS } = BASE;

async function inOneCache(workload, more = {}) {
  const notes = [];
  const scenario = { engine: 'instant', topology: { routers: 1 }, cache: { capacity: '1GB' }, schemes: ['lce+lru'] };
  const { runs } = await run({ ...scenario, workload, ...more }, { onNote: (note) => notes.push(note) });
  return { ...runs[0].metrics, notes: notes.join('\n') };
}

it.each([
  ['plain.log', BASE],
  ['xff-first.log', BASE],
  ['fastly-syslog-prefix.log', BASE],
  ['rsyslog-prefix.log', BASE],
  ['lancache.log', { ...BASE, recordedHitRatio: 0 }],
  ['field-after-time.log', { ...BASE, recordedHitRatio: 1 }],
  ['space-in-url.log', BASE],
  ['akamai-lds.log', BASE],
  ['akamai-ds2.log', { ...BASE, format: 'akamai' }],
  ['akamai-ds2.jsonl', BASE],
  ['cloudflare.jsonl', BASE],
  ['cloudflare.csv', BASE],
  ['cf-realtime.log', { ...BASE, bytes: 34_800 }],
  ['s3.log', { ...BASE, format: 's3' }],
  ['alb.log', { ...BASE, format: 'alb' }],
  ['mediapackage.log', BASE],
  ['kibana.csv', NAMELESS],
  ['wiki.tsv', { ...NAMELESS, titles: 4 }],
  ['squid.log', { format: 'squid', requests: 11, chunks: 4, counts: { skippedStatus: 1 } }],
  ['vdirs.log', { titles: 1, chunks: 5 }],
  ['host-last.log', { requests: 12, chunks: 12, titles: 3 }],
  ['host-column.csv', { requests: 12, chunks: 12 }],
  ['width-in-name.log', { requests: 12, chunks: 12, titles: 1 }],
  ['request-line.csv', { requests: 4, counts: { skippedMethod: 8 } }],
  ['two-times.csv', { durationSeconds: 1200, counts: { reordered: 0 } }],
  ['compact-date.csv', { durationSeconds: 6600 }],
  ['range-keyed.log', { chunks: 3, counts: { unknownRanges: 0 } }],
  ['fractional-size.csv', { requests: 4, bytes: 4301, counts: { rounded: 3 } }],
  ['status-float.csv', { requests: 2, bytes: 2000 }],
  ['iis-default.log', { requests: 12, clients: 3, notes: [expect.stringContaining('the log has no sizes')] }],
  ['excel-days.csv', { notes: [expect.stringContaining('set timeUnit to d')] }],
])('reads %s with no settings', async (name, summary) => {
  expect(await inspect(name)).toMatchObject(summary);
});

it.each([
  ['excel-days.csv', { timeUnit: 'd' }, { durationSeconds: 864_000 }],
  ['host-last.log', { columns: { host: 10 } }, { chunks: 12 }],
  ['host-last.log', { columns: { host: false } }, { chunks: 4 }],
  ['xff-first.log', { columns: { client: 2 } }, { clients: 1 }],
  ['field-after-time.log', { format: 'combined' }, BASE],
  ['cloudflare.jsonl', { columns: { client: 'ClientRequestHost' } }, { clients: 1 }],
  ['squid.log', { format: 'csv', columns: { time: 1, client: 3, status: 4, size: 5, url: 7 } }, { requests: 11 }],
  ['time-size-id.tr', { columns: { size: 3, status: 4, client: 5, url: 6 } }, BASE],
])('reads %s with %j', async (name, options, summary) => {
  expect(await inspect(name, options)).toMatchObject(summary);
});

it.each(['plain.log', 'squid.log', 'cloudflare.jsonl', 'akamai-lds.log'])(
  'does without the clients of %s',
  async (name) => {
    expect(await inspect(name, { columns: { client: false } })).not.toHaveProperty('clients');
  },
);

it.each([
  ['time-size-id.tr', {}, /no header.*\n.*first row has: 1 "1714564800", 2 "0.000".*\n.*set columns/],
  ['host-last.log', { columns: { host: 11 } }, /no field 11.*\n.*10 "site0.example.com"/],
  ['cf-realtime.log', { keepQuery: ['tt'] }, /no URL has the query parameter "tt"\s+did you mean "t"/],
  ['plain.log', { start: '2024-04-31' }, 'is not a moment'],
  ['logs.tar.gz', {}, 'this is a tar archive'],
  ['trace.lcs', {}, "libCacheSim's lcs format"],
])('refuses %s with %j', async (name, options, message) => {
  await expect(inspect(name, options)).rejects.toThrow(message);
});

it('takes numbered .mp4 segments as it takes .m4s ones', async () => {
  const path = fixture('numbered-mp4.log.gz');
  const mp4 = await replayFile(path);
  const m4s = await replay(String(gunzipSync(readFileSync(path))).replaceAll('.mp4', '.m4s'));
  expect(new Set(mp4.column('title')).size).toBe(18);
  expect(JSON.stringify(mp4.rows)).toBe(JSON.stringify(m4s.rows));
});

it('tells how much of its files has been read', async () => {
  const shares = [];
  const listen = (share) => shares.push(share);
  readingProgress.subscribe(listen);
  await inspectTrace([tempFile('a.log', logLine('/a')), tempFile('b.log', logLine('/b').repeat(3))]);
  readingProgress.unsubscribe(listen);
  expect(shares).toEqual([0.25, 1]);
});

describe('a run', () => {
  it('finds no hit for one viewer of a live stream', async () => {
    expect(await inOneCache({ path: fixture('live-one-viewer.log') })).toMatchObject({ requests: 20, cacheHits: 0 });
  });

  // bench/nginx-replay.mjs had nginx 1.22 write this log, with proxy_cache_valid 3s and a cache that never filled.
  it('gives the hits that nginx recorded', async () => {
    const metrics = await inOneCache(
      { path: fixture('nginx-ttl-3s.log.gz') },
      { cache: { capacity: '1GB', ttl: '3s' } },
    );
    expect(metrics).toMatchObject({ requests: 1657, cacheHits: 918, expiredMisses: 463, recordedHitRatio: 918 / 1657 });
  });

  it('ends where it is told to', async () => {
    expect((await inOneCache({ path: fixture('week.tr'), duration: '6d' }, { warmup: '5d' })).requests).toBe(24);
  });

  it('takes two joined traces one after the other', async () => {
    expect((await inOneCache({ path: fixture('ab2.tr') }, { warmup: 10 })).hitRatio).toBe(0.5);
  });

  it('warms up on another file, whatever its clock says', async () => {
    const [warmupPath, path] = [tempFile('a.tr', '50 a 1\n51 b 1\n'), tempFile('b.tr', '0 b 1\n0 c 1\n1 a 1\n2 d 1\n')];
    expect(await inOneCache({ path, warmupPath })).toMatchObject({ requests: 4, cacheHits: 2 });
  });

  it('says that a table has no sizes if its stores are measured in bytes', async () => {
    const path = tempFile('bare.csv', 'time,title\n0,a\n1,a\n');
    expect((await inOneCache({ path }, { cache: { capacity: '1MB' } })).notes).toMatch(/has no sizes/);
    expect((await inOneCache({ path }, { cache: { capacity: 5 } })).notes).not.toMatch(/has no sizes/);
  });

  it('says when first-time requests cap the hit ratio, and not when the cache does', async () => {
    const path = fixture('plain.log');
    expect((await inOneCache({ path })).notes).toMatch(
      /33.33% of the measured requests are the first.*more than 66.67%/,
    );
    expect((await inOneCache({ path }, { warmup: 2 })).notes).toMatch(/20.00% of the measured requests are the first/);
    expect((await inOneCache({ path }, { cache: { capacity: 1 } })).notes).toBe('');
    const table = tempFile('t.tr', '0 a 1\n1 b 1\n2 a 1\n3 c 1\n4 d 1\n');
    expect((await inOneCache({ path: table }, { warmup: '2s' })).notes).toMatch(/^66.67% of the measured requests/);
    expect((await inOneCache({ path: table, end: '4s' })).notes).toMatch(/^75.00% of the measured requests/);
  });

  it('gives the hit ratio that the log recorded for the measured requests', async () => {
    const rows = [
      ['MISS', 1],
      ['MISS', 1],
      ['HIT', 2],
      ['EXPIRED', 1],
      ['-', 3],
      ['HIT', 2],
      ['BYPASS', 3],
    ];
    const text = rows.map(([status, n], second) => logLine(`/${n}`, { second, bytes: n, more: ` ${status}` })).join('');
    expect(await inOneCache({ path: tempFile('a.log', text) }, { warmup: 2 })).toMatchObject({
      recordedHitRatio: 2 / 4,
      recordedByteHitRatio: 4 / 8,
      notes: expect.stringContaining('50.00% for the 80.00% of the requests that have a cache status'),
    });
  });
});

it('offers to skip bad rows only where they are few', async () => {
  const table = (bad) =>
    `time,url,size\n${Array.from({ length: 20 }, (_, i) => `${i},/a,${i < bad ? 'n/a' : 5}\n`).join('')}`;
  await expect(replay(table(2))).rejects.toThrow('badRows=skip');
  const { message } = await replay(table(18)).catch((error) => error);
  expect(message).toMatch(/18 of the 20 rows.*\n.*1 "0" \(time\), 2 "\/a" \(url\), 3 "n\/a" \(size\)/);
  expect(message).not.toContain('badRows');
  expect((await replay(table(18), { badRows: 'skip' })).notes.join()).toContain('most rows could not be read');
});

it('says how many columns it does not list', async () => {
  const extra = Array.from({ length: 15 }, (_, i) => `x${i}`);
  expect((await replay(`time,title,${extra}\n0,a,${extra}\n`)).notes).toEqual([
    expect.stringMatching(/"x11" and 3 more$/),
  ]);
});

it.each(['watch_time', 'watched', 'from,to'])('points from a table of views with %s to plays', async (columns) => {
  const { notes } = await replay(`time,title,${columns}\n0,a,${columns.replace(/\w+/g, '5')}\n`);
  expect(notes.join()).toContain('workload.kind: plays');
});
