// The hit ratios of one cache over its capacity. One pass gives LRU, the ceiling and the bound; other schemes are simulated.
import type { Capacity } from '../../core/capacity.js';
import { InputError } from '../../core/errors.js';
import { distinct, mean, range } from '../../core/lists.js';
import { type Quantity, toSeconds } from '../../core/units.js';
import { packageVersion } from '../../formats/package.js';
import { readCapacity } from '../../scenario/cache.js';
import { checkScenario } from '../../scenario/check.js';
import type { Scenario } from '../../scenario/scenario.js';
import { isMapping } from '../../scenario/walk.js';
import { openRequests, warmupOf } from '../../sim/setup/demand.js';
import { catalogOf, type Setup } from '../../sim/setup/setup.js';
import { recordedNote, sizeNotes } from '../../sim/setup/trace-source.js';
import { filesOf, JobRunner, settingOf } from '../execution/job.js';
import type { ScenarioInput } from '../input/library.js';
import { partsOf, readEntry } from '../input/scheme-names.js';
import { type LoadedScenario, loadScenario, type Point } from '../load.js';
import { plan } from '../plan.js';
import { outlineParts } from '../plugins/outline.js';
import type { Failure } from '../results.js';
import { type RunOptions, runLoaded } from '../run.js';
import { type Ratios, ReuseProfile } from './reuse.js';
import { chooseSizes, ROUND_SIZES, resolveSizes } from './sizes.js';

const CURVES_VERSION = 1;
const CAPACITY_KEYS = ['cache.capacity', 'cache.total'];
const ONE_CACHE = "a curve is that of one cache which sees every request, so the scenario's topology is left out";

export interface CurvePoint extends Ratios {
  /** In the curves' `unit`. */
  capacity: number;
  /** Only where the scheme prefetches. Otherwise it is 1 less the byte hit ratio. */
  originLoad?: number;
}

export interface Curve {
  scheme: string;
  label: string;
  points: CurvePoint[];
}

/** What `curve --json` prints. With replications, each figure is their mean. */
export interface Curves {
  format: 'reelcache-curves';
  version: string;
  formatVersion: number;
  unit: Capacity['unit'];
  /** After the warm-up. */
  requests: number;
  /** All that was asked for, each chunk once. */
  workingSet: { chunks: number; bytes: number };
  /** What a cache without a limit gets. */
  ceiling: Ratios;
  curves: Curve[];
  /** No scheme beats this without prefetching, even if it knows the future. */
  bound: { method: 'PFOO-L'; points: CurvePoint[] };
  failures: Failure[];
  notes: string[];
  /** The files that were read. */
  inputs: string[];
  scenario: Scenario;
}

export interface CurveOptions extends Pick<RunOptions, 'folder' | 'set' | 'workers' | 'onProgress' | 'onNote'> {
  /** By default those that the scenario sweeps, or else round ones. */
  sizes?: Quantity[];
  /** By default bytes where chunks differ in size, or the scenario's capacity is in bytes. */
  unit?: Capacity['unit'];
}

/** Files may be tied to edge routers, which one cache does not have. */
function withoutEdges<Workload extends object>(workload: Workload): Workload {
  const untied = (files: unknown): unknown =>
    Array.isArray(files) ? files.map(untied) : isMapping(files) ? files.path : files;
  const entries = Object.entries(workload).map(([key, value]) => [
    key,
    /^(path|warmupPath)$/.test(key) ? untied(value) : value,
  ]);
  return Object.fromEntries(entries);
}

function forOneCache(scenario: Scenario, note: (text: string) => void): Scenario {
  const { topology } = checkScenario({ topology: { kind: 'line', routers: 1 } });
  const isPlain = 'routers' in scenario.topology && scenario.topology.routers === 1 && !scenario.topology.failures;
  if (!isPlain && JSON.stringify(scenario.topology) !== JSON.stringify(checkScenario({}).topology)) note(ONE_CACHE);
  const { ttl } = scenario.cache;
  const cache = { capacity: 1, spread: 'uniform' as const, ...(ttl !== undefined && { ttl }) };
  const { energy: _, requiredBandwidth: __, baseline: ___, ...kept } = scenario;
  return { ...kept, engine: 'instant', topology, cache, workload: withoutEdges(scenario.workload), sweep: {} };
}

function sweptSizes({ sweep }: Scenario): Quantity[] | undefined {
  const other = Object.keys(sweep).find((key) => !CAPACITY_KEYS.includes(key));
  if (other === undefined) return Object.values(sweep)[0] as Quantity[] | undefined;
  throw new InputError(`sweep.${other}`, 'a curve varies only the capacity', `fix this key with --set ${other}=VALUE`);
}

/** Without a unit it counts chunks, and starts again in bytes as soon as they differ in size. */
async function readProfile(
  setup: Setup,
  seed: number,
  unit: Capacity['unit'] | undefined,
  capacities: number[],
  options: CurveOptions,
): Promise<ReuseProfile> {
  const { ttl } = setup.scenario.cache;
  const warmup = await warmupOf(setup, seed);
  const profile = new ReuseProfile(unit ?? 'chunks', capacities, warmup, ttl === undefined ? ttl : toSeconds(ttl));
  const trace = setup.source.kind === 'trace' ? setup.source.open(warmup) : undefined;
  const requests = trace ?? openRequests(setup, seed);
  const needsBytes = (): boolean => unit === undefined && profile.smallestSize < profile.largestSize;
  for await (const batch of requests.batches) {
    profile.add(batch);
    if (needsBytes()) break;
    options.onProgress?.(batch.progress);
  }
  if (needsBytes()) return readProfile(setup, seed, 'bytes', capacities, options);
  const report = trace?.report();
  for (const note of [...requests.notes(), ...(report ? sizeNotes(report) : [])]) options.onNote?.(note);
  if (report?.recorded) options.onNote?.(recordedNote(report.recorded));
  if (profile.requests > 0) return profile;
  const problem = 'the workload ended before the warm-up did, so nothing was measured';
  throw new InputError('warmup', problem, 'shorten it, or give a share such as 20%');
}

const meanRatios = (all: Ratios[]): Ratios => ({
  hitRatio: mean(all.map(({ hitRatio }) => hitRatio)),
  byteHitRatio: mean(all.map(({ byteHitRatio }) => byteHitRatio)),
});

const isLru = (name: string): boolean => partsOf(name).every((part) => /^(lce|lru)$/i.test(part));

/** Each scheme's point at each capacity. A scheme with a failed run has no curve. */
async function curvesAt(
  loaded: LoadedScenario,
  capacities: number[],
  profiles: ReuseProfile[],
  runner: JobRunner,
  options: CurveOptions,
): Promise<Pick<Curves, 'curves' | 'failures'>> {
  const [{ scenario, names, labels }] = loaded.points;
  const isKnown = (scheme: number, capacity: number): boolean =>
    isLru(readEntry(scenario.schemes[scheme]).name) && profiles.every((profile) => profile.isExact(capacity));
  const written = (capacity: number): Quantity => (profiles[0].unit === 'bytes' ? `${capacity}B` : capacity);
  const points = distinct(capacities).flatMap((capacity): Point[] => {
    const simulated = <T>(all: T[]): T[] => all.filter((_, scheme) => !isKnown(scheme, capacity));
    const cache = { ...scenario.cache, capacity: written(capacity) };
    const point = { values: { 'cache.capacity': cache.capacity }, names: simulated(names), labels: simulated(labels) };
    return point.names.length > 0
      ? [{ ...point, scenario: { ...scenario, cache, schemes: simulated(scenario.schemes) } }]
      : [];
  });
  const { runs, failures } =
    points.length > 0 ? await runLoaded({ ...loaded, points }, options, undefined, runner) : { runs: [], failures: [] };

  const curveOf = (label: string, scheme: number): Curve => {
    const own = runs.filter((run) => run.label === label);
    const prefetches = own.some(({ metrics }) => metrics.prefetches > 0);
    const pointAt = (capacity: number): CurvePoint => {
      if (isKnown(scheme, capacity))
        return { capacity, ...meanRatios(profiles.map((profile) => profile.lru(capacity))) };
      const measured = own
        .filter(({ point }) => point['cache.capacity'] === written(capacity))
        .map(({ metrics }) => metrics);
      const originLoad = mean(measured.map((metrics) => metrics.originLoad));
      return { capacity, ...meanRatios(measured), ...(prefetches && { originLoad }) };
    };
    return { scheme: names[scheme], label, points: capacities.map(pointAt) };
  };
  return { curves: labels.map(curveOf).filter(({ label }) => !failures.some((run) => run.label === label)), failures };
}

async function curvesOf(whole: LoadedScenario, options: CurveOptions): Promise<Curves> {
  const notes = new Set<string>();
  const onNote = (note: string): void => {
    if (!notes.has(note)) options.onNote?.(note);
    notes.add(note);
  };
  const swept = sweptSizes(whole.scenario);
  const [first] = whole.points;
  const scenario = forOneCache(first.scenario, onNote);
  const loaded = { ...whole, points: [{ ...first, values: {}, scenario }] };
  const runner = new JobRunner();
  const setup = await runner.prepare(settingOf(scenario));
  const schemes = scenario.schemes.map((entry) => readEntry(entry).name);
  // A misspelt scheme is refused before a long log is read.
  for (const [i, name] of schemes.entries()) await outlineParts(name, `schemes[${i}]`, loaded.bundles);
  const simulates = scenario.cache.ttl !== undefined || !schemes.every(isLru);
  if (simulates && setup.source.kind === 'trace') await setup.source.parsed(true);
  (await plan(loaded, runner, false)).notes.forEach(onNote);

  const sizes = options.sizes ?? swept;
  const given = sizes && (await resolveSizes(sizes, options.unit, () => catalogOf(setup)));
  const { total, capacity } = first.scenario.cache;
  let unit = given?.unit ?? options.unit ?? (readCapacity(total ?? capacity)?.unit === 'bytes' ? 'bytes' : undefined);
  // A trace gives every seed the same requests.
  const seeds = range(scenario.workload.kind === 'trace' ? 1 : scenario.replications);
  const passShare = simulates ? 0.05 : 1;
  const profiles: ReuseProfile[] = [];
  for (const i of seeds) {
    const onProgress = (share: number) => options.onProgress?.((passShare * (i + share)) / seeds.length);
    profiles.push(
      await readProfile(setup, scenario.seed + i, unit, given?.capacities ?? ROUND_SIZES, { onProgress, onNote }),
    );
    unit = profiles[0].unit;
  }

  const capacities = given?.capacities ?? chooseSizes(profiles[0]);
  const onProgress = (share: number) => options.onProgress?.(simulates ? passShare + (1 - passShare) * share : share);
  const { curves, failures } = await curvesAt(loaded, capacities, profiles, runner, {
    workers: options.workers,
    onProgress,
    onNote,
  });
  const meanOf = (count: (profile: ReuseProfile) => number): number => Math.round(mean(profiles.map(count)));
  const boundAt = (capacity: number): CurvePoint => ({
    capacity,
    ...meanRatios(profiles.map((profile) => profile.bound(capacity))),
  });
  return {
    format: 'reelcache-curves',
    version: packageVersion(),
    formatVersion: CURVES_VERSION,
    unit: profiles[0].unit,
    requests: meanOf(({ requests }) => requests),
    workingSet: {
      chunks: meanOf(({ distinctChunks }) => distinctChunks),
      bytes: meanOf(({ distinctBytes }) => distinctBytes),
    },
    ceiling: meanRatios(profiles.map((profile) => profile.ceiling())),
    curves,
    bound: { method: 'PFOO-L', points: capacities.map(boundAt) },
    failures,
    notes: [...notes],
    inputs: filesOf(setup),
    scenario,
  };
}

/** A scenario that lists no schemes gets LRU alone. */
export async function findCurves(
  source: ScenarioInput | string | undefined,
  options: CurveOptions = {},
): Promise<Curves> {
  const loaded = await loadScenario(source, options, { schemes: ['lru'] });
  return curvesOf(loaded, options).catch((error) => {
    const needsTime = error instanceof InputError && error.remedy?.includes('engine: packet');
    const remedy =
      'a curve replays requests without players or links; leave it out, or sweep cache.capacity with `run`';
    throw loaded.locate(needsTime ? new InputError(error.place, error.problem, remedy) : error);
  });
}
