import { type Chunk, ChunkBuffer } from '../../core/chunk.js';
import { newHeader } from '../../core/header.js';
import { FRACTION, later } from '../../core/layout.js';
import type { Header } from '../../core/scheme.js';
import { NONE } from '../../core/structures/column.js';
import type { BandwidthTrace } from '../../video/bandwidth.js';
import type { Edge, Node } from '../network/node.js';
import { TracePosition, Wire } from '../network/wire.js';
import type { Connection, Owner, Pending } from '../player/connection.js';
import type { Clock } from '../scheduler.js';

/** A viewer's own link to its router. Those at one edge share their counters. */
export class AccessLink {
  readonly up: Wire;
  readonly down: Wire;

  constructor(
    readonly edge: Edge,
    measured?: { trace: BandwidthTrace; start: number },
  ) {
    const position = (): TracePosition | undefined => measured && new TracePosition(measured.trace, measured.start);
    this.up = new Wire(edge.link.settings, edge.up, edge.loss, position());
    this.down = new Wire(edge.link.settings, edge.down, edge.loss, position());
  }
}

/** Times are in seconds. */
export interface RetrySettings {
  timeout: number;
  /** Only for a consumer at a constant rate. */
  maxTimeout: number;
  retries: number;
}

/** What a consumer needs of the network. */
interface Transport {
  readonly scheduler: Clock;
  readonly settings: RetrySettings;
  request(consumer: Consumer, chunk: Chunk, tag: number): void;
  onTimeout(request: Request): void;
}

/** Each try waits twice as long as the one before, this many times. */
const DOUBLINGS = 4;

/** A viewer, or a router that prefetches: where its Interests enter, and how long answers take. */
export class Consumer implements Connection {
  /** The size of all that it has asked for and not got. */
  awaitedBytes = FRACTION;
  /** Whether it has gone down, and so asks for nothing again. */
  isGone = false;
  /** The longest recent round trip. It forgets slowly, since a run of hits says nothing about the next miss. */
  private slowest = FRACTION;

  constructor(
    protected readonly network: Transport,
    readonly node: Node,
    /** Undefined for a router. */
    readonly access: AccessLink | undefined,
    readonly owner: Owner<Request>,
  ) {
    this.awaitedBytes = this.slowest = 0;
  }

  request(chunk: Chunk, tag: number): void {
    this.network.request(this, chunk, tag);
  }

  observe(roundTrip: number): void {
    this.slowest = Math.max(roundTrip, this.slowest * 0.98);
  }

  /** The bytes that may have to cross the network before the answer to `request` has. */
  burstBytes(_request: Request): number {
    return this.awaitedBytes;
  }

  /** An Interest is about to leave: sets the request's deadline and lifetime. */
  onSend(request: Request, idleRoundTrip: number): void {
    const { scheduler, settings } = this.network;
    const backedOff = Math.max(settings.timeout, 3 * idleRoundTrip) * (1 << Math.min(request.tries, DOUBLINGS));
    const wait = Math.max(backedOff, this.slowest * (request.tries > 0 ? 4 : 2));
    request.deadline = scheduler.now + wait;
    // Longer than the wait, so that Data which is merely late still finds its way back.
    request.lifetime = 2 * wait;
  }

  /** The link has gone down under the chunk. The wait had been stopped on seeing it come, and so counts as over. */
  onCutOff(request: Request): void {
    this.network.onTimeout(request);
  }

  /** The chunk has come, and the request is about to end. */
  onData(_request: Request): void {}
}

/** A chunk that has been asked for and has not come. */
export class Request extends ChunkBuffer implements Pending {
  /** Tells it from every other request that may still have packets under way. NONE once it has ended. */
  token = NONE;
  consumer: Consumer = later();
  tag = 0;
  isMeasured = false;
  askedAt = FRACTION;
  tries = 0;
  /** Of its last Interest. */
  sentAt = FRACTION;
  lifetime = FRACTION;
  /** Whether the Data is on the viewer's own link. */
  isArriving = false;
  /** When to ask again; Infinity if it is arriving or has ended, or if its consumer keeps the time itself. */
  deadline = Infinity;
  readonly header: Header;
  /** For the owner, which may keep a view's memory here. */
  readonly memory: Header;

  constructor(
    readonly slot: number,
    fields: number,
  ) {
    super();
    this.header = newHeader(fields);
    this.memory = newHeader(fields);
  }
}
