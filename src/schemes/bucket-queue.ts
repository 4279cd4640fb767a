import { grown, NONE } from '../core/structures/column.js';

export const GRADES = 1024;

// Each grade heads a ring of its slots, so that no end is a special case. The heads' two links come first in
// `links`, then a row of four for each slot. A link is the place at which the neighbour's links are.
const BEFORE = 0;
const AFTER = 1;
/** Plus one, so that an untouched slot reads as absent. */
const GRADE = 2;

const rowOf = (slot: number): number => 2 * GRADES + 4 * slot;
const slotAt = (row: number): number => (row - 2 * GRADES) >> 2;
const lowestBit = (word: number): number => 31 - Math.clz32(word & -word);

const EMPTY_RINGS = Int32Array.from({ length: 2 * GRADES }, (_, place) => place & ~1);

/** Slots by grade, lowest first, and within a grade the one filed longest ago. Unlike a heap, it takes constant time. */
export class BucketQueue {
  private links = EMPTY_RINGS.slice();
  /** A bit for each grade that has a slot, and one for each word of those that has a bit. */
  private readonly taken = new Int32Array(GRADES / 32);
  private words = 0;

  /** The queue must not be empty, here and in `first` and `second`. */
  get lowestGrade(): number {
    const word = lowestBit(this.words);
    return 32 * word + lowestBit(this.taken[word]);
  }

  get isEmpty(): boolean {
    return this.words === 0;
  }

  get first(): number {
    return slotAt(this.links[2 * this.lowestGrade + AFTER]);
  }

  /** The slot that would be first without the first, or NONE. */
  get second(): number {
    const { links, taken } = this;
    const head = 2 * this.lowestGrade;
    const next = links[links[head + AFTER] + AFTER];
    if (next !== head) return slotAt(next);
    // `x & (x - 1)` drops the lowest bit.
    let word = head >> 6;
    let bits = taken[word] & (taken[word] - 1);
    if (bits === 0) {
      const words = this.words & (this.words - 1);
      if (words === 0) return NONE;
      word = lowestBit(words);
      bits = taken[word];
    }
    return slotAt(links[2 * (32 * word + lowestBit(bits)) + AFTER]);
  }

  /** NONE for a slot that is not here. */
  grade(slot: number): number {
    const place = rowOf(slot) + GRADE;
    return place < this.links.length ? this.links[place] - 1 : NONE;
  }

  add(slot: number, grade: number): void {
    const row = rowOf(slot);
    if (row + GRADE >= this.links.length) this.links = grown(this.links, row + 4);
    const { links } = this;
    const head = 2 * grade;
    const last = links[head + BEFORE];
    links[row + BEFORE] = last;
    links[row + AFTER] = head;
    links[row + GRADE] = grade + 1;
    links[last + AFTER] = links[head + BEFORE] = row;
    this.taken[grade >> 5] |= 1 << grade;
    this.words |= 1 << (grade >> 5);
  }

  remove(slot: number): void {
    const { links, taken } = this;
    const row = rowOf(slot);
    const before = links[row + BEFORE];
    const after = links[row + AFTER];
    const grade = links[row + GRADE] - 1;
    links[before + AFTER] = after;
    links[after + BEFORE] = before;
    links[row + GRADE] = 0;
    // Whether a ring empties cannot be predicted, so its bits are cleared without a branch.
    const bits = taken[grade >> 5] ^ (+(before === after) << grade);
    taken[grade >> 5] = bits;
    this.words ^= +(bits === 0) << (grade >> 5);
  }
}
