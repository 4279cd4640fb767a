import { NONE, withRoom } from '../../core/structures/column.js';

enum Field {
  Time = 0,
  Slack = 1,
  Start = 2,
  Source = 3,
  Told = 4,
  Refused = 5,
  Width = 6,
}

/** The most chunks by which a viewer may move on and still be recognised, as after a loss or a brief switch. */
export const REACH = 4;
const MOST_PLAYHEADS = 1024;
/** Bounds the search where a crowd is at one chunk, as in a live stream. */
const MOST_CANDIDATES = 32;
/** An announced viewer that is later than this many times its slack will not come. */
const MOST_SLACK = 8;

/** The viewers of one file, from the hindmost at place 0 to the foremost. They have no identity but their position. */
export class Playheads {
  count = 0;
  /** Apart from the rest, so that a search reads little memory. */
  private indexes = new Int32Array(1);
  private values = new Float64Array(Field.Width);

  /** The chunk that it asked for last, or, if it was announced, the last that it will get below. */
  index(place: number): number {
    return this.indexes[place];
  }

  /** When it asked for that chunk, or will. */
  time(place: number): number {
    return this.values[place * Field.Width + Field.Time];
  }

  /** How uncertain that time is: 0 unless it was announced. */
  slack(place: number): number {
    return this.values[place * Field.Width + Field.Slack];
  }

  /** The chunks by which it has moved on since it first showed. */
  run(place: number): number {
    return Math.max(0, this.index(place) - (this.values[place * Field.Width + Field.Start] | 0));
  }

  source(place: number): number {
    return this.values[place * Field.Width + Field.Source] | 0;
  }

  /** The index at which the next router up has it, or NONE. */
  told(place: number): number {
    return this.values[place * Field.Width + Field.Told] | 0;
  }

  tell(place: number, index: number): void {
    this.values[place * Field.Width + Field.Told] = index;
  }

  /** The last of its chunks that the router will refuse without valuing them, or NONE. */
  refused(place: number): number {
    return this.values[place * Field.Width + Field.Refused] | 0;
  }

  refuse(place: number, index: number): void {
    this.values[place * Field.Width + Field.Refused] = index;
  }

  /** The place of the nearest playhead that has yet to ask for `index`, or NONE. `hint` may be the place above it. */
  behind(index: number, hint = NONE): number {
    const isHintRight =
      hint >= 0 && hint < this.count && this.index(hint) >= index && (hint === 0 || this.index(hint - 1) < index);
    if (isHintRight) return hint - 1;
    // A binary search without a branch, which the processor could not predict.
    const { indexes } = this;
    let found = NONE;
    for (let left = this.count + 1; left > 1; left -= left >> 1) {
      found += (left >> 1) & ((indexes[found + (left >> 1)] - index) >> 31);
    }
    return found;
  }

  /**
   * The playhead of `source` that is likeliest to ask for `index`, from at most `reach` chunks behind; or NONE.
   * Of two at one chunk it is the more punctual, so that a viewer who has left is not taken for one who is passing.
   */
  asker(index: number, reach: number, source: number, now: number): number {
    let found = NONE;
    let least = index - reach;
    const nearest = this.behind(index);
    for (let place = nearest; place >= 0 && place > nearest - MOST_CANDIDATES && this.index(place) >= least; place--) {
      if (this.source(place) !== source) continue;
      if (found === NONE || Math.abs(now - this.time(place)) < Math.abs(now - this.time(found))) found = place;
      least = this.index(place);
    }
    return found;
  }

  /** Adds a playhead, which must then be moved to where it is. Returns its place, or NONE if there are too many. */
  add(source: number, start: number): number {
    if (this.count === MOST_PLAYHEADS) return NONE;
    const place = this.count++;
    this.indexes = withRoom(this.indexes, this.count);
    this.values = withRoom(this.values, this.count * Field.Width);
    this.values[place * Field.Width + Field.Start] = start;
    this.values[place * Field.Width + Field.Source] = source;
    this.tell(place, NONE);
    this.refuse(place, NONE);
    return place;
  }

  /** Returns its new place. */
  move(from: number, index: number, time: number, slack: number): number {
    let place = from;
    while (place + 1 < this.count && this.index(place + 1) < index) this.swap(place, ++place);
    while (place > 0 && this.index(place - 1) > index) this.swap(place, --place);
    this.indexes[place] = index;
    this.values[place * Field.Width + Field.Time] = time;
    this.values[place * Field.Width + Field.Slack] = slack;
    return place;
  }

  /** Drops those that have been silent since before `time`, and tells `leaving` where each was. */
  expire(time: number, leaving?: { onLeave(index: number): void }): void {
    let kept = 0;
    for (let place = 0; place < this.count; place++) {
      if (this.time(place) + MOST_SLACK * this.slack(place) < time) leaving?.onLeave(this.index(place));
      else if (kept++ !== place) this.swap(place, kept - 1);
    }
    this.count = kept;
  }

  private swap(a: number, b: number): void {
    const { indexes, values } = this;
    const index = indexes[a];
    indexes[a] = indexes[b];
    indexes[b] = index;
    for (let field = 0; field < Field.Width; field++) {
      const value = values[a * Field.Width + field];
      values[a * Field.Width + field] = values[b * Field.Width + field];
      values[b * Field.Width + field] = value;
    }
  }
}
