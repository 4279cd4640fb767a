import type { Store } from '../../core/scheme.js';
import { grown, NONE } from '../../core/structures/column.js';

// A node takes four words, side by side so that one trip to memory brings them all. Links give where a node starts.
const BEFORE = 0;
const AFTER = 1;
const SEGMENT = 2;

/** A store divided into numbered queues, each of which knows the room that it takes. */
export class Segments {
  /** One for each segment, which closes its ring, and then one for each slot. */
  private nodes: Int32Array;
  private readonly weights: Float64Array;

  constructor(
    private readonly store: Store,
    private readonly count: number,
  ) {
    this.weights = new Float64Array(count);
    this.nodes = Int32Array.from({ length: 4 * count }, (_, word) => word & ~3);
  }

  /** The segment that a slot is in. */
  of(slot: number): number {
    return this.nodes[this.nodeOf(slot) | SEGMENT];
  }

  weight(segment: number): number {
    return this.weights[segment];
  }

  /** The slot that entered the segment longest ago, or NONE. */
  oldest(segment: number): number {
    const first = this.nodes[(segment << 2) | AFTER] >> 2;
    return first === segment ? NONE : (first - this.count) | 0;
  }

  add(slot: number, segment: number): void {
    const end = this.nodeOf(slot + 1);
    if (end > this.nodes.length) this.nodes = grown(this.nodes, end);
    this.append(slot, segment);
  }

  remove(slot: number): void {
    const { nodes } = this;
    const node = this.nodeOf(slot);
    const before = nodes[node | BEFORE];
    const after = nodes[node | AFTER];
    nodes[before | AFTER] = after;
    nodes[after | BEFORE] = before;
    this.weights[nodes[node | SEGMENT]] -= this.store.weight(slot);
  }

  /** Makes a slot the newest of a segment, which may be its own. */
  move(slot: number, segment: number): void {
    this.remove(slot);
    this.append(slot, segment);
  }

  private nodeOf(slot: number): number {
    return (slot + this.count) << 2;
  }

  private append(slot: number, segment: number): void {
    const { nodes } = this;
    const node = this.nodeOf(slot);
    const ring = segment << 2;
    const last = nodes[ring | BEFORE];
    nodes[node | BEFORE] = last;
    nodes[node | AFTER] = ring;
    nodes[node | SEGMENT] = segment;
    nodes[last | AFTER] = nodes[ring | BEFORE] = node;
    this.weights[segment] += this.store.weight(slot);
  }
}
