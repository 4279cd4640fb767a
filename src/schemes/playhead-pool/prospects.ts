import type { Chunk } from '../../core/chunk.js';
import { Column, NONE } from '../../core/structures/column.js';
import { RecentKeys } from '../../core/structures/recent-keys.js';

/** The prospect of a file of which nothing is known. */
const USUAL_PROSPECT = 0.5;
const MOST_FILES = 4096;
/** How far a prospect moves towards each outcome, and back towards the usual while its homes go unasked. */
const LEARNING = 0.5;
const FORGETTING = 0.04;

/** For the files that a router's own viewers play: the chance that a chunk's home has it, or will keep it. */
export class Prospects {
  private readonly files = new RecentKeys();
  private readonly chances = new Column();

  of({ title, rendition }: Chunk): number {
    const slot = this.files.find(title, rendition);
    return slot === NONE ? USUAL_PROSPECT : this.chances.get(slot);
  }

  onOutcome(chunk: Chunk, wasUseful: boolean): void {
    this.move(chunk, wasUseful ? 1 : 0, LEARNING);
  }

  onUnasked(chunk: Chunk): void {
    this.move(chunk, USUAL_PROSPECT, FORGETTING);
  }

  private move({ title, rendition }: Chunk, towards: number, share: number): void {
    const slot = this.files.touch(title, rendition, MOST_FILES);
    const chance = this.files.isNew ? USUAL_PROSPECT : this.chances.get(slot);
    this.chances.set(slot, chance + share * (towards - chance));
  }
}
