import { withRoom } from '../../../core/structures/column.js';
import type { RequestBatch } from '../../../workload/batch.js';
import { type ChunkIds, LAST_ID } from './chunk-ids.js';

/** The words of a chunk's record. The size takes the first two. */
export enum ChunkWord {
  Id = 2,
  Title,
  Rendition,
  Index,
  Count,
}

/** The distinct chunks of a trace, in memory that threads can share. Objects come first, and their other sizes after. */
export class TraceChunks {
  readonly words: Int32Array;
  readonly doubles: Float64Array;
  readonly length: number;

  constructor(readonly memory: SharedArrayBuffer) {
    this.words = new Int32Array(memory);
    this.doubles = new Float64Array(memory);
    this.length = this.words.length / ChunkWord.Count;
  }

  get(slot: number, word: ChunkWord): number {
    return this.words[slot * ChunkWord.Count + word];
  }

  set(slot: number, word: ChunkWord, value: number): void {
    this.words[slot * ChunkWord.Count + word] = value;
  }

  size(slot: number): number {
    return this.doubles[slot * (ChunkWord.Count / 2)];
  }

  /** The slot of the chunk with this id. */
  slotOf(id: number): number {
    return id < this.length ? id : this.length - 1 - (LAST_ID - id);
  }
}

/** Gathers a `TraceChunks` as requests get their ids. */
export class TraceChunksBuilder {
  private objects = 0;
  private versions = 0;
  /** For each chunk its id, title, rendition and index. */
  private listed = new Int32Array(1024);

  /** Ids are given out in order, so a new one is known without a lookup. */
  add({ length, id, title, rendition, index }: RequestBatch): void {
    let at = 4 * (this.objects + this.versions);
    this.listed = withRoom(this.listed, at + 4 * length);
    const { listed } = this;
    for (let i = 0; i < length; i++) {
      if (id[i] === this.objects) this.objects++;
      else if (id[i] === LAST_ID - this.versions) this.versions++;
      else continue;
      listed[at++] = id[i];
      listed[at++] = title[i];
      listed[at++] = rendition[i];
      listed[at++] = index[i];
    }
  }

  build(ids: ChunkIds): TraceChunks {
    const table = new TraceChunks(new SharedArrayBuffer(4 * ChunkWord.Count * (this.objects + this.versions)));
    const sizeOf = ids.sizes();
    for (let at = 0; at < 4 * table.length; at += 4) {
      const slot = table.slotOf(this.listed[at]);
      for (let word = 0; word < 4; word++) table.set(slot, ChunkWord.Id + word, this.listed[at + word]);
      table.doubles[slot * (ChunkWord.Count / 2)] = sizeOf(this.listed[at]);
    }
    return table;
  }
}
