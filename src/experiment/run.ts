import { InputError, quote } from '../core/errors.js';
import { sum } from '../core/lists.js';
import type { ScenarioInput } from '../scenario/scenario.js';
import { gather } from './gather.js';
import { type Ending, type Job, type Listener, Workbench } from './job.js';
import { type LoadedScenario, type LoadOptions, loadScenario } from './load.js';
import { runsThatFit } from './memory.js';
import { type Plan, plan } from './plan.js';
import type { Results } from './results.js';
import { tunerFor } from './tuning.js';

const MOST_WORKERS = 1024;
/** With less work than this for each scheme, starting its thread would take longer than its runs. */
const WORK_WORTH_A_THREAD = 200_000;

export interface RunOptions extends LoadOptions {
  /** How many runs go on at once, each in a thread; by default as many as there are cores. */
  workers?: number;
  /** The address of a Redis whose workers are to do the runs, as in `redis://host:6379`. */
  queue?: string;
  /** A folder in which to keep the results. Runs that it already holds are not done again. */
  out?: string;
  /** Whether `out` may be taken over from another scenario. */
  force?: boolean;
  /** Whether runs also carry what reports draw. They always do with `out`. */
  detail?: boolean;
  /** Hears what share of the work is done. */
  onProgress?(share: number): void;
  /** Hears, once each, what a user should know of how the files were read and the runs are going. */
  onNote?(note: string): void;
}

/** Somewhere other than the simulator for runs to take place. */
export interface Venue {
  /** Says where and how, in the results' notes. */
  name: string;
  /** Refuses what cannot run there, before any run starts. */
  check(planned: Plan, bench: Workbench): Promise<void>;
  perform(jobs: Job[], listener: Listener): Promise<void>;
}

const workOf = ({ settings }: Plan, jobs: Job[]): number =>
  sum(jobs.map(({ setting }) => settings.get(setting)?.work ?? 1));

async function performHere(
  jobs: Job[],
  work: number,
  bench: Workbench,
  listener: Listener,
  fitting: number,
  workers?: number,
): Promise<void> {
  const schemes = new Set(jobs.map(({ entry }) => entry.name)).size;
  const isSmall = work < schemes * WORK_WORTH_A_THREAD && jobs.every(({ plugins }) => plugins.length === 0);
  if (jobs.length <= 1 || (isSmall && (workers ?? 1) === 1)) {
    for (const job of jobs) listener.end(job, await bench.perform(job, (share) => listener.progress(job, share)));
  } else {
    bench.clear();
    const { runInThreads } = await import('./threads.js');
    await runInThreads(jobs, Math.min(fitting, workers ?? (await import('node:os')).availableParallelism()), listener);
  }
}

/** Turns each job's progress into that of them all. */
function overall(planned: Plan, jobs: Job[], onProgress: (share: number) => void): Listener['progress'] {
  const work = workOf(planned, jobs);
  const shares = new Map<Job, number>();
  let done = 0;
  return (job, share) => {
    done += (share - (shares.get(job) ?? 0)) * workOf(planned, [job]);
    shares.set(job, share);
    onProgress(Math.min(1, done / work));
  };
}

export async function runLoaded(loaded: LoadedScenario, options: RunOptions, venue?: Venue): Promise<Results> {
  const { out, queue, force = false, detail = false, workers, onProgress } = options;
  const heard = new Set<string>();
  const note = (text: string): void => {
    if (!heard.has(text)) options.onNote?.(text);
    heard.add(text);
  };
  if (queue !== undefined) await (await import('./queue/redis.js')).checkReachable(queue);
  const bench = new Workbench();
  const planned = await plan(loaded, bench, detail || out !== undefined);
  // A queue's workers have memory of their own.
  let fitting = Infinity;
  for (const { footprint } of queue === undefined ? planned.settings.values() : [])
    fitting = Math.min(fitting, await runsThatFit(footprint));
  if (venue) {
    await venue.check(planned, bench);
    for (const job of planned.jobs) job.venue = venue.name;
    planned.notes.unshift(venue.name);
  }
  planned.notes.forEach(note);
  const store = (out ?? queue) === undefined ? undefined : await import('./store/index.js');
  const inputs = store && new store.Inputs(planned);
  const folder = inputs && out !== undefined ? new store.ResultsFolder(out, planned, inputs, force) : undefined;

  const endings = new Map<Job, Ending>();
  for (const job of planned.jobs) {
    const outcome = folder?.read(job);
    if (outcome) endings.set(job, { outcome });
    outcome?.notes.forEach(note);
  }
  if (endings.size > 0) note(`${endings.size} of ${planned.jobs.length} runs are already in ${out}`);
  const jobs = planned.jobs.filter((job) => !endings.has(job));

  const tune = await tunerFor(workOf(planned, jobs) / Math.max(1, jobs.length));
  const listener: Listener = {
    progress: overall(planned, jobs, (share) => {
      tune?.();
      onProgress?.(share);
    }),
    end(job, ending) {
      if ('outcome' in ending) {
        folder?.save(job, ending.outcome);
        ending.outcome.notes.forEach(note);
      } else if (ending.fault.of === 'input') {
        throw new InputError(ending.fault.place, ending.fault.problem, ending.fault.remedy);
      }
      endings.set(job, ending);
      listener.progress(job, 1);
    },
  };
  if (venue) {
    await venue.perform(jobs, listener);
  } else if (inputs && queue !== undefined) {
    bench.clear();
    await (await import('./queue/dispatch.js')).runOnQueue(queue, jobs, inputs, listener, note);
  } else {
    await performHere(jobs, workOf(planned, jobs), bench, listener, fitting, workers);
  }

  const results = gather(loaded, planned, endings, folder?.ids);
  return folder ? folder.finish(results) : results;
}

/**
 * Runs a scenario, given as an object or as the path of its file. Input that no scheme could run
 * on throws an InputError; a run that fails by itself is listed in `failures`, and the others go on.
 */
export async function run(source: ScenarioInput | string = {}, options: RunOptions = {}): Promise<Results> {
  const { workers = 1 } = options;
  if (!Number.isInteger(workers) || workers < 1 || workers > MOST_WORKERS) {
    throw new InputError(
      'workers',
      `${quote(workers)} is out of range`,
      `give a whole number from 1 to ${MOST_WORKERS}`,
    );
  }
  const loaded = await loadScenario(source, options);
  return runLoaded(loaded, options).catch((error) => Promise.reject(loaded.locate(error)));
}
