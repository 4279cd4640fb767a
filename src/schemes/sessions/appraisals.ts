import { NONE } from '../../core/structures/column.js';
import { BucketQueue } from '../bucket-queue.js';
import { gradeOf, worthOf } from './grades.js';

/** Says what a stored chunk is worth now. */
export interface Appraiser {
  worth(slot: number): number;
}

/** A chunk that falls to within this many grades of the cheapest has lost its worth. */
const NEAR = 8;
/** Chunks lose their worth in runs, as when a viewer leaves: after finding one, the hand goes on this far. */
const RUN_ON = 6;
/** Values that merely jitter could keep it going for ever, so it takes no more steps than this for each review, on average. */
const ALLOWANCE = 8;

/**
 * Finds the cheapest chunk of a store whose values drift, without valuing them all. A chunk that has
 * gained is found out when it comes up for eviction, and one that has lost by a hand that goes round.
 */
export class Appraisals {
  private readonly ranking = new BucketQueue();
  private hand = 0;
  private span = 0;
  private allowance = 0;
  /** The slot that `hasCheaper` found, for as long as nothing has changed; or NONE. */
  private found = NONE;

  constructor(private readonly appraiser: Appraiser) {}

  /** The store must not be empty. */
  get lowestWorth(): number {
    return worthOf(this.ranking.lowestGrade);
  }

  add(slot: number, worth: number): void {
    this.span = Math.max(this.span, slot + 1);
    this.ranking.add(slot, gradeOf(worth));
    this.found = NONE;
  }

  update(slot: number, worth: number): void {
    this.refile(slot, gradeOf(worth));
    this.found = NONE;
  }

  remove(slot: number): void {
    this.ranking.remove(slot);
    this.found = NONE;
  }

  /** Values the next chunk afresh. The store must not be empty, here and below. */
  review(): void {
    const { ranking } = this;
    this.allowance = Math.min(this.allowance + ALLOWANCE, ALLOWANCE * this.span);
    for (let left = 1; left > 0 && this.allowance > 0; left--, this.allowance--) {
      if (++this.hand >= this.span) this.hand = 0;
      const filed = ranking.grade(this.hand);
      if (filed === NONE) continue;
      const grade = gradeOf(this.appraiser.worth(this.hand));
      this.refile(this.hand, grade);
      this.found = NONE;
      if (grade < filed && grade <= ranking.lowestGrade + NEAR) left = RUN_ON + 1;
    }
  }

  /** Whether some chunk is worth clearly less than `worth`. Most refusals value no chunk at all. */
  hasCheaper(worth: number): boolean {
    return this.hasBelow(gradeOf(worth));
  }

  /** The same for a grade, which a call need not box. */
  hasBelow(grade: number): boolean {
    return grade > this.ranking.lowestGrade && grade > this.ranking.grade(this.cheapest());
  }

  cheapest(): number {
    const { ranking } = this;
    // Each further turn has raised a chunk to its present grade, which can happen only once to each.
    while (this.found === NONE) {
      const filed = ranking.lowestGrade;
      const slot = ranking.first;
      const grade = gradeOf(this.appraiser.worth(slot));
      this.refile(slot, grade);
      if (grade <= filed) this.found = slot;
    }
    return this.found;
  }

  private refile(slot: number, grade: number): void {
    if (grade === this.ranking.grade(slot)) return;
    this.ranking.remove(slot);
    this.ranking.add(slot, grade);
  }
}
