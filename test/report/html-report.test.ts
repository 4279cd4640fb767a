import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { run } from '../../src/experiment/run.js';
import { writeReport } from '../../src/report/html-report.js';
import { onOneNetwork } from '../../src/report/topology/graph.js';
import { reelcache } from '../support/cli.js';
import { chromium } from '../support/environment.js';
import { tempFolder } from '../support/files.js';
import { openPage, readSvg } from './support.js';

const LABEL = '<img src=x onerror=a()>';
const ROUTER = '<b>r.1["]</b>';
const TITLE = '</svg><i>t</i>';
const SWEPT = '<u>v</u>';

const small = {
  topology: { kind: 'line', routers: 2 },
  catalog: { titles: 4, chunks: 20 },
  workload: { kind: 'views', views: 12 },
  cache: { capacity: 20 },
  schemes: ['none', 'lce+lru'],
};
/** Each chart takes a while to draw. */
const metrics = ['hitRatio'];
const figuresIn = (dir) => readdirSync(join(dir, 'figures'));
const pageOf = async (results) => readFileSync(await writeReport(results, tempFolder(), { metrics }), 'utf8');

/** Real results with players that stall, in which every kind of name holds markup. */
async function markedUp() {
  const scenario = {
    ...small,
    replications: 2,
    topology: { ...small.topology, originLink: { bandwidth: '500kbps' } },
    viewer: { startup: '100ms' },
    schemes: ['none', { name: 'lce+lru', label: LABEL }],
    sweep: { 'cache.capacity': [5, 30], 'workload.drop': ['none', 'power-law'] },
  };
  const swaps = Object.entries({ '"r1"': ROUTER, '"title-0"': TITLE, '"power-law"': SWEPT });
  const json = JSON.stringify(await run(scenario, { detail: true }));
  return JSON.parse(swaps.reduce((text, [from, to]) => text.replaceAll(from, JSON.stringify(to)), json));
}

describe('the report', () => {
  it.skipIf(!chromium)('works offline in Chromium, and keeps markup as text', async () => {
    const dir = tempFolder();
    const lead = [{ heading: LABEL, paragraphs: [LABEL], table: { columns: [LABEL], rows: [[TITLE]] } }];
    const url = pathToFileURL(
      await writeReport(await markedUp(), dir, { title: `</title>${LABEL}`, lead, metrics }),
    ).href;
    const { page, requests, errors } = await openPage();
    await page.goto(url);

    const headings = [
      'Outcome',
      'Comparison',
      'Table',
      'Tiers',
      'Over time',
      'Network',
      'Stores',
      'Playback',
      'Scenario',
    ];
    expect(await page.locator('h2').allTextContents()).toEqual([LABEL, ...headings]);
    expect(await page.title()).toBe(`</title>${LABEL}`);
    expect(await page.locator('img, b, i, u').count()).toBe(0);
    const drawn = await page.locator('svg text').allTextContents();
    expect(drawn).toEqual(expect.arrayContaining([LABEL, ROUTER, TITLE, SWEPT]));
    expect((await page.locator('figcaption').allTextContents()).join()).toContain('(shaded)');
    await page.selectOption('#store-router', ROUTER);
    expect(await page.locator('#store-charts figcaption').first().textContent()).toBe(`${ROUTER} under ${LABEL}`);
    expect(await page.locator('#store-charts polygon').count()).toBeGreaterThan(1);
    const ids = await page.locator('[id]').evaluateAll((all) => all.map(({ id }) => id));
    expect(new Set(ids).size).toBe(ids.length);

    const table = page.locator('#table table').first();
    const column = async (n) => (await table.locator(`td:nth-child(${n})`).allTextContents()).map(Number.parseFloat);
    const ratios = (await column(4)).sort((a, b) => a - b);
    expect(new Set(ratios).size).toBeGreaterThan(1);
    await table.getByRole('button', { name: 'Hit ratio' }).click();
    expect(await column(4)).toEqual(ratios);
    await page.keyboard.press('Enter');
    expect(await column(4)).toEqual(ratios.toReversed());
    await table.getByRole('button', { name: 'Cache size per router' }).click();
    expect(await column(2)).toEqual([5, 5, 5, 5, 30, 30, 30, 30]);

    await page.locator('details').evaluateAll((all) => all.map((details) => details.setAttribute('open', '')));
    for (const width of [1280, 390, 320]) {
      await page.setViewportSize({ width, height: 800 });
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(width);
    }
    const rightEdges = await page.locator('td').evaluateAll((all) => all.map((td) => td.getBoundingClientRect().right));
    expect(Math.max(...rightEdges)).toBeLessThanOrEqual(320);
    await page.locator('#stores').scrollIntoViewIfNeeded();
    expect((await page.locator('nav').boundingBox()).y).toBe(0);
    await page.emulateMedia({ colorScheme: 'dark' });
    const colours = () => [
      getComputedStyle(document.body).backgroundColor,
      getComputedStyle(document.querySelector('svg text')).fill,
    ];
    expect(await page.evaluate(colours)).toEqual(['rgb(18, 22, 28)', 'rgb(228, 232, 237)']);
    const shown = parse(await page.locator('#scenario pre').textContent());
    expect([shown.cache.capacity, shown.sweep['cache.capacity']]).toEqual([undefined, [5, 30]]);
    expect(requests).toEqual([url]);
    expect(errors).toEqual([]);

    const links = await page.locator('figcaption a').evaluateAll((all) => all.map((a) => a.getAttribute('href')));
    expect(new Set(links)).toEqual(new Set(figuresIn(dir).map((name) => `figures/${name}`)));
    for (const name of figuresIn(dir)) {
      expect(name).toMatch(/^[a-z0-9-]+\.svg$/);
      const { elements } = readSvg(readFileSync(join(dir, 'figures', name), 'utf8'));
      expect(['img', 'b', 'i', 'u'].filter((element) => elements.has(element))).toEqual([]);
    }
  });

  it("removes its own stale figures, and none of the user's", async () => {
    const results = await run(small);
    const dir = tempFolder({ 'figures/mine.svg': '<svg/>', 'figures/notes.txt': '' });
    const figure = { title: '../Old one', xLabel: '', yLabel: '', kind: 'bar', points: [] };
    await writeReport(results, dir, { lead: [{ heading: 'H', figures: [figure, figure] }], metrics });
    expect(figuresIn(dir)).toEqual(expect.arrayContaining(['old-one.svg', 'old-one-2.svg']));
    writeFileSync(join(dir, 'figures', 'old-one-2.svg'), '<svg>edited</svg>');
    await writeReport(results, dir, { metrics });
    expect(figuresIn(dir)).not.toContain('old-one.svg');
    expect(figuresIn(dir)).toEqual(expect.arrayContaining(['mine.svg', 'notes.txt', 'old-one-2.svg', 'hit-ratio.svg']));
  });

  it("writes nothing if it would replace a file of the user's", async () => {
    const dir = tempFolder({ 'report.html': '<p>mine</p>' });
    await expect(writeReport(await run(small), dir, { metrics })).rejects.toMatchObject({
      place: join(dir, 'report.html'),
    });
    expect([readFileSync(join(dir, 'report.html'), 'utf8'), figuresIn(dir)]).toEqual(['<p>mine</p>', []]);
  });

  it('tells of failed runs, even if all failed', async () => {
    const results = await run(small);
    const failures = [{ label: 'mine', point: {}, seed: 1, cause: 'other', message: '<broke>' }];
    expect(await pageOf({ ...results, failures })).toMatch(/1 of 3 runs failed \(mine\).*&#60;broke&#62;/s);
    expect(await pageOf({ ...results, failures, runs: [] })).toContain('No run finished');
  });

  it('stays small for a large sweep, and says what it leaves out', async () => {
    const results = await run(small);
    const runs = Array.from({ length: 500 * 20 }, (_, i) => ({
      ...results.runs[i % 2],
      label: `s${i % 20}`,
      point: { size: Math.floor(i / 20) },
    }));
    const page = await pageOf({ ...results, runs, baseline: 's0' });
    expect(page.length).toBeLessThan(2e6);
    const notes = ['16 of 20 schemes', '100 of 500 values', '20 of 500 settings'];
    expect(notes.filter((note) => page.includes(note))).toEqual(notes);
  });

  it('is redrawn by the report command, which refuses a folder without results', async () => {
    const dir = join(tempFolder(), 'out');
    await run(small, { out: dir });
    expect(await reelcache(['report', dir])).toMatchObject({ status: 0, stdout: `${join(dir, 'report.html')}\n` });
    expect(figuresIn(dir)).toContain('buffer-under-lce-lru.svg');
    expect(await reelcache(['report', tempFolder()])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('no results'),
    });
  });

  it('names a folder that it cannot write to', async () => {
    const dir = tempFolder({ figures: 'a file in the way' });
    await expect(writeReport(await run(small), dir)).rejects.toMatchObject({
      name: 'InputError',
      place: join(dir, 'figures'),
    });
  });
});

it('draws a sweep of the kind of workload, whose scenario has no workload of its own', async () => {
  const { workload: _, ...rest } = small;
  const sweep = { 'workload.kind': ['views', 'independent'] };
  const results = await run({ ...rest, engine: 'instant', replications: 2, schemes: ['lru'], sweep });
  expect(results.scenario.workload).toBeUndefined();
  expect(await pageOf(results)).toContain('Hit ratio by workload kind');
});

it('draws a scheme that adds a server to the network beside one that does not, whichever leads', async () => {
  const results = await run({ ...small, engine: 'instant', schemes: ['none', { name: 'cdn', link: true }] });
  const [none, cdn] = onOneNetwork(results.runs);
  const names = ({ links }) => links.map(({ a, b }) => `${a}-${b}`);
  expect([names(none), names(cdn)]).toEqual(Array(2).fill(['r0-r1', 'r1-cdn0', 'r0-origin', 'r1-r1']));
  expect(none.links.map(({ bytes }) => bytes / none.metrics.requestedBytes)).toEqual([1, 0, 1, 1]);
  expect(await pageOf(results)).toContain('Level 1 (edge), 1 to 2 routers');
});
