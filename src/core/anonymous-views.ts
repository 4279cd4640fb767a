import type { Chunk } from './chunk.js';
import { clearHeader } from './header.js';
import type { Header, ViewerPart } from './scheme.js';
import { grown, NONE } from './structures/column.js';
import { RecentKeys } from './structures/recent-keys.js';

/** More views than this at once, and the longest silent ones start afresh. */
const MOST_VIEWS = 1 << 18;

const position = (place: number, index: number): number => (Math.imul(place, 0x01000193) + index) | 0;

/**
 * Runs a scheme's viewer part on requests that do not say which view they belong to. A request
 * continues the view that last got the chunk before it, of the same title and at the same `place`.
 */
export class AnonymousViews {
  private readonly views = new RecentKeys();
  /** Each view's memory, side by side. */
  private memories: Float64Array;

  constructor(
    private readonly part: ViewerPart,
    private readonly fields: number,
  ) {
    this.memories = new Float64Array(8 * fields);
  }

  /** Fills in `header`. Keep `memory` with the request until its Data comes. */
  onInterest(place: number, chunk: Chunk, header: Header, memory: Header): void {
    const { fields, memories } = this;
    const view = this.views.find(chunk.title, position(place, chunk.index));
    if (view === NONE) {
      clearHeader(memory);
    } else {
      for (let i = 0; i < fields; i++) memory[i] = memories[view * fields + i];
      this.views.remove(view);
    }
    this.part.onInterest(chunk, header, memory);
  }

  onData(place: number, chunk: Chunk, header: Header, memory: Header): void {
    this.part.onData(chunk, header, memory);
    const { fields } = this;
    const at = fields * this.views.touch(chunk.title, position(place, chunk.index + 1), MOST_VIEWS);
    if (at + fields > this.memories.length) this.memories = grown(this.memories, at + fields);
    const { memories } = this;
    for (let i = 0; i < fields; i++) memories[at + i] = memory[i];
  }
}
