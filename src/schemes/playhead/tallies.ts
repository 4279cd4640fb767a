import { FRACTION } from '../../core/layout.js';
import { mix } from '../../core/random.js';
import { NONE } from '../../core/structures/column.js';
import { LONG_MEMORY, type Traffic } from './traffic.js';

// The words of an entry. A long count of 0 marks a free one.
const KEY = 0;
const TURN = 1;
const LONG = 2;
const MEDIUM = 3;
const SHORT = 4;
const WIDTH = 5;
/** A key may stand in any of this many neighbouring entries. */
const WAYS = 4;

/** In rounds. The short count remembers one. */
const MEDIUM_MEMORY = 10;
const ENTRIES_PER_CHUNK = 16;
const FIRST_SIZE = 256;
/** What even a tiny store's table may grow to, and a huge one's. */
const SMALL_SIZE = 4096;
const LARGEST_SIZE = 33_554_432;
/** The age, in rounds, of a key that is not remembered. */
const FORGOTTEN = 1024;

/** By name rather than by id, so that entries collide alike in every driver. */
export function keyOf(title: number, rendition: number, index: number): number {
  return (
    (mix((Math.imul(title, 0x9e3779b1) + Math.imul(rendition, 0x2545f491) + Math.imul(index >> 4, 0x632be5ab)) | 0) +
      WAYS * (index & 15)) |
    0
  );
}

/** Much like e to the power of minus `fading`, but quicker, and with a longer tail. */
function left(fading: number): number {
  return 1 / (1 + fading + (fading * fading) / 2);
}

/** How lately and how often keys were counted, in a bounded table that forgets those with the least count for their age. */
export class Tallies {
  // Of the key that was last read or added: the rounds since it was counted, and counts that fade at three speeds.
  age = FRACTION;
  long = FRACTION;
  medium = FRACTION;
  short = FRACTION;
  /** Whether the key that was last added had been marked, or might have been, since the last time. */
  wasMarked = false;
  /** Only written, so that `prefetch` is not compiled away. */
  fetched = 0;
  private size = FIRST_SIZE;
  private taken = 0;
  private words = new Int32Array(FIRST_SIZE * WIDTH);
  private counts = new Float32Array(this.words.buffer);

  constructor(private readonly traffic: Traffic) {}

  /** Starts to fetch the key's entries from memory, which then overlaps with other work. */
  prefetch(key: number): void {
    const first = (key & (this.size - WAYS)) * WIDTH;
    this.fetched = (this.words[first] ^ this.words[first + 3 * WIDTH]) & 1;
  }

  /** Returns the key's entry, or NONE. */
  read(key: number): number {
    const { words, counts } = this;
    const first = (key & (this.size - WAYS)) * WIDTH;
    for (let entry = first; entry < first + WAYS * WIDTH; entry += WIDTH) {
      if (words[entry + KEY] !== key || words[entry + LONG] === 0) continue;
      this.age = this.traffic.roundsSince(words[entry + TURN]);
      this.long = counts[entry + LONG] / (1 + this.age / LONG_MEMORY);
      this.medium = counts[entry + MEDIUM] * left(this.age / MEDIUM_MEMORY);
      this.short = counts[entry + SHORT] * left(this.age);
      return entry;
    }
    this.age = FORGOTTEN;
    this.long = this.medium = this.short = 0;
    return NONE;
  }

  add(key: number): void {
    if (4 * this.taken > this.size && this.mayGrow) this.grow();
    let entry = this.read(key);
    this.wasMarked = entry === NONE || this.words[entry + TURN] < 0;
    if (entry === NONE) entry = this.claim(key);
    this.age = 0;
    this.words[entry + TURN] = this.traffic.turn;
    this.counts[entry + LONG] = ++this.long;
    this.counts[entry + MEDIUM] = ++this.medium;
    this.counts[entry + SHORT] = ++this.short;
  }

  /** Turns have 30 bits, which leaves the sign for the mark. */
  mark(key: number): void {
    const entry = this.read(key);
    if (entry !== NONE) this.words[entry + TURN] |= 1 << 31;
  }

  private get mayGrow(): boolean {
    return this.size < SMALL_SIZE || (this.size < ENTRIES_PER_CHUNK * this.traffic.round && this.size < LARGEST_SIZE);
  }

  /** Gives `key` the weakest of the entries in which it may stand. */
  private claim(key: number): number {
    const { words, counts, traffic } = this;
    const first = (key & (this.size - WAYS)) * WIDTH;
    let weakest = first;
    let least = Infinity;
    for (let entry = first; entry < first + WAYS * WIDTH; entry += WIDTH) {
      const strength = counts[entry + LONG] / (traffic.roundsSince(words[entry + TURN]) + traffic.roundsPerRequest);
      if (strength >= least) continue;
      least = strength;
      weakest = entry;
    }
    if (least === 0) this.taken++;
    words[weakest + KEY] = key;
    return weakest;
  }

  private grow(): void {
    const old = this.words;
    this.size *= 2;
    this.taken = 0;
    this.words = new Int32Array(this.size * WIDTH);
    this.counts = new Float32Array(this.words.buffer);
    for (let from = 0; from < old.length; from += WIDTH) {
      if (old[from + LONG] === 0) continue;
      const to = this.claim(old[from + KEY]);
      for (let field = 0; field < WIDTH; field++) this.words[to + field] = old[from + field];
    }
  }
}
