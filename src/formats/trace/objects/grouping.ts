// Puts the objects of a web log into titles and renditions. Segment numbers start anywhere and may be times or byte
// offsets, so each rendition's chunks are numbered from 0 here, once all are known.
import { total } from '../../../core/lists.js';
import { withRoom } from '../../../core/structures/column.js';
import { NameTable } from './name-table.js';
import { ChunkWord, type TraceChunks } from './trace-chunks.js';
import { groupsOf } from './url-pattern.js';
import { FileType, isCollection, splitUrl, type UrlParts } from './url-rule.js';
import type { UrlColumns } from './urls.js';

/** More folders than this below one manifest are titles in a list, and not renditions. */
const MOST_RENDITION_FOLDERS = 32;
/** A number after one of these counts whole videos. */
export const WHOLE_VIDEO = /(?:clip|ep|episode|movie|film|lesson|lecture|trailer|ad)[-_]?\d+\.\w+(?:\?|$)/i;

/** The nearest folders that hold `path`, innermost first. */
export function foldersAbove(path: string): string[] {
  const steps = path.replace(/\?.*/s, '').split('/');
  return [1, 2, 3].map((up) => steps.slice(0, -up).join('/'));
}

function partsOf(url: string, type: FileType): UrlParts {
  const groups = groupsOf(url);
  if (groups) return groups;
  const mark = url.indexOf('?');
  if (mark < 0) return splitUrl(url, type);
  const parts = splitUrl(url.slice(0, mark), type);
  return { ...parts, title: parts.title + url.slice(mark) };
}

/** Each template's type, with Segment for media files that clients ask for one number after another. */
function typesOf({ templates, evidence }: UrlColumns): Uint8Array {
  const types = Uint8Array.from({ length: templates.size }, (_, template) => templates.typeOf(template));
  // Renditions that few ask for go with the rest of their title.
  const titles = new Map<string, { templates: number[]; requests: number; followers: number }>();
  for (const [template, type] of types.entries()) {
    const url = type === FileType.Media ? templates.url(template, 1) : '';
    if (url === '' || url === templates.url(template, 0) || WHOLE_VIDEO.test(url)) continue;
    const { title } = partsOf(url, FileType.Segment);
    const pooled = titles.get(title) ?? { templates: [], requests: 0, followers: 0 };
    titles.set(title, pooled);
    pooled.templates.push(template);
    pooled.requests += evidence.requests(template);
    pooled.followers += evidence.followers(template);
  }
  const isPlayed = ({ requests, followers }: { requests: number; followers: number }): boolean =>
    followers >= Math.max(2, requests / 3);
  // So do titles that few ask for, if the log as a whole is of such segments.
  const all = [...titles.values()];
  const share = (count: 'requests' | 'followers'): number => total(all, (title) => title[count]);
  const isUsual = isPlayed({ requests: share('requests'), followers: share('followers') });
  const nameOf = (template: number): string => templates.url(template, 0).replace(/.*\//, '').replace(/\d+/g, '0');
  const played = new Set(all.filter(isPlayed).flatMap((title) => title.templates.map(nameOf)));
  for (const title of all) {
    if (!isPlayed(title) && !(isUsual && title.requests < 6 && played.has(nameOf(title.templates[0])))) continue;
    for (const template of title.templates) types[template] = FileType.Segment;
  }
  return types;
}

export class Grouping {
  titles = new NameTable();
  readonly types: Uint8Array;
  /** The title of each template's first object. */
  readonly titleOfTemplate: Int32Array;
  /** For each slot of the table. */
  readonly template: Int32Array;
  readonly number: Int32Array;
  /** A stream is a rendition, numbered among those of all titles. */
  private readonly streams = new NameTable();
  private titleOfStream = new Int32Array(16);
  private readonly stream: Int32Array;
  private readonly order: Float64Array;
  private readonly offset: Float64Array;

  constructor(
    private readonly urls: UrlColumns,
    private readonly table: TraceChunks,
  ) {
    const { length } = table;
    this.types = typesOf(urls);
    this.titleOfTemplate = new Int32Array(this.types.length).fill(-1);
    [this.template, this.number, this.stream] = [0, 1, 2].map(() => new Int32Array(length));
    [this.order, this.offset] = [0, 1].map(() => new Float64Array(length));
    this.findStreams();
    this.joinUnderManifests();
  }

  /** Gives every chunk of the table its title, rendition and index. Each that `changes` is a rendition of its own. */
  apply(changes: Uint8Array): void {
    for (let slot = 0; slot < changes.length; slot++) {
      if (changes[slot] > 0) this.stream[slot] = this.streamOf(this.titleOfStream[this.stream[slot]], `alone ${slot}`);
    }
    this.numberChunks();
  }

  renditionName(slot: number): string {
    return this.streams.name(this.stream[slot]).replace(/^\d+ (alone \d+$)?/, '');
  }

  private streamOf(title: number, rendition: string): number {
    const stream = this.streams.numberOfText(`${title} ${rendition}`);
    this.titleOfStream = withRoom(this.titleOfStream, stream + 1);
    this.titleOfStream[stream] = title;
    return stream;
  }

  private findStreams(): void {
    const { urls, table, types } = this;
    // The segments of one template share a stream, and their order is their number plus some base.
    const shared = new Int32Array(types.length).fill(-1);
    const bases = new Float64Array(types.length);
    for (let slot = 0; slot < table.length; slot++) {
      const { template, number, offset } = urls.objectAt(
        table.get(slot, ChunkWord.Title),
        table.get(slot, ChunkWord.Index),
      );
      const version = table.get(slot, ChunkWord.Rendition);
      this.template[slot] = template;
      this.number[slot] = number;
      this.offset[slot] = offset;
      if (shared[template] >= 0 && version === 0) {
        this.stream[slot] = shared[template];
        this.order[slot] = bases[template] + number;
        continue;
      }
      const { title, rendition, order } = partsOf(urls.templates.url(template, number), types[template]);
      const titleNumber = this.titles.numberOfText(title);
      const stream = this.streamOf(titleNumber, version > 0 ? `alone ${slot}` : rendition);
      this.stream[slot] = stream;
      this.order[slot] = order;
      if (this.titleOfTemplate[template] < 0) this.titleOfTemplate[template] = titleNumber;
      if (types[template] !== FileType.Segment || version !== 0 || order < 0) continue;
      shared[template] = stream;
      bases[template] = order - number;
    }
  }

  /** A manifest that has no segments beside it is the master of those in the folders below, whatever they are called. */
  private joinUnderManifests(): void {
    const { titles, types, titleOfTemplate } = this;
    const titlesWith = (type: FileType) =>
      new Set(titleOfTemplate.filter((title, i) => title >= 0 && types[i] === type));
    const [withSegments, withManifests] = [titlesWith(FileType.Segment), titlesWith(FileType.Playlist)];
    const masters = new Map<string, number[]>();
    for (const title of withManifests) {
      const name = titles.name(title);
      if (!withSegments.has(title) && !isCollection(name.replace(/.*\//, '')) && name.includes('/'))
        masters.set(name, [title]);
    }
    for (const title of masters.size > 0 ? withSegments : []) {
      const name = titles.name(title);
      const above = [name.replace(/_\d+$/, ''), ...foldersAbove(name)];
      masters.get(above.find((parent) => masters.has(parent)) ?? '')?.push(title);
    }
    const joined = [...masters].filter(([, { length }]) => length > 1 && length <= MOST_RENDITION_FOLDERS + 1);
    if (joined.length === 0) return;
    const names = new Map(joined.flatMap(([name, members]) => members.map((title) => [title, name] as const)));
    this.titles = new NameTable();
    const renumbered = Int32Array.from({ length: titles.size }, (_, title) =>
      this.titles.numberOfText(names.get(title) ?? titles.name(title)),
    );
    for (const list of [this.titleOfStream, titleOfTemplate]) list.set(list.map((title) => renumbered[title] ?? -1));
  }

  private numberChunks(): void {
    const { table, stream, titleOfStream } = this;
    const chunks = new Int32Array(this.streams.size);
    const bytes = new Float64Array(chunks.length);
    const slots = this.inPlayingOrder();
    for (let i = 0; i < slots.length; i++) {
      const slot = slots[i];
      table.set(slot, ChunkWord.Index, chunks[stream[slot]]++);
      bytes[stream[slot]] += table.size(slot);
    }
    // Mean chunk size stands in for bitrate. Playlists and other renditions of one chunk come last.
    const rising = (a: number, b: number) =>
      titleOfStream[a] - titleOfStream[b] ||
      +(chunks[a] === 1) - +(chunks[b] === 1) ||
      bytes[a] / chunks[a] - bytes[b] / chunks[b] ||
      a - b;
    const renditions = new Int32Array(this.titles.size);
    const renditionOfStream = new Int32Array(chunks.length);
    const used = Int32Array.from(chunks.keys()).filter((next) => chunks[next] > 0);
    for (const next of used.sort(rising)) renditionOfStream[next] = renditions[titleOfStream[next]]++;
    for (let slot = 0; slot < table.length; slot++) {
      table.set(slot, ChunkWord.Title, titleOfStream[stream[slot]]);
      table.set(slot, ChunkWord.Rendition, renditionOfStream[stream[slot]]);
    }
  }

  /** The slots stream by stream. Many short sorts take less time than one long one. */
  private inPlayingOrder(): Int32Array {
    const { stream } = this;
    const starts = new Int32Array(this.streams.size + 1);
    const slots = new Int32Array(stream.length);
    for (let slot = 0; slot < stream.length; slot++) starts[stream[slot]]++;
    for (let i = 1; i < starts.length; i++) starts[i] += starts[i - 1];
    for (let slot = stream.length - 1; slot >= 0; slot--) slots[--starts[stream[slot]]] = slot;
    for (let i = 1; i < starts.length; i++) {
      if (starts[i] - starts[i - 1] > 1) this.sortStream(slots.subarray(starts[i - 1], starts[i]));
    }
    return slots;
  }

  private sortStream(slots: Int32Array): void {
    const { order, offset } = this;
    // Whole segments with nearby numbers, as most are, can be sorted as plain numbers with the slot in their low bits.
    const keys = new Float64Array(slots.length);
    for (let i = 0; i < slots.length; i++) {
      const distance = order[slots[i]] - order[slots[0]] + 2 ** 21;
      if (offset[slots[i]] !== 0 || distance < 0 || distance >= 2 ** 22) {
        slots.sort((a, b) => order[a] - order[b] || offset[a] - offset[b] || a - b);
        return;
      }
      keys[i] = distance * 2 ** 31 + slots[i];
    }
    keys.sort();
    for (let i = 0; i < slots.length; i++) slots[i] = keys[i] & 0x7fffffff;
  }
}
