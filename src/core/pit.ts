import type { Chunk } from './chunk.js';
import { newHeader } from './header.js';
import { FRACTION } from './layout.js';
import type { Header } from './scheme.js';

/** An Interest as it arrives at a node. */
export interface Interest extends Chunk {
  readonly header: Header;
  readonly face: number;
  /** Tells apart the parties that share a face. */
  readonly requester: number;
  /** Seconds. */
  readonly lifetime: number;
  course: number;
}

/** When Data goes stale, if chunks do. It is an object because V8 boxes a fraction that a call takes. */
export interface Life {
  readonly expiry: number;
}

/** Data as it arrives at a node. */
export interface Data extends Chunk, Life {
  readonly header: Header;
  readonly face: number;
  /** That on which this node sent the Interest. */
  readonly course: number;
}

/** A party that waits for a chunk. The first party's record is also the table's entry for it. */
export class PitRecord {
  face = 0;
  requester = 0;
  /** That on which its Interest came, and its Data must return. */
  course = 0;
  nextParty: PitRecord | undefined = undefined;
  /** The rest is the entry's. */
  id = 0;
  /** The course on which the Interest went upstream. */
  onward = 0;
  expiry = FRACTION;
  /** Whether the routes have changed since, so that the Interest may be lost, or come back this way. */
  isDoubtful = false;
  lastParty: PitRecord = this;
  /** In its bucket, or among the spare records. */
  next: PitRecord | undefined = undefined;

  /** `asked` is the header of the Interest that last went upstream. */
  constructor(readonly asked: Header) {}
}

/**
 * The pending Interest table. An expired entry is dropped when it is next looked up or when the
 * table would have to grow, so expiry needs no timer. Records are pooled.
 */
export class Pit {
  size = 0;
  expired = 0;
  private buckets = new Array<PitRecord | undefined>(16).fill(undefined);
  private shift = 32 - 4;
  private spare: PitRecord | undefined = undefined;

  constructor(
    private readonly fields: number,
    private readonly clock: { readonly now: number },
  ) {}

  /** The live entry for a chunk that was asked for on the course `onward`. */
  find(id: number, onward: number): PitRecord | undefined {
    for (let entry = this.buckets[this.bucket(id)]; entry !== undefined; entry = entry.next) {
      if (entry.id !== id || entry.onward !== onward) continue;
      if (entry.expiry > this.clock.now) return entry;
      this.expire(entry);
      break;
    }
    return undefined;
  }

  /** A new entry, with the Interest's sender waiting. */
  open(interest: Interest, onward: number): PitRecord {
    if (4 * this.size >= this.buckets.length) this.makeRoom();
    const entry = this.newRecord(interest);
    entry.id = interest.id;
    entry.onward = onward;
    entry.expiry = this.clock.now + interest.lifetime;
    entry.lastParty = entry;
    this.link(entry);
    this.size++;
    return entry;
  }

  /** Adds the Interest's sender to an entry. False if it was waiting already, which is checked only if it `mayRepeat`. */
  join(entry: PitRecord, interest: Interest, mayRepeat: boolean): boolean {
    entry.expiry = Math.max(entry.expiry, this.clock.now + interest.lifetime);
    for (let party = mayRepeat ? entry : undefined; party !== undefined; party = party.nextParty) {
      const isSame = party.face === interest.face && party.requester === interest.requester;
      if (isSame && party.course === interest.course) return false;
    }
    entry.lastParty.nextParty = this.newRecord(interest);
    entry.lastParty = entry.lastParty.nextParty;
    return true;
  }

  /** Takes an entry out of the table. The caller must `release` each of its parties. */
  close(entry: PitRecord): void {
    const bucket = this.bucket(entry.id);
    let before = this.buckets[bucket] as PitRecord;
    if (before === entry) {
      this.buckets[bucket] = entry.next;
    } else {
      while (before.next !== entry) before = before.next as PitRecord;
      before.next = entry.next;
    }
    this.size--;
  }

  release(party: PitRecord): void {
    party.next = this.spare;
    this.spare = party;
  }

  /** Drops every entry that has expired by `time`. */
  sweep(time: number): void {
    for (const first of this.buckets) {
      for (let entry = first, next = entry?.next; entry !== undefined; entry = next, next = entry?.next) {
        if (entry.expiry <= time) this.expire(entry);
      }
    }
  }

  /** The routes have changed. */
  doubtAll(): void {
    for (const first of this.buckets) {
      for (let entry = first; entry !== undefined; entry = entry.next) entry.isDoubtful = true;
    }
  }

  private bucket(id: number): number {
    return (Math.imul(id >> 3, 0x9e3779b1) + (id << this.shift)) >>> this.shift;
  }

  private link(entry: PitRecord): void {
    const bucket = this.bucket(entry.id);
    entry.next = this.buckets[bucket];
    this.buckets[bucket] = entry;
  }

  private newRecord({ face, requester, course }: Interest): PitRecord {
    const record = this.spare ?? new PitRecord(newHeader(this.fields));
    this.spare = record.next;
    record.face = face;
    record.requester = requester;
    record.course = course;
    record.nextParty = undefined;
    return record;
  }

  private expire(entry: PitRecord): void {
    this.expired++;
    this.close(entry);
    for (let party: PitRecord | undefined = entry; party !== undefined; party = party.nextParty) this.release(party);
  }

  /** Grows unless a sweep frees half, so that sweeps stay rare. */
  private makeRoom(): void {
    this.sweep(this.clock.now);
    const old = this.buckets;
    if (8 * this.size < old.length) return;
    this.buckets = new Array<PitRecord | undefined>(2 * old.length).fill(undefined);
    this.shift--;
    for (const first of old) {
      for (let entry = first, next = entry?.next; entry !== undefined; entry = next, next = entry?.next)
        this.link(entry);
    }
  }
}
