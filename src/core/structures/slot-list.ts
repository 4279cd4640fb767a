import { grown, NONE } from './column.js';

/** Slots in an order of your choosing, from `first` to `last`. Every operation takes constant time. */
export class SlotList {
  // Slot s keeps its predecessor at 2s + 2 and its successor at 2s + 3. The first two places thus
  // belong to NONE, which closes the ring, so that neither end is a special case. Shifts spare V8 its checks for overflow.
  private links = new Int32Array(18).fill(NONE, 0, 2);

  /** The slot pushed longest ago, or NONE. */
  get first(): number {
    return this.links[1];
  }

  get last(): number {
    return this.links[0];
  }

  /** The slot after this one, or NONE. */
  next(slot: number): number {
    return this.links[((slot + 1) << 1) | 1];
  }

  /** Appends a slot that is not in the list. */
  push(slot: number): void {
    if ((((slot + 1) << 1) | 1) < this.links.length) this.append(slot);
    else this.extendFor(slot);
  }

  /** Takes out a slot that is in the list. */
  remove(slot: number): void {
    const { links } = this;
    const at = (slot + 1) << 1;
    const before = links[at];
    const after = links[at | 1];
    links[((before + 1) << 1) | 1] = after;
    links[(after + 1) << 1] = before;
  }

  moveToEnd(slot: number): void {
    this.remove(slot);
    this.append(slot);
  }

  private append(slot: number): void {
    const { links } = this;
    const at = (slot + 1) << 1;
    const last = links[0];
    links[at] = last;
    links[at | 1] = NONE;
    links[((last + 1) << 1) | 1] = slot;
    links[0] = slot;
  }

  private extendFor(slot: number): void {
    this.links = grown(this.links, 2 * slot + 4);
    this.append(slot);
  }
}
