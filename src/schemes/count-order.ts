import { NONE } from '../core/structures/column.js';
import { SlotHeap } from '../core/structures/slot-heap.js';
import { BucketQueue, GRADES } from './bucket-queue.js';

/** Slots by a count, lowest first, and among equals the one added earliest. Only the rare high counts need a heap. */
export class CountOrder {
  private readonly low = new BucketQueue();
  private readonly high = new SlotHeap();

  add(slot: number, count: number): void {
    if (count < GRADES) this.low.add(slot, count);
    else this.high.set(slot, count);
  }

  /** `count` is the one that the slot was added with. */
  remove(slot: number, count: number): void {
    if (count < GRADES) this.low.remove(slot);
    else this.high.remove(slot);
  }

  /** The first slot that is not `excluded`, or NONE. */
  firstBut(excluded: number): number {
    const { low, high } = this;
    if (low.isEmpty) return high.first === excluded ? high.second : high.first;
    const { first } = low;
    if (first !== excluded) return first;
    const { second } = low;
    return second === NONE ? high.first : second;
  }
}
