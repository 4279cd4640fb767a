import { AnonymousViews } from '../core/anonymous-views.js';
import { type Chunk, ChunkBuffer } from '../core/chunk.js';
import { DIRECT } from '../core/course.js';
import { OWN_FACE } from '../core/forwarder.js';
import { clearHeader, copyHeader, newHeader } from '../core/header.js';
import { FRACTION, later } from '../core/layout.js';
import { type Header, VIEWER_FACE } from '../core/scheme.js';
import { NONE } from '../core/structures/column.js';
import { BATCH_SIZE, type RequestBatch } from '../workload/batch.js';
import type { EventLog } from './metrics/events.js';
import { Answer, CACHE_HIT, FAILED, ORIGIN, type RequestCounters } from './metrics/request-counters.js';
import type { Deployment, Prefetch } from './network/deployment.js';
import type { Node, Port } from './network/node.js';
import type { Scheduler } from './scheduler.js';

/** In chunks: more than the processor's nearer caches hold. */
const LARGE_STORE = 30_000;
const LOOK_AHEAD = 128;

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
    this.above = new Hop(this, newHeader(this.header.length));
    return this.above;
  }
}

/** Each request completes before the next starts, so nothing queues, is lost or is ever pending. */
export class InstantEngine {
  private readonly scheduler: Scheduler;
  private readonly chunk = new ChunkBuffer();
  private readonly answer = new Answer();
  private readonly places = new Int32Array(BATCH_SIZE);
  private readonly firstHop: Hop;
  private readonly views: AnonymousViews | undefined;
  private readonly memory: Header;
  private readonly log: EventLog | undefined;
  private readonly ttl: number | undefined;
  /** Of the Data on its way down. */
  private readonly life = { expiry: FRACTION };
  /** Requests and prefetches, for the log. */
  private begun = 0;

  constructor(
    private readonly deployment: Deployment,
    private readonly requestCounters: RequestCounters,
  ) {
    const { scheme, scheduler } = deployment;
    const fields = scheme.fields.length;
    this.scheduler = scheduler;
    this.log = deployment.log;
    this.ttl = deployment.ttl;
    this.firstHop = new Hop(undefined, newHeader(fields));
    this.views = scheme.viewer && new AnonymousViews(scheme.viewer, fields);
    this.memory = newHeader(fields);
    deployment.takePrefetches((prefetch) => this.prefetch(prefetch));
  }

  feed(batch: RequestBatch): void {
    const { edges } = this.deployment;
    const { store } = edges[0].node.forwarder;
    // A large store mostly waits for memory. If all requests come to it, those waits can overlap.
    const looksAhead = edges.length === 1 && store.count > LARGE_STORE;
    for (let from = 0; from < batch.length; from += LOOK_AHEAD) {
      const to = Math.min(from + LOOK_AHEAD, batch.length);
      if (looksAhead) store.prefetch(batch.id, this.places, from, to);
      this.serve(batch, from, to);
    }
  }

  /** Nothing is ever under way. */
  finish(): void {}

  losePackets(): void {}

  private serve(batch: RequestBatch, from: number, to: number): void {
    const { scheduler, chunk, requestCounters, views, answer, firstHop, log } = this;
    const { edges } = this.deployment;
    for (let i = from; i < to; i++) {
      scheduler.moveTo(batch.time[i]);
      batch.read(i, chunk);
      const edge = edges[batch.edge[i]];
      const { node, link } = edge;
      const isMeasured = requestCounters.begin(scheduler);
      log?.begin('request', this.begun++, node, chunk, isMeasured);
      clearHeader(firstHop.header);
      views?.onInterest(edge.index, chunk, firstHop.header, this.memory);

      const top = link.isDown ? undefined : this.sendInterest(node, VIEWER_FACE, firstHop, chunk, DIRECT);
      if (top === undefined) {
        this.fail(node, isMeasured);
        continue;
      }
      answer.size = chunk.size;
      answer.hops = top.height;
      answer.latency = link.roundTrip + chunk.size * link.secondsPerByte;
      this.returnData(top, chunk);
      answer.time = scheduler.now + answer.latency;

      views?.onData(edge.index, chunk, top.header, this.memory);
      if (isMeasured) requestCounters.answer(answer);
      edge.down.count(chunk, scheduler);
      if (log !== undefined) this.logAnswer(log, node, isMeasured);
    }
  }

  /** Takes an Interest that has come to a node up to whoever has the chunk. Returns that hop, or undefined if there is no way. */
  private sendInterest(
    firstNode: Node,
    firstFace: number,
    firstHop: Hop,
    chunk: Chunk,
    first: number,
  ): Hop | undefined {
    const { log } = this;
    let node = firstNode;
    let face = firstFace;
    let top = firstHop;
    let course = first;
    while (!node.forwarder.isOrigin) {
      const { forwarder } = node;
      const slot = forwarder.lookUp(chunk, top.header, face);
      log?.add(slot === NONE ? 'miss' : 'hit', forwarder, chunk);
      if (slot !== NONE) {
        this.answer.outcome = CACHE_HIT;
        if (this.ttl !== undefined) this.life.expiry = forwarder.expiryOf(slot);
        return top;
      }
      let port = node.uplink;
      if (port === undefined) {
        course = forwarder.route(chunk, top.header, face, course);
        port = this.nextHop(node, chunk, course);
        if (port === undefined) return undefined;
      }
      log?.send('interest', node, port.peer, chunk);
      top = top.leave(port);
      node = port.peer;
      face = port.peerFace;
    }
    this.produce(node, face, top, chunk);
    return top;
  }

  private produce({ forwarder }: Node, face: number, top: Hop, chunk: Chunk): void {
    this.log?.add('produce', forwarder, chunk);
    forwarder.produce(chunk, top.header, face);
    this.answer.outcome = ORIGIN;
    if (this.ttl !== undefined) this.life.expiry = this.scheduler.now + this.ttl;
  }

  /** Takes the Data from `top` down to the first hop, with the header that is there, and adds to the answer's latency. */
  private returnData(top: Hop, chunk: Chunk): void {
    const { answer, scheduler, log, life } = this;
    let { latency } = answer;
    for (let hop = top.below; hop !== undefined; hop = hop.below) {
      const { port } = hop;
      log?.send('data', port.peer, port.node, chunk);
      latency += port.link.roundTrip + chunk.size * port.link.secondsPerByte;
      port.node.forwarder.offer(chunk, top.header, hop.header, port.face, life);
      port.inbound.count(chunk, scheduler);
    }
    answer.latency = latency;
  }

  /** Until the routes have followed a failure, they may lead over a link that is down. */
  private nextHop(node: Node, chunk: Chunk, course: number): Port | undefined {
    const port = node.fib.nextHop(chunk, course);
    return port?.link.isDown ? undefined : port;
  }

  /** With no time in which to ask again, a request that finds no way has failed. */
  private fail(node: Node, measured: boolean): void {
    if (measured) this.requestCounters.end(FAILED, this.chunk.size, this.scheduler.now);
    this.log?.add('fail', node.forwarder, this.chunk, { measured });
    this.log?.end();
  }

  private logAnswer(log: EventLog, node: Node, isMeasured: boolean): void {
    log.send('data', node, undefined, this.chunk);
    log.answer(node, this.chunk, this.answer, isMeasured);
    log.end();
  }

  private prefetch({ node, chunk, header }: Prefetch): void {
    const { forwarder } = node;
    const { firstHop, log } = this;
    if (forwarder.holds(chunk.id)) return;
    this.requestCounters.prefetches++;
    log?.begin('prefetch', this.begun++, node, chunk);
    copyHeader(header, firstHop.header);
    const course = forwarder.route(chunk, firstHop.header, OWN_FACE, DIRECT);
    const port = this.nextHop(node, chunk, course);
    if (port !== undefined) log?.send('interest', node, port.peer, chunk);
    const top = port && this.sendInterest(port.peer, port.peerFace, firstHop.leave(port), chunk, course);
    if (top !== undefined) this.returnData(top, chunk);
    log?.end();
  }
}
