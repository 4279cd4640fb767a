import { prefetch } from '../../../core/structures/prefetch.js';

/** The words of a slot. `Number` holds the key's number plus one, so that 0 marks a free slot. */
enum Word {
  Low,
  High,
  Number,
  Tag,
  Count,
}

/** The hash's top bits, so that keys stay in order when the table grows and are moved in one sweep. */
function home(low: number, high: number, bits: number): number {
  const hash = Math.imul(low ^ Math.imul(high ^ (high >>> 16), 0x85ebca6b), 0x9e3779b1);
  return (Math.imul(hash ^ (hash >>> 15), 0xc2b2ae35) >>> (32 - bits)) << 2;
}

/** Maps 64-bit keys to a number and a 32-bit tag, by linear probing. */
export class WideKeyTable {
  size = 0;
  private bits = 10;
  private slots = new Int32Array(Word.Count << this.bits);

  /** Makes room for `count` more keys. Slots stay where they are until the next call. */
  reserve(count: number): void {
    if (this.size + count > 0.6 * (1 << this.bits)) this.grow(count);
  }

  /** The slot that holds the key, or the free one where it belongs. */
  find(low: number, high: number): number {
    const { slots } = this;
    let slot = home(low, high, this.bits);
    while ((slots[slot] !== low || slots[slot + Word.High] !== high) && slots[slot + Word.Number] !== 0) {
      slot = (slot + Word.Count) & (slots.length - 1);
    }
    return slot;
  }

  /** Notes the first slots of the keys from `from` up to `to` in `homes`, and prefetches them. */
  prefetch(low: Int32Array, high: Int32Array, homes: Int32Array, from: number, to: number): void {
    const { slots, bits } = this;
    for (let i = from; i < to; i++) homes[i] = home(low[i], high[i], bits);
    prefetch(slots, homes, from, to);
  }

  /**
   * Turns `homes` into the keys' numbers, or -1 where a key is not in its first slot with the
   * expected tag, which is never 0. No branch depends on what is read.
   */
  match(low: Int32Array, high: Int32Array, tags: Int32Array, homes: Int32Array, from: number, to: number): void {
    const { slots } = this;
    for (let i = from; i < to; i++) {
      const slot = homes[i];
      const differs = (slots[slot] ^ low[i]) | (slots[slot + Word.High] ^ high[i]) | (slots[slot + Word.Tag] ^ tags[i]);
      homes[i] = (slots[slot + Word.Number] - 1) | ((differs | (0 - differs)) >> 31);
    }
  }

  /** The number of the key in `slot`, or -1 if it is free. */
  numberAt(slot: number): number {
    return this.slots[slot + Word.Number] - 1;
  }

  tagAt(slot: number): number {
    return this.slots[slot + Word.Tag];
  }

  setTag(slot: number, tag: number): void {
    this.slots[slot + Word.Tag] = tag;
  }

  /** Puts a key in the free slot that `find` gave. */
  insert(slot: number, low: number, high: number, number: number): void {
    this.slots[slot] = low;
    this.slots[slot + Word.High] = high;
    this.slots[slot + Word.Number] = number + 1;
    this.size++;
  }

  /** Numbers keys from 0 in order of first appearance. */
  number(low: number, high: number): number {
    this.reserve(1);
    const slot = this.find(low, high);
    if (this.numberAt(slot) < 0) this.insert(slot, low, high, this.size);
    return this.numberAt(slot);
  }

  /** Writes each key's two halves to `keys`, at twice its number. */
  listKeys(keys: Int32Array): void {
    for (let slot = 0; slot < this.slots.length; slot += Word.Count) {
      if (this.numberAt(slot) >= 0) keys.set(this.slots.subarray(slot, slot + 2), 2 * this.numberAt(slot));
    }
  }

  /** Writes each key's tag to `tags`, at its number. */
  listTags(tags: Int32Array): void {
    for (let slot = 0; slot < this.slots.length; slot += Word.Count) {
      if (this.numberAt(slot) >= 0) tags[this.numberAt(slot)] = this.tagAt(slot);
    }
  }

  private grow(count: number): void {
    while (this.size + count > 0.6 * (1 << this.bits)) this.bits++;
    if (this.bits > 29) throw new RangeError('Array buffer allocation failed: slots are counted in 31 bits');
    const old = this.slots;
    // Filled, because a fresh page that is read before it is written faults twice.
    this.slots = new Int32Array(Word.Count * 2 ** this.bits).fill(0);
    // In parts, because V8 compiles a function that is called often better than a loop that runs long.
    for (let from = 0; from < old.length; from += 4096) this.move(old, from, from + 4096);
  }

  private move(old: Int32Array, start: number, end: number): void {
    const { slots } = this;
    for (let from = start; from < end; from += Word.Count) {
      if (old[from + Word.Number] === 0) continue;
      const to = this.find(old[from], old[from + Word.High]);
      slots[to] = old[from];
      slots[to + Word.High] = old[from + Word.High];
      slots[to + Word.Number] = old[from + Word.Number];
      slots[to + Word.Tag] = old[from + Word.Tag];
    }
  }
}
