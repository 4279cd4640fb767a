import { Column, NONE } from '../../core/structures/column.js';

// An entry has four words: the id, the number of the entry that came before it in its bucket, and its weight as a double.
const OLDER = 1;
const WEIGHT = 1;

const LEAST_ROOM = 16;
/** Entries are numbered afresh before their numbers outgrow V8's small integers. */
const LAST_NUMBER = 1_073_741_823;

/**
 * The ids of evicted chunks, oldest first, with the room that they took. Entries are numbered as they come and lie in a
 * ring. A bucket's chain runs from new to old, so the oldest are forgotten by moving `start`, with no change to a chain.
 */
export class Ghosts {
  weight = 0;
  private count = 0;
  /** Above 0, which is what an unused bucket holds. */
  private start = 1;
  private end = 1;
  private mask = 0;
  private shift = 0;
  private buckets = new Int32Array(0);
  private words = new Int32Array(0);
  private doubles = new Float64Array(0);
  private lastUses = new Column();

  constructor() {
    this.resize(LEAST_ROOM);
  }

  /** Adds an id that is not here. */
  add(id: number, weight: number, lastUse = 0): void {
    this.weight += weight;
    this.count++;
    this.append(id, weight, lastUse);
    if (this.end - this.start > this.mask || this.end === LAST_NUMBER) this.compact();
  }

  /** For a policy that always gives `add` a time of last use: that time, or 0 for an id that is not here. */
  lastUse(id: number): number {
    const place = this.find(id);
    return place === NONE ? 0 : this.lastUses.get(place);
  }

  /** Forgets an id, and says whether it was here. */
  take(id: number): boolean {
    const place = this.find(id);
    if (place !== NONE) this.forget(place);
    return place !== NONE;
  }

  /** Forgets the oldest until the rest weigh no more than `limit`. */
  trim(limit: number): void {
    while (this.weight > limit && this.count > 0) {
      const place = this.start++ & this.mask;
      if (this.words[place << 2] !== NONE) this.forget(place);
    }
  }

  /** The id's place in the ring, or NONE. */
  private find(id: number): number {
    const { words, start, mask } = this;
    for (let entry = this.buckets[this.bucket(id)]; entry >= start; entry = words[((entry & mask) << 2) | OLDER]) {
      if (words[(entry & mask) << 2] === id) return entry & mask;
    }
    return NONE;
  }

  private forget(place: number): void {
    this.words[place << 2] = NONE;
    this.weight -= this.doubles[(place << 1) | WEIGHT];
    this.count--;
  }

  private append(id: number, weight: number, lastUse: number): void {
    const { words, buckets } = this;
    const place = this.end & this.mask;
    const bucket = this.bucket(id);
    words[place << 2] = id;
    words[(place << 2) | OLDER] = buckets[bucket];
    this.doubles[(place << 1) | WEIGHT] = weight;
    buckets[bucket] = this.end++;
    if (lastUse > 0) this.lastUses.set(place, lastUse);
  }

  /** Successive ids get neighbouring buckets. */
  private bucket(id: number): number {
    return (Math.imul(id >> 4, 0x9e3779b1) + (id << this.shift)) >>> this.shift;
  }

  /** Closes the gaps that `take` has left. The ring doubles if that would free less than a quarter of it. */
  private compact(): void {
    const { words, doubles, lastUses, start, end, mask } = this;
    if (4 * this.count > 3 * mask) this.resize(2 * (mask + 1));
    else this.buckets.fill(0);
    this.start = this.end = (start & mask) + mask + 1;
    for (let entry = start; entry < end; entry++) {
      const place = entry & mask;
      const id = words[place << 2];
      if (id !== NONE) this.append(id, doubles[(place << 1) | WEIGHT], lastUses.get(place));
    }
  }

  private resize(room: number): void {
    this.mask = room - 1;
    this.shift = Math.clz32(room);
    this.buckets = new Int32Array(2 * room);
    this.words = new Int32Array(4 * room);
    this.doubles = new Float64Array(this.words.buffer);
    this.lastUses = new Column();
  }
}
