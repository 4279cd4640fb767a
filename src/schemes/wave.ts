import type { Chunk } from '../core/chunk.js';
import { defineScheme } from '../core/definition.js';
import type { Header, Placement, Replacement, Router, Store } from '../core/scheme.js';
import { Column } from '../core/structures/column.js';
import { RecentKeys } from '../core/structures/recent-keys.js';
import { TitleHeaps } from './title-heaps.js';

const MARKED = 0;

/** Pairs of a title and a face that an origin keeps counters for. A router's limit follows its store. */
const ORIGIN_COUNTERS = 1 << 20;

/** Each rendition is a file of its own to WAVE, whose slides number chunks from 1. */
class Wave implements Placement, Replacement {
  private readonly store: Store;
  /** Stored files, least recently used first, and their chunks, last first. */
  private readonly files = new RecentKeys();
  private readonly chunks = new TitleHeaps();
  /** For each file and downstream face: the last chunk that may be marked, and the last that was. */
  private readonly waves = new RecentKeys();
  private readonly windowEnd = new Column();
  private readonly handedDown = new Column();
  /** For growth at each view: whether a view has used up the window. */
  private readonly spent = new Column();

  constructor(
    private readonly router: Router,
    private readonly base: number,
    private readonly growsAtEachView: boolean,
  ) {
    this.store = router.store;
  }

  onServe(chunk: Chunk, header: Header, face: number): void {
    const { windowEnd, handedDown } = this;
    const wave = this.wave(chunk, face);
    const number = chunk.index + 1;

    if (this.growsAtEachView && number === windowEnd.get(wave) + 1) {
      // Earlier chunks are served below, so this request is all that the node sees of a view's arrival.
      if (this.spent.get(wave) === 1) this.grow(wave);
      this.spent.set(wave, 1 - this.spent.get(wave));
    }

    const wasLost = number <= handedDown.get(wave);
    if (wasLost) this.shrink(wave, number);
    if (wasLost || number <= windowEnd.get(wave)) {
      header[MARKED] = 1;
      handedDown.set(wave, number);
    }

    if (number !== this.lastHeld(chunk)) return;
    if (!this.growsAtEachView) this.grow(wave);
    else if (number === windowEnd.get(wave)) this.spent.set(wave, 1);
  }

  onData(_chunk: Chunk, header: Header): boolean {
    const isMarked = header[MARKED] === 1;
    header[MARKED] = 0;
    return isMarked;
  }

  onHit(_slot: number, chunk: Chunk): void {
    this.files.touch(chunk.title, chunk.rendition, Infinity);
  }

  victim(): number {
    return this.chunks.first(this.files.oldest);
  }

  onInsert(slot: number, chunk: Chunk): void {
    this.chunks.add(this.files.touch(chunk.title, chunk.rendition, Infinity), slot, -chunk.index);
  }

  onRemove(slot: number): void {
    const file = this.chunks.remove(slot);
    if (!this.chunks.has(file)) this.files.remove(file);
  }

  private wave(chunk: Chunk, face: number): number {
    const limit = this.router.isOrigin ? ORIGIN_COUNTERS : 1024 + 4 * this.store.count;
    const wave = this.waves.touch(chunk.title, (face << 10) ^ chunk.rendition, limit);
    if (this.waves.isNew) {
      this.windowEnd.set(wave, 1);
      this.handedDown.set(wave, 0);
      this.spent.set(wave, 0);
    }
    return wave;
  }

  /** The window ends at 1 + base + ... + base^n, and this adds one to n. */
  private grow(wave: number): void {
    this.windowEnd.set(wave, Math.min(this.windowEnd.get(wave) * this.base + 1, 2 ** 31));
  }

  /** Sets n to the whole part of the logarithm of `number`. */
  private shrink(wave: number, number: number): void {
    this.windowEnd.set(wave, 1);
    this.spent.set(wave, 0);
    for (let power = this.base; power <= number; power *= this.base) this.grow(wave);
  }

  private lastHeld(chunk: Chunk): number {
    if (this.router.isOrigin) return this.router.knowledge.catalog.chunks(chunk.title, chunk.rendition);
    return this.store.index(this.chunks.first(this.files.find(chunk.title, chunk.rendition))) + 1;
  }
}

export const wave = defineScheme({
  name: 'wave',
  summary: 'Each view lets exponentially more of a title be cached, one hop nearer to the viewers',
  source:
    'Cho, Lee, Park, Kwon, Choi and Pack, "WAVE: Popularity-based and Collaborative In-network Caching for Content-Oriented Networks"',
  params: {
    base: { default: 2, min: 2, max: 1024, whole: true, about: 'the factor by which the window grows' },
    grow: {
      default: 'last-chunk',
      choices: ['last-chunk', 'each-view'],
      about: 'when the window grows; each-view suits viewers who leave early',
    },
  },
  // Only an origin reads it, for the length of its own titles.
  needs: ['catalog'],
  fields: ['marked'],
  create: (router, { base, grow }) => new Wave(router, base, grow === 'each-view'),
});

/** Whoever has chosen the growth needs no telling. */
export function* waveAdvice(given: Record<string, unknown>, viewersLeaveEarly: boolean): Generator<string> {
  if (given.grow === undefined && viewersLeaveEarly)
    yield 'wave as published grows only when a viewer reaches the end of a title, so it stores little where viewers leave early; --set wave.grow=each-view suits them better';
}
