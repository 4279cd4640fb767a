import { type Chunk, ChunkBuffer } from '../../core/chunk.js';
import { FRACTION } from '../../core/layout.js';
import type { Router, Store } from '../../core/scheme.js';
import { NONE, Records } from '../../core/structures/column.js';
import { SlotList } from '../../core/structures/slot-list.js';
import { Appraisals, type Appraiser } from '../sessions/appraisals.js';
import { gradeOf } from '../sessions/grades.js';
import type { Audience } from './audience.js';
import { Forecast, HORIZONS } from './forecast.js';
import type { Signals } from './signals.js';

/** A chunk must be worth this many times its victim. A swap of equals gains nothing, and misleads the routers above. */
const MARGIN = 1.1;
/** A young router reviews a stored chunk at each request, and slows until it reviews one in this many. */
const LONGEST_PERIOD = 24;
const SLOWING = 10;
/** Chunks whose horizon is running out are looked for once in this many requests. */
const DUE_PERIOD = 4;
/** A chunk that is worth this many of the cheapest in the long run needs no early review. */
const SAFE = 3;
/** A chunk that is worth less than this share of the cheapest is far from being admitted. */
const HOPELESS = 0.9;

// For each slot.
/** The sources that have its chunk below, as far as their Interests have shown. */
const COPIES = 0;
/** The horizon on which its worth rests, if that is not the longest; or 0. */
const HORIZON = 1;
/** The turn at which it was valued. */
const VALUED = 2;

export interface Stakes {
  /** What a hit on the chunk saves, for each unit of room that it takes. */
  readonly gain: number;
  /** The sources whose Interests for the chunk do not come this way. */
  readonly bypassers: number;
  /** Sets both. */
  assess(chunk: Chunk): void;
}

/** Orders a store's chunks by their worth, and says whether another is worth more. */
export class Ranking implements Appraiser {
  readonly forecast: Forecast;
  /** Of the chunk that was last asked for and valued: its density over the worth of the cheapest chunk. */
  demand = FRACTION;
  /** Whether the model has stopped changing quickly, so that valuations can be spared. */
  isSettled = false;
  /** Whether the chunk that `wants` last valued owes most of its worth to a viewer in sight. */
  isForFollower = false;
  private readonly store: Store;
  private readonly appraisals = new Appraisals(this);
  private readonly slots = new Records(3);
  /** For each short horizon: the chunks that are kept for a request within it, in the order of their valuation. */
  private readonly shortLived = HORIZONS.map(() => new SlotList());
  private readonly stored = new ChunkBuffer();
  private untilReview = 0;
  /** The worth of the cheapest chunk, smoothed. */
  private price = FRACTION;
  // Of the chunk that was last valued, and of the last that was wanted.
  private value = FRACTION;
  private horizon = 0;
  private wantedValue = FRACTION;
  private wantedHorizon = 0;
  private wantedCopies = 0;

  constructor(
    router: Router,
    private readonly signals: Signals,
    private readonly stakes: Stakes,
  ) {
    this.store = router.store;
    this.forecast = new Forecast(signals, router.random);
  }

  /** Whether the chunk that `wants` has just refused was far from being admitted. */
  get isHopeless(): boolean {
    return this.wantedValue < HOPELESS * this.price;
  }

  /** Worth drifts, so before a request a few chunks are valued afresh: those whose horizon is running out, and others in turn. */
  review(): void {
    if (this.signals.traffic.turn % DUE_PERIOD === 0) this.reviewShortLived();
    if (--this.untilReview > 0 || this.store.count === 0) return;
    const { maturity } = this.forecast;
    this.isSettled ||= maturity >= 1;
    this.untilReview = Math.min(LONGEST_PERIOD, 1 + SLOWING * maturity * maturity * maturity) | 0;
    this.appraisals.review();
  }

  /** The chunk in hand, in `slot`, was asked for by `source`. */
  onHit(slot: number, chunk: Chunk, source: number, covered: number): void {
    // Whatever copy the asker's route had is gone, or the Interest would not have come.
    const copies = (this.slots.get(slot, COPIES) & ~(1 << source)) | covered;
    this.slots.set(slot, COPIES, copies);
    this.appraise(chunk, this.signals.audience, copies);
    this.demand = this.forecast.density / this.price;
    this.file(slot, this.horizon);
    this.appraisals.update(slot, this.value);
  }

  /** Whether the chunk in hand should be stored. */
  wants(chunk: Chunk, audience: Audience | undefined, covered: number): boolean {
    const { store } = this;
    this.appraise(chunk, audience, covered);
    this.demand = this.forecast.density / this.price;
    this.wantedValue = this.value;
    this.wantedHorizon = this.horizon;
    this.wantedCopies = covered;
    this.isForFollower = this.signals.followed > 2 * this.signals.newcomers;
    return store.fits(chunk) || (store.count > 0 && this.appraisals.hasBelow(gradeOf(this.wantedValue / MARGIN)));
  }

  /** The chunk that was last wanted has been stored. */
  add(slot: number): void {
    this.slots.reserve(slot);
    this.slots.set(slot, COPIES, this.wantedCopies);
    this.file(slot, this.wantedHorizon);
    this.appraisals.add(slot, this.wantedValue);
  }

  remove(slot: number): void {
    this.file(slot, 0);
    this.appraisals.remove(slot);
  }

  victim(): number {
    const slot = this.appraisals.cheapest();
    this.price += (this.appraisals.lowestWorth - this.price) / 16;
    return slot;
  }

  worth(slot: number): number {
    const { store, stored } = this;
    stored.id = store.id(slot);
    stored.title = store.title(slot);
    stored.rendition = store.rendition(slot);
    stored.index = store.index(slot);
    stored.size = store.size(slot);
    this.appraise(stored, this.signals.recall(stored), this.slots.get(slot, COPIES));
    this.file(slot, this.horizon);
    return this.value;
  }

  private reviewShortLived(): void {
    const { traffic } = this.signals;
    for (let horizon = 1; horizon < HORIZONS.length; horizon++) {
      const list = this.shortLived[horizon];
      for (let left = DUE_PERIOD, slot = list.first; left > 0 && slot !== NONE; left--, slot = list.first) {
        if (traffic.roundsSince(this.slots.get(slot, VALUED)) < HORIZONS[horizon] / 2) break;
        this.appraisals.update(slot, this.worth(slot));
      }
    }
  }

  /** Sets `value` and `horizon` for the chunk in hand. */
  private appraise(chunk: Chunk, audience: Audience | undefined, covered: number): void {
    const { forecast, stakes } = this;
    stakes.assess(chunk);
    this.signals.makeGuess(chunk, audience, covered, stakes.bypassers);
    const { gain } = stakes;
    forecast.threshold = this.price / gain;
    forecast.value(chunk, audience);
    const lasts = this.isSettled && forecast.lasting * gain > SAFE * this.price;
    this.horizon = lasts ? 0 : forecast.horizon;
    this.value = gain * (lasts ? forecast.lasting : forecast.density);
  }

  /** Notes that a stored chunk has been valued. */
  private file(slot: number, horizon: number): void {
    const before = this.slots.get(slot, HORIZON);
    if (before > 0) this.shortLived[before].remove(slot);
    if (horizon > 0) this.shortLived[horizon].push(slot);
    this.slots.set(slot, HORIZON, horizon);
    this.slots.set(slot, VALUED, this.signals.traffic.turn);
  }
}
