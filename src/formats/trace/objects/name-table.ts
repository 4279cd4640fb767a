import { withRoom } from '../../../core/structures/column.js';
import { prefetch, STRIDE } from '../../../core/structures/prefetch.js';
import { BATCH_SIZE } from '../../../workload/batch.js';
import { decodeText } from '../../text.js';
import { hashBytes } from '../bytes/byte.js';
import { WideKeyTable } from './wide-key-table.js';

/** The low half of a name's key: its first bytes or, if it has more than seven, a hash of it. */
export function lowHalf(bytes: Uint8Array, start: number, end: number): number {
  if (end - start > 7) return hashBytes(bytes, start, end);
  let low = 0;
  for (let at = start; at < end && at < start + 4; at++) low = (low << 8) | bytes[at];
  return low;
}

/** The high half: a short name's length and other bytes, which make it its own key, or a long one's length, negated. */
export function highHalf(bytes: Uint8Array, start: number, end: number): number {
  if (end - start > 7) return start - end;
  let high = 0;
  for (let at = start + 4; at < end; at++) high = (high << 8) | bytes[at];
  return (high << 3) | (end - start);
}

/** Names that wait to be numbered together, as places in the bytes of a file. */
export class PendingNames {
  readonly start = new Int32Array(BATCH_SIZE);
  readonly end = new Int32Array(BATCH_SIZE);
  readonly low = new Int32Array(BATCH_SIZE);
  readonly high = new Int32Array(BATCH_SIZE);

  set(i: number, bytes: Uint8Array, start: number, end: number): void {
    this.start[i] = start;
    this.end[i] = end;
    this.low[i] = lowHalf(bytes, start, end);
    this.high[i] = highHalf(bytes, start, end);
  }
}

/** Names by their numbers, in memory that threads can share: as text, or as the 64-bit ids of a binary trace. */
export type NameList = { text: Uint8Array; starts: Uint32Array } | { ids: BigUint64Array };

export const nameIn = (list: NameList, number: number): string =>
  'ids' in list ? String(list.ids[number]) : textOf(list.text, list.starts[number], list.starts[number + 1]);

function textOf(bytes: Uint8Array, start: number, end: number): string {
  const text = Buffer.from(bytes.buffer, start, end - start).toString();
  return text.includes('\ufffd') ? decodeText(bytes.slice(start, end)) : text;
}

/** Numbers names from 0 in order of first appearance, straight from the bytes of a file. */
export class NameTable {
  /** A key's tag is where its name begins in `text`. */
  private readonly keys = new WideKeyTable();
  private text = new Uint8Array(1024);
  /** Where each name begins in `text`, and then where the last one ends. */
  private starts = new Uint32Array(256);
  private encoded = Buffer.alloc(1024);
  /** The low half of the key that `find` ended on. */
  private low = 0;

  get size(): number {
    return this.keys.size;
  }

  /** The number of the name whose key has these halves, or -1. */
  lookUp(bytes: Uint8Array, start: number, low: number, high: number): number {
    return this.keys.numberAt(this.find(bytes, start, low, high));
  }

  /** The name's number. A new name gets the next one. */
  number(bytes: Uint8Array, start: number, end: number): number {
    return this.enter(bytes, start, end, lowHalf(bytes, start, end), highHalf(bytes, start, end));
  }

  /** As `number`, for the names from `first` up to `last`, with their cache misses overlapping. */
  numberAll(bytes: Uint8Array, names: PendingNames, numbers: Int32Array, first: number, last: number): void {
    const { start, end, low, high } = names;
    for (let from = first; from < last; from += STRIDE) {
      const to = Math.min(last, from + STRIDE);
      this.keys.prefetch(low, high, numbers, from, to);
      if (high[from] < 0) this.prefetchText(numbers, from, to);
      for (let i = from; i < to; i++) numbers[i] = this.enter(bytes, start[i], end[i], low[i], high[i]);
    }
  }

  numberOfText(name: string): number {
    if (3 * name.length > this.encoded.length) this.encoded = Buffer.alloc(6 * name.length);
    return this.number(this.encoded, 0, this.encoded.write(name));
  }

  name(number: number): string {
    return textOf(this.text, this.starts[number], this.starts[number + 1]);
  }

  list(): NameList {
    const text = new Uint8Array(new SharedArrayBuffer(this.starts[this.size]));
    const starts = new Uint32Array(new SharedArrayBuffer(4 * this.size + 4));
    text.set(this.text.subarray(0, text.length));
    starts.set(this.starts.subarray(0, starts.length));
    return { text, starts };
  }

  private prefetchText(homes: Int32Array, from: number, to: number): void {
    for (let i = from; i < to; i++) homes[i] = this.keys.tagAt(homes[i]) >>> 2;
    prefetch(new Int32Array(this.text.buffer, 0, this.text.length >>> 2), homes, from, to);
  }

  private enter(bytes: Uint8Array, start: number, end: number, low: number, high: number): number {
    const slot = this.find(bytes, start, low, high);
    const known = this.keys.numberAt(slot);
    return known >= 0 ? known : this.add(slot, high < 0 ? this.low : low, high, bytes, start, end);
  }

  private find(bytes: Uint8Array, start: number, low: number, high: number): number {
    return high < 0 ? this.findLong(bytes, start, low, high) : this.keys.find(low, high);
  }

  /** Long names may share a hash, so their text is compared, and the later one takes the next key. */
  private findLong(bytes: Uint8Array, start: number, low: number, high: number): number {
    const { keys, text } = this;
    const end = start - high;
    for (this.low = low; ; this.low = (this.low + 1) | 0) {
      const slot = keys.find(this.low, high);
      if (keys.numberAt(slot) < 0) return slot;
      const shift = (keys.tagAt(slot) >>> 0) - start;
      let at = start;
      while (at < end && bytes[at] === text[at + shift]) at++;
      if (at === end) return slot;
    }
  }

  private add(slot: number, low: number, high: number, bytes: Uint8Array, start: number, end: number): number {
    const number = this.size;
    const from = this.starts[number];
    this.keys.insert(slot, low, high, number);
    this.keys.setTag(slot, from);
    this.keys.reserve(1);
    this.text = withRoom(this.text, from + end - start);
    for (let at = start; at < end; at++) this.text[from + at - start] = bytes[at];
    this.starts = withRoom(this.starts, number + 2);
    this.starts[number + 1] = from + end - start;
    return number;
  }
}
