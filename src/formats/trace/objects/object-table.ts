import { grown } from '../../../core/structures/column.js';
import { prefetch } from '../../../core/structures/prefetch.js';
import { WideKeyTable } from './wide-key-table.js';

/** Keys below 2^23, as ids that count up are, index an array: it is smaller than a hash table and never rehashed. */
const isSmall = (low: number, high: number): boolean => (high | (low >>> 23)) === 0;

/**
 * Numbers objects from 0 by their 64-bit keys, and keeps a tag beside each. An object's place is
 * its slot among the large keys, or the complement of its index among the small ones.
 */
export class ObjectTable {
  size = 0;
  /** For each key, its number plus one and its tag. */
  private small = new Int32Array(1024);
  private readonly large = new WideKeyTable();

  /**
   * Sets `numbers` for the keys from `from` up to `to` that are quickly found with their expected
   * tag, and to -1 for the rest. A trace's keys are mostly of one kind, so the first one picks the table.
   */
  match(low: Int32Array, high: Int32Array, tags: Int32Array, numbers: Int32Array, from: number, to: number): void {
    if (!isSmall(low[from], high[from])) {
      this.large.prefetch(low, high, numbers, from, to);
      this.large.match(low, high, tags, numbers, from, to);
      return;
    }
    const { small } = this;
    const mask = small.length - 1;
    for (let i = from; i < to; i++) numbers[i] = (low[i] << 1) & mask;
    prefetch(small, numbers, from, to);
    for (let i = from; i < to; i++) {
      const at = numbers[i];
      const differs = high[i] | (low[i] ^ (at >> 1)) | (small[at + 1] ^ tags[i]);
      numbers[i] = (small[at] - 1) | ((differs | (0 - differs)) >> 31);
    }
  }

  /** The object's place until the next call. A new object gets the next number, and the tag 0. */
  place(low: number, high: number): number {
    if (isSmall(low, high)) {
      // To a power of two, which `match` masks with.
      if (2 * low >= this.small.length) this.small = grown(this.small, 2 << (32 - Math.clz32(low)));
      if (this.small[2 * low] === 0) this.small[2 * low] = ++this.size;
      return ~(2 * low);
    }
    this.large.reserve(1);
    const slot = this.large.find(low, high);
    if (this.large.numberAt(slot) < 0) this.large.insert(slot, low, high, this.size++);
    return slot;
  }

  numberAt(place: number): number {
    return place < 0 ? this.small[~place] - 1 : this.large.numberAt(place);
  }

  tagAt(place: number): number {
    return place < 0 ? this.small[~place + 1] : this.large.tagAt(place);
  }

  setTag(place: number, tag: number): void {
    if (place < 0) this.small[~place + 1] = tag;
    else this.large.setTag(place, tag);
  }

  /** Every tag, in order of number. */
  tags(): Int32Array {
    const { small } = this;
    const tags = new Int32Array(this.size);
    this.large.listTags(tags);
    for (let at = 0; at < small.length; at += 2) if (small[at] > 0) tags[small[at] - 1] = small[at + 1];
    return tags;
  }

  /** Every key, in order of number. */
  keys(): BigUint64Array {
    const keys = new Int32Array(new SharedArrayBuffer(8 * this.size));
    this.large.listKeys(keys);
    for (let at = 0; at < this.small.length; at += 2) if (this.small[at] > 0) keys[2 * (this.small[at] - 1)] = at / 2;
    return new BigUint64Array(keys.buffer);
  }
}
