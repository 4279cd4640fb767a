// A refusal must lead to something that works.
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { policy, SMALL } from '../experiment/support.js';
import { reelcache } from '../support/cli.js';
import { root } from '../support/environment.js';
import { tempFolder } from '../support/files.js';

const line = (i) => `::1 - - [01/Jan/2025:10:00:00 +0000] "GET /film/seg${i}.ts HTTP/1.1" 200 5000 "-" "-"\n`;
const log = [1, 2, 1].map(line).join('');

function folder(files = {}) {
  const cwd = tempFolder({ 'access.log': log, 's.json': JSON.stringify(SMALL), ...files });
  copyFileSync(join(root, 'test', 'fixtures', 'topologies', 'ring.graphml'), join(cwd, 'ring.graphml'));
  copyFileSync(join(root, 'assets', 'clip', 'clip.mp4'), join(cwd, 'my film.mp4'));
  return (...args) => reelcache(args, { cwd });
}

it.each([
  ['access.log', 'workload.path=access.log'],
  ['big.log.1', 'workload.path=big.log.1', log.repeat(5000)],
  ['access.log.gz', 'workload.path=access.log.gz', gzipSync(log)],
  ['t.csv', 'workload.path=t.csv', 'time,title\n0,a\n1,a\n'],
  ['ring.graphml', 'topology.path=ring.graphml'],
  ['my film.mp4', 'catalog.files=[my film.mp4]'],
  ['mine.ts', 'schemes=[mine.ts]', policy('')],
])('says which key takes %s, given in place of a scenario', async (name, assignment, content) => {
  const cli = folder(content ? { [name]: content } : {});
  const { status, stderr } = await cli('run', name);
  expect([status, /--set "?([^"\n]*)/.exec(stderr)?.[1]]).toEqual([2, assignment]);
  expect((await cli('run', 's.json', '--set', assignment)).status).toBe(0);
});

it('still takes a faulty scenario for a scenario, whatever its name', async () => {
  const cli = folder({ 'a.txt': '# mine\ntopolgy: {}', b: '{ "seed": }}', 'c.json': '[1]', d: '' });
  expect((await cli('run', 'a.txt')).stderr).toMatch(/a\.txt:2: .*\n.*"topology"/);
  expect((await cli('run', 'b')).stderr).toMatch(/not valid YAML/);
  expect((await cli('run', 'c.json')).stderr).toMatch(/is not a mapping/);
  expect((await cli('run', 'd', '--set', 'seed=x')).stderr).toMatch(/--set seed/);
});

it.each([
  [['run', '--topology', 'a.gml'], '--set topology.path=FILE'],
  [['size', '--target', 'hitRatio>1%', '--log=a'], '--set workload.path=FILE'],
  [['run', '--chunk-size', '1kB'], '--set catalog.chunkSize=VALUE'],
  [['run', '--seed', '1'], '--set seed=VALUE'],
  [['run', '--scenario', 's.yaml'], 'reelcache run FILE'],
])('says what to write for %j', async (args, hint) => {
  expect(await reelcache(args)).toMatchObject({ status: 2, stderr: expect.stringContaining(hint) });
});

it("advises on a log's bad row in terms of logs, with a flag that run and inspect both take", async () => {
  const cli = folder({ 'cut.log': `${log}${line(3).slice(0, 50)}\n${log}` });
  for (const command of [
    ['run', '--set', 'workload.path=cut.log'],
    ['inspect', 'cut.log'],
  ]) {
    const { stderr } = await cli(...command);
    expect(stderr).toMatch(/cut\.log:4: .*\n.*cut short/);
    expect((await cli(...command, ...(/--set \S+(?= passes)/.exec(stderr)?.[0].split(' ') ?? []))).status).toBe(0);
  }
});

it('check warns of a scheme that stores nothing, and of no other', async () => {
  const placement = (test) =>
    `import { definePlacement } from 'reelcache';
    export default definePlacement({ name: 'early', summary: 'x', create: () => ({ onData: (chunk) => ${test} }) });`;
  const cli = folder({ 'typo.ts': placement('chunk.segment < 20'), 'fine.ts': placement('chunk.index < 20') });
  expect(await cli('check', 'typo.ts')).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/stored nothing in any/),
  });
  expect(await cli('check', 'fine.ts')).toMatchObject({ status: 0, stderr: '' });
  expect((await cli('run', '--set', 'schemes=[early]')).stderr).toMatch(
    /unknown scheme "early"\n.*plug-in by its file/,
  );
});

const byHeap = (priority, onRemove = 'heap.remove(slot)') =>
  `import { defineReplacement, SlotHeap } from 'reelcache';
  export default defineReplacement({ name: 'heap', summary: 'x', create({ store }) {
    const heap = new SlotHeap();
    return { onHit() {}, victim: () => heap.first, onRemove(slot) { ${onRemove} },
      onInsert(slot) { heap.set(slot, ${priority}); } };
  } });`;

it.each([
  ['1 / slot.index', 'NaN'],
  ['slot.index', 'undefined'],
])('check warns once of the priority %s, with its line', async (priority, shown) => {
  const { status, stderr } = await folder({ 'a.ts': byHeap(priority) })('check', 'a.ts');
  expect(status).toBe(0);
  expect(stderr).toMatch(new RegExp(`^warning: .*a\\.ts:5: .*priority ${shown},.*\\n.*store\\.index\\(slot\\).*\\n$`));
});

it('check takes an infinite priority for a number', async () => {
  const cli = folder({ 'a.ts': byHeap('1 / store.index(slot)') });
  expect(await cli('check', 'a.ts')).toMatchObject({ status: 0, stderr: '' });
});

it('check tells a fault once, whichever slots it shows with, and gives its usual cause', async () => {
  const { status, stderr } = await folder({ 'a.ts': byHeap('store.index(slot)', '') })('check', 'a.ts');
  expect(status).toBe(2);
  expect(stderr).toMatch(/^error: .*\n.*it named \d+.*onRemove.*\n$/);
});
