import type { Chunk } from '../../core/chunk.js';
import { defineScheme } from '../../core/definition.js';
import type { Header } from '../../core/scheme.js';
import { AHEAD, FIELDS } from './announcements.js';
import { Announcer } from './announcer.js';
import { FIRM, KEPT, Keeper, SAVE } from './keeper.js';

/** Keeps chunks on the way to the origin, and tells the routers above of the viewers that its hits hide from them. */
class Playhead extends Keeper {
  private readonly announcer = new Announcer(this.signals);

  onInterest(chunk: Chunk, header: Header, face: number): void {
    if (this.router.isOrigin) return;
    this.announcer.receive(header, face);
    this.observe(chunk, header, face, header[AHEAD] | 0, 0);
  }

  override onHit(slot: number, chunk: Chunk): void {
    super.onHit(slot, chunk);
    this.announcer.onHit(chunk);
  }

  override onMiss(chunk: Chunk): void {
    super.onMiss(chunk);
    this.announcer.onMiss(chunk, this.header);
  }

  /**
   * A copy below another spares the origin nothing, since its hits would be hits up there. So a router gives way to any
   * above that keeps the chunk, unless it is firm. Thus a chunk moves down with each hit, for as far as it is wanted.
   */
  onData(chunk: Chunk, header: Header, asked: Header, face: number): boolean {
    this.announcer.latestFace = face;
    this.exchangeShare(chunk, header, face);
    if ((header[KEPT] === 1 && (asked[KEPT] & FIRM) === 0) || !this.stillWants(chunk, asked)) return false;
    header[KEPT] = 1;
    return true;
  }

  /** A copy for a viewer in sight frees the routers above from keeping one for that viewer. One in spare room is free. */
  protected override isFirm(chunk: Chunk): boolean {
    return this.ranking.isForFollower || this.router.store.fits(chunk);
  }

  override onInsert(slot: number, chunk: Chunk): void {
    super.onInsert(slot, chunk);
    this.announcer.holdings.add(chunk.title, chunk.rendition, chunk.index);
  }

  override onRemove(slot: number): void {
    const { store } = this.router;
    super.onRemove(slot);
    this.announcer.holdings.remove(store.title(slot), store.rendition(slot), store.index(slot));
  }
}

export const playhead = defineScheme({
  name: 'playhead',
  summary: 'Follows viewers through each title, learns how far to trust them, and keeps what will be asked for soonest',
  params: { save: SAVE },
  fields: FIELDS,
  create: (router, { save }) => new Playhead(router, save === 'requests'),
});
