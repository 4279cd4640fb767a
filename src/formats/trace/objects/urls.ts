import { InputError, quote } from '../../../core/errors.js';
import { hashText } from '../../../core/random.js';
import { withRoom } from '../../../core/structures/column.js';
import { toBytes } from '../../../core/units.js';
import type { TraceConfig } from '../../../scenario/trace.js';
import type { RequestBatch } from '../../../workload/batch.js';
import { hashBytes } from '../bytes/byte.js';
import type { Columns } from '../fields/columns.js';
import type { Layout } from '../fields/layout.js';
import { readDecimal } from '../fields/numbers.js';
import { ByteRange, findRange } from '../fields/request.js';
import type { TraceNotes } from '../notes.js';
import { Fault, MOST_FIELDS, type Row } from '../records/row.js';
import type { ChunkIds } from './chunk-ids.js';
import { Evidence, ObservedRequest } from './evidence.js';
import { NameTable } from './name-table.js';
import { QueryFilter, urlTest } from './url-filter.js';
import { UrlPattern, Watchdog } from './url-pattern.js';
import { fileType, withoutTokens } from './url-rule.js';
import { UrlTemplates } from './url-templates.js';

const MOST_SLICES = 1_000_000;
const MOST_EXAMPLES = 200;
/** Of rows whose query is dropped, one in so many is looked at, to name the parameters. */
const QUERY_SAMPLING = 1024;
const NO_URL = new Fault('the URL is empty');

/** In place of a part's last byte, or of its first where that is unknown. */
enum Mark {
  Open = -1,
  Slice = -2,
  ByLength = -3,
  ByText = -4,
}

/** An object of a log: a file, or a part of one. */
export interface UrlObject {
  template: number;
  number: number;
  /** Orders the parts of a file. */
  offset: number;
}

const given = (text: string): string => (text === '-' ? '' : text);

/**
 * Tells the objects of a web log apart, by URL and byte range. Where they belong is only known once all have been seen,
 * so until then a request's title and index hold what `objectAt` takes.
 */
export class UrlColumns {
  readonly templates = new UrlTemplates();
  readonly evidence = new Evidence();
  readonly watchdog: Watchdog | undefined;
  /** A URL as it was logged, for each of the first templates. */
  readonly examples = new Map<number, { url: string; number: number }>();
  private readonly pattern: UrlPattern | undefined;
  private readonly queries: QueryFilter;
  private readonly tests: Partial<Record<'include' | 'exclude' | 'changing', ReturnType<typeof urlTest>>> = {};
  private readonly sliceSize: number;
  private readonly seen = new ObservedRequest();
  private readonly range = new ByteRange();
  /** Numbers the parts by their template, number, first byte and last byte, which `parts` then keeps. */
  private readonly partNumbers = new NameTable();
  private readonly partKey = new Float64Array(4);
  private readonly partBytes = new Uint8Array(this.partKey.buffer);
  private parts = new Float64Array(48);
  /** The response that is being cut into slices: its next slice, and the byte after its last. */
  private slicing: { time: number; edge: number; slice: number; end: number } | undefined = undefined;
  /** The URL of the current row, once it has been made a string. */
  private url = { host: '', path: '', query: '' };
  private rows = 0;
  private matched = false;
  private unmatched = '';

  constructor(
    private readonly config: TraceConfig,
    private readonly ids: ChunkIds,
    private readonly notes: TraceNotes,
  ) {
    const { urlPattern, sliceSize, keepQuery } = config;
    this.pattern = urlPattern === undefined ? undefined : new UrlPattern(urlPattern);
    this.queries = new QueryFilter(keepQuery);
    this.sliceSize = sliceSize === undefined ? 0 : toBytes(sliceSize);
    for (const key of ['include', 'exclude', 'changing'] as const) {
      const sources = config[key];
      if (typeof sources === 'string' || Array.isArray(sources)) this.tests[key] = urlTest(sources);
    }
    const keys = [...(this.pattern ? ['urlPattern'] : []), ...Object.keys(this.tests)];
    this.watchdog = keys.length > 0 ? new Watchdog(keys) : undefined;
  }

  /** Whether the user's filters let the row through. It must be asked before `add`. */
  accepts(row: Row, columns: Columns): boolean {
    if (!this.watchdog) return true;
    const { host, path, query } = this.readUrl(row, columns);
    const whole = query ? `${path}?${query}` : path;
    const passes = (test: ReturnType<typeof urlTest>) => test(host, path) || (query !== '' && test(host, whole));
    const { include, exclude } = this.tests;
    return (!include || passes(include)) && !(exclude && passes(exclude));
  }

  /** Adds the row's request to `batch`, which already has its time, edge and size. `status` is 0 if unknown. */
  add(row: Row, layout: Layout, batch: RequestBatch, status: number): Fault | undefined {
    const { seen, templates, evidence } = this;
    const { columns } = layout;
    if (row.isBlank(columns.url) || (!this.findKnown(row, columns) && !this.identify(row, columns))) return NO_URL;
    seen.template = templates.template;
    seen.number = templates.number;
    seen.type = templates.type;
    seen.time = batch.time[batch.length];
    seen.size = batch.size[batch.length];
    seen.offset = -1;
    if (columns.client >= 0 && evidence.needsClient(seen.type)) {
      seen.client = hashBytes(row.bytes, row.starts[columns.client], row.ends[columns.client]);
    }
    if (this.tests.changing?.(this.url.host, this.url.path)) evidence.markChanging(seen);
    let fault: Fault | undefined;
    if (status === 200 && this.sliceSize === 0) this.request(batch, seen.template + 1, seen.number);
    else fault = this.addRange(row, layout, batch, status);
    evidence.add(seen);
    return fault;
  }

  /** Adds the slices that the last batch had no room for. */
  resume(batch: RequestBatch): void {
    const { slicing, sliceSize } = this;
    if (!slicing) return;
    for (; slicing.slice * sliceSize < slicing.end; slicing.slice++) {
      if (batch.full) return;
      const start = slicing.slice * sliceSize;
      batch.time[batch.length] = slicing.time;
      batch.edge[batch.length] = slicing.edge;
      batch.size[batch.length] = Math.min(sliceSize, slicing.end - start);
      this.requestPart(batch, start, Mark.Slice);
    }
    this.slicing = undefined;
  }

  /** Says what only the whole log shows. */
  finish(): void {
    if (this.pattern && !this.matched && this.unmatched) {
      const problem = `urlPattern matches none of the URLs, such as ${quote(this.unmatched)}`;
      throw new InputError('workload.urlPattern', problem, 'it sees the path, and the parameters in keepQuery');
    }
    this.queries.report(this.notes);
  }

  objectAt(title: number, index: number): UrlObject {
    if (title > 0) return { template: title - 1, number: index, offset: 0 };
    const [template, number, first] = this.parts.subarray(3 * index, 3 * index + 3);
    return { template, number, offset: first < 0 ? Number.MAX_SAFE_INTEGER : first };
  }

  private request(batch: RequestBatch, title: number, index: number): void {
    const i = batch.length++;
    this.ids.high[i] = batch.title[i] = title;
    this.ids.low[i] = batch.index[i] = index;
    batch.rendition[i] = 0;
  }

  private requestPart(batch: RequestBatch, first: number, last: number): void {
    const { partKey, partNumbers } = this;
    partKey[0] = this.seen.template;
    partKey[1] = this.seen.number;
    partKey[2] = first;
    partKey[3] = last;
    const known = partNumbers.size;
    const part = partNumbers.number(this.partBytes, 0, this.partBytes.length);
    if (part === known) {
      this.parts = withRoom(this.parts, 3 * part + 3);
      this.parts.set(partKey.subarray(0, 3), 3 * part);
    }
    this.request(batch, 0, part);
  }

  /** The field with the row's byte range, or -1. */
  private rangeField(row: Row, { columns, hasLooseRanges }: Layout, status: number): number {
    if (status === 200) return -1;
    if (columns.range >= 0 && !row.isBlank(columns.range)) return columns.range;
    const isLoose = hasLooseRanges && this.config.columns?.range === undefined;
    return isLoose && findRange(row, row.ends[columns.url], MOST_FIELDS) ? MOST_FIELDS : -1;
  }

  private addRange(row: Row, layout: Layout, batch: RequestBatch, status: number): Fault | undefined {
    const { range, seen, sliceSize } = this;
    const { bytes, starts, ends } = row;
    const field = this.rangeField(row, layout, status);
    if (field >= 0) range.read(bytes, starts[field], ends[field]);
    const first = field < 0 ? 0 : range.first;
    if (field >= 0 || status === 206) seen.offset = Math.max(0, first);
    if (field < 0 && status === 206) {
      this.notes.counts.unknownRanges++;
      this.requestPart(batch, Mark.ByLength, seen.size);
    } else if (first < 0) {
      // The last bytes of a file, or several ranges at once.
      this.requestPart(batch, Mark.ByText, hashText(bytes.toString('latin1', starts[field], ends[field])));
    } else if (sliceSize > 0) {
      if (seen.size / sliceSize > MOST_SLICES)
        return new Fault('the response makes more than a million slices', 'raise sliceSize');
      const slice = Math.floor(first / sliceSize);
      this.slicing = { time: seen.time, edge: batch.edge[batch.length], slice, end: first + seen.size };
      this.resume(batch);
    } else {
      const { rangeEnd } = layout.columns;
      let last = field < 0 ? Mark.Open : range.last;
      if (field >= 0 && last < 0 && rangeEnd >= 0) last = readDecimal(bytes, starts[rangeEnd], ends[rangeEnd], -1);
      if (first === 0 && last < 0) this.request(batch, seen.template + 1, seen.number);
      else this.requestPart(batch, first, last);
    }
    return undefined;
  }

  /** Most rows have a known template and no query that matters. That needs no strings. */
  private findKnown(row: Row, { host, url, query }: Columns): boolean {
    const { starts, ends } = row;
    const hostStart = host < 0 ? 0 : starts[host];
    const hostEnd = host < 0 || row.isBlank(host) ? hostStart : ends[host];
    if (this.pattern || !this.templates.find(row, hostStart, hostEnd, starts[url], ends[url])) return false;
    if (this.templates.pathEnd === ends[url] && (query < 0 || row.isBlank(query))) return true;
    return this.config.keepQuery === false && ++this.rows > QUERY_SAMPLING && this.rows % QUERY_SAMPLING !== 0;
  }

  private readUrl(row: Row, columns: Columns): UrlColumns['url'] {
    // A proxy logs whole URLs, and Akamai paths without their first slash.
    const [, own, path, query] = /^(?:https?:\/\/([^/?#]*))?([^?#]*)(?:\?([^#]*))?/i.exec(
      row.text(columns.url),
    ) as string[];
    const host = (own ?? given(row.text(columns.host))).toLowerCase().replace(/:\d+$/, '').replaceAll('#', '');
    this.url = {
      host,
      path: (host && !path.startsWith('/') ? '/' : '') + path.replaceAll('\n', ' '),
      query: (query ?? given(row.text(columns.query))).replace(/^\?|#.*/gs, ''),
    };
    return this.url;
  }

  /** Finds or adds the row's template the slow way. False if the URL is empty. */
  private identify(row: Row, columns: Columns): boolean {
    const { templates, pattern, examples } = this;
    const { host, path, query: logged } = this.watchdog ? this.url : this.readUrl(row, columns);
    if (path === '') return false;
    const query = this.queries.kept(logged);
    const key = pattern?.keyOf(path + query);
    if (key !== undefined) {
      this.matched = true;
      templates.add(key, '', () => fileType(path));
    } else {
      if (pattern && this.notes.counts.unmatchedUrls++ === 0) this.unmatched = path + query;
      templates.add(host + withoutTokens(path), query, fileType);
    }
    if (examples.size < MOST_EXAMPLES && !examples.has(templates.template)) {
      examples.set(templates.template, { url: host + path + query, number: templates.number });
    }
    return true;
  }
}
