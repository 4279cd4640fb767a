import type { Chunk } from '../../core/chunk.js';
import { clearHeader } from '../../core/header.js';
import type { Header, Placement, Replacement, Router } from '../../core/scheme.js';
import { NONE } from '../../core/structures/column.js';
import { Ranking, type Stakes } from './ranking.js';
import { Signals } from './signals.js';
import { extended } from './sources.js';

/** On an Interest: the faces by which it has come, four bits each, the latest lowest. */
export const ROUTE = 0;
/** On an Interest: a bit for each router below that means to keep the chunk, the nearest lowest. On Data: 1 once one has. */
export const KEPT = 1;
/** On Data: the file's share of the arrivals, at the highest router that knows it. */
const SHARE = 2;
/** A scheme's own fields follow these. */
export const KEEPER_FIELDS = ['route', 'kept', 'share'];

/** A viewer's next chunks are much like its last. After a clear refusal, half its run, and up to this many, are refused unseen. */
const MOST_REFUSED = 16;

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
  header[KEPT] = (header[KEPT] << 1) & 0xff;
}

/** What is known of a file changes slowly, so only one of its chunks in eight brings news. */
function bringsNews(chunk: Chunk): boolean {
  return chunk.index % 8 === 1;
}

/**
 * Keeps the chunks that bring the most hits for the time and room that they take. A router decides as the Interest
 * goes up, and says so on it, so that the routers above do not keep the chunk for the same viewers.
 */
export abstract class Keeper implements Placement, Replacement, Stakes {
  protected readonly signals: Signals;
  protected readonly ranking: Ranking;
  // Of the Interest in hand.
  protected header: Header = new Float64Array(0);
  protected source = 0;
  private covered = 0;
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
  gain(chunk: Chunk): number {
    return this.savesRequests ? 1 / Math.max(1, this.router.store.weigh(chunk)) : 1;
  }

  bypassers(_chunk: Chunk): number {
    return 0;
  }

  onHit(slot: number, chunk: Chunk): void {
    this.ranking.onHit(slot, chunk, this.source, this.covered);
  }

  onMiss(chunk: Chunk): void {
    const { ranking } = this;
    const { audience, place } = this.signals;
    const playheads = place === NONE ? undefined : audience?.playheads;
    if (playheads !== undefined && chunk.index <= playheads.refused(place)) return;
    if (ranking.wants(chunk, audience, this.covered)) {
      this.wanted = chunk.id;
      this.header[KEPT] |= 1;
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
    this.covered = signals.sources.coveredBy(this.source, header[KEPT] | 0);
    addHop(header, face);
    signals.onRequest(chunk, this.source, ahead, run);
    ranking.forecast.onRequest(chunk.id);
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
    if ((asked[KEPT] & 1) === 0) return false;
    if (chunk.id === this.wanted) return true;

    // Other viewers have moved since the Interest left, and may have taken the room.
    const { signals } = this;
    const { sources } = signals;
    const covered = sources.coveredBy(sources.of(asked[ROUTE] | 0), asked[KEPT] >> 1);
    this.wanted = NONE;
    return this.ranking.wants(chunk, signals.recall(chunk), covered);
  }
}
