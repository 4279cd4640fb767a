// A network with one scheme running on it: the part that both engines share.
import type { Capacity } from '../core/capacity.js';
import { type Chunk, ChunkBuffer } from '../core/chunk.js';
import { type Driver, Forwarder } from '../core/forwarder.js';
import type { Knowledge } from '../core/knowledge.js';
import { later } from '../core/layout.js';
import { Random } from '../core/random.js';
import { type Header, type Scheme, VIEWER_FACE } from '../core/scheme.js';
import type { Attachment, LinkSettings, Network } from '../network/network.js';
import type { Agenda } from './agenda.js';
import { type Fib, towardsOrigins } from './fib.js';
import { Meter } from './meter.js';
import { INTEREST_BYTES, Wire } from './wire.js';

/** A link as results list it. */
export class Link {
  /** From `a` to `b`, and back. */
  readonly meters = [new Meter(), new Meter()];
  /** An Interest's way there and an empty Data's way back, with no queueing. */
  readonly roundTrip: number;
  readonly secondsPerByte: number;

  constructor(
    readonly kind: 'core' | 'origin' | 'access',
    readonly a: string,
    readonly b: string,
    readonly settings: LinkSettings,
    readonly crossesDomains: boolean,
  ) {
    this.secondsPerByte = 8 / settings.bandwidth;
    this.roundTrip = 2 * settings.delay + INTEREST_BYTES * this.secondsPerByte;
  }
}

/** One end of a link between two nodes. */
export interface Port {
  readonly link: Link;
  readonly node: Node;
  readonly face: number;
  readonly peer: Node;
  readonly peerFace: number;
  /** Carries what this end sends. */
  readonly wire: Wire;
  /** Counts what this end receives. */
  readonly inbound: Meter;
}

/** A router or an origin. */
export class Node {
  forwarder: Forwarder = later();
  /** Only routers have one. */
  fib: Fib = later();
  /** By face, less one: viewers are on face 0, and have an `Edge` instead. */
  readonly ports: Port[] = [];
  accessDelay = 0;

  port(face: number): Port {
    return this.ports[face - 1];
  }
}

/** Where viewers attach. */
export interface Edge {
  readonly index: number;
  readonly node: Node;
  readonly link: Link;
  /** Counts what viewers send, and what they receive. */
  readonly up: Meter;
  readonly down: Meter;
  readonly loss: Random;
}

export interface Prefetch {
  node: Node;
  chunk: Chunk;
  header: Header;
}

export interface Plan {
  agenda: Agenda;
  network: Network;
  capacities: Capacity[];
  scheme: Scheme;
  seed: number;
  /** What to hand the scheme on a router, or on an origin if `router` is undefined. */
  knowledge(router: number | undefined): Partial<Knowledge>;
}

export class Deployment implements Driver {
  readonly agenda: Agenda;
  readonly scheme: Scheme;
  readonly routers: Node[];
  readonly origins: Node[];
  readonly edges: Edge[];
  readonly links: Link[] = [];
  /** Of the scheme's timers, in seconds. */
  longestPeriod = 0;
  /** Asked for by schemes. An alarm hands them to the engine, once the hook that asked has returned. */
  private readonly prefetches: Prefetch[] = [];
  private readonly prefetchAlarm: number;
  private sendPrefetch: (prefetch: Prefetch) => void = later();

  constructor({ agenda, network, capacities, scheme, seed, knowledge }: Plan) {
    this.agenda = agenda;
    this.prefetchAlarm = agenda.alarm(() => this.prefetches.splice(0).forEach(this.sendPrefetch));
    this.scheme = scheme;
    this.routers = network.routers.map(() => new Node());
    this.origins = network.origins.map(() => new Node());
    const { routers } = this;
    const nameOf = (router: number): string => network.routers[router].name;

    const coreFaces = network.links.map((settings) => {
      const { a, b } = settings;
      const crossesDomains = network.routers[a].domain !== network.routers[b].domain;
      return this.connect(
        routers[a],
        routers[b],
        new Link('core', nameOf(a), nameOf(b), settings, crossesDomains),
        seed,
      );
    });
    const originFaces = network.origins.map(({ name, router, link }, i) => {
      return this.connect(
        routers[router],
        this.origins[i],
        new Link('origin', nameOf(router), name, link, false),
        seed,
      )[0];
    });
    this.edges = network.edges.map((edge, index) => this.attach(edge, index, nameOf(edge.router), seed));

    routers.forEach((node, i) => {
      const faces = network.routes.map(({ [i]: link }, origin) => {
        return link < 0 ? originFaces[origin] : coreFaces[link][network.links[link].a === i ? 0 : 1];
      });
      node.fib = towardsOrigins(faces.map((face) => node.port(face)));
    });

    [...routers, ...this.origins].forEach((node, i) => {
      const isOrigin = i >= routers.length;
      const name = isOrigin ? network.origins[i - routers.length].name : nameOf(i);
      const capacity: Capacity = isOrigin ? { amount: 0, unit: 'chunks' } : capacities[i];
      const settings = { name, id: i + 1, isOrigin, capacity, seed, knowledge: knowledge(isOrigin ? undefined : i) };
      node.forwarder = new Forwarder(settings, scheme, this);
    });
  }

  get now(): number {
    return this.agenda.now;
  }

  delay(forwarder: Forwarder, face: number): number {
    const node = this.nodeOf(forwarder);
    return face === VIEWER_FACE ? node.accessDelay : node.port(face).link.settings.delay;
  }

  every(seconds: number, task: () => void): void {
    this.longestPeriod = Math.max(this.longestPeriod, seconds);
    this.agenda.every(seconds, task);
  }

  prefetch(forwarder: Forwarder, wanted: Chunk, given: Header | undefined): void {
    const chunk = new ChunkBuffer();
    chunk.copy(wanted);
    const header = Float64Array.from(this.scheme.fields, (_, field) => given?.[field] ?? 0);
    this.prefetches.push({ node: this.nodeOf(forwarder), chunk, header });
    this.agenda.setNoLaterThan(this.prefetchAlarm, this.now);
  }

  /** For the engine: says how prefetches are sent. */
  takePrefetches(send: (prefetch: Prefetch) => void): void {
    this.sendPrefetch = send;
  }

  resetCounters(): void {
    for (const node of [...this.routers, ...this.origins]) node.forwarder.resetCounters();
    for (const link of this.links) for (const meter of link.meters) meter.reset();
  }

  private nodeOf({ id, isOrigin }: Forwarder): Node {
    return isOrigin ? this.origins[id - 1 - this.routers.length] : this.routers[id - 1];
  }

  /** Returns the new face at each end. */
  private connect(a: Node, b: Node, link: Link, seed: number): number[] {
    const ends = [a, b];
    const faces = ends.map((node) => node.ports.length + 1);
    const loss = new Random(seed, `loss on link ${this.links.push(link)}`);
    ends.forEach((node, side) => {
      const wire = new Wire(link.settings, link.meters[side], loss);
      const [peer, peerFace, inbound] = [ends[1 - side], faces[1 - side], link.meters[1 - side]];
      node.ports.push({ link, node, face: faces[side], peer, peerFace, wire, inbound });
    });
    return faces;
  }

  private attach({ name, router, link: settings }: Attachment, index: number, routerName: string, seed: number): Edge {
    const link = new Link('access', name, routerName, settings, false);
    const loss = new Random(seed, `loss on link ${this.links.push(link)}`);
    const node = this.routers[router];
    node.accessDelay = settings.delay;
    return { index, node, link, up: link.meters[0], down: link.meters[1], loss };
  }
}
