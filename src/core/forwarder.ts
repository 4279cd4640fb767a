import type { Capacity } from './capacity.js';
import type { Chunk } from './chunk.js';
import { ContentStore } from './content-store.js';
import { DIRECT, detoursOf, isTarget, MOST_DETOURS, targetOf, toFace, toOrigin, toRouter } from './course.js';
import { ContractError, quote } from './errors.js';
import type { Knowledge } from './knowledge.js';
import { FRACTION } from './layout.js';
import type { Life } from './pit.js';
import { Random } from './random.js';
import {
  type BuiltInPlacement,
  type Header,
  MOST_MESSAGE_BYTES,
  type Neighbour,
  type Router,
  type Scheme,
  TO_ORIGIN,
} from './scheme.js';
import { Column, NONE } from './structures/column.js';

/** What a forwarder needs from the simulator or the process that runs it. */
export interface Driver {
  /** Seconds. */
  readonly now: number;
  delay(forwarder: Forwarder, face: number): number;
  every(seconds: number, task: () => void, forwarder: Forwarder): void;
  /** Must copy its arguments, and send the Interest only after the caller has returned. */
  prefetch(forwarder: Forwarder, chunk: Chunk, header: Header | undefined): void;
  /** The same list until it changes. */
  neighbours?(forwarder: Forwarder): readonly Neighbour[];
  /** Must copy the message, and call the neighbour's `onMessage` only after the caller has returned. */
  send?(forwarder: Forwarder, face: number, message: Uint8Array): void;
}

export interface NodeSettings {
  name: string;
  /** From 1 to 1,048,575, and different for each node. */
  id: number;
  isOrigin: boolean;
  capacity: Capacity;
  /** Seconds for which a chunk stays fresh after the origin has sent it. For ever if undefined. */
  ttl?: number;
  seed: number;
  knowledge: Partial<Knowledge>;
}

/** The face of a router's own prefetches. */
export const OWN_FACE = -2;

export const NEXT_HOP_RULE = "nextHop returns a neighbour's face, router.towards(id) or TO_ORIGIN";

const MOST_COUNTERS = 32;
const FOR_EVER: Life = { expiry: Infinity };
const NO_NEIGHBOURS: readonly Neighbour[] = [];

/**
 * One node's content store and scheme. It has no clock, socket or file: a driver brings it packets and sends
 * what it says. `lookUp`, `route` and `offer` are the steps at which the scheme decides. `PitForwarder` and the live
 * router each put their own PIT between them.
 */
export class Forwarder implements Router {
  readonly name: string;
  readonly id: number;
  readonly isOrigin: boolean;
  readonly store: ContentStore;
  readonly random: Random;
  readonly knowledge: Knowledge;
  /** When the chunk in each slot goes stale, if chunks do. */
  readonly expiries: Column | undefined;
  /** The scheme's own. */
  readonly counters = new Map<string, number>();
  /** Whether the scheme chooses next hops here. */
  steers = false;
  hits = 0;
  misses = 0;
  servedBytes = FRACTION;
  /** Misses that found only a stale copy. */
  expiredMisses = 0;

  /** Undefined where the scheme does not run. */
  private placement: BuiltInPlacement | undefined = undefined;
  private readonly hasNoRoom: boolean;
  /** False for most schemes, whose stores are read and filled with no further checks. V8 tests for false sooner than for true. */
  private needsChecks = true;

  constructor(
    settings: NodeSettings,
    private readonly scheme: Scheme,
    private readonly driver: Driver,
  ) {
    this.servedBytes = 0;
    this.name = settings.name;
    this.id = settings.id;
    this.isOrigin = settings.isOrigin;
    this.store = new ContentStore(settings.capacity, scheme.name);
    this.random = new Random(settings.seed, `scheme at ${settings.name}`);
    this.knowledge = settings.knowledge as Knowledge;
    this.expiries = settings.ttl === undefined ? undefined : new Column();
    this.hasNoRoom = settings.capacity.amount === 0;
    this.start();
  }

  get now(): number {
    return this.driver.now;
  }

  get neighbours(): readonly Neighbour[] {
    return this.driver.neighbours?.(this) ?? NO_NEIGHBOURS;
  }

  /** What the scheme has in the store before the first request. */
  get preloaded(): Iterable<Chunk> {
    return this.placement?.preloaded ?? [];
  }

  /** Starts the scheme afresh. */
  start(): void {
    const { scheme } = this;
    const parts = !this.hasNoRoom || this.isOrigin || scheme.everyRouter ? scheme.create(this) : undefined;
    this.placement = parts?.placement;
    if (parts) this.store.policy = parts.replacement;
    this.steers = this.placement?.nextHop !== undefined;
    const isOnPath = !this.steers && this.placement?.skipStore === undefined;
    this.needsChecks = !isOnPath || this.hasNoRoom || this.expiries !== undefined;
  }

  /** The router has failed: it loses its store and its scheme's state, and keeps only its counts. */
  stop(): void {
    this.store.clear();
    this.placement = undefined;
    this.steers = false;
    this.needsChecks = true;
  }

  delay(face: number): number {
    return this.driver.delay(this, face);
  }

  every(seconds: number, task: () => void): void {
    if (!(seconds > 0)) throw this.broken('a timer has a period above 0', `it gave ${seconds}`);
    this.driver.every(seconds, task, this);
  }

  prefetch(chunk: Chunk, header?: Header): void {
    if (!this.hasNoRoom) this.driver.prefetch(this, chunk, header);
  }

  towards(id: number): number {
    if (!isTarget(id)) throw this.broken("towards takes a router's id", `it gave ${quote(id)}`);
    return TO_ORIGIN - id;
  }

  send(face: number, message: Uint8Array): void {
    if (!(message instanceof Uint8Array) || message.length > MOST_MESSAGE_BYTES) {
      const given = message instanceof Uint8Array ? `${message.length} bytes` : quote(message);
      throw this.broken(`a message is a Uint8Array of at most ${MOST_MESSAGE_BYTES} bytes`, `it gave ${given}`);
    }
    if (!isTarget(face)) throw this.broken("a message goes to a neighbour's face", `it gave ${quote(face)}`);
    this.driver.send?.(this, face, message);
  }

  count(name: string, amount = 1): void {
    const sofar = this.counters.get(name);
    if (typeof name !== 'string' || !Number.isFinite(amount)) {
      throw this.broken('count takes a name and a finite number', `it gave ${quote(name)} and ${quote(amount)}`);
    }
    if (sofar === undefined && this.counters.size === MOST_COUNTERS) {
      throw this.broken(`a router has at most ${MOST_COUNTERS} counters`, `${quote(name)} is one too many`);
    }
    this.counters.set(name, (sofar ?? 0) + amount);
  }

  /** Whether the store has a fresh copy. The scheme hears nothing of it. */
  holds(id: number): boolean {
    const slot = this.store.find(id);
    return slot !== NONE && !this.isStale(slot);
  }

  /** When the chunk in a slot goes stale. */
  expiryOf(slot: number): number {
    return this.expiries === undefined ? Infinity : this.expiries.get(slot);
  }

  /** Shows an Interest to the scheme and searches the store. Returns the chunk's slot, with `header` ready for the Data, or NONE. */
  lookUp(chunk: Chunk, header: Header, face: number): number {
    const placement = this.placement;
    placement?.onInterest?.(chunk, header, face);
    const slot = !this.needsChecks || this.isToBeSearched(chunk, header, face) ? this.store.read(chunk) : NONE;
    if (slot === NONE) {
      this.misses++;
    } else {
      this.hits++;
      this.servedBytes += chunk.size;
      placement?.onServe?.(chunk, header, face);
    }
    return slot;
  }

  /** The course on which an Interest leaves, given the one on which it came. */
  route(chunk: Chunk, header: Header, face: number, course: number): number {
    return course === DIRECT && !this.steers ? DIRECT : this.steer(chunk, header, face, course);
  }

  /** At an origin: answers an Interest, leaving `header` ready for the Data. */
  produce(chunk: Chunk, header: Header, face: number): void {
    this.hits++;
    this.placement?.onInterest?.(chunk, header, face);
    this.placement?.onServe?.(chunk, header, face);
  }

  /** Shows the scheme Data, and stores it if told to. Returns its slot, or NONE. `life` is on the driver's clock. */
  offer(chunk: Chunk, header: Header, asked: Header, face: number, life: Life = FOR_EVER): number {
    if (!this.placement?.onData(chunk, header, asked, face)) return NONE;
    return this.needsChecks ? this.keep(chunk, life) : this.store.insert(chunk);
  }

  onMessage(message: Uint8Array, face: number): void {
    this.placement?.onMessage?.(message, face);
  }

  /** Forgets what was counted during the warm-up. */
  resetCounters(): void {
    this.hits = this.misses = this.servedBytes = this.expiredMisses = 0;
    this.store.insertions = this.store.evictions = this.store.evictedUnread = 0;
    for (const name of this.counters.keys()) this.counters.set(name, 0);
  }

  broken(rule: string, evidence: string): ContractError {
    return new ContractError(this.scheme.name, rule, evidence);
  }

  private isToBeSearched(chunk: Chunk, header: Header, face: number): boolean {
    const { placement } = this;
    if (this.hasNoRoom || placement === undefined || placement.skipStore?.(chunk, header, face)) return false;
    if (this.dropStale(chunk)) this.expiredMisses++;
    return true;
  }

  private isStale(slot: number): boolean {
    return this.expiries !== undefined && this.driver.now > this.expiries.get(slot);
  }

  /** A stale copy keeps its room until it is evicted or asked for. Says whether there was one. */
  private dropStale(chunk: Chunk): boolean {
    if (this.expiries === undefined) return false;
    const slot = this.store.find(chunk.id);
    if (slot === NONE || !this.isStale(slot)) return false;
    this.store.expire(slot);
    return true;
  }

  /** Steered Data may cross a router twice, and so find its chunk there. */
  private keep(chunk: Chunk, life: Life): number {
    if (this.hasNoRoom) return NONE;
    const held = this.store.find(chunk.id);
    if (held !== NONE && !this.isStale(held)) return NONE;
    if (held !== NONE) this.store.expire(held);
    const slot = this.store.insert(chunk);
    if (slot !== NONE) this.expiries?.set(slot, life.expiry);
    return slot;
  }

  private steer(chunk: Chunk, header: Header, face: number, course: number): number {
    // Even where the scheme steers only at other routers, this one can now be crossed twice.
    this.needsChecks = true;
    const target = targetOf(course);
    if (target !== 0 && target !== this.id) return course;
    if (!this.steers) return toOrigin(course);
    const choice = this.placement?.nextHop?.(chunk, header, face, detoursOf(course)) as number;
    if (choice === TO_ORIGIN) return toOrigin(course);
    if (detoursOf(course) === MOST_DETOURS) {
      const which = `one for chunk ${chunk.index} of title ${chunk.title}`;
      const evidence = `${which} reached the hop limit of ${MOST_DETOURS} at ${this.name}; return TO_ORIGIN once \`detours\` is high`;
      throw this.broken('Interests do not loop', evidence);
    }
    if (isTarget(choice)) return toFace(course, choice);
    const id = TO_ORIGIN - choice;
    if (!isTarget(id)) throw this.broken(NEXT_HOP_RULE, `it returned ${quote(choice)}`);
    return id === this.id ? toOrigin(toRouter(course, id)) : toRouter(course, id);
  }
}
