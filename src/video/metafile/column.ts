import { sum } from '../../core/lists.js';
import { Hull } from './hull.js';
import type { Schedule } from './schedule.js';

/** A run's own totals, reduced to the points at which it can set the required bandwidth. */
interface Outline {
  dues: Float64Array;
  totals: Float64Array;
  weight: number;
}

/**
 * The exact required bandwidth before any chunk is cached and after each, when runs of chunks are
 * cached in `order`, each from its start. Run r holds the chunks from `bounds[r]` up to `bounds[r + 1]`.
 */
export function bandwidthColumn({ weights, dues }: Schedule, bounds: number[], order: number[]): Float64Array {
  const count = weights.length;
  const scratch = new Hull(count, 'upper', 'rising');
  const outlines = bounds.slice(1).map((end, run): Outline | undefined => {
    let weight = 0;
    scratch.size = 0;
    for (let i = bounds[run]; i < end; i++) {
      weight += weights[i];
      scratch.add(dues[i], weight);
    }
    return { dues: scratch.xs.slice(0, scratch.size), totals: scratch.ys.slice(0, scratch.size), weight };
  });

  const column = new Float64Array(count + 1);
  const later = new Hull(count, 'upper', 'falling');
  let uncached = sum(weights);
  let cached = 0;
  for (const run of order) {
    let earlier = 0;
    let before = 0;
    for (let other = 0; other < run; other++) {
      const outline = outlines[other];
      if (!outline) continue;
      for (let i = 0; i < outline.dues.length; i++)
        earlier = Math.max(earlier, (before + outline.totals[i]) / outline.dues[i]);
      before += outline.weight;
    }

    later.size = 0;
    let total = uncached;
    for (let other = outlines.length - 1; other > run; other--) {
      const outline = outlines[other];
      if (!outline) continue;
      total -= outline.weight;
      for (let i = outline.dues.length - 1; i >= 0; i--) later.add(outline.dues[i], total + outline.totals[i]);
    }

    // Backwards, so that the hull only grows: with the run cached up to chunk i, the chunks from i on count.
    uncached -= total - before;
    for (let i = bounds[run + 1] - 1; i >= bounds[run]; i--) {
      later.add(dues[i], total);
      total -= weights[i];
      column[cached + i - bounds[run]] = Math.max(earlier, later.steepest(total - before));
    }
    cached += bounds[run + 1] - bounds[run];
    outlines[run] = undefined;
  }
  // Bisection may stop a rounding error short of the top, which must not show as a rise.
  for (let i = count - 1; i >= 0; i--) column[i] = Math.max(column[i], column[i + 1]);
  return column;
}
