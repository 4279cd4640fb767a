import type { Chunk } from '../chunk.js';
import { InputError } from '../errors.js';
import { NONE } from './column.js';
import { prefetch } from './prefetch.js';

// A record's words. Records start at multiples of eight, so `|` finds a word with no check for overflow.
const ID = 0;
/** Where the next record in the bucket starts, or the next free one. */
const NEXT = 1;
/** Which word points at this record: a bucket, or another's NEXT. 0 while the record is free. */
const LINK = 2;
const TITLE = 3;
/** Twice the rendition, plus one once the chunk has been read. */
const RENDITION = 4;
const INDEX = 5;
/** The size fills the last two words, as the fourth double. */
const SIZE = 3;

/** Buckets for each record, at least. */
const SPARSENESS = 3;
const MOST_BUCKET_BITS = 28;
/** Every word's place must fit 31 bits. */
const MOST_CHUNKS = 230_000_000;

// Not an arrow function, which a bundle keeps in a variable that V8 checks at each call.
function recordOf(slot: number): number {
  return (slot + 1) << 3;
}

/**
 * The chunks of a store, by id: a record of half a cache line for each, and then the buckets. Most
 * of what a store costs is waiting for memory before a branch, so chains are doubly linked and end
 * in a blank record, that of NONE. Adding and removing then have no branch, and a miss has one way out.
 */
export class ChunkTable {
  count = 0;
  /** One more than the highest slot ever given out. */
  protected span = 0;
  private room = 0;
  private words = new Int32Array(0);
  private doubles = new Float64Array(0);
  private firstBucket = 0;
  private shift = 0;
  private free = 0;

  /** It takes memory as it fills, and none to spare once it has room for the `expected` number of chunks. */
  constructor(private readonly expected: number) {
    this.grow();
  }

  /** Loses every chunk, and gives back its memory. */
  clear(): void {
    this.count = this.span = this.room = this.firstBucket = this.free = 0;
    this.grow();
  }

  find(id: number): number {
    const { words } = this;
    let at = words[this.bucket(id)];
    while (words[at] !== id) {
      at = words[at | NEXT];
      if (at === 0) return NONE;
    }
    return (at >> 3) - 1;
  }

  /** Draws what `find` will read for these ids into the processor's cache. `places` is for its own use. */
  prefetch(ids: Int32Array, places: Int32Array, from: number, to: number): void {
    const { words } = this;
    for (let i = from; i < to; i++) places[i] = this.bucket(ids[i]);
    for (let i = from; i < to; i++) places[i] = words[places[i]];
    prefetch(words, places, from, to);
  }

  /** A slot to `fill`. */
  protected take(): number {
    const at = this.free || this.extend();
    this.free = this.words[at | NEXT];
    this.count++;
    return (at >> 3) - 1;
  }

  /** Puts a chunk that is not here, as unread, in a slot that was taken or emptied. */
  protected fill(slot: number, chunk: Chunk): void {
    const { words } = this;
    const at = recordOf(slot);
    words[at | TITLE] = chunk.title;
    words[at | RENDITION] = chunk.rendition << 1;
    words[at | INDEX] = chunk.index;
    this.doubles[(at >> 1) | SIZE] = chunk.size;
    this.link(at, chunk.id);
  }

  /** Empties a slot, which must then be filled or given back. Returns 1 if its chunk was never read, or else 0. */
  protected empty(slot: number): number {
    const { words } = this;
    const at = recordOf(slot);
    const link = words[at | LINK];
    const next = words[at | NEXT];
    words[link] = next;
    words[next | LINK] = link;
    return ~words[at | RENDITION] & 1;
  }

  protected giveBack(slot: number): void {
    const at = recordOf(slot);
    this.words[at | LINK] = 0;
    this.words[at | NEXT] = this.free;
    this.free = at;
    this.count--;
  }

  /** False for anything that is not the number of a slot in use. */
  protected holds(slot: number): boolean {
    return slot >>> 0 === slot && slot < this.span && this.words[recordOf(slot) | LINK] !== 0;
  }

  protected markRead(slot: number): void {
    this.words[recordOf(slot) | RENDITION] |= 1;
  }

  id(slot: number): number {
    return this.words[recordOf(slot) | ID];
  }

  title(slot: number): number {
    return this.words[recordOf(slot) | TITLE];
  }

  rendition(slot: number): number {
    return this.words[recordOf(slot) | RENDITION] >> 1;
  }

  index(slot: number): number {
    return this.words[recordOf(slot) | INDEX];
  }

  size(slot: number): number {
    return this.doubles[(recordOf(slot) >> 1) | SIZE];
  }

  /** Successive ids get neighbouring buckets, so that a viewer's next chunk is in memory that was just fetched. */
  private bucket(id: number): number {
    const { shift } = this;
    return (this.firstBucket + ((Math.imul(id >> 4, 0x9e3779b1) + (id << shift)) >>> shift)) | 0;
  }

  private link(at: number, id: number): void {
    const { words } = this;
    const bucket = this.bucket(id);
    const next = words[bucket];
    words[bucket] = at;
    words[at] = id;
    words[at | NEXT] = next;
    words[at | LINK] = bucket;
    words[next | LINK] = at | NEXT;
  }

  /** A record that has never been used, when all the others are taken. */
  private extend(): number {
    if (this.span === this.room) this.grow();
    return recordOf(this.span++);
  }

  private grow(): void {
    if (this.room === MOST_CHUNKS) {
      throw new InputError('cache.capacity', 'one store holds at most 230 million chunks', 'give it less room');
    }
    const old = this.words.subarray(0, this.firstBucket);
    const limit = this.room < this.expected ? Math.min(this.expected, MOST_CHUNKS) : MOST_CHUNKS;
    this.room = Math.min(this.room + Math.max(16, this.room >> 1), limit) | 0;
    const bits = Math.min(32 - Math.clz32(this.room * SPARSENESS), MOST_BUCKET_BITS);
    this.shift = 32 - bits;
    this.firstBucket = recordOf(this.room);
    this.words = new Int32Array(this.firstBucket + (1 << bits));
    this.doubles = new Float64Array(this.words.buffer);
    this.words.set(old);
    for (let slot = 0; slot < this.span; slot++) this.link(recordOf(slot), this.id(slot));
  }
}
