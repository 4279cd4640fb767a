import { FRACTION } from '../../core/layout.js';
import { mix } from '../../core/random.js';
import { NONE } from '../../core/structures/column.js';
import { Pace } from '../sessions/pace.js';
import { Playheads, REACH } from '../sessions/playheads.js';
import type { Traffic } from './traffic.js';

/** A viewer may be silent this many times as long as usual before doubt sets in, and before it has left. */
const GRACE = 2;
const PATIENCE = 8;
/** A step counts as at most this many usual silences, so that a pause does not spoil the pace. */
const LONGEST_STEP = 4;
/** An announced time may be wrong by about this share of the wait. */
const SLACK = 0.125;
/** The requests that it takes to tell whether they follow an order. If they do not, one in this many is followed. */
const FEW = 16;
/** After this many requests the evidence is halved. */
const MEMORY = 4096;
/** After this many, one step in four is enough to tell the pace. */
const WELL_KNOWN = 1024;
const MOST_FOLLOWERS = 32;

/** A viewer who is on the way to a chunk. */
export class Follower {
  /** In chunks: how far it has to go, and how far it has come without a break. */
  distance = 0;
  run = 0;
  /** In seconds. */
  wait = FRACTION;
  /** That it is still watching. */
  chance = FRACTION;
}

/** The viewers of one file, which is one rendition of a title. */
export class Audience {
  title = 0;
  rendition = 0;
  /** Those so far, halved now and then. */
  requests = 0;
  readonly playheads = new Playheads();
  /** Whether most requests carry on where an earlier one left off, as those of viewers do. */
  isWatched = false;
  /** Whether the latest request or announcement was of a viewer who had not been seen. */
  isArrival = false;
  /** The lowest and highest index asked for. */
  first = 0;
  last = 0;
  /** The latest request's index, or NONE, and its turn. */
  latest = NONE;
  latestTurn = 0;
  /** Seconds for each chunk, or 0 if that is not known. */
  pace = FRACTION;
  /** The face by which its Data comes, or NONE. */
  face = NONE;
  /** Its share of the arrivals at the routers above, or 0. */
  shareAbove = FRACTION;
  /** The long count of its arrivals here, when that was last read, and at least 1. */
  arrivals = FRACTION;
  private silence = FRACTION;
  private readonly steps = new Pace();
  private inOrder = 0;
  private untilSweep = 0;
  private swept = FRACTION;

  constructor(private readonly traffic: Traffic) {
    this.reset();
  }

  reset(): void {
    this.playheads.count = this.requests = this.inOrder = this.untilSweep = 0;
    this.first = this.last = this.pace = this.shareAbove = 0;
    this.latest = this.face = NONE;
    this.arrivals = 1;
    this.isWatched = true;
    this.silence = Infinity;
    this.steps.fade(0);
  }

  /** The chunks that a viewer plays without a break. */
  get meanRun(): number {
    return this.requests / (this.requests - this.inOrder + 1);
  }

  /**
   * Returns the place of the request's playhead, or NONE. `ahead` is how far the viewer is past the place at which it
   * was announced. A `run` above 0 says that it has played so many chunks in a row, though not all of them came here.
   */
  onRequest(index: number, source: number, ahead: number, run: number): number {
    const { playheads, traffic } = this;
    const expected = index - ahead;
    if (--this.untilSweep < 0) this.sweep();
    let place = playheads.asker(expected, run || (this.isWatched ? REACH : 1), source, traffic.now);
    if (run > 0) this.inOrder++;
    if (place !== NONE && !this.carriesOn(place, index, expected, run)) place = NONE;
    this.isArrival = place === NONE;
    this.requests++;
    if (place === NONE) {
      const isProbe = this.requests < FEW / 2 || this.requests % FEW === 0 || index === this.latest + 1;
      if (this.isWatched || isProbe) place = playheads.add(source, index);
    }
    this.isWatched = 2 * this.inOrder + 2 > this.requests;
    // An audience begins with a file's second chunk, so the first is taken as seen.
    if (this.latest === NONE || index < this.first) this.first = index === 1 ? 0 : index;
    if (index > this.last) this.last = index;
    this.latest = index;
    this.latestTurn = traffic.turn;
    return place === NONE ? NONE : playheads.move(place, index, traffic.now, 0);
  }

  /** The viewer at `was` is served below up to `until`, which it reaches at `time`. Returns its place, or NONE. */
  onAnnouncement(was: number, until: number, time: number, source: number): number {
    const { now } = this.traffic;
    if (--this.untilSweep < 0) this.sweep();
    const known = this.playheads.asker(was + 1, 1, source, now);
    this.isArrival = known === NONE;
    const place = known === NONE ? this.playheads.add(source, until) : known;
    return place === NONE ? NONE : this.playheads.move(place, until, time, 1e-9 + (time - now) * SLACK);
  }

  /**
   * Looks for the viewer with the best chance, for its wait, of asking for `index`. The sources in `covered` do not
   * count, since they will find the chunk below. `hint` may be the place of a playhead at `index`.
   */
  findFollower(index: number, hint: number, covered: number, found: Follower): boolean {
    const { playheads, pace } = this;
    if (!this.isWatched || pace === 0) return false;
    const nearest = playheads.behind(index, hint);
    let best = 0;
    for (let place = nearest; place >= 0 && place > nearest - MOST_FOLLOWERS; place--) {
      const distance = index - playheads.index(place);
      const travel = distance * pace;
      if (travel * best >= 1) break;
      if ((covered >> playheads.source(place)) & 1) continue;
      const due = playheads.time(place) - this.traffic.now;
      const late = Math.max(0, -due / (this.silence + playheads.slack(place)) - GRACE);
      const chance = 1 / (1 + late * late);
      // One who is late may well stay away as long again.
      const wait = due > 0 || late > 0 ? travel + Math.abs(due) : travel;
      if (chance <= best * wait) continue;
      best = chance / wait;
      found.distance = distance;
      found.run = playheads.run(place);
      found.wait = wait;
      found.chance = chance;
    }
    return best > 0;
  }

  /** Whether a request is the next step of the playhead at `place`. If so, it teaches the pace. */
  private carriesOn(place: number, index: number, expected: number, run: number): boolean {
    const { playheads, traffic } = this;
    const chunks = expected - playheads.index(place);
    const wasSeen = playheads.slack(place) === 0;
    const seconds = Math.min(traffic.now - playheads.time(place), LONGEST_STEP * this.silence);
    const isLate = seconds > GRACE * this.silence;
    // Where viewers seek, many a request only happens to land near where another viewer stopped.
    if (wasSeen && isLate && chunks > 1 && run === 0) return false;
    if (chunks === 1 && run === 0) this.inOrder++;
    const isSampled = this.requests < WELL_KNOWN || (mix(this.requests) & 3) === 0;
    if (wasSeen && expected === index && isSampled) {
      this.steps.step(chunks, seconds);
      if (this.isWatched) traffic.onStep(chunks, seconds);
      if (isLate || this.requests < FEW) this.measurePace();
    }
    return true;
  }

  private measurePace(): void {
    const steps = this.steps.isKnown ? this.steps : this.traffic.pace;
    this.pace = steps.mean;
    this.silence = steps.silence;
  }

  private sweep(): void {
    const { now } = this.traffic;
    this.measurePace();
    if (this.isWatched && this.pace > 0) this.playheads.expire(now - PATIENCE * this.silence);
    // Left long enough among requests in no order, any playhead would be moved on by chance.
    else if (this.requests > 2 * FEW || this.playheads.count > FEW) this.playheads.expire(this.swept);
    this.swept = now;
    this.untilSweep = this.isWatched ? FEW : 4 * FEW;
    if (this.requests < MEMORY) return;
    this.requests >>= 1;
    this.inOrder >>= 1;
    this.steps.fade(1 / 2);
  }
}
