// What a release wrote must open, whole, in every later one. Each folder of fixtures/released is that release's own
// output, and is never made again. In it, beside film.st and film.yaml, were run:
//   reelcache init                  (less the first line, which names the machine's copy of the schema)
//   reelcache run scenario.yaml --set workload.views=4 --set replications=1 --set topology.depth=2 --json
//   reelcache metafile film.st --chunk-size 8kB --out film.metafile.json
//   reelcache run film.yaml --out results          (less the report and its figures)
import { cpSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { describe, expect, it } from 'vitest';
import { packageVersion } from '../src/formats/package.js';
import { loadResults, run } from '../src/index.js';
import { reelcache } from './support/cli.js';
import { root } from './support/environment.js';
import { tempFolder } from './support/files.js';

const RELEASES = join(root, 'test', 'fixtures', 'released');

const json = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));
const csv = (...path) => parse(readFileSync(join(...path)), { columns: true });
/** An id depends on the release that did the run. */
const withoutIds = (runs) => runs.map(({ id: _, ...rest }) => rest);

// A later release may add keys and columns, so what was stored need only be a part of what comes back.
describe.each(readdirSync(RELEASES))('what %s wrote', (version) => {
  const written = join(RELEASES, version);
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

  it('is loaded with every key, and with the detail of each run', async () => {
    expect(await loadResults(join(written, 'results'))).toMatchObject({ ...stored, runs: detailed });
  });

  it('is drawn as a report with every section', () => {
    const cwd = copy();
    const { status, stderr } = reelcache(['report', 'results'], { cwd });
    expect(status, stderr).toBe(0);
    const page = readFileSync(join(cwd, 'results', 'report.html'), 'utf8');
    for (const heading of ['Outcome', 'Comparison', 'Table', 'Over time', 'Network', 'Stores', 'Playback', 'Scenario'])
      expect(page).toContain(`<h2>${heading}</h2>`);
    const [first, second] = stored.runs.filter(({ label }) => label === 'progressive');
    expect(page).toContain(`${(50 * (first.metrics.hitRatio + second.metrics.hitRatio)).toFixed(2)}%`);
  });

  it('is resumed in another place, with the same tables, and within its release with nothing done again', async () => {
    const folder = copy();
    const out = join(folder, 'results');
    const stamps = () => readdirSync(join(out, 'runs')).map((name) => [name, statSync(join(out, 'runs', name)).ino]);
    const before = stamps();
    const { runs } = await run(join(folder, 'film.yaml'), { out });
    expect(runs).toMatchObject(withoutIds(detailed));
    if (version === packageVersion()) expect(stamps()).toEqual(before);
    for (const name of ['results.csv', 'routers.csv', 'links.csv'])
      expect(csv(out, name)).toMatchObject(csv(written, 'results', name));
    expect(csv(out, 'summary.csv')).toEqual(
      expect.arrayContaining(csv(written, 'results', 'summary.csv').map((row) => expect.objectContaining(row))),
    );
  });

  it('gives the same results afresh from its video and metafile', async () => {
    const { runs } = await run(join(written, 'film.yaml'), { detail: true });
    expect(runs).toMatchObject(withoutIds(detailed));
  });

  it('gives the same results from the scenario of init, and from the one printed with every default', async () => {
    const { scenario, runs } = json(written, 'init-results.json');
    const set = { 'workload.views': 4, replications: 1, 'topology.depth': 2 };
    expect(await run(join(written, 'scenario.yaml'), { set })).toMatchObject({ scenario, runs });
    expect(await run(scenario)).toMatchObject({ scenario, runs });
  });
});
