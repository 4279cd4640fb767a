import type { Chunk } from '../../core/chunk.js';
import type { Header } from '../../core/scheme.js';
import { NONE } from '../../core/structures/column.js';
import { AHEAD, Announcement, clearAnnouncement, hasAnnouncement, Outbox } from './announcements.js';
import type { Audience } from './audience.js';
import { Holdings } from './holdings.js';
import type { Signals } from './signals.js';
import { extended } from './sources.js';

/** Every so many chunks, a router checks that a viewer's run of hits still ends where it said. */
const CHECK_PERIOD = 16;
/** Where a router has more faces, some share an outbox. */
const MOST_WAYS = 32;

/**
 * A hit hides a viewer from the routers above, which then cannot tell what to keep for it. So each router
 * tells the next where and when the viewers that it serves will first miss, on Interests that go up anyway.
 */
export class Announcer {
  readonly holdings = new Holdings();
  /** The face of the latest Data, which is the best guess for a file that has had none. */
  latestFace = 0;
  /** One for each face upstream, so that word of a viewer goes the way that its Interests will. */
  private readonly outboxes: (Outbox | undefined)[] = new Array(MOST_WAYS).fill(undefined);
  private readonly announcement = new Announcement();

  constructor(private readonly signals: Signals) {}

  /** Takes the announcement, if any, off an Interest, and passes it on for as far as this store does not help. */
  receive(header: Header, face: number): void {
    if (!hasAnnouncement(header)) return;
    const { announcement, signals } = this;
    announcement.read(header, signals.traffic.now);
    clearAnnouncement(header);
    const { title, rendition, was, until, time } = announcement;
    const source = signals.sources.of(extended(announcement.route, face));
    const audience = signals.follow(title, rendition);
    const place = audience.onAnnouncement(was, until, time, source);
    if (audience.isArrival) signals.onArrival(title, rendition, audience);
    if (place !== NONE) this.announce(title, rendition, audience, place);
  }

  onHit({ title, rendition, index }: Chunk): void {
    const { audience, place } = this.signals;
    if (place === NONE || !audience?.isWatched) return;
    if (index > audience.playheads.told(place) || (index & (CHECK_PERIOD - 1)) === 0) {
      this.announce(title, rendition, audience, place);
    }
  }

  /** The Interest goes up, and shows its own viewer there. It takes word of another along. */
  onMiss({ index }: Chunk, header: Header): void {
    const { audience, place, traffic } = this.signals;
    header[AHEAD] = 0;
    if (place !== NONE && audience !== undefined) {
      const told = audience.playheads.told(place);
      if (told !== NONE) header[AHEAD] = index - 1 - told;
      audience.playheads.tell(place, index);
    }
    const outbox = this.outboxes[this.way(audience)];
    if (outbox !== undefined && outbox.count > 0) outbox.send(header, traffic.now);
  }

  private announce(title: number, rendition: number, audience: Audience, place: number): void {
    const { announcement } = this;
    const { playheads } = audience;
    const way = this.way(audience);
    this.outboxes[way] ??= new Outbox();
    const outbox = this.outboxes[way];
    if (outbox.isFull) return;
    const index = playheads.index(place);
    const until = this.holdings.runEnd(title, rendition, index);
    if (until === playheads.told(place)) return;
    announcement.title = title;
    announcement.rendition = rendition;
    announcement.route = this.signals.sources.route(playheads.source(place));
    announcement.was = playheads.told(place);
    announcement.until = until;
    announcement.time = playheads.time(place) + (until - index) * audience.pace;
    outbox.add(announcement);
    playheads.tell(place, until);
  }

  private way(audience: Audience | undefined): number {
    return (audience === undefined || audience.face === NONE ? this.latestFace : audience.face) & (MOST_WAYS - 1);
  }
}
