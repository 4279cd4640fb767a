import type { Capacity } from './capacity.js';
import type { Chunk } from './chunk.js';
import { ContractError } from './errors.js';
import { later } from './layout.js';
import type { Replacement, Store } from './scheme.js';
import { ChunkTable } from './structures/chunk-table.js';
import { NONE } from './structures/column.js';

/**
 * Which chunks a router holds: a table of them, with a capacity and a replacement policy. Its memory grows with them,
 * up to its capacity; their bytes are the driver's affair.
 */
export class ContentStore extends ChunkTable implements Store {
  readonly capacity: number;
  used = 0;
  insertions = 0;
  evictions = 0;
  /** Evictions of chunks that were never served from here. */
  evictedUnread = 0;
  /** Set by the forwarder, once the scheme has been made for this store. */
  policy: Replacement = later();
  /** Tells a driver that a slot is about to be emptied. */
  onEvict: ((slot: number, isStale: boolean) => void) | undefined = undefined;
  private readonly inBytes: boolean;
  readonly unit: Capacity['unit'];

  constructor(
    { amount, unit }: Capacity,
    private readonly schemeName: string,
  ) {
    super(unit === 'bytes' ? Infinity : Math.ceil(amount));
    this.capacity = amount;
    this.inBytes = unit === 'bytes';
    this.unit = unit;
  }

  weigh(chunk: Chunk): number {
    return this.inBytes ? chunk.size : 1;
  }

  fits(chunk: Chunk): boolean {
    return this.used + this.weigh(chunk) <= this.capacity;
  }

  weight(slot: number): number {
    return this.inBytes ? this.size(slot) : 1;
  }

  /** With a `step`, only every so many. */
  slots(step = 1): number[] {
    const slots: number[] = [];
    for (let slot = 0; slot < this.span; slot += step) if (this.holds(slot)) slots.push(slot);
    return slots;
  }

  /** Looks a chunk up for an Interest, and tells the policy. Returns its slot, or NONE. */
  read(chunk: Chunk): number {
    const slot = this.find(chunk.id);
    if (slot === NONE) {
      this.policy.onMiss?.(chunk);
    } else {
      this.markRead(slot);
      this.policy.onHit(slot, chunk);
    }
    return slot;
  }

  /** Stores a chunk that is not here. Returns its slot, or NONE if it is too large or the policy turns it away. */
  insert(chunk: Chunk): number {
    const { policy } = this;
    const weight = this.weigh(chunk);
    if (weight > this.capacity || (policy.admit !== undefined && !policy.admit(chunk))) return NONE;
    if (this.used !== this.capacity || this.inBytes) return this.add(chunk, weight);
    // Usually the store is full, and one chunk takes another's place.
    const slot = policy.victim(chunk);
    this.displace(slot);
    return this.put(slot, chunk);
  }

  evict(slot: number): void {
    this.displace(slot);
    this.release(slot);
  }

  /** Drops a stale chunk, which does not count as an eviction. */
  expire(slot: number): void {
    this.remove(slot, true);
    this.release(slot);
  }

  /** The policy is not told, and must be replaced. */
  override clear(): void {
    super.clear();
    this.used = 0;
  }

  private add(chunk: Chunk, weight: number): number {
    while (this.used + weight > this.capacity) this.evict(this.policy.victim(chunk));
    this.used += weight;
    return this.put(this.take(), chunk);
  }

  private put(slot: number, chunk: Chunk): number {
    this.fill(slot, chunk);
    this.insertions++;
    this.policy.onInsert(slot, chunk);
    return slot;
  }

  private displace(slot: number): void {
    if (!this.holds(slot)) throw this.notHeld(slot);
    const unread = this.remove(slot, false);
    this.evictedUnread += unread;
    this.evictions++;
  }

  /** Returns 1 if the chunk was never read, or else 0. */
  private remove(slot: number, isStale: boolean): number {
    this.onEvict?.(slot, isStale);
    this.policy.onRemove(slot);
    return this.empty(slot);
  }

  private release(slot: number): void {
    this.used -= this.weight(slot);
    this.giveBack(slot);
  }

  private notHeld(slot: unknown): Error {
    const evidence = `it named ${slot}; the usual cause is an onRemove that does not forget the slot`;
    return new ContractError(this.schemeName, 'only a slot that holds a chunk can be evicted', evidence);
  }
}
