import type { Chunk } from '../../core/chunk.js';
import { FRACTION } from '../../core/layout.js';

/** The prospect of a file of which nothing is known. */
const USUAL_PROSPECT = 0.5;
/** How far a prospect moves towards each outcome, and back towards the usual while its homes go unasked. */
const LEARNING = 0.5;
const FORGETTING = 0.04;
/** A file stays a favourite for this many of its Interests. */
const TERM = 16;
/** Files share so many entries, each of which is about the latest of them. */
const ENTRIES = 4096;

enum Field {
  File = 0,
  Prospect = 1,
  Term = 2,
  Width = 3,
}

/** Small enough for a float to hold it exactly, and never 0. */
const fileOf = ({ title, rendition }: Chunk): number => ((title + 1031 * rendition) & 0x7fffff) + 1;
const entryOf = (file: number): number => (file & (ENTRIES - 1)) * Field.Width;

/** What the Data that passes a router has told it about each file. */
export class Prospects {
  /** After `read`: the chance that a chunk's home has it, or will keep it. */
  chance = FRACTION;
  private readonly entries = new Float32Array(ENTRIES * Field.Width);

  read(chunk: Chunk): void {
    this.chance = this.entries[this.claim(chunk) + Field.Prospect];
  }

  onOutcome(chunk: Chunk, wasUseful: boolean): void {
    const at = this.claim(chunk) + Field.Prospect;
    this.entries[at] += LEARNING * ((wasUseful ? 1 : 0) - this.entries[at]);
  }

  onUnasked(chunk: Chunk): void {
    const at = this.claim(chunk) + Field.Prospect;
    this.entries[at] += FORGETTING * (USUAL_PROSPECT - this.entries[at]);
  }

  /** The file's chunks are in such demand that a copy on the way to their homes might pay. */
  favour(chunk: Chunk): void {
    this.entries[this.claim(chunk) + Field.Term] = TERM;
  }

  /** Whether the Interest is for a favourite, whose term it then shortens. */
  takeFavour(chunk: Chunk): boolean {
    const { entries } = this;
    const file = fileOf(chunk);
    const at = entryOf(file);
    if (entries[at + Field.Term] === 0 || entries[at + Field.File] !== file) return false;
    entries[at + Field.Term]--;
    return true;
  }

  private claim(chunk: Chunk): number {
    const { entries } = this;
    const file = fileOf(chunk);
    const at = entryOf(file);
    if (entries[at + Field.File] !== file) {
      entries[at + Field.File] = file;
      entries[at + Field.Prospect] = USUAL_PROSPECT;
      entries[at + Field.Term] = 0;
    }
    return at;
  }
}
