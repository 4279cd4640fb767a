import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { run } from '../../src/index.js';
import { reelcache } from '../support/cli.js';
import { tempFolder } from '../support/files.js';

const TRACE = 'time,client,title,chunk\n1,c,a,0\n2,c,a,0\n3,c,b,7\n';
const scenario = {
  engine: 'instant',
  topology: { kind: 'line', routers: 1 },
  cache: { capacity: 1 },
  workload: { path: 't.csv' },
  schemes: ['lru'],
};
const linesOf = (path) => readFileSync(path, 'utf8').split('\n').filter(Boolean).map(JSON.parse);

async function eventsOf(filters, more = {}, options = {}) {
  const folder = tempFolder({ 't.csv': TRACE });
  const path = join(folder, 'events.jsonl');
  await run({ ...scenario, ...more }, { folder, events: { path, ...filters }, ...options });
  expect(readdirSync(folder)).toEqual(['events.jsonl', 't.csv']);
  return linesOf(path);
}
const ofStores = (events) =>
  events
    .filter(({ event }) => /^(hit|miss|store|evict)$/.test(event))
    .map(({ time, router, event, title, chunk }) => `${time} ${router} ${event} ${title}/${chunk}`);

describe('the events of a run', () => {
  it.each([
    [{}, ['0 r0 miss a/0', '0 r0 store a/0', '1 r0 hit a/0', '2 r0 miss b/7', '2 r0 evict a/0', '2 r0 store b/7']],
    [{ titles: ['b'] }, ['2 r0 miss b/7', '2 r0 store b/7']],
    [{ from: '500ms', until: '1s' }, ['1 r0 hit a/0']],
    [{ requests: [2] }, ['2 r0 miss b/7', '2 r0 evict a/0', '2 r0 store b/7']],
    [{ routers: ['origin'] }, []],
  ])('with the filters %j are those worked out by hand', async (filters, expected) => {
    expect(ofStores(await eventsOf(filters))).toEqual(expected);
  });

  it('come in the order of the results from threads too, and name their runs', async () => {
    const more = { schemes: ['lru', 'none'], sweep: { 'cache.capacity': [1, 2] } };
    const events = await eventsOf({}, more);
    expect([
      ...new Set(events.map(({ point, scheme, seed, v }) => `${point['cache.capacity']} ${scheme} ${seed} ${v}`)),
    ]).toEqual(['1 lru 1 1', '1 none 1 1', '2 lru 1 1', '2 none 1 1']);
    const cwd = tempFolder({ 't.csv': TRACE, 's.json': JSON.stringify({ ...scenario, ...more }) });
    const { status } = await reelcache(
      ['run', 's.json', '--workers', '2', '--events', 'e.jsonl', '--events-title', 'b'],
      {
        cwd,
      },
    );
    expect([status, linesOf(join(cwd, 'e.jsonl'))]).toEqual([0, events.filter(({ title }) => title === 'b')]);
  });

  it('are written again for runs that a results folder holds, over our own file and no other', async () => {
    const folder = tempFolder({ 't.csv': TRACE, 'mine.jsonl': '{"time":1}\n' });
    const into = (name) => run(scenario, { folder, out: join(folder, 'out'), events: { path: join(folder, name) } });
    await into('e.jsonl');
    await into('e.jsonl');
    expect(ofStores(linesOf(join(folder, 'e.jsonl')))).toHaveLength(6);
    await expect(into('t.csv')).rejects.toThrow('this file is an input');
    await expect(into('mine.jsonl')).rejects.toThrow('not replaced');
  });

  it("follow a player's position and buffer", async () => {
    // Two chunks of one second each. The player starts with the first, and is over two seconds later.
    const catalog = { titles: 1, chunks: 2, chunkSize: '125kB', bitrate: '1Mbps' };
    const events = await eventsOf(
      {},
      { engine: 'packet', catalog, workload: { views: 1 }, viewer: { startup: '1s', window: 1 } },
    );
    const playback = events.filter(({ event }) => event === 'playback');
    const round = (seconds) => Number(seconds.toFixed(2));
    expect(
      playback.map(({ view, state, position, buffered, duration }) => [
        view,
        state,
        round(position),
        round(buffered),
        duration,
      ]),
    ).toEqual([
      [0, 'starting', 0, 0, 2],
      [0, 'playing', 0, 1, 2],
      [0, 'playing', 0.04, 2, 2],
      [0, 'over', 2, 2, 2],
    ]);
    expect(playback[3].time - playback[1].time).toBeCloseTo(2);
    expect(events.filter(({ event }) => event === 'request').map(({ view }) => view)).toEqual([0, 0]);
  });

  it.each([
    [{ routers: ['r9'] }, 'there is no router "r9"'],
    [{ router: ['r0'] }, 'did you mean "routers"?'],
    [{ from: '2s', until: '1s' }, 'is before the start'],
    [{ from: 'soon' }, 'is not a time'],
    [{ limit: 3 }, 'more than 3 events'],
  ])('refuse %j', async (filters, message) => {
    await expect(eventsOf(filters)).rejects.toThrow(message);
  });
});
