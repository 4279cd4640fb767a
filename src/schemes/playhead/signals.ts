import type { Chunk } from '../../core/chunk.js';
import { FRACTION } from '../../core/layout.js';
import type { Router, Store } from '../../core/scheme.js';
import { NONE } from '../../core/structures/column.js';
import { Files } from '../sessions/files.js';
import { Audience, Follower } from './audience.js';
import { exponent, log2 } from './logarithm.js';
import { Sources } from './sources.js';
import { keyOf, Tallies } from './tallies.js';
import { Traffic } from './traffic.js';

/** What the model is told of a chunk, scaled to lie within a few units of 0. Those before `One` are logarithms. */
enum Signal {
  // The chunk's own requests, and the arrivals of viewers at its file.
  LongCount = 0,
  MediumCount = 1,
  ShortCount = 2,
  LongArrivals = 3,
  MediumArrivals = 4,
  ShortArrivals = 5,
  Age = 6,
  ArrivalAge = 7,
  /** The requests that viewers yet to come are expected to bring. */
  Newcomers = 8,
  Size = 9,
  FromStart = 10,
  // The file's latest request, and how closely the chunk lies ahead of it or behind it.
  FileAge = 11,
  JustAhead = 12,
  JustBehind = 13,
  /** From the last chunk asked for: the end of a film, or the edge of a live stream. */
  FromEnd = 14,
  // The best follower: what it adds to the newcomers, and how far it can be trusted.
  FollowerGain = 15,
  FollowerRun = 16,
  FollowerDistance = 17,
  One = 18,
  FollowerChance = 19,
  /** The shares of the sources that have a copy below, and that ask elsewhere. */
  Covered = 20,
  Bypassed = 21,
  Unordered = 22,
}
export const SIGNALS = 23;

/** In chunks: greater distances all count the same. */
const FAR = 256;
/** The audiences that are found without a search. */
const RECENT_FILES = 64;
/** A router follows the viewers of this many files, and of one more for each chunk that it holds. */
const FEWEST_FILES = 256;
/** Added to counts and ages, which may be 0. */
const LEAST_COUNT = 0.1;
const LEAST_AGE = 0.016;
/** Chunks that are counted at all have had more than their share of luck. */
const DISCOUNT = 0.7;
/** The share of requests that come although there is a copy below, which may be evicted. */
const LEAKAGE = 0.05;
/** A file's share of the arrivals above counts as much as this many arrivals here. */
const PRIOR_ARRIVALS = 16;
/** However small that share is said to be, it leaves this much of a count. */
const LEAST_LUCK = 0.05;

const joined = (hash: number, part: number): number => Math.imul(hash + part, 0x9e3779b1);

const recentPlace = (title: number, rendition: number): number => (title + 23 * rendition) & (RECENT_FILES - 1);

/** All that a router has seen of its requests, and what that says of any one chunk. */
export class Signals {
  readonly traffic: Traffic;
  readonly sources = new Sources();
  /** Of the latest request: its file's audience, if it has one, and there the place of its playhead, or NONE. */
  audience: Audience | undefined = undefined;
  place = NONE;
  /** Of the chunk in hand: the logarithm of its hits for each round that it is kept, if viewers are steady. */
  guess = FRACTION;
  /** The parts of that density that its best follower and future viewers bring. */
  followed = FRACTION;
  newcomers = FRACTION;
  readonly values = new Float32Array(SIGNALS);

  private readonly store: Store;
  private readonly audiences: Files<Audience>;
  private readonly recent: (Audience | undefined)[] = new Array(RECENT_FILES).fill(undefined);
  private readonly requests: Tallies;
  /** While every object has one chunk, arrivals are requests, and one table does for both. */
  private arrivals: Tallies;
  private readonly follower = new Follower();
  private bypassers = 0;
  private open = FRACTION;
  /** The arrivals at files that had news from above: as counted here, and as the news made them out. */
  private counted = FRACTION;
  private reported = FRACTION;
  private correction = FRACTION;

  constructor(router: Router) {
    this.store = router.store;
    this.traffic = new Traffic(router);
    this.audiences = new Files(() => new Audience(this.traffic));
    this.requests = new Tallies(this.traffic);
    this.arrivals = this.requests;
  }

  /** The chunks that the latest request's viewer has played without a break. */
  get run(): number {
    const { audience, place } = this;
    return place !== NONE && audience?.isWatched ? audience.playheads.run(place) : 0;
  }

  /** False if no example can be waiting for the latest request's chunk. */
  get mayBeAwaited(): boolean {
    return this.requests.wasMarked;
  }

  /** An example waits for the chunk. */
  markAwaited({ title, rendition, index }: Chunk): void {
    this.requests.mark(keyOf(title, rendition, index));
  }

  find(title: number, rendition: number): Audience | undefined {
    const recent = this.recent[recentPlace(title, rendition)];
    return recent?.title === title && recent.rendition === rendition ? recent : this.audiences.find(title, rendition);
  }

  /** The file's audience, which is begun if need be. */
  follow(title: number, rendition: number): Audience {
    const recent = this.recent[recentPlace(title, rendition)];
    // Now and then even a recent one is touched, so that it is not forgotten.
    const isRecent = recent?.title === title && recent.rendition === rendition && recent.requests % 16 !== 0;
    return isRecent ? recent : this.touch(title, rendition);
  }

  /** Takes the chunk in hand. The other arguments are for its audience. */
  onRequest(chunk: Chunk, source: number, ahead: number, run: number): void {
    const key = keyOf(chunk.title, chunk.rendition, chunk.index);
    this.requests.prefetch(key);
    this.track(chunk, source, ahead, run);
    if (this.arrivals !== this.requests) this.requests.add(key);
  }

  /** Follows the request's viewer, and does not count the request for its chunk. */
  track({ title, rendition, index }: Chunk, source: number, ahead: number, run: number): void {
    // Objects of one chunk need no audience.
    const audience = index > 0 ? this.follow(title, rendition) : this.find(title, rendition);
    const wasCounted =
      index === 1 && audience?.latest === NONE && this.arrivals.read(keyOf(title, rendition, 0)) !== NONE;
    this.audience = audience;
    this.place = audience === undefined ? NONE : audience.onRequest(index, source, ahead, run);
    if (audience === undefined || (audience.isArrival && !wasCounted)) this.onArrival(title, rendition, audience);
  }

  onArrival(title: number, rendition: number, audience: Audience | undefined): void {
    this.arrivals.add(keyOf(title, rendition, 0));
    this.traffic.arrivals++;
    if (audience !== undefined) audience.arrivals = this.arrivals.long;
  }

  /** Takes in hand a chunk other than the latest request's, and returns its audience. */
  recall({ title, rendition, index }: Chunk): Audience | undefined {
    this.requests.read(keyOf(title, rendition, index));
    return this.arrivals === this.requests ? undefined : this.find(title, rendition);
  }

  /** Hears of a file's share of the arrivals above, unless that is 0. Returns the share to pass down. */
  exchangeShare({ title, rendition }: Chunk, audience: Audience, above: number): number {
    const { arrivals, traffic } = this;
    arrivals.read(keyOf(title, rendition, 0));
    if (above === 0) return arrivals.long / (traffic.arrivals + 1);
    audience.shareAbove = above;
    this.counted += (arrivals.long - this.counted) / 256;
    this.reported += (above * traffic.arrivals - this.reported) / 256;
    this.correction = Math.min(1, this.counted / this.reported);
    audience.arrivals = Math.max(1, arrivals.long);
    return above;
  }

  /** Sets `guess` for the chunk in hand. `covered` are the sources that will find it below, and `bypassers` never ask here. */
  makeGuess(chunk: Chunk, audience: Audience | undefined, covered: number, bypassers: number): void {
    const { index } = chunk;
    const { traffic, follower } = this;
    let count = this.requests.long + LEAST_COUNT;
    let notice = 0;
    if (audience?.isWatched) {
      if (audience.shareAbove > 0) count *= this.luck(audience);
      // A newcomer has first to arrive, and will then be in sight for a while before it gets here.
      const way = Math.min(Math.max(0, index - audience.first), audience.meanRun);
      notice = way * audience.pace * traffic.roundsPerSecond;
    } else if (audience !== undefined) {
      this.arrivals.read(keyOf(chunk.title, chunk.rendition, 0));
      // A chunk's own few requests are noisy, and its file's may not hold for it: each gets half the say.
      count = Math.sqrt(count * (this.arrivals.long / (audience.last - audience.first + 1) + LEAST_COUNT));
    }
    this.bypassers = bypassers;
    this.open = this.sources.shareOutside(covered);
    const views = DISCOUNT * (this.open + LEAKAGE) * count;
    this.newcomers = views / (traffic.elapsed + 1 + views * notice);
    const hint = audience === this.audience ? this.place : NONE;
    const isFollowed = audience?.findFollower(index, hint, covered | bypassers, follower) === true;
    this.followed = isFollowed ? follower.chance / (follower.wait * traffic.roundsPerSecond) : 0;
    this.guess = log2(this.newcomers + this.followed);
  }

  /** After `makeGuess`: a hash that chunks share if their main signals are much the same. It is far less work than `describe`. */
  kindOf(chunk: Chunk): number {
    const { requests, store } = this;
    let hash = joined(0, (this.guess + 128) | 0);
    hash = joined(hash, exponent(requests.age + LEAST_AGE) >> 1);
    hash = joined(hash, exponent((requests.medium + 0.25) * (requests.short + 0.25)) >> 1);
    hash = joined(hash, (4 * this.open) | 0);
    if (this.followed > 0) hash = joined(hash, (1 + 2 * this.follower.chance) | 0);
    return store.unit === 'bytes' ? joined(hash, exponent(chunk.size)) : hash;
  }

  /** Sets `values` for the chunk in hand, after `makeGuess`. */
  describe(chunk: Chunk, audience: Audience | undefined): void {
    const { values, requests, arrivals, follower, store, traffic } = this;
    const isFollowed = this.followed > 0;
    const { index } = chunk;
    if (arrivals !== requests) arrivals.read(keyOf(chunk.title, chunk.rendition, 0));
    const isUnordered = audience !== undefined && !audience.isWatched;
    const spread = isUnordered ? audience.last - audience.first + 1 : 1;
    const count = requests.long + LEAST_COUNT;
    values[Signal.LongCount] = count / 2;
    values[Signal.MediumCount] = requests.medium + 0.25;
    values[Signal.ShortCount] = requests.short + 0.25;
    values[Signal.LongArrivals] = (arrivals.long / spread + LEAST_COUNT) / count;
    values[Signal.MediumArrivals] = arrivals.medium / spread + 0.25;
    values[Signal.ShortArrivals] = arrivals.short / spread + 0.25;
    values[Signal.Age] = requests.age + LEAST_AGE;
    values[Signal.ArrivalAge] = arrivals.age + LEAST_AGE;
    values[Signal.Newcomers] = 16 * this.newcomers;
    values[Signal.Size] = store.unit === 'bytes' ? (chunk.size * traffic.round) / store.capacity + 0.01 : 1;
    values[Signal.FromStart] = (1 + Math.min(index, 1023)) / 16;

    const isKnown = audience !== undefined && audience.latest !== NONE;
    const lead = isKnown ? index - audience.latest : 0;
    values[Signal.FileAge] = (isKnown ? traffic.roundsSince(audience.latestTurn) : arrivals.age) + LEAST_AGE;
    values[Signal.JustAhead] = lead > 0 ? FAR / Math.min(lead, FAR) : 1;
    values[Signal.JustBehind] = isKnown && lead <= 0 ? FAR / Math.min(1 - lead, FAR) : 1;
    values[Signal.FromEnd] = isKnown ? Math.min(1 + Math.max(0, audience.last - index), FAR) : 1;

    values[Signal.FollowerGain] = Math.min(1 + this.followed / this.newcomers, FAR);
    values[Signal.FollowerRun] = isFollowed ? Math.min(1 + follower.run, FAR) : 1;
    values[Signal.FollowerDistance] = isFollowed ? Math.min(follower.distance, 1024) : 1;
    for (let i = 0; i < Signal.One; i++) values[i] = log2(values[i]) * (i < Signal.Age ? 0.5 : 0.25);

    values[Signal.One] = 1;
    values[Signal.FollowerChance] = isFollowed ? follower.chance : 0;
    values[Signal.Covered] = 1 - this.open;
    values[Signal.Bypassed] = 1 - this.sources.shareOutside(this.bypassers);
    values[Signal.Unordered] = audience?.isWatched ? 0 : 1;
  }

  private touch(title: number, rendition: number): Audience {
    if (this.arrivals === this.requests) this.arrivals = new Tallies(this.traffic);
    const audience = this.audiences.touch(title, rendition, FEWEST_FILES + this.store.count);
    audience.title = title;
    audience.rendition = rendition;
    this.recent[recentPlace(title, rendition)] = audience;
    return audience;
  }

  /**
   * The factor by which the file's arrivals here would differ with average luck. The routers above see more viewers, so
   * their share is taken as a gamma prior. Those near one of several origins see only its titles, and overstate them all.
   */
  private luck({ shareAbove, arrivals }: Audience): number {
    const expected = shareAbove * this.traffic.arrivals * this.correction;
    return Math.max(LEAST_LUCK, ((arrivals + PRIOR_ARRIVALS) * expected) / ((expected + PRIOR_ARRIVALS) * arrivals));
  }
}
