import { FRACTION } from './layout.js';

/**
 * The unit that is asked for, sent and stored. Drivers reuse the object: copy the numbers that you
 * need, and never keep it past the call that handed it to you.
 */
export interface Chunk {
  /** Names this chunk among all others: from 0 to 2^31 - 1, not necessarily dense. One id has one size. */
  readonly id: number;
  readonly title: number;
  /** From 0. In a catalogue of videos, renditions are in order of rising bitrate. */
  readonly rendition: number;
  /** The place in the rendition's playing order, from 0. */
  readonly index: number;
  /** In bytes. */
  readonly size: number;
}

/** A chunk to be filled in. */
export class ChunkBuffer implements Chunk {
  id = 0;
  title = 0;
  rendition = 0;
  index = 0;
  size = FRACTION;

  constructor() {
    this.size = 0;
  }

  copy(chunk: Chunk): void {
    this.id = chunk.id;
    this.title = chunk.title;
    this.rendition = chunk.rendition;
    this.index = chunk.index;
    this.size = chunk.size;
  }
}

/** Everything that the origins hold. */
export interface Catalog {
  /** Titles are numbered from 0. */
  readonly titles: number;
  readonly totalChunks: number;
  readonly totalBytes: number;
  /** The size of every chunk, or 0 if they differ. */
  readonly uniformSize: number;
  titleName(title: number): string;
  renditions(title: number): number;
  /** One more than the last index of the rendition; 0 if there is no such rendition. */
  chunks(title: number, rendition: number): number;
  /** Fills `out` with that chunk. False if there is none. */
  describe(title: number, rendition: number, index: number, out: ChunkBuffer): boolean;
}
