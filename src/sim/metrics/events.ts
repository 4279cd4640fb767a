// What happens in a run, step by step, for those who want to watch it.
import type { Catalog, Chunk } from '../../core/chunk.js';
import type { ContentStore } from '../../core/content-store.js';
import type { Forwarder } from '../../core/forwarder.js';
import type { Replacement, Router, Scheme } from '../../core/scheme.js';
import { NONE } from '../../core/structures/column.js';
import type { View } from '../../workload/views.js';
import type { Node, Port } from '../network/node.js';
import type { Transfer } from '../network/wire.js';
import type { Playback } from '../player/playback.js';
import type { Clock } from '../scheduler.js';
import type { Answer } from './request-counters.js';

/** In the order of `Answer.outcome`'s numbers. */
const OUTCOMES = ['cache', 'origin', 'aggregated', 'failed'] as const;

/** Defined in docs/reports.md. */
export type EventName =
  | ('request' | 'retry' | 'prefetch' | 'answer' | 'fail')
  | ('hit' | 'miss' | 'aggregate' | 'produce')
  | ('interest' | 'data' | 'message' | 'drop')
  | ('preload' | 'store' | 'evict' | 'expire' | 'lose')
  | ('down' | 'up' | 'warm' | 'playback');

export interface RunEvent {
  /** Seconds since the workload began. */
  time: number;
  /** The router or origin at which it happens. For what a viewer does, the router at which the viewer attaches. */
  router: string | null;
  event: EventName;
  title: string | null;
  /** The chunk's place in its rendition, from 0. */
  chunk: number | null;
  rendition?: number;
  size?: number;
  /** The request or prefetch that caused it. */
  request?: number;
  /** Of a packet: the node at the other end of the link, or null for a viewer. Also the other end of a failed link. */
  peer?: string | null;
  /** When a packet gets there. The instant engine leaves it out for Interests and Data. */
  arrives?: number;
  /** Of `request`, `answer` and `fail`: whether the metrics count it. */
  measured?: boolean;
  /** Of `answer`. */
  outcome?: (typeof OUTCOMES)[number];
  hops?: number;
  latencyMs?: number;
  /** Of `playback`, and of a `request` that a view in the packet engine makes: the view's number, from 0. */
  view?: number;
  /** Of `playback`: the playhead, how far the video has arrived, and the title's length, in seconds of video. */
  state?: Playback['state'];
  position?: number;
  buffered?: number;
  duration?: number;
}

/** Hears what one view does. */
export interface ViewLog {
  /** It is about to ask for a chunk. */
  onRequest(): void;
  onPlayback(playback: Playback): void;
}

/** Turns the engines' steps into events. A run that nobody watches has none, and pays nothing. */
export class EventLog {
  /** The request that the engine is working on, or NONE. */
  request = NONE;
  isPreloading = true;
  /** The view that makes the next request, if it is known. */
  private view: number | undefined = undefined;

  constructor(
    private readonly clock: Clock,
    private readonly catalog: Catalog,
    private readonly onEvent: (event: RunEvent) => void,
  ) {}

  add(event: EventName, { name }: Pick<Router, 'name'>, chunk: Chunk, more?: Partial<RunEvent>): void {
    const { title, index, rendition, size } = chunk;
    const about = { title: this.catalog.titleName(title), chunk: index, rendition, size };
    const cause = this.request === NONE ? undefined : { request: this.request };
    this.onEvent({ time: this.clock.now, router: name, event, ...about, ...cause, ...more });
  }

  /** A request or a prefetch begins, or is sent again. */
  begin(event: EventName, request: number, { forwarder }: Node, chunk: Chunk, measured?: boolean): void {
    this.request = request;
    const view = this.view === undefined ? undefined : { view: this.view };
    this.view = undefined;
    this.add(event, forwarder, chunk, measured === undefined ? undefined : { measured, ...view });
  }

  /** A playhead moves by itself, so only changes of the state and of what has arrived are events. */
  ofView({ number: view, title, layout }: View, { forwarder }: Node): ViewLog {
    const about = { title: this.catalog.titleName(title), view, duration: layout.durationSeconds };
    let last: Pick<Playback, 'state' | 'buffered'> | undefined;
    return {
      onRequest: () => {
        this.view = view;
      },
      onPlayback: ({ state, position, buffered }) => {
        if (state === last?.state && buffered === last.buffered) return;
        last = { state, buffered };
        this.note('playback', forwarder.name, { ...about, state, position, buffered });
      },
    };
  }

  /** What follows, such as a timer's evictions, is no request's doing. */
  end(): void {
    this.request = NONE;
  }

  /** A packet leaves `node` for `peer`, or for a viewer. */
  send(event: EventName, node: Node, peer: Node | undefined, chunk: Chunk, arrives?: number): void {
    const more = { peer: peer?.forwarder.name ?? null, ...(arrives !== undefined && { arrives }) };
    this.add(event, node.forwarder, chunk, more);
  }

  answer({ forwarder }: Node, chunk: Chunk, { outcome, hops, latency }: Answer, measured: boolean): void {
    this.add('answer', forwarder, chunk, { measured, outcome: OUTCOMES[outcome], hops, latencyMs: 1000 * latency });
  }

  message(port: Port, { size, time }: Transfer): void {
    const [router, peer] = endsOf(port);
    this.note('message', router, { peer, size, arrives: time });
  }

  dropMessage(port: Port, { size }: Transfer): void {
    this.note('drop', endsOf(port)[0], { size });
  }

  outage(isDown: boolean, [router, peer]: string[]): void {
    this.note(isDown ? 'down' : 'up', router, peer === undefined ? undefined : { peer });
  }

  lose(forwarder: Forwarder): void {
    for (const slot of forwarder.store.slots()) this.add('lose', forwarder, chunkIn(forwarder, slot));
  }

  /** The warm-up is over. */
  warm(): void {
    this.note('warm', null);
  }

  /** The same scheme, with what enters and leaves each store logged. */
  watching(scheme: Scheme): Scheme {
    const create: Scheme['create'] = (router) => {
      const { placement, replacement: policy } = scheme.create(router);
      const replacement: Replacement = {
        onHit: policy.onHit.bind(policy),
        onMiss: policy.onMiss?.bind(policy),
        admit: policy.admit?.bind(policy),
        victim: policy.victim.bind(policy),
        onInsert: (slot, chunk) => {
          this.add(this.isPreloading ? 'preload' : 'store', router, chunk);
          policy.onInsert(slot, chunk);
        },
        onRemove: policy.onRemove.bind(policy),
      };
      (router.store as ContentStore).onEvict = (slot, isStale) =>
        this.add(isStale ? 'expire' : 'evict', router, chunkIn(router, slot));
      return { placement, replacement };
    };
    return { ...scheme, create };
  }

  private note(event: EventName, router: string | null, more?: Partial<RunEvent>): void {
    this.onEvent({ time: this.clock.now, router, event, title: null, chunk: null, ...more });
  }
}

const chunkIn = ({ store }: Router, slot: number): Chunk => ({
  id: store.id(slot),
  title: store.title(slot),
  rendition: store.rendition(slot),
  index: store.index(slot),
  size: store.size(slot),
});

/** A scheme may send a message as it starts, before every node has its forwarder, so the names are the link's. */
function endsOf(port: Port): string[] {
  const { a, b, ends } = port.link;
  return port === ends[0] ? [a, b] : [b, a];
}
