import { withRoom } from '../../core/structures/column.js';
import type { RequestBatch } from '../../workload/batch.js';
import type { ChunkIds } from './chunk-ids.js';
import { highHalf, lowHalf, NameTable } from './name-table.js';
import type { UrlParts } from './url-rule.js';

/**
 * The distinct objects of a web log. Segment numbers start anywhere and may be times or byte offsets,
 * so a survey gathers the objects first, and `settle` then numbers each rendition's chunks from 0.
 */
export class UrlObjects {
  readonly titles = new NameTable();
  private readonly keys = new NameTable();
  /** Numbers the renditions of all titles together. */
  private readonly streams = new NameTable();
  private readonly titleOfStream: number[] = [];
  private renditionOfStream = new Int32Array(0);
  private stream = new Int32Array(16);
  private order = new Float64Array(16);
  private offset = new Float64Array(16);
  private size = new Float64Array(16);
  private index = new Int32Array(0);

  constructor(private readonly ids: ChunkIds) {}

  /** Completes the batch's next request, for the object `key` that begins at byte `offset` of its file. */
  add(batch: RequestBatch, key: string, parts: () => UrlParts, offset: number): void {
    const count = this.keys.size;
    const object = this.keys.numberOfText(key);
    if (object === count) this.enter(object, parts(), offset);
    this.request(batch, object);
  }

  /** As `add`, if the first `length` bytes of `key` are a known key. */
  addKnown(batch: RequestBatch, key: Uint8Array, length: number): boolean {
    const object = this.keys.lookUp(key, 0, lowHalf(key, 0, length), highHalf(key, 0, length));
    if (object >= 0) this.request(batch, object);
    return object >= 0;
  }

  private request(batch: RequestBatch, object: number): void {
    const i = batch.length++;
    this.size[object] = Math.max(this.size[object], batch.size[i]);
    this.ids.low[i] = object;
    if (object >= this.index.length) return;
    batch.title[i] = this.titleOfStream[this.stream[object]];
    batch.rendition[i] = this.renditionOfStream[this.stream[object]];
    batch.index[i] = this.index[object];
  }

  settle(): void {
    const { stream, order, offset } = this;
    const chunks = new Int32Array(this.streams.size);
    const bytes = new Float64Array(this.streams.size);
    this.index = new Int32Array(this.keys.size);
    const playing = (a: number, b: number) => order[a] - order[b] || offset[a] - offset[b] || a - b;
    for (const object of Int32Array.from(this.index.keys()).sort(playing)) {
      this.index[object] = chunks[stream[object]]++;
      bytes[stream[object]] += this.size[object];
    }
    // Mean chunk size stands in for bitrate. Playlists and other renditions of one chunk come last.
    const rising = (a: number, b: number) =>
      +(chunks[a] === 1) - +(chunks[b] === 1) || bytes[a] / chunks[a] - bytes[b] / chunks[b] || a - b;
    this.renditionOfStream = new Int32Array(chunks.length);
    for (const next of Int32Array.from(chunks.keys()).sort(rising)) {
      this.renditionOfStream[next] = this.ids.addRendition(this.titleOfStream[next], 0);
    }
  }

  private enter(object: number, { title, rendition, order }: UrlParts, offset: number): void {
    this.stream = withRoom(this.stream, object + 1);
    for (const field of ['order', 'offset', 'size'] as const) this[field] = withRoom(this[field], object + 1);
    const number = this.titles.numberOfText(title);
    this.stream[object] = this.streams.numberOfText(`${number} ${rendition}`);
    this.titleOfStream[this.stream[object]] = number;
    this.order[object] = order;
    this.offset[object] = offset;
  }
}
