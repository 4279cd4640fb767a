// Equations 12 to 14 as a mixed-integer program. Two facts keep it small, and lose nothing. Equal
// subtrees under one router face the same problem, so one stands for all. And an empty range may be
// put at the end of those below it, so a range need only begin by the end of each child's.

import { InputError } from '../core/errors.js';
import { distinct, sum } from '../core/lists.js';
import { envelope } from './envelope.js';
import type { RangeProblem, Subtree } from './problem.js';
import { minus, Program, plus, type Term } from './program.js';

const MOST_VARIABLES = 500_000;

/** Viewers that see the same caches, and for each video the variable for how many priorities those cover. */
interface Audience {
  /** How many routers' viewers it stands for, in the whole tree. */
  count: number;
  covered: number[];
  /** The capacity on its path. */
  room: number;
}

const shapeOf = ({ capacity, hasViewers, children }: Subtree): string =>
  `${capacity}${hasViewers ? 'v' : ''}(${children.map(shapeOf).sort()})`;

export class RangeModel {
  readonly program = new Program();
  /** The variables for each video's first priority and for the one after its last, at each router. */
  readonly ranges = new Map<Subtree, { starts: number[]; ends: number[] }>();

  /** The variables that the objective depends on, in an order that is the same for every model of the problem. */
  readonly charged: number[] = [];

  /** `knots` has, for each of `charged`, the values at which the model must be exact. Elsewhere it may promise too much. */
  constructor(
    private readonly problem: RangeProblem,
    private readonly knots: Set<number>[],
    /** The program minimises the change from the total with nothing cached, in units of this. */
    private readonly scale: number,
  ) {
    this.add([problem.root], 1);
  }

  /** Adds `twins`, equal subtrees of which the whole tree has `copies`. Returns who is served by the link above. */
  private add(twins: Subtree[], copies: number): Audience[] {
    const { program, problem } = this;
    const [{ capacity, hasViewers, children }] = twins;
    const lengths = problem.videos.map(({ bandwidth }) => bandwidth.length - 1);
    const starts = lengths.map((length) => program.variable(hasViewers ? 0 : length, 'integer'));
    const ends = lengths.map((length) => program.variable(length, 'integer'));
    for (const twin of twins) this.ranges.set(twin, { starts, ends });
    const sizes = ends.flatMap((end, video) => [plus(end), minus(starts[video])]);
    program.atMost(capacity, sizes);
    const inOrder = (a: number, b: number): void => program.atMost(0, [plus(a), minus(b)]);
    for (const [video, start] of starts.entries()) inOrder(start, ends[video]);

    const below = distinct(children.map(shapeOf)).flatMap((shape) => {
      const equals = twins.flatMap((twin) => twin.children.filter((child) => shapeOf(child) === shape));
      const audiences = this.add(equals, (copies * equals.length) / twins.length);
      for (const [video, end] of this.ranges.get(equals[0])?.ends.entries() ?? []) inOrder(starts[video], end);
      return audiences;
    });

    const audiences = below.map(({ count, covered, room }) => ({
      count,
      room: room + capacity,
      covered:
        below.length === 1 && !hasViewers
          ? ends
          : covered.map((before, video) =>
              this.larger(
                before,
                ends[video],
                starts[video],
                Math.min(lengths[video], room + capacity),
                lengths[video],
              ),
            ),
    }));
    if (hasViewers) audiences.push({ count: copies, covered: ends, room: capacity });
    for (const audience of audiences) this.charge(audience);
    return audiences;
  }

  /** A variable that can be as large as the larger of `before` and `end`. */
  private larger(before: number, end: number, start: number, most: number, length: number): number {
    const { program } = this;
    const result = program.variable(most, 'integer');
    const isOwn = program.variable(1, 'integer');
    program.atMost(0, [plus(result), minus(before), minus(isOwn, length)]);
    program.atMost(length, [plus(result), minus(end), plus(isOwn, length)]);
    // Implied by the others for whole numbers, but it makes the relaxation tight.
    program.atMost(0, [plus(result), minus(before), minus(end), plus(start)]);
    return result;
  }

  /** Credits what the covered priorities save on one link. */
  private charge({ count, covered, room }: Audience): void {
    const { program } = this;
    this.problem.videos.forEach(({ viewers, bandwidth }, video) => {
      const all: Term[] = [minus(covered[video])];
      let previous: { parts: Term[]; length: number } | undefined;
      const knots = this.knots[this.charged.push(covered[video]) - 1] ?? new Set();
      for (const pieces of envelope(bandwidth, knots, Math.min(room, bandwidth.length - 1))) {
        const parts = pieces.map(({ length, saving }) =>
          plus(program.variable(length, 'real', (-count * viewers * saving) / this.scale)),
        );
        const length = sum(pieces.map((piece) => piece.length));
        if (previous) {
          // A stretch saves more than the end of the one before, and must not be entered until that is full.
          const isEntered = program.variable(1, 'integer');
          program.atMost(0, [...parts, minus(isEntered, length)]);
          program.atMost(0, [...previous.parts.map(([part]) => minus(part)), plus(isEntered, previous.length)]);
        }
        all.push(...parts);
        previous = { parts, length };
      }
      program.atMost(0, all);
    });
    if (program.size > MOST_VARIABLES) {
      throw new InputError(
        'scenario',
        `its optimum needs more than ${MOST_VARIABLES} variables`,
        'use fewer titles or routers',
      );
    }
  }
}
