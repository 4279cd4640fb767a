import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { run } from '../../src/index.js';
import { resultsTable } from '../../src/report/terminal/results.js';
import { alignedTable, ProgressLine } from '../../src/report/terminal.js';
import { policy, SMALL, trace } from '../experiment/support.js';
import { reelcache, spawnReelcache } from '../support/cli.js';
import { tempFolder } from '../support/files.js';

const inFolder = (files) => {
  const cwd = tempFolder({ 's.json': JSON.stringify(SMALL), ...files });
  return Object.assign((...args) => reelcache(args, { cwd }), { cwd });
};

describe('run', () => {
  it("prints the library's results as JSON, and nothing else", async () => {
    const args = ['run', 's.json', '--json', '--set', 'seed=3', '--set', 'sweep.cache.capacity=[1, 2]'];
    const { status, stdout, stderr } = spawnReelcache(args, { cwd: inFolder().cwd });
    expect([status, stderr]).toEqual([0, '']);
    expect(JSON.parse(stdout)).toEqual(await run({ ...SMALL, seed: 3, sweep: { 'cache.capacity': [1, 2] } }));
  });

  it('tells of a bad trace row once', async () => {
    const cli = inFolder({ 't.csv': `${trace('ab')}2,c,a,x\n` });
    const { status, stdout, stderr } = await cli('run', 's.json', '--set', 'workload={path: t.csv}', '--workers', '2');
    expect([status, stdout, stderr.match(/t\.csv:4/g).length]).toEqual([2, '', 1]);
    expect(stderr).not.toMatch(/^\s+at /m);
  });

  it("goes on past a broken plug-in, exits with 2, and keeps the plug-in's output out of the results", () => {
    const { cwd } = inFolder({ 'bad.ts': policy("victim() { console.log('hello'); }") });
    const args = ['run', 's.json', '--json', '--set', 'schemes[0]=bad.ts', '--set', 'replications=2'];
    const { status, stdout, stderr } = spawnReelcache(args, { cwd });
    const { runs, failures } = JSON.parse(stdout);
    expect([status, runs.length, failures.length, stderr.match(/breaks the rule/g).length]).toEqual([2, 2, 2, 1]);
    expect(stderr).toMatch(/bad\.ts with seed=1, and 1 more/);
  });

  it.each([[['--workers', '0']], [['--set', 'seed']], [['gone\x1b[2J.yaml']]])('refuses %j', async (args) => {
    const { status, stderr } = await reelcache(['run', ...args]);
    expect([status, stderr.startsWith('error: '), stderr.includes('\x1b')]).toEqual([2, true, false]);
  });
});

it.each([
  [{ drop: 'power-law' }, 'wave', true],
  [{ path: 't.csv' }, 'WAVE', true],
  [{ drop: 'none' }, 'wave', false],
  [{ drop: 'power-law' }, { name: 'wave', grow: 'each-view' }, false],
  [{ drop: 'power-law' }, { name: 'wave', grow: 'last-chunk' }, false],
])('with %j and %j, a note on the growth is %s', async (workload, scheme, isGiven) => {
  const folder = tempFolder({ 't.csv': trace('ab') });
  const { notes } = await run({ ...SMALL, workload, schemes: [scheme] }, { folder });
  expect(notes.join().includes('wave.grow=each-view')).toBe(isGiven);
});

describe('init', () => {
  it('writes a scenario and a plug-in that run, and never overwrites unasked', async () => {
    const cli = inFolder({ 'mine.yaml': 'seed: 2' });
    expect((await cli('init', '--plugin', 'placement')).status).toBe(0);
    const [, schema] = /^# yaml-language-server: \$schema=(.*)/.exec(
      readFileSync(join(cli.cwd, 'scenario.yaml'), 'utf8'),
    );
    expect(JSON.parse(readFileSync(new URL(schema), 'utf8')).properties).toHaveProperty('sweep');
    expect((await cli('run', 'scenario.yaml', '--set', 'workload.views=3')).stdout).toMatch(/^my-scheme\.ts +\d/m);
    for (const args of [['mine.yaml'], ['--plugin']]) {
      expect(await cli('init', ...args)).toMatchObject({ status: 2, stderr: expect.stringMatching(/exists already/) });
    }
    expect(readFileSync(join(cli.cwd, 'mine.yaml'), 'utf8')).toBe('seed: 2');
    expect((await cli('init', 'mine.yaml', '--force')).status).toBe(0);
  });

  it.each(['mine.yaml', 'my study/mine.yaml'])('beside %s, ends with a command that runs the plug-in', async (path) => {
    const cli = inFolder();
    await cli('init', path);
    const [, next] = /^next: reelcache (.*)/m.exec((await cli('init', path, '--plugin')).stdout);
    const args = next.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', ''));
    expect((await cli(...args, '--set', 'workload.views=3')).stdout).toMatch(/^my-scheme\.ts +\d/m);
  });
});

it('check exits with 2 and names the rule', async () => {
  const { status, stderr } = await inFolder({ 'bad.ts': policy('victim: () => -1') })('check', 'bad.ts');
  expect([status, stderr]).toEqual([2, expect.stringMatching(/scheme bad\.ts: .*victim returns a slot/)]);
});

it('size prints a table', async () => {
  const { stdout } = await inFolder()('size', 's.json', '--target', 'hitRatio>50%');
  expect(stdout).toMatch(/^lce\+lru +\d+ chunks +5\d\.\d\d%/m);
});

describe('the table', () => {
  it('fits 100 columns with players, intervals and differences, and escapes control characters', async () => {
    const schemes = ['lru', { name: 'cl4m', label: 'a\x1b[31m\nb' }];
    const table = resultsTable(await run({ catalog: SMALL.catalog, energy: {}, replications: 3, schemes }));
    expect(Math.max(...table.split('\n').map((line) => line.length))).toBeLessThanOrEqual(100);
    for (const part of ['start-up', '±', 'vs lru', 'a\\u001b[31m\\u000ab (the']) expect(table).toContain(part);
    expect(table).not.toContain('\x1b');
  });

  it('claims no interval for one replication', async () => {
    const table = resultsTable(await run(SMALL));
    expect(table).toContain('no intervals');
    expect(table).not.toMatch(/±|start-up/);
  });

  it('claims for a trace no interval that the seeds did not give, and does not ask for more of them', async () => {
    const folder = tempFolder({ 't.csv': trace('aaabcadeafgag'.repeat(9)) });
    const scenario = {
      ...SMALL,
      cache: { capacity: 2 },
      workload: { path: 't.csv' },
      schemes: ['lru', 'lfu', 'bernoulli'],
    };
    expect(resultsTable(await run(scenario, { folder }))).not.toContain('replications');
    const table = resultsTable(await run({ ...scenario, replications: 3 }, { folder }));
    expect(table.match(/^lfu .*/gm)?.join()).toMatch(/^[^±*]+[+-]\d[^±*]+$/);
    expect(table).toMatch(/^bernoulli .*±.*replays the same trace/ms);
  });

  it('aligns wide characters', () => {
    expect(
      alignedTable([
        ['東京', '1'],
        ['abc', '22'],
      ]),
    ).toBe('東京   1\nabc   22');
  });
});

it.each([
  [true, 3, /^\rrunning \[#{3}\.{27}\] 10%, about 18 s left/],
  [false, 1, /^running: 10%, about 18 s left\n$/],
])('shows progress only once a run is long (terminal: %s)', (isTTY, count, first) => {
  const written = [];
  const clock = vi.spyOn(Date, 'now').mockReturnValue(0);
  const line = new ProgressLine('running', { isTTY, write: (text) => written.push(text) });
  for (const time of [500, 2000, 3000]) {
    clock.mockReturnValue(time);
    line.update(time / 20_000);
  }
  line.clear();
  clock.mockRestore();
  expect([written.length, written[0]]).toEqual([count, expect.stringMatching(first)]);
});
