import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, openSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { flagHint } from '../../src/cli/flag-hint.js';
import { withoutSecrets } from '../../src/cli/secrets.js';
import { checkOutput, PAGE_MARK, writeOutput } from '../../src/experiment/store/output.js';
import { policy, SMALL } from '../experiment/support.js';
import { cliPath, reelcache, spawnReelcache } from '../support/cli.js';
import { root } from '../support/environment.js';
import { tempFolder } from '../support/files.js';

const scenario = (changes = {}) => JSON.stringify({ ...SMALL, schemes: ['lru'], ...changes });

it('finishes a results folder although nobody reads its output or its notes', async () => {
  const cwd = tempFolder({ 's.json': scenario({ schemes: ['wave'], workload: { views: 3, drop: 'power-law' } }) });
  const child = spawn(process.execPath, [cliPath, 'run', 's.json', '--out', 'out', '--json'], { cwd });
  child.stdout.destroy();
  child.stderr.destroy();
  expect(await once(child, 'exit')).toEqual([0, null]);
  expect(readFileSync(join(cwd, 'out', 'report.html'), 'utf8')).toMatch(/<\/html>\s*$/);
});

it.skipIf(!existsSync('/dev/full'))('says in one line that standard output is full', () => {
  const stdio = ['ignore', openSync('/dev/full', 'w'), 'pipe'];
  const { status, stderr } = spawnReelcache(['run', 's.json', '--json'], {
    cwd: tempFolder({ 's.json': scenario() }),
    stdio,
  });
  expect([status, stderr]).toEqual([1, 'error: cannot write to standard output: the disk is full\n']);
});

describe('a lone plug-in', () => {
  const runWith = (source, env) =>
    spawnReelcache(['run', 's.json', '--json'], {
      cwd: tempFolder({ 's.json': scenario({ schemes: ['mine.ts'] }), 'mine.ts': source }),
      env: { ...process.env, ...env },
    });

  it('neither keeps the command alive with a timer nor prints into its results', () => {
    const { status, stdout, stderr } = runWith(
      `setInterval(() => {}, 1e3);\n${policy("said: process.stdout.write('hello')")}`,
    );
    expect([status, JSON.parse(stdout).runs.length, stderr]).toEqual([0, 1, 'hello'.repeat(3)]);
  });

  it('fails with a message when it fills the heap', () => {
    const leaks = policy('onHit() { for (const all = []; ; ) all.push(Array(1e4).fill(all.length)); }');
    const { status, stderr } = runWith(leaks, { NODE_OPTIONS: '--max-old-space-size=60' });
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/^error: scheme mine\.ts: its thread ran out of memory/),
    ]);
  });
});

it('writes over nothing but its own kind of file', () => {
  const released = `<meta http-equiv="Content-Security-Policy" content="default-src &#39;none&#39;; style-src &#39;sha256-${'a'.repeat(44)}&#39;; script-src &#39;sha256-${'b'.repeat(44)}&#39;; base-uri &#39;none&#39;; form-action &#39;none&#39;">`;
  const folder = tempFolder({ own: released, empty: '', mine: '<html>on reelcache</html>', 'folder/a': '' });
  const at = (name) => join(folder, name);
  symlinkSync(at('own'), at('link'));
  symlinkSync(at('gone'), at('dangling'));
  for (const name of ['mine', 'folder', 'dangling']) expect(() => checkOutput(at(name), PAGE_MARK)).toThrow(name);
  expect(() => checkOutput(at('link'), PAGE_MARK, [at('own')])).toThrow(/is an input/);
  for (const name of ['link', 'empty', 'new/page']) writeOutput(at(name), PAGE_MARK, ['a', Buffer.from('b')]);
  expect(['own', 'empty', 'new/page'].map((name) => readFileSync(at(name), 'utf8'))).toEqual(['ab', 'ab', 'ab']);
});

it('init names a plug-in as asked, writes a tsconfig, and keeps what --force replaces', async () => {
  const cwd = tempFolder({ 'idea.js': 'my work' });
  const text = (name) => readFileSync(join(cwd, name), 'utf8');
  expect((await reelcache(['init', '--plugin', 'scheme', '--plugin', 'idea.js', '--force'], { cwd })).status).toBe(0);
  expect(text('idea.js.old')).toBe('my work');
  expect(JSON.parse(text('tsconfig.json')).compilerOptions.paths.reelcache[0]).toMatch(/index\.d\.ts$/);
  const small = ['workload.views=1', 'replications=1', 'engine=instant'].flatMap((key) => ['--set', key]);
  expect((await reelcache(['run', 'scenario.yaml', ...small], { cwd })).stdout).toMatch(/^idea\.js +\d/m);
});

it('tells whoever builds a fresh clone to install its dependencies', () => {
  const cwd = tempFolder();
  cpSync(join(root, 'scripts'), join(cwd, 'scripts'), { recursive: true });
  const { status, stderr } = spawnSync(process.execPath, ['scripts/build.mjs'], { cwd, encoding: 'utf8' });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^error: .*\n {2}run `npm ci` first\n$/)]);
});

it('keeps a password out of a message that cuts its URL short', () => {
  expect(withoutSecrets('"redis://me:hunt..." is no size', ['redis://me:hunter2@host'])).toBe(
    '"redis://***..." is no size',
  );
});

it("does not take a flag for the name of a log's column", () => {
  expect(flagHint('live', "unknown option '--host'")).toMatch(/loopback.*gateway --host/);
  expect(flagHint('run', "unknown option '--host'") ?? '').not.toMatch(/columns/);
});
