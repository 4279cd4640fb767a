import { type Chunk, ChunkBuffer } from '../../core/chunk.js';
import { FRACTION, later } from '../../core/layout.js';
import type { Header } from '../../core/scheme.js';
import { NONE } from '../../core/structures/column.js';
import type { BandwidthTrace } from '../../video/bandwidth.js';
import type { Edge, Node } from '../deployment.js';
import type { Connection, Owner, Pending } from '../player/connection.js';
import { TracePosition, Wire } from '../wire.js';

/** A viewer's own link to its router. Those at one edge share their meters. */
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

/** A viewer, or a router that prefetches: where its Interests enter, and how long answers take. */
export class Consumer implements Connection {
  /** The size of all that it has asked for and not got. */
  awaitedBytes = FRACTION;
  /** The longest recent round trip. It forgets slowly, since a run of hits says nothing about the next miss. */
  private slowest = FRACTION;

  constructor(
    private readonly network: { request(consumer: Consumer, chunk: Chunk, tag: number): void },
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

  /** How long to wait at least, going by experience. */
  get patience(): number {
    return 2 * this.slowest;
  }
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
  /** When to ask again; Infinity once the Data is on the viewer's own link, or the request has ended. */
  deadline = Infinity;
  readonly header: Header;
  /** For the owner, which may keep a view's memory here. */
  readonly memory: Header;

  constructor(
    readonly slot: number,
    fields: number,
  ) {
    super();
    this.header = new Float64Array(fields);
    this.memory = new Float64Array(fields);
  }
}
