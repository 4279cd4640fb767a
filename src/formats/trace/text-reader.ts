import { InputError, quote } from '../../core/errors.js';
import type { RequestBatch } from '../../workload/batch.js';
import { decodeText } from '../text.js';
import { Byte } from './bytes.js';
import { Clock } from './clock.js';
import { asText, HEAD_SIZE } from './detect.js';
import { directiveColumns, FIELDS_DIRECTIVE, findLayout, type Layout } from './layout.js';
import { readDecimal, readWhole } from './numbers.js';
import { Fault, type Reader, type Reading, type SizeRule } from './reader.js';
import { LONGEST_ROW, Row } from './row.js';
import { arrangeLogRow } from './server-log.js';
import { TitleColumns } from './titles.js';
import type { UrlColumns } from './urls.js';
import type { Window } from './window.js';

/** Such as #N/A, which begins like a comment. */
const SPREADSHEET_ERROR = /^#(?:N\/A|[A-Z/0]+[!?]|##+)$/;
const NO_CLIENT = new Fault('the client is empty', 'name one, or set columns.client to false');
const TOO_LATE = new Fault(
  'this row is far out of time order',
  'sort the trace by time, or raise reorderWindow (0 keeps the order of the file)',
);

function skipLines(text: Window, count: number): void {
  const { bytes } = text;
  for (let left = count; left > 0 && text.start < text.end; text.start++) {
    if (
      bytes[text.start] === Byte.LineFeed ||
      (bytes[text.start] === Byte.Return && bytes[text.start + 1] !== Byte.LineFeed)
    )
      left--;
  }
}

/** Reads tables and web logs. */
export class TextReader implements Reader {
  readonly ordered = false;
  readonly idsAreTitles = false;
  private window!: Window;
  private layout!: Layout;
  private row!: Row;
  private clock!: Clock;
  private readonly titles: TitleColumns;
  private urls: UrlColumns | undefined = undefined;
  /** The fewest fields that a row may have. */
  private needed = 0;
  /** Stands in for the time in a trace that has none. */
  private rowsRead = 0;

  constructor(private readonly reading: Reading) {
    this.titles = new TitleColumns(reading.ids);
  }

  get format(): Layout['format'] {
    return this.layout.format;
  }

  get hasUrls(): boolean {
    return this.urls !== undefined;
  }

  get hasSizes(): boolean {
    return this.layout.columns.size >= 0;
  }

  /** A web log gives the bytes sent, which fall short when a viewer leaves. webcachesim keys on id and size. */
  get sizeRule(): SizeRule {
    const { url, status, chunk } = this.layout.columns;
    return url >= 0 || status >= 0 ? 'largest' : chunk >= 0 ? 'first' : 'separate';
  }

  async begin(content: Window): Promise<Window> {
    const { config, tally } = this.reading;
    this.window = await asText(content);
    const head = this.window.unread.subarray(0, HEAD_SIZE);
    const lastLineEnd =
      head.length < HEAD_SIZE ? -1 : Math.max(head.lastIndexOf(Byte.LineFeed), head.lastIndexOf(Byte.Return));
    const guesses = new Set<string>();
    const lines = decodeText(lastLineEnd < 0 ? head : head.subarray(0, lastLineEnd), guesses).split('\n');
    const layout = findLayout(lines, config);
    this.setLayout(layout);
    skipLines(this.window, layout.skip);
    this.row = new Row(layout.delimiter, layout.format === 'combined');
    this.row.nextLine += layout.skip;
    this.clock = new Clock(config.timeUnit ?? layout.timeUnit, layout.decimalMark, config.dateOrder, tally);
    this.rowsRead = 0;
    for (const remark of [...guesses, ...layout.remarks]) tally.remarks.set(remark, remark);
    if (layout.columns.url >= 0) this.urls ??= new (await import('./urls.js')).UrlColumns(this.reading);
    const idle = (['urlPattern', 'sliceSize', 'keepQuery'] as const).find((key) => config[key] && !this.urls);
    if (idle) throw new InputError(config.path, `${idle} is set, but no column has URLs`, 'name one as columns.url');
    return this.window;
  }

  read(batch: RequestBatch, earliest: number): void {
    const from = batch.length;
    this.urls?.resume(batch);
    if (this.urls?.pattern) this.urls.pattern.guard(() => this.readRows(batch, earliest));
    else this.readRows(batch, earliest);
    if (!this.urls) this.titles.finish(this.window.bytes, this.layout, batch, from);
    if (this.layout.columns.client < 0) this.reading.edges.spread(batch.edge, from, batch.length);
    if (!batch.full && this.window.end - this.window.start > LONGEST_ROW) {
      const place = `${this.reading.config.path}:${this.row.nextLine}`;
      throw new InputError(place, 'the line is longer than 1 MiB', 'check that the file is a trace');
    }
  }

  settle(): void {
    this.urls?.settle();
  }

  titleNames(): (title: number) => string {
    const { titles } = this.urls?.objects ?? this.titles;
    return titles.name.bind(titles);
  }

  private setLayout(layout: Layout): void {
    this.layout = layout;
    this.needed = 1 + Math.max(...Object.values(layout.columns));
  }

  private readRows(batch: RequestBatch, earliest: number): void {
    const { row, window } = this;
    const isLog = this.layout.format === 'combined';
    while (!batch.full && row.next(window)) {
      const fault = row.fault ?? (isLog ? arrangeLogRow(row) : this.checkWidth(row)) ?? this.add(row, batch, earliest);
      if (fault !== undefined && !this.passOver(row)) this.refuse(fault);
    }
  }

  private checkWidth(row: Row): Fault | undefined {
    const { width } = this.layout;
    let fits = row.count >= this.needed;
    for (let field = row.count - 1; field >= width; field--) fits &&= row.isEmpty(field);
    if (fits) return undefined;
    const expected = Number.isFinite(width) ? Math.max(width, this.needed) : this.needed;
    const remedy = row.count > width ? 'put quotes round a field that holds the delimiter' : 'fill in what is missing';
    return new Fault(`the row has ${row.count} field${row.count === 1 ? '' : 's'}, not ${expected}`, remedy);
  }

  private add(row: Row, batch: RequestBatch, earliest: number): Fault | undefined {
    const { layout, reading } = this;
    const { columns } = layout;
    const time = columns.time < 0 ? this.rowsRead++ : this.clock.read(row, columns.time, columns.date);
    if (Number.isNaN(time)) return this.clock.fault;
    const { method } = columns;
    if (method >= 0 && !row.is(method, 'GET') && !row.is(method, 'get')) return this.skip('skippedMethod');
    let status = 0;
    if (columns.status >= 0) {
      status = readDecimal(row.bytes, row.starts[columns.status], row.ends[columns.status], -1);
      if (status < 0) return this.notAStatus(row);
      if (status !== 200 && status !== 206) return this.skip('skippedStatus');
    }
    const size = columns.size < 0 ? reading.defaultSize : this.readSize(row);
    if (size < 0) return new Fault(`${quote(row.text(columns.size))} is not a size`, 'write a whole number of bytes');
    if (size === 0) return this.skip('skippedEmpty');
    if (time < earliest) return TOO_LATE;
    const i = batch.length;
    batch.time[i] = time;
    batch.size[i] = size;
    if (columns.client >= 0) {
      if (row.isEmpty(columns.client)) return NO_CLIENT;
      batch.edge[i] = reading.edges.of(row.bytes, row.starts[columns.client], row.ends[columns.client]);
    }
    return this.urls ? this.urls.add(row, layout, batch, status) : this.titles.add(row, layout, batch);
  }

  /** CloudFront's count of bytes sent includes headers, so its content length is taken where it has one. */
  private readSize(row: Row): number {
    const { size, contentLength } = this.layout.columns;
    const length =
      contentLength < 0 ? -1 : readDecimal(row.bytes, row.starts[contentLength], row.ends[contentLength], -1);
    if (length >= 0) return length;
    const bytes = readWhole(row, size, this.layout.decimalMark, true);
    return bytes < 0 && row.is(size, '-') ? 0 : bytes;
  }

  private notAStatus(row: Row): Fault {
    const problem = `${quote(row.text(this.layout.columns.status))} is not an HTTP status`;
    return new Fault(problem, 'if the column holds something else, set columns.status to false');
  }

  private skip(reason: 'skippedMethod' | 'skippedStatus' | 'skippedEmpty'): undefined {
    this.reading.tally.counts[reason]++;
  }

  /** True for a row that is no request at all: blank, a comment, or the header of a file that was joined on. */
  private passOver(row: Row): boolean {
    const { layout } = this;
    const fields = row.texts().map((field) => field.trim());
    if (layout.format === 'cloudfront' && FIELDS_DIRECTIVE.test(fields[0])) {
      const { config } = this.reading;
      const place = `${config.path}:${row.line}`;
      const next = directiveColumns(fields.join(' '), config, place);
      if (next.columns.url < 0 === this.hasUrls)
        throw new InputError(place, 'the log changes its kind', 'split it here');
      this.setLayout({ ...layout, ...next });
    }
    if (fields[0].startsWith('#')) return !SPREADSHEET_ERROR.test(fields[0]) || row.count === 1;
    if (row.fault) return false;
    if (fields.every((field) => field === '' || field === '\x1a')) return true;
    return layout.headings.length > 0 && layout.headings.every((heading, field) => heading === fields[field]);
  }

  private refuse({ problem, remedy }: Fault): void {
    const { config, tally } = this.reading;
    const place = `${config.path}:${this.row.line}`;
    if (config.badRows === 'error')
      throw new InputError(place, problem, `${remedy}; --set workload.badRows=skip passes over such rows`);
    tally.counts.badRows++;
    tally.details.badRows ??= `the first is on line ${this.row.line}: ${problem}`;
  }
}
