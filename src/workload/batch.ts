import type { Chunk, ChunkBuffer } from '../core/chunk.js';

/** Small enough to stay in the processor's cache between being filled and being read. */
export const BATCH_SIZE = 4096;

/** Two doubles and five words for each request. */
export const BATCH_BYTES = 36 * BATCH_SIZE;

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
  progress = 0;

  private readonly bytes: Uint8Array;

  /** It may lie in memory that two threads share. */
  constructor(memory: ArrayBufferLike = new ArrayBuffer(BATCH_BYTES), offset = 0) {
    const doubles = (place: number): Float64Array =>
      new Float64Array(memory, offset + 8 * place * BATCH_SIZE, BATCH_SIZE);
    const words = (place: number): Int32Array => new Int32Array(memory, offset + 4 * place * BATCH_SIZE, BATCH_SIZE);
    [this.time, this.size] = [0, 1].map(doubles);
    [this.edge, this.id, this.title, this.rendition, this.index] = [4, 5, 6, 7, 8].map(words);
    this.bytes = new Uint8Array(memory, offset, BATCH_BYTES);
  }

  /** Takes another batch's requests, though not its length or progress. */
  copy(from: RequestBatch): void {
    this.bytes.set(from.bytes);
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
    out.id = this.id[i];
    out.title = this.title[i];
    out.rendition = this.rendition[i];
    out.index = this.index[i];
    out.size = this.size[i];
  }
}

/** A workload as the engines take it. */
export type RequestStream = Iterable<RequestBatch> | AsyncIterable<RequestBatch>;
