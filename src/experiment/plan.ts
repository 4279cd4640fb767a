// Lists a scenario's runs, and checks all that can be checked before the first one starts.

import { statSync } from 'node:fs';
import { didYouMean, InputError, quote } from '../core/errors.js';
import { distinct, sum } from '../core/lists.js';
import type { Scheme } from '../core/scheme.js';
import { formatCount } from '../core/units.js';
import { withFile } from '../formats/text.js';
import type { Scenario } from '../scenario/scenario.js';
import { adviceOn } from '../schemes/built-in.js';
import { compose } from '../schemes/compose.js';
import { checkNeeds } from '../sim/knowledge/knowledge.js';
import { type Footprint, footprint } from '../sim/setup/footprint.js';
import type { Setup } from '../sim/setup/setup.js';
import { filesOf, type Job, type JobRunner, settingOf } from './execution/job.js';
import { sharedTraceOf } from './execution/known-traces.js';
import { absoluteName, partsOf, readEntry, shortName } from './input/scheme-names.js';
import type { LoadedScenario, Point } from './load.js';
import { outlineParts } from './plugins/outline.js';
import type { Results, RunName } from './results.js';

const MOST_RUNS = 100_000;
/** Of routers and links in all runs together, which results hold in memory. */
const MOST_ROWS = 2_000_000;
/** What a request costs in the packet engine, if it costs 1 in the instant one. */
const PACKET_COST = 4;

interface SettingFacts {
  /** Every file that it reads. */
  files: string[];
  /** A rough measure of one run's work, in requests of the instant engine. */
  work: number;
  footprint: Footprint;
}

export interface Plan extends Pick<Results, 'baseline' | 'notes' | 'positions'> {
  /** In the order of the results. Runs share a job where the sweep makes no difference to their scheme. */
  runs: { name: RunName; job: Job }[];
  jobs: Job[];
  settings: Map<Scenario, SettingFacts>;
}

async function factsOf(setup: Setup, schemes: Scheme[]): Promise<SettingFacts> {
  const { scenario, source } = setup;
  const files = filesOf(setup);
  for (const path of files) withFile(path, () => statSync(path));
  const { workload, engine } = scenario;
  let requests = 0;
  if (source.kind === 'trace') requests = await source.estimate();
  else if (source.kind === 'plays')
    requests = (source.edges.length * source.catalog.totalChunks) / source.catalog.titles;
  else if (workload.kind === 'independent') requests = workload.requests;
  else if (workload.kind === 'views') requests = (workload.views * source.catalog.totalChunks) / source.catalog.titles;
  return {
    files,
    work: Math.max(1, requests) * (engine === 'packet' ? PACKET_COST : 1),
    footprint: await footprint(setup, schemes),
  };
}

function baselineOf(points: Point[]): string {
  const { baseline } = points[0].scenario;
  if (baseline === undefined) return points[0].labels[0];
  for (const { labels, names } of points) {
    if (labels.includes(baseline)) return baseline;
    const named = names.findIndex((name) => absoluteName(name, '.') === absoluteName(baseline, '.'));
    if (named >= 0) return labels[named];
  }
  const remedy = didYouMean(baseline, points[0].labels);
  throw new InputError('baseline', `${quote(baseline)} is not one of the scenario's schemes`, remedy);
}

/** Viewers do in most logs. */
const leavesEarly = (workload: Scenario['workload']): boolean =>
  !('drop' in workload) || workload.drop !== 'none' || 'patience' in workload;

function refuseSize(points: Point[], problem: string): never {
  const place = points.length > 1 ? 'sweep' : 'replications';
  throw new InputError(place, problem, 'use fewer values, schemes or replications at a time');
}

export async function plan(
  loadedScenario: LoadedScenario,
  runner: JobRunner,
  detail: boolean,
  signal?: AbortSignal,
): Promise<Plan> {
  const { points, bundles } = loadedScenario;
  const runsAt = ({ scenario }: Point): number => scenario.schemes.length * scenario.replications;
  const count = sum(points.map(runsAt));
  if (count > MOST_RUNS) {
    refuseSize(points, `this makes ${formatCount(count)} runs, and the most is ${formatCount(MOST_RUNS)}`);
  }

  const runs: Plan['runs'] = [];
  const settings: Plan['settings'] = new Map();
  const known = new Map<string, { setting: Scenario; jobs: Map<string, Job>; seen: Map<string, Scheme> }>();
  const notes = new Set(loadedScenario.notes);
  const positions = new Map<string, { x: number; y: number }>();
  let rows = 0;
  for (const point of points) {
    const { schemes, seed: firstSeed, replications } = point.scenario;
    const loaded = [];
    for (const [i, { name, given }] of schemes.map(readEntry).entries()) {
      const place = `schemes[${i}]`;
      loaded.push(compose(shortName(name), await outlineParts(name, place, bundles, signal), given, place));
    }
    signal?.throwIfAborted();

    const own = settingOf(point.scenario);
    const key = JSON.stringify(own);
    const shared = known.get(key) ?? { setting: own, jobs: new Map<string, Job>(), seen: new Map<string, Scheme>() };
    known.set(key, shared);
    const { setting, jobs, seen } = shared;
    const setup = await runner.prepare(setting);
    // A later point may bring a scheme that takes more memory on the same setting.
    const before = seen.size;
    for (const scheme of loaded) seen.set(`${scheme.name} ${scheme.needs}`, scheme);
    if (seen.size > before) settings.set(setting, await factsOf(setup, [...seen.values()]));
    for (const note of setup.notes) notes.add(note);
    const { routers, links } = setup.network;
    for (const { name, position } of routers) if (position && !positions.has(name)) positions.set(name, position);
    rows += runsAt(point) * (routers.length + links.length);
    if (rows > MOST_ROWS) {
      refuseSize(points, `the results would list more than ${formatCount(MOST_ROWS)} routers and links`);
    }

    const sharedTrace = await sharedTraceOf(setup);
    for (const [i, scheme] of loaded.entries()) {
      const place = `schemes[${i}]`;
      checkNeeds(setup, scheme, place);
      const { name, given } = readEntry(schemes[i]);
      for (const note of adviceOn(name, given, leavesEarly(setting.workload))) notes.add(note);
      const plugins = [...bundles].filter(([path]) => partsOf(name).includes(path));
      // A default that is written out makes no other job. A plug-in's defaults are a part of its code.
      const entry = { name, ...(plugins.length > 0 ? given : scheme.params) };
      const params = { ...point.values, ...scheme.params };
      for (let seed = firstSeed; seed < firstSeed + replications; seed++) {
        const jobKey = JSON.stringify([entry, seed]);
        const job = jobs.get(jobKey) ?? { setting, entry, plugins, place, seed, detail, sharedTrace };
        jobs.set(jobKey, job);
        runs.push({ name: { scheme: point.names[i], label: point.labels[i], point: point.values, params, seed }, job });
      }
    }
  }
  return {
    runs,
    jobs: distinct(runs.map(({ job }) => job)),
    settings,
    baseline: baselineOf(points),
    notes: [...notes],
    positions: positions.size > 0 ? Object.fromEntries(positions) : undefined,
  };
}
