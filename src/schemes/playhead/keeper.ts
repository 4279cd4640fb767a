import type { Chunk } from '../../core/chunk.js';
import { clearHeader } from '../../core/header.js';
import { FRACTION } from '../../core/layout.js';
import type { Header, Placement, Replacement, Router } from '../../core/scheme.js';
import { NONE } from '../../core/structures/column.js';
import { Ranking, type Stakes } from './ranking.js';
import { Signals } from './signals.js';
import { extended } from './sources.js';

/** On an Interest: the faces by which it has come, four bits each, the latest lowest. */
export const ROUTE = 0;
/**
 * On an Interest: a byte with a bit for each router below that wants the chunk, the nearest lowest, and then a byte for
 * those that will keep it whatever the routers above do. On Data: 1 once a router has kept it.
 */
export const KEPT = 1;
const WANTED = 1;
export const FIRM = 256;
/** On Data: the file's share of the arrivals, at the highest router that knows it. */
const SHARE = 2;
/** A scheme's own fields follow these. */
export const KEEPER_FIELDS = ['route', 'kept', 'share'];

/** A viewer's next chunks are much like its last. After a clear refusal, half its run, and up to this many, are refused unseen. */
const MOST_REFUSED = 32;

export const SAVE = {
  default: 'bytes',
  choices: ['bytes', 'requests'],
  about: 'what is saved at the origin if the capacity is in bytes; requests favours small chunks',
} as const;

/** `value` if it lies from 0 to `most`, and otherwise 0. Numbers off the wire can be anything. */
export function within(value: number, most: number): number {
  return value > 0 && value <= most ? value : 0;
}

/** Writes on an Interest that it has entered a router by `face`, and that the router does not yet mean to keep the chunk. */
export function addHop(header: Header, face: number): void {
  header[ROUTE] = extended(header[ROUTE], face);
  header[KEPT] = (header[KEPT] << 1) & 0xfefe;
}

// Of the routers below the one that has added the latest hop.
const wanting = (header: Header): number => (header[KEPT] >> 1) & 0x7f;
const firm = (header: Header): number => (header[KEPT] >> 9) & 0x7f;

/** What is known of a file changes slowly, so only one of its chunks in eight brings news. */
function bringsNews(chunk: Chunk): boolean {
  return chunk.index % 8 === 1;
}

/**
 * Keeps the chunks that bring the most hits for the time and room that they take. A router decides as the Interest
 * goes up, and says so on it, so that the routers above do not keep the chunk for the same viewers.
 */
export abstract class Keeper implements Placement, Replacement, Stakes {
  gain = FRACTION;
  bypassers = 0;
  protected readonly signals: Signals;
  protected readonly ranking: Ranking;
  // Of the Interest in hand.
  protected header: Header = new Float64Array(0);
  protected source = 0;
  /** The id of the chunk that the ranking has just said it wants, or NONE. */
  private wanted = NONE;

  constructor(
    protected readonly router: Router,
    private readonly savesRequests: boolean,
  ) {
    this.signals = new Signals(router);
    this.ranking = new Ranking(router, this.signals, this);
  }

  /** A larger chunk saves more bytes just as it takes more room, so size matters only to requests. */
  assess(chunk: Chunk): void {
    this.gain = this.savesRequests ? 1 / Math.max(1, this.router.store.weigh(chunk)) : 1;
  }

  onHit(slot: number, chunk: Chunk): void {
    this.ranking.onHit(slot, chunk, this.source, this.signals.sources.coveredBy(this.source, wanting(this.header)));
  }

  onMiss(chunk: Chunk): void {
    const { ranking } = this;
    const { audience, place, sources } = this.signals;
    const playheads = place === NONE ? undefined : audience?.playheads;
    if (playheads !== undefined && chunk.index <= playheads.refused(place)) return;
    if (ranking.wants(chunk, audience, sources.coveredBy(this.source, firm(this.header)))) {
      this.wanted = chunk.id;
      this.header[KEPT] |= this.isFirm(chunk) ? WANTED | FIRM : WANTED;
    } else if (ranking.isSettled && ranking.isHopeless && audience?.isWatched) {
      playheads?.refuse(place, chunk.index + Math.min(playheads.run(place) >> 1, MOST_REFUSED));
    }
  }

  onServe(chunk: Chunk, header: Header): void {
    const { audience } = this.signals;
    clearHeader(header);
    if (audience?.isWatched && bringsNews(chunk)) header[SHARE] = this.signals.exchangeShare(chunk, audience, 0);
  }

  abstract onData(chunk: Chunk, header: Header, asked: Header, face: number): boolean;

  victim(): number {
    return this.ranking.victim();
  }

  onInsert(slot: number, _chunk: Chunk): void {
    this.ranking.add(slot);
  }

  onRemove(slot: number): void {
    this.ranking.remove(slot);
  }

  /** Takes an Interest in hand, and learns from it. `ahead` and `run` are as `Audience.onRequest` has them. */
  protected observe(chunk: Chunk, header: Header, face: number, ahead: number, run: number): void {
    const { signals, ranking } = this;
    signals.traffic.onRequest(chunk);
    ranking.review();
    this.header = header;
    this.wanted = NONE;
    this.source = signals.sources.of(extended(header[ROUTE], face));
    addHop(header, face);
    signals.onRequest(chunk, this.source, ahead, run);
    ranking.forecast.onRequest(chunk.id);
  }

  /** Whether the chunk that the ranking has just wanted is to be kept even if a router above keeps it. */
  protected isFirm(_chunk: Chunk): boolean {
    return true;
  }

  /** Reads the file's share of the arrivals off Data, and writes the share for the routers below. */
  protected exchangeShare(chunk: Chunk, header: Header, face: number): void {
    const { signals } = this;
    const audience = bringsNews(chunk) ? signals.find(chunk.title, chunk.rendition) : undefined;
    if (audience === undefined || !audience.isWatched) return;
    audience.face = face;
    header[SHARE] = signals.exchangeShare(chunk, audience, within(header[SHARE], 1));
  }

  /** Whether the router meant to keep the chunk when the Interest left, and does so now that the Data has come. */
  protected stillWants(chunk: Chunk, asked: Header): boolean {
    if ((asked[KEPT] & WANTED) === 0) return false;
    if (chunk.id === this.wanted) return true;

    // Other viewers have moved since the Interest left, and may have taken the room.
    const { signals } = this;
    const { sources } = signals;
    const covered = sources.coveredBy(sources.of(asked[ROUTE] | 0), firm(asked));
    this.wanted = NONE;
    return this.ranking.wants(chunk, signals.recall(chunk), covered);
  }
}
