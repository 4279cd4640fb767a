import type { Chunk } from '../../core/chunk.js';
import { FRACTION } from '../../core/layout.js';
import type { Router, Store } from '../../core/scheme.js';
import { Clock } from '../sessions/clock.js';
import { Pace } from '../sessions/pace.js';

/** In rounds: how long the longest counts remember. */
export const LONG_MEMORY = 256;
/** A smaller store has rounds of this length all the same. */
const SHORTEST_ROUND = 8;
/** The requests over which the load is averaged, and the steps after which the usual pace is half forgotten. */
const RECENT = 256;

/**
 * A router's traffic as a whole. Time is counted in rounds, each of as many requests as the store has room
 * for chunks. So it stands still at night, and means the same in a store of any size.
 */
export class Traffic extends Clock {
  requests = 0;
  /** The number of the latest request, which wraps round at 30 bits. */
  turn = 0;
  /** The requests in a round, and the inverse. */
  round = FRACTION;
  roundsPerRequest = FRACTION;
  /** The rounds so far and the viewers who have arrived, both faded as long counts are. */
  elapsed = FRACTION;
  arrivals = FRACTION;
  /** Of all viewers, for files that have shown no pace of their own. */
  readonly pace = new Pace();
  private secondsPerRequest = FRACTION;
  private latest = FRACTION;
  private steps = 0;
  private readonly store: Store;

  constructor(router: Router) {
    super(router);
    this.store = router.store;
    this.elapsed = this.arrivals = this.latest = 0;
  }

  /** While somebody is watching. */
  get roundsPerSecond(): number {
    return this.roundsPerRequest / this.secondsPerRequest;
  }

  onRequest(chunk: Chunk): void {
    this.tick();
    if (this.requests++ < RECENT || (this.turn & 63) === 0) this.measureRound(chunk);
    this.turn = (this.turn + 1) & 0x3fffffff;
    const left = 1 - this.roundsPerRequest / LONG_MEMORY;
    this.elapsed = this.elapsed * left + this.roundsPerRequest;
    this.arrivals *= left;
    const seconds = Math.min(this.now - this.latest, 4 * this.pace.silence);
    this.latest = this.now;
    this.secondsPerRequest += (seconds - this.secondsPerRequest) / Math.min(this.requests, RECENT);
  }

  /** A viewer has moved on. */
  onStep(chunks: number, seconds: number): void {
    this.pace.step(chunks, seconds);
    if (++this.steps < RECENT) return;
    this.steps = 0;
    this.pace.fade(1 / 2);
  }

  roundsSince(turn: number): number {
    return ((this.turn - (turn & 0x3fffffff)) & 0x3fffffff) * this.roundsPerRequest;
  }

  private measureRound(chunk: Chunk): void {
    const { capacity, count, used } = this.store;
    const meanWeight = (used + Math.max(1, this.store.weigh(chunk))) / (count + 1);
    this.round = Math.max(SHORTEST_ROUND, capacity / meanWeight);
    this.roundsPerRequest = 1 / this.round;
  }
}
