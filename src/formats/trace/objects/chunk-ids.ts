import { withRoom } from '../../../core/structures/column.js';
import { STRIDE } from '../../../core/structures/prefetch.js';
import type { TraceConfig } from '../../../scenario/trace.js';
import { BATCH_SIZE, type RequestBatch } from '../../../workload/batch.js';
import { ObjectTable } from './object-table.js';
import { WideKeyTable } from './wide-key-table.js';

export type SizeRule = NonNullable<TraceConfig['sizeChanges']>;

/** The ids of objects count up from 0, and those of their later versions down from here. */
export const LAST_ID = 0x7fffffff;

/** A small number for each id, to index arrays with. */
export const denseId = (id: number): number => (id < LAST_ID / 2 ? 2 * id : 2 * (LAST_ID - id) + 1);

/** Gives each request the id of its chunk, and each id one size. */
export class ChunkIds {
  /** For each request of the batch, the 64 bits that name its object. The reader fills them. */
  readonly low = new Int32Array(BATCH_SIZE);
  readonly high = new Int32Array(BATCH_SIZE);
  rule: SizeRule = 'first';
  /** An object's tag is its size, so that one cache line settles nearly every request. */
  readonly objects = new ObjectTable();
  private readonly tags = new Int32Array(BATCH_SIZE);
  /** The sizes that do not fit a tag. Their objects have the tag -1. */
  private readonly hugeSizes = new Map<number, number>();
  private readonly versions = new WideKeyTable();
  private versionSize = new Float64Array(16);
  private versionRendition = new Int32Array(16);
  private renditionCounts = new Int32Array(16);

  /** How many ids have been given out. */
  get size(): number {
    return this.objects.size + this.versions.size;
  }

  /** Gives the size that each id has by now. */
  sizes(): (id: number) => number {
    const tags = this.objects.tags();
    return (id) => {
      if (id >= tags.length) return this.versionSize[LAST_ID - id];
      return tags[id] > 0 ? tags[id] : (this.hugeSizes.get(id) as number);
    };
  }

  /** Numbers a further rendition of `title`, with `least` or above. */
  addRendition(title: number, least: number): number {
    this.renditionCounts = withRoom(this.renditionCounts, title + 1);
    const rendition = Math.max(this.renditionCounts[title], least);
    this.renditionCounts[title] = rendition + 1;
    return rendition;
  }

  /** Sets ids and sizes, and titles too if each object is one. Returns how many requests had another size. */
  assign(batch: RequestBatch, idsAreTitles: boolean): number {
    const { objects, low, high, tags } = this;
    const { length, id, size } = batch;
    // No object has the tag -2, so a huge size is always looked at closely.
    for (let i = 0; i < length; i++) tags[i] = size[i] <= 0x7fffffff ? size[i] : -2;
    let resized = 0;
    for (let from = 0; from < length; from += STRIDE) {
      const to = Math.min(length, from + STRIDE);
      objects.match(low, high, tags, id, from, to);
      resized += this.resolve(batch, from, to, idsAreTitles);
    }
    return resized;
  }

  /** Sees to the requests that found no match: for a new object, with a new size, or after a collision. */
  private resolve(batch: RequestBatch, from: number, to: number, idsAreTitles: boolean): number {
    const { objects, low, high } = this;
    const { id, title, size } = batch;
    let resized = 0;
    for (let i = from; i < to; i++) {
      const matched = id[i];
      if (matched >= 0) {
        if (idsAreTitles) title[i] = matched;
        continue;
      }
      const place = objects.place(low[i], high[i]);
      id[i] = objects.numberAt(place);
      if (idsAreTitles) title[i] = id[i];
      if (objects.tagAt(place) === 0) this.setSize(place, size[i]);
      else if (objects.tagAt(place) !== size[i] && this.resize(batch, i, place)) resized++;
    }
    return resized;
  }

  private setSize(place: number, size: number): void {
    this.objects.setTag(place, size <= 0x7fffffff ? size : -1);
    if (size > 0x7fffffff) this.hugeSizes.set(this.objects.numberAt(place), size);
  }

  /** Applies the rule if request `i` has another size than its object, and says whether it had. */
  private resize(batch: RequestBatch, i: number, place: number): boolean {
    const tag = this.objects.tagAt(place);
    const known = tag > 0 ? tag : (this.hugeSizes.get(batch.id[i]) as number);
    if (known === batch.size[i]) return false;
    if (this.rule === 'separate') this.version(batch, i);
    else if (this.rule === 'largest' && batch.size[i] > known) this.setSize(place, batch.size[i]);
    else batch.size[i] = known;
    return true;
  }

  /** A version is a rendition of its own, so that title, rendition and index still name one chunk. */
  private version(batch: RequestBatch, i: number): void {
    const size = batch.size[i];
    const count = this.versions.size;
    let version = this.versions.number(size | 0, batch.id[i]);
    // Sizes that differ by a multiple of 2^32 share a key, so they are chained from one version to the next.
    while (version < count && this.versionSize[version] !== size) version = this.versions.number(version, -1);
    if (version === count) {
      this.versionSize = withRoom(this.versionSize, count + 1);
      this.versionRendition = withRoom(this.versionRendition, count + 1);
      this.versionSize[version] = size;
      this.versionRendition[version] = this.addRendition(batch.title[i], 1);
    }
    batch.id[i] = LAST_ID - version;
    batch.rendition[i] = this.versionRendition[version];
  }
}
