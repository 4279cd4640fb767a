// A network with one scheme running on it: the part that both engines share.
import type { Capacity } from '../../core/capacity.js';
import { type Chunk, ChunkBuffer } from '../../core/chunk.js';
import { DIRECT } from '../../core/course.js';
import type { Driver, Forwarder } from '../../core/forwarder.js';
import type { Knowledge } from '../../core/knowledge.js';
import { later } from '../../core/layout.js';
import { PitForwarder } from '../../core/pit-forwarder.js';
import { Random } from '../../core/random.js';
import { type Header, type Neighbour, type Scheme, VIEWER_FACE } from '../../core/scheme.js';
import type { Attachment, Network } from '../../network/network.js';
import type { Routing } from '../../network/routing.js';
import type { EventLog } from '../metrics/events.js';
import type { Scheduler } from '../scheduler.js';
import { ByTitle, RoutedFib } from './fib.js';
import { Messages } from './messages.js';
import { type Edge, Link, Node, type Port } from './node.js';
import { Wire } from './wire.js';

export interface Prefetch {
  node: Node;
  chunk: Chunk;
  header: Header;
}

export interface Plan {
  scheduler: Scheduler;
  network: Network;
  routing: Routing;
  capacities: Capacity[];
  /** Seconds. */
  ttl: number | undefined;
  scheme: Scheme;
  seed: number;
  log: EventLog | undefined;
  /** What to hand the scheme on a router, or on an origin if `router` is undefined. */
  knowledge(router: number | undefined): Partial<Knowledge>;
}

export class Deployment implements Driver {
  readonly scheduler: Scheduler;
  readonly network: Network;
  readonly routing: Routing;
  readonly scheme: Scheme;
  readonly ttl: number | undefined;
  readonly log: EventLog | undefined;
  readonly routers: Node[];
  readonly origins: Node[];
  readonly edges: Edge[];
  /** Those between routers, then the origins', then the viewers'. */
  readonly links: Link[] = [];
  readonly messages: Messages;
  /** Whether the scheme chooses next hops. */
  readonly isSteered: boolean;
  /** Of the scheme's timers, in seconds. */
  longestPeriod = 0;
  /** Asked for by schemes. An alarm hands them to the engine, once the hook that asked has returned. */
  private prefetches: Prefetch[] = [];
  private readonly prefetchAlarm: number;
  private sendPrefetch: (prefetch: Prefetch) => void = later();
  private readonly neighbourLists: { version: number; list: Neighbour[] }[] = [];

  constructor({ scheduler, network, routing, capacities, ttl, scheme, seed, log, knowledge }: Plan) {
    this.scheduler = scheduler;
    this.network = network;
    this.routing = routing;
    this.scheme = scheme;
    this.ttl = ttl;
    this.log = log;
    this.prefetchAlarm = scheduler.alarm(() => this.prefetches.splice(0).forEach(this.sendPrefetch));
    this.messages = new Messages(scheduler, log);
    this.routers = network.routers.map(() => new Node());
    this.origins = network.origins.map(() => new Node());
    const { routers } = this;
    const nameOf = (router: number): string => network.routers[router].name;

    for (const settings of network.links) {
      const { a, b } = settings;
      const crossesDomains = network.routers[a].domain !== network.routers[b].domain;
      this.connect(routers[a], routers[b], new Link('core', nameOf(a), nameOf(b), settings, crossesDomains), seed);
    }
    network.origins.forEach(({ name, router, link }, i) => {
      this.connect(routers[router], this.origins[i], new Link('origin', nameOf(router), name, link, false), seed);
    });
    this.edges = network.edges.map((edge, index) => this.attach(edge, index, nameOf(edge.router), seed));

    const running = log?.watching(scheme) ?? scheme;
    [...routers, ...this.origins].forEach((node, i) => {
      const isOrigin = i >= routers.length;
      const name = isOrigin ? network.origins[i - routers.length].name : nameOf(i);
      const capacity: Capacity = isOrigin ? { amount: 0, unit: 'chunks' } : capacities[i];
      const given = knowledge(isOrigin ? undefined : i);
      node.forwarder = new PitForwarder(
        { name, id: i + 1, isOrigin, capacity, ttl, seed, knowledge: given },
        running,
        this,
      );
    });
    this.isSteered = routers.some(({ forwarder }) => forwarder.steers);
    for (const node of routers) {
      this.fillFib(node);
      this.preload(node.forwarder);
    }
    if (log) log.isPreloading = false;
  }

  get now(): number {
    return this.scheduler.now;
  }

  delay(forwarder: Forwarder, face: number): number {
    const node = this.nodeOf(forwarder);
    return (face === VIEWER_FACE ? node.edge : node.port(face))?.link.settings.delay ?? 0;
  }

  every(seconds: number, task: () => void, forwarder: Forwarder): void {
    const node = this.nodeOf(forwarder);
    const { crashes } = node;
    this.longestPeriod = Math.max(this.longestPeriod, seconds);
    this.scheduler.everyWhileBusy(seconds, task, () => node.crashes === crashes);
  }

  prefetch(forwarder: Forwarder, wanted: Chunk, given: Header | undefined): void {
    const chunk = new ChunkBuffer();
    chunk.copy(wanted);
    const header = Float64Array.from(this.scheme.fields, (_, field) => given?.[field] ?? 0);
    this.prefetches.push({ node: this.nodeOf(forwarder), chunk, header });
    this.scheduler.setNoLaterThan(this.prefetchAlarm, this.now);
  }

  neighbours(forwarder: Forwarder): readonly Neighbour[] {
    const old = this.neighbourLists[forwarder.id];
    return old?.version === this.routing.version ? old.list : this.listNeighbours(forwarder, old?.list);
  }

  send(forwarder: Forwarder, face: number, message: Uint8Array): void {
    this.messages.send(this.nodeOf(forwarder).portToRouter(face, 'send'), message);
  }

  /** For the engine: says how prefetches are sent. */
  takePrefetches(send: (prefetch: Prefetch) => void): void {
    this.sendPrefetch = send;
  }

  /** A router goes down, and with it all that its scheme had asked for. */
  crash(node: Node): void {
    this.log?.lose(node.forwarder);
    this.prefetches = this.prefetches.filter((prefetch) => prefetch.node !== node);
    node.crashes++;
    node.forwarder.stop();
  }

  resetCounters(): void {
    for (const node of [...this.routers, ...this.origins]) node.forwarder.resetCounters();
    for (const link of this.links) for (const linkCounters of link.directions) linkCounters.reset();
    this.messages.bytes = 0;
    this.log?.warm();
  }

  private nodeOf({ id, isOrigin }: Forwarder): Node {
    return isOrigin ? this.origins[id - 1 - this.routers.length] : this.routers[id - 1];
  }

  private connect(a: Node, b: Node, link: Link, seed: number): void {
    const ends = [a, b];
    const faces = ends.map((node) => node.ports.length + 1);
    const loss = new Random(seed, `loss on link ${this.links.push(link)}`);
    ends.forEach((node, side) => {
      const wire = new Wire(link.settings, link.directions[side], loss);
      const [peer, peerFace, inbound] = [ends[1 - side], faces[1 - side], link.directions[1 - side]];
      const port = { link, node, face: faces[side], peer, peerFace, wire, inbound };
      node.ports.push(port);
      link.ends.push(port);
    });
  }

  private attach({ name, router, link: settings }: Attachment, index: number, routerName: string, seed: number): Edge {
    const link = new Link('access', name, routerName, settings, false);
    const loss = new Random(seed, `loss on link ${this.links.push(link)}`);
    const node = this.routers[router];
    node.edge = { index, node, link, up: link.directions[0], down: link.directions[1], loss };
    return node.edge;
  }

  private fillFib(node: Node): void {
    const { network } = this;
    const routed = new RoutedFib(node, network, this.routing, this.links);
    const chunk = new ChunkBuffer();
    const towards = (_: unknown, origin: number): Port => {
      chunk.title = origin;
      return routed.nextHop(chunk, DIRECT) as Port;
    };
    const ports = this.isSteered || network.failures.length > 0 ? undefined : network.origins.map(towards);
    node.fib = ports ? new ByTitle(ports) : routed;
    if (ports?.length === 1) node.uplink = ports[0];
  }

  private preload(forwarder: Forwarder): void {
    const { store, expiries } = forwarder;
    for (const chunk of forwarder.preloaded) {
      const slot = store.insert(chunk);
      if (slot >= 0) expiries?.set(slot, this.ttl as number);
    }
    forwarder.resetCounters();
  }

  /** From the network and not from the nodes, since a scheme may ask before its neighbours have been started. */
  private listNeighbours({ id, isOrigin }: Forwarder, old: Neighbour[] | undefined): Neighbour[] {
    const { routing, network } = this;
    const all = isOrigin ? [] : routing.linksOf(id - 1);
    const fresh = all.flatMap(({ link, neighbour }, i) => {
      const { name } = network.routers[neighbour];
      return routing.known.isLinkUp(link) ? Object.freeze({ face: i + 1, id: neighbour + 1, name }) : [];
    });
    const isSame = old?.length === fresh.length && old.every(({ face }, i) => face === fresh[i].face);
    this.neighbourLists[id] = { version: routing.version, list: isSame ? old : (Object.freeze(fresh) as Neighbour[]) };
    return this.neighbourLists[id].list;
  }
}
