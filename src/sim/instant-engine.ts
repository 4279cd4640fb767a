import { AnonymousViews } from '../core/anonymous-views.js';
import { type Chunk, ChunkBuffer } from '../core/chunk.js';
import { clearHeader, copyHeader } from '../core/header.js';
import { later } from '../core/layout.js';
import { type Header, VIEWER_FACE } from '../core/scheme.js';
import { NONE } from '../core/structures/column.js';
import type { RequestBatch } from '../workload/batch.js';
import type { Agenda } from './agenda.js';
import type { Deployment, Node, Port, Prefetch } from './deployment.js';
import { Answer, CACHE_HIT, ORIGIN, type Tally } from './tally.js';

/** A node on an Interest's way up. Hops are made as paths need them, and used again. */
class Hop {
  /** Where the Interest went from here. */
  port: Port = later();
  /** Links from the viewer. */
  readonly height: number;
  private above: Hop | undefined = undefined;

  /** `header` is the Interest's as it left. */
  constructor(
    readonly below: Hop | undefined,
    readonly header: Header,
  ) {
    this.height = below === undefined ? 1 : below.height + 1;
  }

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
    const { agenda, chunk, tally, views, answer, firstHop } = this;
    const { edges } = this.deployment;
    for (let i = 0; i < batch.length; i++) {
      agenda.moveTo(batch.time[i]);
      batch.read(i, chunk);
      const edge = edges[batch.edge[i]];
      const isMeasured = tally.begin(agenda);
      clearHeader(firstHop.header);
      views?.onInterest(edge.index, chunk, firstHop.header, this.memory);

      answer.size = chunk.size;
      answer.latency = edge.link.roundTrip + chunk.size * edge.link.secondsPerByte;
      edge.down.count(chunk, agenda);
      const header = this.fetch(edge.node, VIEWER_FACE, firstHop, chunk);
      answer.time = agenda.now + answer.latency;

      views?.onData(edge.index, chunk, header, this.memory);
      if (isMeasured) tally.answer(answer);
    }
  }

  /** Nothing is ever under way. */
  finish(): void {}

  /**
   * Takes an Interest that has come to a node up to whoever has the chunk, and the Data down to the
   * first hop. Adds that to `answer`, and returns the Data's header.
   */
  private fetch(firstNode: Node, firstFace: number, firstHop: Hop, chunk: Chunk): Header {
    const { answer, agenda } = this;
    let node = firstNode;
    let face = firstFace;
    let top = firstHop;
    answer.outcome = CACHE_HIT;
    for (;;) {
      const { forwarder } = node;
      if (forwarder.isOrigin) {
        forwarder.produce(chunk, top.header, face);
        answer.outcome = ORIGIN;
        break;
      }
      if (forwarder.lookUp(chunk, top.header, face) !== NONE) break;
      const port = node.fib.nextHop(chunk);
      top = top.leave(port);
      node = port.peer;
      face = port.peerFace;
    }
    answer.hops = top.height;
    for (let hop = top.below; hop !== undefined; hop = hop.below) {
      const { port } = hop;
      port.inbound.count(chunk, agenda);
      answer.latency += port.link.roundTrip + chunk.size * port.link.secondsPerByte;
      port.node.forwarder.offer(chunk, top.header, hop.header, port.face);
    }
    return top.header;
  }

  private prefetch({ node, chunk, header }: Prefetch): void {
    if (node.forwarder.store.find(chunk.id) !== NONE) return;
    this.tally.prefetches++;
    const port = node.fib.nextHop(chunk);
    copyHeader(header, this.firstHop.header);
    this.fetch(port.peer, port.peerFace, this.firstHop.leave(port), chunk);
  }
}
