import type { Chunk } from '../../core/chunk.js';
import { DIRECT } from '../../core/course.js';
import { OWN_FACE } from '../../core/forwarder.js';
import { clearHeader, copyHeader } from '../../core/header.js';
import { ANSWER, FORWARD, type Verdict, WAIT } from '../../core/pit-forwarder.js';
import { VIEWER_FACE } from '../../core/scheme.js';
import type { EventLog } from '../metrics/events.js';
import type { LinkCounters } from '../metrics/link-counters.js';
import { AGGREGATED, Answer, CACHE_HIT, FAILED, ORIGIN, type RequestCounters } from '../metrics/request-counters.js';
import type { Deployment } from '../network/deployment.js';
import { type Link, type Node, outboundOf, type Port } from '../network/node.js';
import type { Wire } from '../network/wire.js';
import type { Scheduler } from '../scheduler.js';
import { InFlight, type Packet } from './packet.js';
import type { Consumer, Request, RetrySettings } from './request.js';
import { OpenRequests } from './requests.js';
import { slowestPath } from './slowest-path.js';

/** Moves Interests and Data between consumers, routers and origins, and sees each request to its end. */
export class PacketNetwork {
  readonly scheduler: Scheduler;
  private readonly inFlight: InFlight;
  readonly requests: OpenRequests;
  private readonly answer = new Answer();
  /** No path's round trip is longer than `slowPath` plus `slowByte` for each byte, on an idle network. */
  private readonly slowPath: number;
  private readonly slowByte: number;
  private readonly log: EventLog | undefined;
  private readonly ttl: number | undefined;
  private readonly hasFailures: boolean;
  /** Viewers' requests that have not ended. */
  open = 0;
  private longestLifetime = -Infinity;

  constructor(
    deployment: Deployment,
    private readonly requestCounters: RequestCounters,
    readonly settings: RetrySettings,
  ) {
    const fields = deployment.scheme.fields.length;
    this.scheduler = deployment.scheduler;
    this.inFlight = new InFlight(fields);
    this.log = deployment.log;
    this.ttl = deployment.ttl;
    this.hasFailures = deployment.network.failures.length > 0;
    [this.slowPath, this.slowByte] = slowestPath(deployment);
    const shortestWait = Math.max(settings.timeout, 3 * this.slowPath);
    this.requests = new OpenRequests(this.scheduler, fields, shortestWait, (request) => this.onTimeout(request));
  }

  /** A time by which every Interest that has reached a router has expired there. */
  get lastExpiry(): number {
    return this.scheduler.now + Math.max(0, this.longestLifetime);
  }

  /** Lets the next thing happen. */
  step(): void {
    const packet = this.inFlight.first;
    if (packet === undefined || this.scheduler.due < packet.time) this.scheduler.ring();
    else this.arrive(packet);
  }

  runUntil(time: number): void {
    const { inFlight, scheduler } = this;
    if (scheduler.due <= time) scheduler.expect(time);
    for (;;) {
      const packet = inFlight.first;
      if (packet !== undefined && packet.time <= time && packet.time <= scheduler.due) this.arrive(packet);
      else if (scheduler.due <= time) scheduler.ring();
      else break;
    }
    scheduler.now = time;
  }

  /** Lets the packets that are still under way arrive, with no timer ringing. */
  drain(): void {
    while (this.inFlight.first !== undefined) this.arrive(this.inFlight.first);
  }

  request(consumer: Consumer, chunk: Chunk, tag: number): void {
    const { now } = this.scheduler;
    const request = this.requests.open();
    request.copy(chunk);
    request.consumer = consumer;
    request.tag = tag;
    request.askedAt = now;
    request.tries = 0;
    request.isArriving = false;
    consumer.awaitedBytes += chunk.size;
    if (consumer.access === undefined) {
      request.isMeasured = false;
      this.requestCounters.prefetches++;
    } else {
      request.isMeasured = this.requestCounters.begin(this.scheduler);
      this.open++;
    }
    if (consumer.access === undefined) this.log?.begin('prefetch', request.token, consumer.node, request);
    else this.log?.begin('request', request.token, consumer.node, request, request.isMeasured);
    clearHeader(request.header);
    consumer.owner.onInterest(request);
    this.express(request);
  }

  resend(request: Request): void {
    this.requestCounters.retransmissions++;
    this.log?.begin('retry', request.token, request.consumer.node, request);
    this.express(request);
  }

  giveUp(request: Request): void {
    if (request.isMeasured) this.requestCounters.end(FAILED, request.size, this.scheduler.now);
    const { node, access } = request.consumer;
    if (access !== undefined) this.log?.begin('fail', request.token, node, request, request.isMeasured);
    this.log?.end();
    this.end(request, undefined);
  }

  /** Loses the packets on the links that are down. */
  losePackets(): void {
    for (const packet of this.inFlight.extract((packet) => this.linkUnder(packet)?.isDown ?? false)) {
      const link = this.linkUnder(packet) as Link;
      const { node, face } = packet;
      const request = node === undefined ? (this.requests.find(packet.requester) as Request) : undefined;
      if (this.log) this.log.request = packet.cause;
      if (request) this.drop(packet, link.directions[1], request.consumer.node);
      else if (face === VIEWER_FACE) this.drop(packet, link.directions[0], node as Node);
      else this.drop(packet, (node as Node).port(face).inbound, (node as Node).port(face).peer);
      this.log?.end();
      if (request === undefined) continue;
      request.isArriving = false;
      request.consumer.onCutOff(request);
    }
  }

  private linkUnder({ node, face, requester }: Packet): Link | undefined {
    if (node === undefined) return this.requests.find(requester)?.consumer.access?.edge.link;
    return face === OWN_FACE ? undefined : (face === VIEWER_FACE ? node.edge : node.port(face))?.link;
  }

  private express(request: Request): void {
    const { now } = this.scheduler;
    const { consumer } = request;
    consumer.onSend(request, this.slowPath + consumer.burstBytes(request) * this.slowByte);
    this.requests.watch(request);

    const packet = this.inFlight.create();
    packet.copy(request);
    copyHeader(request.header, packet.header);
    packet.isData = false;
    packet.cause = packet.requester = request.token;
    packet.lifetime = request.lifetime;
    if (packet.lifetime > this.longestLifetime) this.longestLifetime = packet.lifetime;
    packet.sentAt = now;
    packet.isRetry = request.tries++ > 0;
    packet.node = consumer.node;
    packet.face = consumer.access === undefined ? OWN_FACE : VIEWER_FACE;
    packet.course = DIRECT;
    const { access } = consumer;
    if (access?.edge.link.isDown) this.drop(packet, access.edge.up, consumer.node);
    else this.transmit(packet, access?.up, consumer.node);
    this.log?.end();
  }

  onTimeout(request: Request): void {
    if (request.tries > this.settings.retries || request.consumer.isGone) {
      this.giveUp(request);
    } else {
      request.consumer.owner.onRetry?.(request);
      this.resend(request);
    }
  }

  private arrive(packet: Packet): void {
    const { node } = packet;
    const { log } = this;
    this.inFlight.land(packet);
    this.scheduler.now = packet.time;
    if (log !== undefined) log.request = packet.cause;
    if (node === undefined) this.onDelivery(packet);
    else if (packet.isData) this.onData(node, packet);
    else this.onInterest(node, packet);
    log?.end();
  }

  private onInterest(node: Node, packet: Packet): void {
    const { forwarder } = node;
    const { ttl, log } = this;
    if (forwarder.isOrigin) {
      log?.add('produce', forwarder, packet);
      forwarder.produce(packet, packet.header, packet.face);
      if (ttl !== undefined) packet.expiry = this.scheduler.now + ttl;
    } else if (packet.face !== OWN_FACE || !forwarder.holds(packet.id)) {
      const verdict = forwarder.onInterest(packet, packet.isRetry);
      if (log !== undefined) logVerdict(log, node, packet, verdict);
      if (verdict !== ANSWER) {
        const port = verdict === FORWARD ? (node.uplink ?? node.fib.nextHop(packet, packet.course)) : undefined;
        if (port !== undefined) this.send(packet, port);
        else this.inFlight.recycle(packet);
        return;
      }
      if (ttl !== undefined) packet.expiry = forwarder.expiryOf(forwarder.store.find(packet.id));
    }
    packet.isData = true;
    packet.isFromOrigin = forwarder.isOrigin;
    packet.hops = 0;
    this.sendData(node, packet);
  }

  private onData(node: Node, packet: Packet): void {
    const { forwarder } = node;
    let party = forwarder.onData(packet);
    if (party === undefined) this.inFlight.recycle(packet);
    for (; party !== undefined; party = party.nextParty) {
      // The last party gets the packet itself.
      const copy = party.nextParty === undefined ? packet : this.inFlight.create();
      if (copy !== packet) copy.copyData(packet);
      copy.face = party.face;
      copy.requester = party.requester;
      copy.course = party.course;
      forwarder.pit.release(party);
      this.sendData(node, copy);
    }
  }

  /** Sends Data out on its `face`. */
  private sendData(node: Node, packet: Packet): void {
    packet.hops++;
    if (packet.face > VIEWER_FACE) this.send(packet, node.port(packet.face));
    else this.sendToConsumer(node, packet);
  }

  private send(packet: Packet, port: Port): void {
    packet.node = port.peer;
    packet.face = port.peerFace;
    packet.requester = 0;
    if (this.hasFailures && port.link.isDown) this.drop(packet, outboundOf(port), port.node);
    else if (this.transmit(packet, port.wire, port.node)) {
      this.log?.send(packet.isData ? 'data' : 'interest', port.node, port.peer, packet, packet.time);
    }
  }

  private sendToConsumer(node: Node, packet: Packet): void {
    const request = this.requests.find(packet.requester);
    if (request === undefined || request.isArriving) {
      this.inFlight.recycle(packet);
      return;
    }
    packet.node = undefined;
    const { access } = request.consumer;
    if (!this.transmit(packet, access?.down, node)) return;
    if (access !== undefined) this.log?.send('data', node, undefined, packet, packet.time);
    // A viewer sees a chunk coming in on its own link, however slowly, and does not ask for it again.
    request.isArriving = true;
    request.deadline = Infinity;
    // Knowing which try was answered lets it learn of a round trip that is longer than its wait.
    if (packet.cause === request.token) request.consumer.observe(this.scheduler.now - packet.sentAt);
    else if (request.tries === 1) request.consumer.observe(this.scheduler.now - request.askedAt);
  }

  /** With no wire the packet stays within its router. False if it is lost. */
  private transmit(packet: Packet, wire: Wire | undefined, from: Node): boolean {
    packet.time = this.scheduler.now;
    if (wire !== undefined && !wire.send(packet)) {
      this.log?.add('drop', from.forwarder, packet);
      this.inFlight.recycle(packet);
      return false;
    }
    this.inFlight.launch(packet);
    return true;
  }

  /** The packet's link is down. */
  private drop(packet: Packet, linkCounters: LinkCounters, from: Node): void {
    linkCounters.dropped++;
    this.log?.add('drop', from.forwarder, packet);
    this.inFlight.recycle(packet);
  }

  private onDelivery(packet: Packet): void {
    const request = this.requests.find(packet.requester) as Request;
    const { answer, log } = this;
    answer.outcome = packet.cause !== request.token ? AGGREGATED : packet.isFromOrigin ? ORIGIN : CACHE_HIT;
    answer.size = request.size;
    answer.hops = packet.hops;
    answer.latency = packet.time - request.askedAt;
    answer.time = packet.time;
    if (request.isMeasured) this.requestCounters.answer(answer);
    if (log !== undefined && request.consumer.access !== undefined) {
      log.request = request.token;
      log.answer(request.consumer.node, request, answer, request.isMeasured);
    }
    request.consumer.onData(request);
    this.end(request, packet);
    this.inFlight.recycle(packet);
  }

  private end(request: Request, data: Packet | undefined): void {
    if (request.consumer.access !== undefined) this.open--;
    request.consumer.awaitedBytes -= request.size;
    request.deadline = Infinity;
    request.consumer.owner.onEnd(request, data?.header);
    this.requests.close(request);
  }
}

function logVerdict(log: EventLog, { forwarder }: Node, packet: Packet, verdict: Verdict): void {
  if (packet.face !== OWN_FACE) log.add(verdict === ANSWER ? 'hit' : 'miss', forwarder, packet);
  if (verdict === WAIT) log.add('aggregate', forwarder, packet);
}
