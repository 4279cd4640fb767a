import type { Header } from '../../core/scheme.js';
import { KEEPER_FIELDS, within } from './keeper.js';

/** On an Interest: how far its viewer is ahead of where the receiver was told to expect it. */
export const AHEAD = 3;
/** On an Interest: the first of an announcement's six fields. */
const ANNOUNCEMENT = 4;

export const FIELDS = [
  ...KEEPER_FIELDS,
  ...['ahead', 'otherTitle', 'otherRendition', 'otherRoute', 'otherWas', 'otherUntil', 'otherWait'],
];

enum Field {
  /** The title plus one, so that zeros announce nothing. */
  Title = 0,
  Rendition = 1,
  Route = 2,
  Was = 3,
  Until = 4,
  Wait = 5,
  Width = 6,
}

const MOST_WAITING = 16;
const LAST_NUMBER = 2 ** 31 - 1;
const LONGEST_WAIT = 1e6;

/** Word from below of a viewer whom the receiver cannot see, because its requests are hits down there. */
export class Announcement {
  title = 0;
  rendition = 0;
  route = 0;
  /** Where the receiver has had the viewer so far, or NONE. */
  was = 0;
  /** The last chunk that the viewer will find below. */
  until = 0;
  /** When it will ask for that chunk, by this router's clock. */
  time = 0;

  /** The Interest must carry one. */
  read(header: Header, now: number): void {
    this.title = within(header[ANNOUNCEMENT + Field.Title] - 1, LAST_NUMBER) | 0;
    this.rendition = within(header[ANNOUNCEMENT + Field.Rendition], LAST_NUMBER) | 0;
    this.route = header[ANNOUNCEMENT + Field.Route] | 0;
    this.was = header[ANNOUNCEMENT + Field.Was] | 0;
    this.until = within(header[ANNOUNCEMENT + Field.Until], LAST_NUMBER) | 0;
    this.time = now + within(header[ANNOUNCEMENT + Field.Wait], LONGEST_WAIT);
  }
}

/** Announcements that wait for an Interest to ride on. No packet is ever sent for their sake. */
export class Outbox {
  count = 0;
  private readonly ring = new Float64Array(MOST_WAITING * Field.Width);
  private first = 0;

  get isFull(): boolean {
    return this.count === MOST_WAITING;
  }

  add({ title, rendition, route, was, until, time }: Announcement): void {
    const { ring } = this;
    const at = ((this.first + this.count++) % MOST_WAITING) * Field.Width;
    ring[at + Field.Title] = title + 1;
    ring[at + Field.Rendition] = rendition;
    ring[at + Field.Route] = route;
    ring[at + Field.Was] = was;
    ring[at + Field.Until] = until;
    ring[at + Field.Wait] = time;
  }

  /** Puts the oldest on an Interest. Its time goes as a wait, since routers' clocks differ. */
  send(header: Header, now: number): void {
    for (let field = 0; field < Field.Width; field++)
      header[ANNOUNCEMENT + field] = this.ring[this.first * Field.Width + field];
    header[ANNOUNCEMENT + Field.Wait] = Math.max(0, header[ANNOUNCEMENT + Field.Wait] - now);
    this.first = (this.first + 1) % MOST_WAITING;
    this.count--;
  }
}

export function hasAnnouncement(header: Header): boolean {
  return header[ANNOUNCEMENT + Field.Title] >= 1;
}

export function clearAnnouncement(header: Header): void {
  for (let field = 0; field < Field.Width; field++) header[ANNOUNCEMENT + field] = 0;
}
