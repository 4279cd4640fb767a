import type { Highs } from 'highs';
import { sum } from '../core/lists.js';
import { RangeModel } from './model.js';
import type { RangeProblem, Subtree } from './problem.js';
import { greedyRanges, type Ranges, simpleBound } from './start.js';

/** Bandwidths are in bits a second, like the metric `requiredBandwidth`. */
export interface Optimum {
  /** What the best ranges found need. */
  best: number;
  /** No ranges need less. */
  bound: number;
  /** `(best - bound) / best`. */
  gap: number;
  /** Whether the gap has closed. */
  isProven: boolean;
  /** Whether the time ran out first. Another try may then give other figures. */
  isCutOff: boolean;
  uncached: number;
  /** Priorities from 1, both ends included. Empty ranges are left out. */
  ranges: { router: string; video: string; first: number; last: number }[];
}

/** A gap this small counts as closed. */
const PROVEN = 1e-6;

/** How far above its bound a round may stop, in the model's units: at first, and in the end. */
const LOOSEST = 50;
const TIGHTEST = 1e-4;

/** Equation 12 itself, so that the figure reported does not rest on the model. */
function cost(
  tree: Subtree,
  videos: RangeProblem['videos'],
  endsOf: (tree: Subtree) => number[],
): { total: number; paths: number[][] } {
  const below = tree.children.map((child) => cost(child, videos, endsOf));
  const ends = endsOf(tree);
  const paths = below
    .flatMap((child) => child.paths)
    .map((covered) => covered.map((end, video) => Math.max(end, ends[video])));
  if (tree.hasViewers) paths.push(ends);
  const own = paths.flatMap((covered) =>
    covered.map((end, video) => videos[video].viewers * videos[video].bandwidth[end]),
  );
  return { total: sum([...own, ...below.map((child) => child.total)]), paths };
}

/** Compiling HiGHS takes longer than a small problem. Its memory never shrinks, so the collector may take it. */
let idle: WeakRef<Highs> | undefined;

async function takeSolver(): Promise<Highs> {
  const solver = idle?.deref();
  idle = undefined;
  // The package's declarations describe its CommonJS build, whose default export is one level down.
  return solver ?? ((await import('highs')).default as unknown as () => Promise<Highs>)();
}

/** The best solution found in time, if any, and the solver's bound on the model's objective. */
function attempt(
  highs: Highs,
  model: RangeModel,
  seconds: number,
  tolerance: number,
): { values?: ArrayLike<number>; lowest: number } {
  return highs.withModel({ format: 'lp', data: model.program.toString() }, (solver) => {
    solver.options.set({ output_flag: false, time_limit: seconds, mip_rel_gap: 0, mip_abs_gap: tolerance });
    solver.run();
    const isFeasible = solver.info.get('primal_solution_status') === 2;
    return {
      values: isFeasible ? solver.getSolution().colValue : undefined,
      lowest: Number(solver.info.get('mip_dual_bound')),
    };
  });
}

/**
 * A bandwidth column is nearly convex, but its hundreds of small dents would each take a binary
 * variable. So each round solves a model that smooths over them, which bounds the optimum from
 * below, and the next is made exact where that solution landed. It stops at the gap `wanted`.
 */
export async function solve(problem: RangeProblem, seconds: number, wanted = PROVEN): Promise<Optimum> {
  const deadline = performance.now() + 1000 * seconds;
  const highs = await takeSolver();
  const knots: Set<number>[] = [];
  const uncached = cost(problem.root, problem.videos, () => problem.videos.map(() => 0)).total;
  // Brings one chunk's worth to about 1, well above the solver's tolerances.
  const scale = uncached / 1e5;
  let [best, bound, ranges]: [number, number, Optimum['ranges']] = [uncached, simpleBound(problem), []];
  const consider = (found: Ranges): void => {
    const { total } = cost(problem.root, problem.videos, (tree) => found.get(tree)?.ends ?? []);
    if (total >= best) return;
    best = total;
    ranges = [...found].flatMap(([{ name }, { starts, ends }]) =>
      problem.videos
        .map((video, i) => ({ router: name, video: video.name, first: starts[i] + 1, last: ends[i] }))
        .filter(({ first, last }) => first <= last),
    );
  };
  consider(new Map([...greedyRanges(problem)].reverse()));
  const gap = (): number => (best - bound > 1e-8 * uncached ? (best - bound) / best : 0);

  for (let isRefined = true; isRefined && gap() > wanted && performance.now() < deadline; ) {
    const model = new RangeModel(problem, knots, scale);
    // Proving an early round optimal would be wasted on a model that is about to change.
    const tolerance = Math.max(TIGHTEST, Math.min(LOOSEST, (best - bound) / scale / 4));
    const { values, lowest } = attempt(highs, model, Math.max(0.01, (deadline - performance.now()) / 1000), tolerance);
    bound = Math.max(bound, uncached + lowest * scale || 0);
    if (!values) break;
    const read = (variables: number[] = []): number[] => variables.map((variable) => Math.round(values[variable]));
    consider(
      new Map([...model.ranges].map(([tree, { starts, ends }]) => [tree, { starts: read(starts), ends: read(ends) }])),
    );
    isRefined = tolerance > TIGHTEST;
    read(model.charged).forEach((value, i) => {
      knots[i] ??= new Set();
      isRefined ||= !knots[i].has(value);
      knots[i].add(value);
    });
  }
  idle = new WeakRef(highs);
  return {
    best: 8 * best,
    bound: 8 * Math.min(bound, best),
    gap: gap(),
    isProven: gap() <= PROVEN,
    isCutOff: gap() > wanted && performance.now() >= deadline,
    uncached: 8 * uncached,
    ranges,
  };
}
