import type { Metafile } from '../../core/knowledge.js';
import { sum } from '../../core/lists.js';
import { bandwidthColumn } from './column.js';
import { rank } from './rank.js';
import type { Schedule } from './schedule.js';

/** Up to this many chunks, each is ranked on its own. */
export const EXACT_CHUNKS = 2500;

/** A longer video is ranked as about this many runs, and a few hundred short ones at its start. */
const RUNS = 700;

/** Early deadlines are the tightest, so a run is never longer than this share of what comes before it. */
const EARLY_SHARE = 1 / 32;

function runBounds(count: number): number[] {
  const longest = count <= EXACT_CHUNKS ? 1 : Math.ceil(count / RUNS);
  const bounds = [0];
  for (let end = 0; end < count; bounds.push(end)) {
    end = Math.min(count, end + Math.max(1, Math.min(longest, Math.floor(end * EARLY_SHARE))));
  }
  return bounds;
}

export function withPriorities(order: Int32Array, bandwidth: Float64Array): Metafile {
  const priorities = new Int32Array(order.length);
  for (let priority = 0; priority < order.length; priority++) priorities[order[priority]] = priority;
  return { order, priorities, bandwidth };
}

function assemble(schedule: Schedule, bounds: number[], runs: number[]): Metafile {
  const order = new Int32Array(schedule.weights.length);
  let priority = 0;
  for (const run of runs) for (let i = bounds[run]; i < bounds[run + 1]; i++) order[priority++] = i;
  return withPriorities(order, bandwidthColumn(schedule, bounds, runs));
}

export function makeMetafile(schedule: Schedule): Metafile {
  const bounds = runBounds(schedule.weights.length);
  const ends = bounds.slice(1);
  const runs = {
    weights: Float64Array.from(ends, (end, run) => sum(schedule.weights.subarray(bounds[run], end))),
    dues: Float64Array.from(ends, (end) => schedule.dues[end - 1]),
  };
  return assemble(schedule, bounds, rank(runs));
}

/** Chunks in playing order. */
export const prefixMetafile = (schedule: Schedule): Metafile => assemble(schedule, [0, schedule.weights.length], [0]);
