import type { Chunk, ChunkBuffer } from '../core/chunk.js';
import { FRACTION } from '../core/layout.js';

/** Small enough to stay in the processor's cache between being filled and being read. */
export const BATCH_SIZE = 4096;

/** Two doubles and five words for each request. */
export const BATCH_BYTES = 36 * BATCH_SIZE;

// Where each column starts, in words: multiples of BATCH_SIZE, after the times. Times and sizes take two words each.
const SIZE = 8192;
const EDGE = 16_384;
const ID = 20_480;
const TITLE = 24_576;
const RENDITION = 28_672;
const INDEX = 32_768;

/** A run of requests in order of time. Its source fills the same batch again once it has been read. */
export class RequestBatch {
  length = 0;
  /** Seconds since the workload began. Never falls. */
  readonly time: Float64Array;
  /** Where the viewer attaches: an index into `Network.edges`. */
  readonly edge: Int32Array;
  readonly id: Int32Array;
  readonly title: Int32Array;
  readonly rendition: Int32Array;
  readonly index: Int32Array;
  readonly size: Float64Array;
  /** The share of the whole workload that is done after this batch, from 0 to 1. */
  progress = FRACTION;

  private readonly words: Int32Array;

  /** It may lie in memory that two threads share. */
  constructor(memory: ArrayBufferLike = new ArrayBuffer(BATCH_BYTES), offset = 0) {
    this.progress = 0;
    const doubles = (start: number): Float64Array => new Float64Array(memory, offset + 4 * start, BATCH_SIZE);
    const words = (start: number): Int32Array => new Int32Array(memory, offset + 4 * start, BATCH_SIZE);
    [this.time, this.size] = [0, SIZE].map(doubles);
    [this.edge, this.id, this.title, this.rendition, this.index] = [EDGE, ID, TITLE, RENDITION, INDEX].map(words);
    this.words = new Int32Array(memory, offset, BATCH_BYTES / 4);
  }

  /** Takes another batch's requests, though not its length or progress. */
  copy(from: RequestBatch): void {
    this.words.set(from.words);
  }

  get full(): boolean {
    return this.length === BATCH_SIZE;
  }

  add({ time, edge }: { readonly time: number; readonly edge: number }, chunk: Chunk): void {
    const i = this.length++;
    this.time[i] = time;
    this.edge[i] = edge;
    this.id[i] = chunk.id;
    this.title[i] = chunk.title;
    this.rendition[i] = chunk.rendition;
    this.index[i] = chunk.index;
    this.size[i] = chunk.size;
  }

  read(i: number, out: ChunkBuffer): void {
    // Through one view, since V8 loads an array's place and length anew for each that it reads.
    const { words } = this;
    out.id = words[i | ID];
    out.title = words[i | TITLE];
    out.rendition = words[i | RENDITION];
    out.index = words[i | INDEX];
    out.size = this.size[i];
  }
}

/** A workload as the engines take it. */
export type RequestStream = Iterable<RequestBatch> | AsyncIterable<RequestBatch>;
