// What a release wrote must open, whole, in every later one. Each folder of fixtures/released is that release's own
// output, and is never made again. In it, beside film.st and film.yaml, were run:
//   reelcache init                  (less the first line, which names the machine's copy of the schema)
//   reelcache run scenario.yaml --set workload.views=4 --set replications=1 --set topology.depth=2 --json
//   reelcache metafile film.st --chunk-size 8kB --out film.metafile.json
//   reelcache run film.yaml --out results          (less the report and its figures)
// router.json is what the release read from router.yaml.
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { describe, expect, it } from 'vitest';
import { loadScheme } from '../src/experiment/schemes.js';
import { readScenarioFile } from '../src/formats/scenario-file.js';
import { loadResults, run } from '../src/index.js';
import { checkRouterConfig } from '../src/scenario/router.js';
import { reelcache } from './support/cli.js';
import { root } from './support/environment.js';
import { tempFolder } from './support/files.js';

/**
 * Schemes whose figures have changed on purpose, each as `name: { since: '0.2.0', reason: 'what was wrong' }`.
 * What earlier releases stored of them must still open, and run again on the same requests.
 */
const MENDED = {
  playhead: { since: '0.3.0', reason: 'it trusted followers blindly, and kept a new chunk at every router of a path' },
  'playhead-pool': { since: '0.3.0', reason: 'remote routers were the homes of as many chunks as central ones' },
  progressive: { since: '0.2.0', reason: 'all routers planned at once, not from the leaves up, and never settled' },
};

const RELEASES = join(root, 'test', 'fixtures', 'released');

const json = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));
const csv = (...path) => parse(readFileSync(join(...path)), { columns: true });

// A later release may add keys and columns, so what was stored need only be a part of what comes back.
describe.each(readdirSync(RELEASES))('what %s wrote', (release) => {
  const written = join(RELEASES, release);
  const stored = json(written, 'results', 'results.json');
  const detailed = stored.runs.map((each) => ({
    ...each,
    detail: json(written, 'results', 'runs', `${each.id}.json`).outcome.detail,
  }));
  const copy = () => {
    const folder = tempFolder();
    cpSync(written, folder, { recursive: true });
    return folder;
  };

  const isMended = ({ scheme }) => MENDED[scheme]?.since.localeCompare(stored.version, 'en', { numeric: true }) > 0;
  /** What must come out again. An id depends on the code that did the run. */
  const repeatable = (runs) =>
    runs.map(({ id: _, ...each }) => {
      const { scheme, label, point, seed, metrics } = each;
      return isMended(each) ? { scheme, label, point, seed, metrics: { requests: metrics.requests } } : each;
    });
  const repeatableRows = (folder, name) => csv(folder, name).filter((row) => !isMended(row));

  it('is loaded with every key, and with the detail of each run', async () => {
    expect(await loadResults(join(written, 'results'))).toMatchObject({ ...stored, runs: detailed });
  });

  it('is drawn as a report with every section', async () => {
    const cwd = copy();
    const { status, stderr } = await reelcache(['report', 'results'], { cwd });
    expect(status, stderr).toBe(0);
    const page = readFileSync(join(cwd, 'results', 'report.html'), 'utf8');
    for (const heading of ['Outcome', 'Comparison', 'Table', 'Over time', 'Network', 'Stores', 'Playback', 'Scenario'])
      expect(page).toContain(`<h2>${heading}</h2>`);
    const [first, second] = stored.runs.filter(({ label }) => label === 'progressive');
    expect(page).toContain(`${(50 * (first.metrics.hitRatio + second.metrics.hitRatio)).toFixed(2)}%`);
  });

  it('is run again into its folder in another place, with the same results and tables', async () => {
    const folder = copy();
    const [out, before] = [join(folder, 'results'), join(written, 'results')];
    const { runs } = await run(join(folder, 'film.yaml'), { out });
    expect(runs).toMatchObject(repeatable(detailed));
    expect(readdirSync(join(out, 'runs')).sort()).toEqual(runs.map(({ id }) => `${id}.json`).sort());
    for (const name of ['results.csv', 'routers.csv', 'links.csv'])
      expect(repeatableRows(out, name)).toMatchObject(repeatableRows(before, name));
    expect(csv(out, 'summary.csv')).toEqual(
      expect.arrayContaining(repeatableRows(before, 'summary.csv').map((row) => expect.objectContaining(row))),
    );
  });

  it('gives the same results from the scenario of init, and from the one printed with every default', async () => {
    const { scenario, runs } = json(written, 'init-results.json');
    const set = { 'workload.views': 4, replications: 1, 'topology.depth': 2 };
    expect(await run(join(written, 'scenario.yaml'), { set })).toMatchObject({ scenario, runs: repeatable(runs) });
    expect(await run(scenario)).toMatchObject({ scenario, runs: repeatable(runs) });
  });

  if (!existsSync(join(written, 'router.yaml'))) return;

  it("means the same in a router's configuration", async () => {
    const config = checkRouterConfig(readScenarioFile(join(written, 'router.yaml')).content);
    expect(config).toMatchObject(json(written, 'router.json'));
    expect((await loadScheme(config.scheme, 'scheme')).params.period).toBe('60s');
  });
});
