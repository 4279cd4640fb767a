import type { Chunk } from '../../core/chunk.js';
import { range } from '../../core/lists.js';
import type { Header, Placement, Router, Store } from '../../core/scheme.js';
import { Column, NONE } from '../../core/structures/column.js';
import { KeyTable } from '../../core/structures/key-table.js';
import { RecentKeys } from '../../core/structures/recent-keys.js';
import type { RankBy } from './ranking.js';

/** Set on an Interest by a router that will store the answer. */
const CLAIMED = 2;

/** The weight of a count after each period. */
const AGEING = 0.9;

/**
 * Ranks the chunks that reach this router by their counted requests, and stores the top. Routers
 * below have taken theirs out of the stream, so that is this level's band of the whole ranking.
 */
export class MeasuredRanks implements Placement {
  private readonly store: Store;
  private readonly chunks = new RecentKeys();
  private readonly ids = new Column();
  private readonly titles = new Column();
  private readonly renditions = new Column();
  private readonly indexes = new Column();
  private readonly weights = new Column();
  private readonly counts = new Column();
  private readonly isChosen = new Column();
  /** The room that the last ranking left, which goes to whatever comes. */
  private readonly spare = new Float64Array(1);

  private isIdle = true;

  constructor(
    router: Router,
    private readonly by: RankBy,
    period: number,
  ) {
    this.store = router.store;
    this.spare[0] = router.store.capacity;
    if (!router.isOrigin) router.every(period, () => this.refresh());
  }

  onInterest(chunk: Chunk, header: Header): void {
    if (this.store.capacity === 0) return;
    const entry = this.chunks.touch(chunk.id, 0, 32_768 + 16 * this.store.count);
    this.isIdle = false;
    if (this.chunks.isNew) this.describe(entry, chunk);
    if (header[CLAIMED] === 1) {
      // What a router below keeps will not be asked for here again, however often it was before.
      this.counts.set(entry, 0);
      return;
    }
    this.counts.add(entry, 1);
    if (this.isChosen.get(entry) === 0 && this.spare[0] > 0 && this.weights.get(entry) <= this.spare[0]) {
      this.isChosen.set(entry, 1);
      this.spare[0] -= this.weights.get(entry);
    }
    header[CLAIMED] = this.isChosen.get(entry);
  }

  onData(chunk: Chunk): boolean {
    const entry = this.chunks.find(chunk.id);
    if (entry === NONE) return false;
    // On a live router an Interest need not have told its chunk's size.
    const surplus = this.store.weigh(chunk) - this.weights.get(entry);
    this.weights.add(entry, surplus);
    this.spare[0] -= surplus * this.isChosen.get(entry);
    return this.isChosen.get(entry) === 1;
  }

  private describe(entry: number, chunk: Chunk): void {
    this.ids.set(entry, chunk.id);
    this.titles.set(entry, chunk.title);
    this.renditions.set(entry, chunk.rendition);
    this.indexes.set(entry, chunk.index);
    this.weights.set(entry, this.store.weigh(chunk));
    this.counts.set(entry, 0);
    this.isChosen.set(entry, 0);
  }

  /** Entries are never removed but to be refilled, so they fill the slots from 0. */
  private refresh(): void {
    // Nothing would change, and a trace may be silent for thousands of periods.
    if (this.isIdle) return;
    this.isIdle = true;
    const { store, counts, titles, indexes } = this;
    const entries = range(this.chunks.size);
    const scores = this.by === 'chunk' ? counts : this.titleCounts(entries);
    entries.sort(
      (a, b) => scores.get(b) - scores.get(a) || titles.get(a) - titles.get(b) || indexes.get(a) - indexes.get(b),
    );
    let room = store.capacity;
    for (const entry of entries) {
      const fits = this.weights.get(entry) <= room;
      if (fits) room -= this.weights.get(entry);
      const slot = fits || this.isChosen.get(entry) === 0 ? NONE : store.find(this.ids.get(entry) | 0);
      if (slot !== NONE) store.evict(slot);
      this.isChosen.set(entry, Number(fits));
      counts.set(entry, counts.get(entry) * AGEING);
    }
    this.spare[0] = room;
  }

  /** Gives each chunk that is still asked for here the highest count in its rendition, which is that of its views. */
  private titleCounts(entries: number[]): Column {
    const renditions = new KeyTable();
    const [highest, scores] = [new Column(), new Column()];
    const slots = entries.map((entry) => {
      const [title, rendition] = [this.titles.get(entry) | 0, this.renditions.get(entry) | 0];
      const found = renditions.find(title, rendition);
      const slot = found === NONE ? renditions.add(title, rendition) : found;
      highest.set(slot, Math.max(highest.get(slot), this.counts.get(entry)));
      return slot;
    });
    for (const entry of entries) scores.set(entry, this.counts.get(entry) > 0 ? highest.get(slots[entry]) : 0);
    return scores;
  }
}
