import type { Chunk } from '../core/chunk.js';
import { defineReplacement } from '../core/definition.js';
import type { Replacement, Router, Store } from '../core/scheme.js';
import { grown, NONE } from '../core/structures/column.js';
import { KeyTable } from '../core/structures/key-table.js';
import { Queue } from '../core/structures/queue.js';
import { CountOrder } from './count-order.js';
import { TitleHeaps } from './title-heaps.js';

/** Bounds the window's memory where requests are very dense or carry no time. */
const MOST_REQUESTS = 1 << 20;

class Ppcsa implements Replacement {
  private readonly store: Store;
  /** The titles that are stored or were asked for within the window. The tables below are by their slots. */
  private readonly titles = new KeyTable();
  private requests = new Int32Array(8);
  private stored = new Float64Array(8);
  private readonly chunks = new TitleHeaps();
  /** Stored titles by their requests. */
  private readonly leastAsked = new CountOrder();
  private readonly windowTimes = new Queue();
  private readonly windowTitles = new Queue();
  /** The title for whose chunk room is being made, or NONE. */
  private incoming = NONE;

  constructor(
    private readonly router: Router,
    private readonly window: number,
  ) {
    this.store = router.store;
  }

  onHit(_slot: number, chunk: Chunk): void {
    this.onMiss(chunk);
  }

  onMiss(chunk: Chunk): void {
    if (this.hasExpired) this.slide();
    const title = this.enter(chunk.title);
    this.windowTimes.push(this.router.now);
    this.windowTitles.push(title);
    this.count(title, 1);
  }

  admit(chunk: Chunk): boolean {
    const isFull = !this.store.fits(chunk);
    if (isFull && this.hasExpired) this.slide();
    const title = this.enter(chunk.title);
    this.incoming = title;
    if (isFull && this.excess(title) > 0) {
      // Two leave for the one that comes, which frees a place for another title.
      for (let i = 0; i < 2 && this.chunks.has(title); i++) this.store.evict(this.chunks.first(title));
    }
    return true;
  }

  victim(): number {
    const { chunks, incoming: own } = this;
    const other = this.excess(own) >= 0 && chunks.has(own) ? NONE : this.leastAsked.firstBut(own);
    return chunks.first(other === NONE ? own : other);
  }

  onInsert(slot: number, chunk: Chunk): void {
    const title = this.incoming;
    this.incoming = NONE;
    if (!this.chunks.has(title)) this.leastAsked.add(title, this.requests[title]);
    this.chunks.add(title, slot, chunk.index);
    this.stored[title] += this.store.weigh(chunk);
  }

  onRemove(slot: number): void {
    const title = this.chunks.remove(slot);
    this.stored[title] -= this.store.weight(slot);
    if (this.chunks.has(title)) return;
    this.leastAsked.remove(title, this.requests[title]);
    if (this.requests[title] === 0 && title !== this.incoming) this.titles.remove(title);
  }

  /** Has the sign of the title's share of the store minus its share of the requests. Whole numbers, so that equal is equal. */
  private excess(title: number): number {
    return this.stored[title] * this.windowTimes.length - this.requests[title] * this.store.capacity;
  }

  private enter(title: number): number {
    const slot = this.titles.find(title);
    return slot === NONE ? this.begin(title) : slot;
  }

  private begin(title: number): number {
    const slot = this.titles.add(title);
    if (slot === this.requests.length) {
      this.requests = grown(this.requests, slot + 1);
      this.stored = grown(this.stored, slot + 1);
    }
    return slot;
  }

  private count(title: number, change: number): void {
    const before = this.requests[title];
    this.requests[title] = before + change;
    if (this.chunks.has(title)) {
      this.leastAsked.remove(title, before);
      this.leastAsked.add(title, before + change);
    } else if (before + change === 0) {
      this.titles.remove(title);
    }
  }

  private get hasExpired(): boolean {
    const times = this.windowTimes;
    return times.length > 0 && (times.first <= this.router.now - this.window || times.length >= MOST_REQUESTS);
  }

  private slide(): void {
    do {
      this.windowTimes.shift();
      this.count(this.windowTitles.shift() | 0, -1);
    } while (this.hasExpired);
  }
}

export const ppcsa = defineReplacement({
  name: 'ppcsa',
  summary: 'Gives each title a share of the store equal to its share of the requests, and evicts its earliest chunks',
  source:
    'Li, Nakazato, Detti and Blefari Melazzi, "Popularity Proportional Cache Size Allocation Policy for Video Delivery on CCN"',
  params: { window: { default: '1s', unit: 'time', about: 'how far back requests are counted' } },
  create: (router, { window }) => new Ppcsa(router, window),
});
