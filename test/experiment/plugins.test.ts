import { describe, expect, it } from 'vitest';
import { InputError, run } from '../../src/index.js';
import { tempFolder } from '../support/files.js';
import { policy, SMALL } from './support.js';

const runPlugin = (source, schemes = ['./mine.ts'], files = {}) =>
  run({ ...SMALL, schemes }, { folder: tempFolder({ 'mine.ts': source, ...files }) });

const placement = (hooks, keys = '') => `import { definePlacement } from 'reelcache';
export default definePlacement({ name: 'mine', fields: ['x'], ${keys} create: (router) => ({ onData: () => true,
  ...{ ${hooks} } }) });`;

describe('a plug-in', () => {
  it('matches the built-in scheme that it copies, alone and combined, with a sibling and a parameter', async () => {
    const lcd = `import { mark } from './lib/mark.js';\n${placement('onData: (_, header) => mark(header)')}`;
    const files = { 'lcd.ts': lcd, 'lib/mark.ts': 'export const mark = (h: Float64Array): boolean => h[0]++ === 0;' };
    const lru = policy(
      'onHit: (s) => params.touch && order.moveToEnd(s)',
      "params: { touch: { default: false, about: '' } },",
    );
    const schemes = ['./mine.ts', 'fifo', { name: './lcd.ts+./mine.ts', touch: true }, 'lcd+lru'];
    const { runs } = await runPlugin(lru, schemes, files);
    expect(runs[0].metrics).toEqual(runs[1].metrics);
    expect(runs[2].metrics).toEqual(runs[3].metrics);
    expect(runs[2]).toMatchObject({ scheme: './lcd.ts+./mine.ts', label: 'lcd.ts+mine.ts', params: { touch: true } });
  });

  it('reads and writes header fields by name, in short runs and long ones', async () => {
    const lcd = placement(
      'onServe(_, header) { header.x = 7; }, onData: (_, header) => header.x++ === 7 && header[0] === 8',
    );
    const scenario = { ...SMALL, workload: { requests: 3000 }, schemes: ['mine.ts', 'lcd'] };
    const { runs } = await run(scenario, { folder: tempFolder({ 'mine.ts': lcd }) });
    expect(runs[0].metrics).toEqual(runs[1].metrics);
  });

  it('starts each run with fresh variables, however it was saved', async () => {
    const source = Buffer.from(`\ufefflet seen = 0;\r\n${placement('onData: () => ++seen < 20')}`, 'utf16le');
    const folder = tempFolder({ 'mine.ts': source });
    const { runs } = await run({ ...SMALL, replications: 2, schemes: ['mine.ts'] }, { folder, workers: 1 });
    expect(runs.map(({ routers }) => routers[0].insertions + routers[1].insertions)).toEqual([19, 19]);
  });

  it.each([
    ['\nexport default {{', /mine\.ts:2: the plug-in does not compile/],
    ["import { SlotLsit } from 'reelcache'; export default SlotLsit;", /mine\.ts:1: .*"SlotLsit"\n.*"SlotList"/],
    ["import './gone.js';", /mine\.ts:1: .*gone\.js/],
    ["\n\nthrow new Error('no');", /mine\.ts:3: the plug-in threw while it was loaded: Error: no/],
    ['export const mine = 1;', /mine\.ts: .*its default export is a definition/],
    [policy('', 'param: {},'), /only known keys\n.*did you mean "params"/],
    [policy('', 'params: { p: 0.5 },'), /each parameter has a default/],
    [policy('', "params: { t: { default: 45, unit: 'time' } },"), /write t: \{ default: '45s', unit: 'time' \}/],
    [policy('', "needs: ['catalogue'],"), /did you mean "catalog"/],
  ])('is refused before any run: %#', async (source, message) => {
    const error = await runPlugin(source).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });

  it.each([
    [policy("onHit() { throw new Error('oops'); }"), /does not throw\n.*onHit threw Error: oops at .*mine\.ts:5/],
    [policy('victim: () => 999'), /only a slot that holds a chunk can be evicted\n.*999/],
    [policy('victim() {}'), /victim returns a slot that holds a chunk\n.*undefined/],
    [policy('onRemove: undefined'), /onRemove is not a function/],
    [policy('onMis() {}'), /did you mean "onMiss"/],
    [placement('nexthop: () => -1'), /did you mean "nextHop"/],
    [policy('onData: () => true'), /only defineScheme/],
    [policy('async onHit() {}'), /hooks are synchronous/],
    [policy('onInsert: (s) => router.store.evict(s)'), /store\.evict is not called from/],
    [placement('onData() {}'), /onData returns true or false/],
    [placement('onServe(_, header) { header[0] = 0 / 0; }'), /finite numbers\n.*onServe left NaN/],
    [placement('onInterest(chunk) { chunk.size++; }'), /a chunk is only read/],
    [placement('onInterest() { router.knowledge.catalog; }'), /outside knowledge is declared/],
    [policy('big: (router.store.capacity = 1e9)'), /may only read\n.*capacity.* at .*mine\.ts:5/],
    [
      placement('onServe(_, header) { header.y = 1; }'),
      /what `fields` lists\n.*mine\.ts:3 it writes header\.y; did you mean "x"/,
    ],
    [placement('onInterest() { router.prefetch({ id: 1 }); }'), /a prefetch names a chunk/],
    [placement("timer: router.every(1, () => { throw 'late'; })"), /a timer threw late/],
  ])('is named with the rule that it breaks: %#', async (source, message) => {
    const { runs, failures } = await runPlugin(source);
    expect(runs).toEqual([]);
    expect(failures).toMatchObject([{ cause: 'input', message: expect.stringMatching(message) }]);
    expect(failures[0].message).toMatch(/^scheme mine\.ts: it breaks the rule/);
  });
});
