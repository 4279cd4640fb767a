// The parts of a simulated network: nodes, and the links between them.
import type { Chunk } from '../../core/chunk.js';
import { later } from '../../core/layout.js';
import type { PitForwarder } from '../../core/pit-forwarder.js';
import type { Random } from '../../core/random.js';
import type { LinkSettings } from '../../network/network.js';
import { LinkCounters } from '../metrics/link-counters.js';
import { INTEREST_BYTES, type Wire } from './wire.js';

/** A link as results list it. */
export class Link {
  /** From `a` to `b`, and back. */
  readonly directions = [new LinkCounters(), new LinkCounters()];
  /** At `a` and at `b`. An access link has none. */
  readonly ends: Port[] = [];
  /** An Interest's way there and an empty Data's way back, with no queueing. */
  readonly roundTrip: number;
  readonly secondsPerByte: number;
  isDown = false;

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
  readonly inbound: LinkCounters;
}

/** Counts what this end sends. */
export const outboundOf = ({ peer, peerFace }: Port): LinkCounters => peer.port(peerFace).inbound;

/** Says where a router sends an Interest that it cannot answer. */
export interface Fib {
  /** Undefined if there is no route. */
  nextHop(chunk: Chunk, course: number): Port | undefined;
}

/** A router or an origin. */
export class Node {
  forwarder: PitForwarder = later();
  /** Only routers have one. */
  fib: Fib = later();
  /** Where every Interest goes, in the usual run: one with one origin, no failures and a scheme that does not steer. */
  uplink: Port | undefined = undefined;
  /** By face, less one: viewers are on face 0, and have an `Edge` instead. */
  readonly ports: Port[] = [];
  edge: Edge | undefined = undefined;
  /** How often it has gone down. */
  crashes = 0;

  port(face: number): Port {
    return this.ports[face - 1];
  }

  /** The port on a face that a scheme has named in `hook`. */
  portToRouter(face: number, hook: string): Port {
    const port: Port | undefined = this.ports[face - 1];
    if (port?.link.kind === 'core') return port;
    const evidence = `at ${this.forwarder.name} it gave ${face}; take one from router.neighbours`;
    throw this.forwarder.broken(`a face in ${hook} leads to a neighbouring router`, evidence);
  }
}

/** Where viewers attach. */
export interface Edge {
  readonly index: number;
  readonly node: Node;
  readonly link: Link;
  /** Counts what viewers send, and what they receive. */
  readonly up: LinkCounters;
  readonly down: LinkCounters;
  readonly loss: Random;
}
