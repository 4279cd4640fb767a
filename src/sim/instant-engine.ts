import { AnonymousViews } from '../core/anonymous-views.js';
import { type Chunk, ChunkBuffer } from '../core/chunk.js';
import { clearHeader, copyHeader } from '../core/header.js';
import { later } from '../core/layout.js';
import { type Header, VIEWER_FACE } from '../core/scheme.js';
import { NONE } from '../core/structures/column.js';
import type { RequestBatch } from '../workload/batch.js';
import type { Agenda } from './agenda.js';
import type { Deployment, Edge, Node, Port, Prefetch } from './deployment.js';
import { Answer, CACHE_HIT, ORIGIN, type Tally } from './tally.js';

/** A node on an Interest's way up. Hops are made as paths need them, and used again. */
class Hop {
  /** Where the Interest went from here. */
  port: Port = later();
  above: Hop | undefined = undefined;

  /** `header` is the Interest's as it left. */
  constructor(
    readonly below: Hop | undefined,
    readonly header: Header,
  ) {}

  /** Sends the Interest on through `port`, and returns the hop at which it arrives. */
  leave(port: Port): Hop {
    const above = this.above ?? this.extend();
    this.port = port;
    copyHeader(this.header, above.header);
    return above;
  }

  private extend(): Hop {
    this.above = new Hop(this, this.header.slice());
    return this.above;
  }
}

/** Each request completes before the next starts, so nothing queues, is lost or is ever pending. */
export class InstantEngine {
  /** How many requests have been begun. */
  position = 0;
  private readonly agenda: Agenda;
  private readonly chunk = new ChunkBuffer();
  private readonly answer = new Answer();
  private readonly firstHop: Hop;
  private readonly views: AnonymousViews | undefined;
  private readonly memory: Header;

  constructor(
    private readonly deployment: Deployment,
    private readonly tally: Tally,
  ) {
    const { scheme, agenda } = deployment;
    const fields = scheme.fields.length;
    this.agenda = agenda;
    this.firstHop = new Hop(undefined, new Float64Array(fields));
    this.views = scheme.viewer && new AnonymousViews(scheme.viewer, fields);
    this.memory = new Float64Array(fields);
    deployment.takePrefetches((prefetch) => this.prefetch(prefetch));
  }

  feed(batch: RequestBatch): void {
    const { agenda, chunk } = this;
    const { edges } = this.deployment;
    for (let i = 0; i < batch.length; i++) {
      agenda.moveTo(batch.time[i]);
      batch.read(i, chunk);
      this.request(edges[batch.edge[i]]);
    }
  }

  /** Nothing is ever under way. */
  finish(): void {}

  private request(edge: Edge): void {
    const { tally, views, chunk, answer, firstHop, agenda } = this;
    const isMeasured = tally.begin(agenda.now);
    this.position++;
    clearHeader(firstHop.header);
    views?.onInterest(edge.index, chunk, firstHop.header, this.memory);

    answer.hops = 1;
    answer.latency = edge.link.roundTrip + chunk.size * edge.link.secondsPerByte;
    const top = this.climb(edge.node, VIEWER_FACE, firstHop, chunk);
    this.descend(top, chunk);
    edge.down.count(chunk.size, agenda.now);

    views?.onData(edge.index, chunk, top.header, this.memory);
    if (!isMeasured) return;
    answer.size = chunk.size;
    answer.time = agenda.now + answer.latency;
    tally.answer(answer);
  }

  /** Takes an Interest that has come to a node up to whoever has the chunk. Returns that hop, whose header is the Data's. */
  private climb(firstNode: Node, firstFace: number, firstHop: Hop, chunk: Chunk): Hop {
    let node = firstNode;
    let face = firstFace;
    let hop = firstHop;
    while (!node.forwarder.isOrigin) {
      if (node.forwarder.lookUp(chunk, hop.header, face) !== NONE) {
        this.answer.outcome = CACHE_HIT;
        return hop;
      }
      const port = node.fib.nextHop(chunk);
      hop = hop.leave(port);
      node = port.peer;
      face = port.peerFace;
    }
    node.forwarder.produce(chunk, hop.header, face);
    this.answer.outcome = ORIGIN;
    return hop;
  }

  /** Brings the Data down to the first hop. */
  private descend(top: Hop, chunk: Chunk): void {
    const { answer, agenda } = this;
    for (let hop = top.below; hop !== undefined; hop = hop.below) {
      const { port } = hop;
      port.inbound.count(chunk.size, agenda.now);
      answer.hops++;
      answer.latency += port.link.roundTrip + chunk.size * port.link.secondsPerByte;
      port.node.forwarder.offer(chunk, top.header, hop.header, port.face);
    }
  }

  private prefetch({ node, chunk, header }: Prefetch): void {
    if (node.forwarder.store.find(chunk.id) !== NONE) return;
    this.tally.prefetches++;
    const port = node.fib.nextHop(chunk);
    copyHeader(header, this.firstHop.header);
    this.descend(this.climb(port.peer, port.peerFace, this.firstHop.leave(port), chunk), chunk);
  }
}
