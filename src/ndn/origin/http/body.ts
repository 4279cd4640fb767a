import { chunksIn } from '../../content/pieces.js';
import { CHUNK_BYTES } from '../../wire/convention.js';
import type { Download } from './download.js';
import { Pull, type Sink } from './pull.js';
import type { Held, Spool } from './spool.js';

/** The chunks first fetched for one that routers lack. Its neighbours may be in a store, so it grows only as misses go on. */
const FIRST_RANGE = 8;
const GROWTH = 8;
/** An Interest this many chunks beyond a response's place waits for it, and one further on gets a request of its own. */
const REACH = 128;
/** Milliseconds for which the server is left alone after it has failed. */
const REST = 1000;

/** How a body's bytes can be had again. */
export interface BodySource {
  /** By ranges; by reading from its start; or only whole, since nothing but its hash tells that it is the same. */
  access: 'ranges' | 'start' | 'whole';
  /** Rejects if these bytes cannot be had, or are another version's. */
  fetch(start: number, end: number): Promise<Download>;
}

/** One version of a response's body, read chunk by chunk. */
export class Body implements Sink {
  private failedAt = -Infinity;
  private readonly held = new Map<number, Held>();
  private readonly waiting = new Map<number, ((content: Buffer | undefined) => void)[]>();
  private readonly pulls = new Set<Pull>();
  /** The latest ranges, by which a viewer's progress is told. */
  private ranges: { end: number; length: number }[] = [];

  constructor(
    private readonly spool: Spool,
    public size: number,
    private readonly source: BodySource | undefined,
  ) {}

  get isFailing(): boolean {
    return performance.now() < this.failedAt + REST;
  }

  /** Takes the chunks from `first` on out of a response that has begun. */
  take(download: Download, first: number): void {
    this.open(Math.max(first, chunksIn(download.offset)), Infinity).start(download);
  }

  /** Undefined if the chunk cannot be had now. Beyond the body's end it is empty. */
  read(index: number): Buffer | undefined | Promise<Buffer | undefined> {
    const near = [...this.pulls].filter((pull) => this.isNear(pull, index));
    for (const pull of near) pull.want(index);
    if (index >= chunksIn(this.size)) return Buffer.alloc(0);
    const held = this.held.get(index);
    if (held) {
      this.spool.markSent(held);
      return held.content;
    }
    if (!near.some(({ next }) => next <= index) && !this.fetch(index)) return undefined;
    return new Promise((resolve) => this.waiting.set(index, [...(this.waiting.get(index) ?? []), resolve]));
  }

  onChunk(index: number, content: Buffer): void {
    if (this.held.has(index)) return;
    const held = { content, time: performance.now(), release: () => void this.held.delete(index) };
    this.held.set(index, held);
    this.spool.hold(held);
    if (this.waiting.has(index)) this.spool.markSent(held);
    this.settle(index, content);
  }

  onEnd(pull: Pull, hasFailed: boolean): void {
    this.pulls.delete(pull);
    this.spool.running.delete(pull);
    if (hasFailed) this.failedAt = performance.now();
    for (const index of [...this.waiting.keys()]) {
      const isComing = [...this.pulls].some(({ next, end }) => next <= index && index < end);
      if (!isComing) this.settle(index, index >= chunksIn(this.size) ? Buffer.alloc(0) : undefined);
    }
  }

  private isNear({ next, end, wanted }: Pull, index: number): boolean {
    const reach = !this.source || this.source.access === 'whole' ? Infinity : REACH;
    return index < end && index < Math.max(next, wanted) + reach;
  }

  private settle(index: number, content: Buffer | undefined): void {
    for (const resolve of this.waiting.get(index) ?? []) resolve(content);
    this.waiting.delete(index);
  }

  private open(first: number, end: number): Pull {
    const pull = new Pull(this, first, Math.min(end, chunksIn(this.size)));
    this.spool.start(pull);
    this.pulls.add(pull);
    return pull;
  }

  private fetch(index: number): boolean {
    const { source } = this;
    if (!source || this.isFailing) return false;
    const pull = this.open(
      source.access === 'whole' ? 0 : index,
      source.access === 'ranges' ? this.endFor(index) : Infinity,
    );
    pull.want(index);
    source.fetch(pull.next * CHUNK_BYTES, Math.min(pull.end * CHUNK_BYTES, this.size)).then(
      (download) => pull.start(download),
      () => pull.finish(true),
    );
    return true;
  }

  private endFor(index: number): number {
    const before = this.ranges.find(({ end }) => end === index);
    const length = before ? GROWTH * before.length : FIRST_RANGE;
    const end = Math.min(index + length, ...[...this.pulls].flatMap(({ next }) => (next > index ? next : [])));
    this.ranges = [...this.ranges.filter((range) => range !== before).slice(-15), { end, length }];
    return end;
  }
}
