import type { ChunkAddress } from '../wire/convention.js';
import type { Numbering } from './numbering.js';

export interface Found {
  content: Buffer;
  lastSegment: number;
}

/** The chunks that an origin holds. */
export interface Repository {
  readonly library: Numbering;
  read(address: ChunkAddress): Found | undefined | Promise<Found | undefined>;
}
