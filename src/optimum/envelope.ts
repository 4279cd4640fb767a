import { Hull } from '../video/metafile/hull.js';

interface Piece {
  length: number;
  /** Bytes a second saved by each priority in it. */
  saving: number;
}

/**
 * A curve that is nowhere above a bandwidth column and meets it at the `knots`, up to priority
 * `length`: stretches of straight pieces, in each of which savings only fall.
 */
export function envelope(bandwidth: Float64Array, knots: ReadonlySet<number>, length: number): Piece[][] {
  const hull = new Hull(length + 1, 'lower', 'rising');
  const stretches: Piece[][] = [];
  let last: Piece | undefined;
  hull.add(0, bandwidth[0]);
  for (let priority = 1; priority <= length; priority++) {
    hull.add(priority, bandwidth[priority]);
    if (priority < length && !knots.has(priority)) continue;
    for (let i = 1; i < hull.size; i++) {
      const span = hull.xs[i] - hull.xs[i - 1];
      const saving = (hull.ys[i - 1] - hull.ys[i]) / span;
      if (last && Math.abs(saving - last.saving) <= 1e-12 * bandwidth[0]) {
        last.length += span;
        continue;
      }
      if (!last || saving > last.saving) stretches.push([]);
      last = { length: span, saving };
      stretches[stretches.length - 1].push(last);
    }
    hull.size = 0;
    hull.add(priority, bandwidth[priority]);
  }
  return stretches;
}
