import { NONE, withRoom } from './column.js';

const TOP = 1;

/** Slots by priority, lowest first. Of two with the same priority, the one set earlier comes first. */
export class SlotHeap {
  size = 0;
  /** By place in the heap, from TOP. */
  private slots = new Int32Array(8);
  /** For each place: the priority, then the turn at which it was set. */
  private keys = new Float64Array(16);
  /** For each slot: its place, or 0 if it is absent. */
  private places = new Int32Array(8);
  private turn = 0;

  /** The slot with the lowest priority, or NONE. */
  get first(): number {
    return this.size > 0 ? this.slots[TOP] : NONE;
  }

  /** The slot that would be first without the first, or NONE. */
  get second(): number {
    if (this.size < 2) return NONE;
    return this.slots[this.size > 2 ? 2 + precedes(this.keys, 3, 2) : 2];
  }

  /** The lowest priority, or Infinity. */
  get lowest(): number {
    return this.size > 0 ? this.keys[2 * TOP] : Infinity;
  }

  has(slot: number): boolean {
    return slot < this.places.length && this.places[slot] !== 0;
  }

  priority(slot: number): number {
    return this.keys[this.places[slot] << 1];
  }

  /** Adds the slot, or changes its priority. */
  set(slot: number, priority: number): void {
    // The entry waits at place 0, since V8 would box a priority that is passed on.
    this.keys[0] = priority;
    this.place(slot);
  }

  /** Takes out a slot that is in the heap. */
  remove(slot: number): void {
    const gap = this.places[slot];
    const last = this.size--;
    this.places[slot] = 0;
    if (gap !== last) this.settle(gap, last);
  }

  private place(slot: number): void {
    if (slot >= this.places.length || this.size + 1 === this.slots.length) this.grow(slot);
    this.slots[0] = slot;
    this.keys[1] = this.turn++;
    this.settle(this.places[slot] || ++this.size, 0);
  }

  /** Moves a gap up or down to where an entry from outside the heap belongs, and puts the entry there. */
  private settle(start: number, entry: number): void {
    const { keys, size } = this;
    let gap = start;
    while (gap > TOP && precedes(keys, entry, gap >> 1) === 1) gap = this.fill(gap, gap >> 1);
    if (gap === start) {
      for (let child = gap << 1; child <= size; child = gap << 1) {
        // Arithmetic makes the choice, which no processor could predict.
        if (child < size) child |= precedes(keys, child | 1, child);
        if (precedes(keys, child, entry) === 0) break;
        gap = this.fill(gap, child);
      }
    }
    this.fill(gap, entry);
  }

  /** Returns the new gap. */
  private fill(gap: number, from: number): number {
    const { slots, keys } = this;
    const slot = slots[from];
    slots[gap] = slot;
    keys[gap << 1] = keys[from << 1];
    keys[(gap << 1) | 1] = keys[(from << 1) | 1];
    this.places[slot] = gap;
    return from;
  }

  private grow(slot: number): void {
    this.places = withRoom(this.places, slot + 1);
    this.slots = withRoom(this.slots, this.size + 2);
    this.keys = withRoom(this.keys, 2 * this.slots.length);
  }
}

/** 1 if the entry at place `a` comes before that at `b`, or else 0. */
function precedes(keys: Float64Array, a: number, b: number): number {
  const first = keys[a << 1];
  const second = keys[b << 1];
  return first === second ? +(keys[(a << 1) | 1] < keys[(b << 1) | 1]) : +(first < second);
}
