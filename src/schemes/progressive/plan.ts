// The paper's "caching range determining process". Priorities count from 0, and ranges are half open.
import { sum } from '../../core/lists.js';

/** One video, as a router sees it when it plans. */
export interface Candidate {
  /** Where its range begins: the least that the routers below cover. */
  start: number;
  /** Where the ranges above begin, up to which it must reach so as to leave no gap; 0 if nothing is known. */
  mustReach: number;
  /** For each priority from `start` that could be stored: the room it takes, and the peak bandwidth that it saves on one link. */
  weights: number[];
  savings: number[];
  /** The links over which that is saved. */
  hops: number[];
  /** How many views the savings rest on. */
  views: number;
}

/** Standard deviations beyond which a gain is not put down to chance. */
const SIGNIFICANT = 2;

const sumOfFirst = (values: number[], length: number): number => sum(values.slice(0, length));

export interface Rules {
  /** How much more a fresh plan must save, as a share. */
  inertia: number;
  /** Whether an end is worth the mean gain of the whole range, as in equation 19, or only of its last stretch. */
  gain: 'mean' | 'marginal';
}

/** A place where a range could end, with what it adds to the range that is there already. */
interface End {
  video: number;
  length: number;
  room: number;
  gained: number;
  worth: number;
}

/** Values each end by the slope of the concave hull of gain over room, so that a rich start does not pay for a poor rest. */
function valueMarginally(ends: End[]): void {
  const corners = [{ room: 0, gained: 0, length: 0 }];
  const slope = (from: (typeof corners)[0], to: (typeof corners)[0]): number =>
    (to.gained - from.gained) / (to.room - from.room);
  for (const end of ends) {
    while (
      corners.length > 1 &&
      !(slope(corners[corners.length - 2], corners[corners.length - 1]) > slope(corners[corners.length - 1], end))
    )
      corners.pop();
    corners.push(end);
  }
  let corner = 1;
  for (const end of ends) {
    if (end.length > corners[corner].length) corner++;
    end.worth = slope(corners[corner - 1], corners[corner]);
  }
}

/** How many priorities of each candidate to store, beginning from `lengths`, which fit. */
function extend(
  candidates: Candidate[],
  lengths: number[],
  capacity: number,
  rules: Rules,
  gain: (video: Candidate, i: number) => number,
): number[] {
  const ends = candidates.flatMap((candidate, video) => {
    const own: End[] = [];
    let [gained, room] = [0, 0];
    for (let i = lengths[video]; i < candidate.weights.length; i++) {
      gained += gain(candidate, i);
      room += candidate.weights[i];
      if (gained > 0) own.push({ video, length: i + 1, room, gained, worth: gained / room });
    }
    if (rules.gain === 'marginal') valueMarginally(own);
    return own;
  });
  ends.sort((a, b) => b.worth - a.worth);

  const result = [...lengths];
  const added = lengths.map(() => 0);
  let free = capacity - sum(candidates.map(({ weights }, video) => sumOfFirst(weights, lengths[video])));
  for (const { video, length, room } of ends) {
    if (length <= result[video] || room - added[video] > free) continue;
    free -= room - added[video];
    [result[video], added[video]] = [length, room];
  }
  return result;
}

/** Step 1: reach the ranges above. Where that is more than fits, the videos that save most go first. */
function obligations(candidates: Candidate[], capacity: number): number[] {
  const owed = candidates.map(({ start, mustReach, weights }) =>
    Math.max(0, Math.min(mustReach - start, weights.length)),
  );
  const worth = candidates.map(({ savings }, video) => sumOfFirst(savings, owed[video]) / (owed[video] || 1));
  const lengths = owed.map(() => 0);
  let free = capacity;
  for (const video of [...owed.keys()].sort((a, b) => worth[b] - worth[a])) {
    const { weights } = candidates[video];
    while (lengths[video] < owed[video] && weights[lengths[video]] <= free) free -= weights[lengths[video]++];
  }
  return lengths;
}

/**
 * The length of each candidate's range. The paper's plan never retreats from a range that a router
 * above continues, which would hold it to old popularity for ever. So it is dropped for a plan made
 * afresh when that saves more by the share `inertia`, and by more than chance explains; the
 * routers above then follow.
 */
export function plan(candidates: Candidate[], capacity: number, rules: Rules): number[] {
  const bound = extend(
    candidates,
    obligations(candidates, capacity),
    capacity,
    rules,
    ({ savings, hops }, i) => savings[i] * hops[i],
  );
  const fresh = extend(
    candidates,
    candidates.map(() => 0),
    capacity,
    rules,
    ({ savings }, i) => savings[i],
  );
  let [saved, gain, variance] = [0, 0, 0];
  candidates.forEach(({ savings, views }, video) => {
    const change = sumOfFirst(savings, fresh[video]) - sumOfFirst(savings, bound[video]);
    saved += sumOfFirst(savings, bound[video]);
    gain += change;
    // Views are a Poisson count.
    if (views > 0) variance += change ** 2 / views;
  });
  return gain > rules.inertia * saved && gain > SIGNIFICANT * Math.sqrt(variance) ? fresh : bound;
}
