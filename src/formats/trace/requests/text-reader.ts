import { InputError, quote } from '../../../core/errors.js';
import { formatCount } from '../../../core/units.js';
import { RequestBatch } from '../../../workload/batch.js';
import type { TraceFile } from '../bytes/file.js';
import { asText, EncodingCheck, headLines, skipLines } from '../bytes/text.js';
import { HEAD_SIZE, type Window } from '../bytes/window.js';
import { CacheStatus, CacheStatusReader } from '../fields/cache-status.js';
import { Clock } from '../fields/clock.js';
import { describeRow } from '../fields/columns.js';
import { findLayout } from '../fields/detect.js';
import { isFiller, isProse, widthFault } from '../fields/header.js';
import { COUNTS_HEADERS, plain, unitOfHeading } from '../fields/headings.js';
import type { Layout } from '../fields/layout.js';
import { readDecimal, readRounded, readStatus, readWhole } from '../fields/numbers.js';
import { beginsWithGet, isGet, trimList, trimPort, trimRequestLine } from '../fields/request.js';
import { hasPort, mostly, valuesOf } from '../fields/values.js';
import { type Counts, TraceNotes } from '../notes.js';
import { TitleColumns } from '../objects/titles.js';
import { DelimitedRow } from '../records/delimited.js';
import { LineRow } from '../records/line.js';
import { Fault, LONGEST_ROW, type Row } from '../records/row.js';
import { factsOf, layoutRemarks } from './layout-facts.js';
import type { Reader, ReaderFacts, Reading } from './reader.js';

/** How many rows after a bad one are tried, to learn whether it is the odd one out. */
const ROWS_AHEAD = 1000;
const PROBES = 64;
const NO_CLIENT = new Fault('the client is empty', 'name one, or set columns.client to false');
const URL_KEYS = ['urlPattern', 'sliceSize', 'keepQuery', 'include', 'exclude', 'changing'] as const;

/** Undefined if the text has no rows. */
export async function openText(content: Window, path: string, reading: Reading): Promise<Reader | undefined> {
  const { config, notes, ids } = reading;
  const window = await asText(content);
  const layout = findLayout(headLines(window), path, config);
  if (!layout && (await window.need(HEAD_SIZE + 1))) {
    throw new InputError(path, 'its first 64 KiB hold only comments and blank lines', 'remove them');
  }
  if (!layout) return undefined;
  const encoding = new EncodingCheck(notes);
  encoding.check(window, 1);
  for (const remark of [...layout.remarks, ...layoutRemarks(layout, reading)]) notes.add(remark);
  skipLines(window, layout.skip ?? 0);
  layout.row.nextLine += layout.skip ?? 0;
  if (layout.columns.url >= 0) {
    reading.urls ??= new (await import('../objects/urls.js')).UrlColumns(config, ids, notes);
    const { size, contentLength } = layout.columns;
    // Headers differ by some hundred bytes from one response to the next.
    const countsHeaders =
      layout.format !== 'csv' && contentLength < 0 && COUNTS_HEADERS.test(plain(layout.headings[size] ?? ''));
    if (countsHeaders) reading.urls.evidence.sizeTolerance = 1000;
  } else {
    reading.titles ??= new TitleColumns(ids);
    const idle = URL_KEYS.find((key) => config[key]);
    if (idle) throw new InputError(path, `${idle} is set, but no column has URLs`, 'name one as columns.url');
  }
  return new TextReader(window, path, layout, reading, encoding);
}

/** Reads tables and web logs. */
class TextReader implements Reader {
  readonly facts: ReaderFacts;
  private readonly row: Row;
  private readonly clock: Clock;
  private readonly statuses: CacheStatusReader;
  private readonly decimalMark: string;
  private readonly hasClientPorts: boolean;
  /** Whether the URL's field is a whole request line even where it does not look like one. */
  private readonly hasRequestLines: boolean;
  private readonly takesAnyMethod: boolean;
  /** The fewest fields that a row of a table may have, and the most. */
  private needed = 0;
  private width = Infinity;
  /** Stands in for the time in a trace that has none. */
  private rowsRead = 0;

  constructor(
    readonly window: Window,
    private readonly path: string,
    private layout: Layout,
    private readonly reading: Reading,
    private readonly encoding: EncodingCheck,
  ) {
    const { columns, headings, sample, table } = layout;
    this.facts = factsOf(layout);
    this.row = layout.row;
    this.statuses = new CacheStatusReader(layout.omitsMisses ? CacheStatus.Miss : CacheStatus.Unknown);
    this.decimalMark = table?.decimalMark ?? '.';
    this.clock = this.newClock(reading.notes);
    this.hasClientPorts = layout.hasClientPorts ?? (!table && mostly(valuesOf(sample, columns.client), hasPort));
    this.hasRequestLines = layout.format === 'combined' && headings[columns.url] === 'request';
    this.takesAnyMethod = reading.config.columns?.method === false;
    this.setLayout(layout);
  }

  read(batch: RequestBatch): void {
    const { urls, titles, edges, cacheStatus } = this.reading;
    const from = batch.length;
    // A new block has come, or the last line is now known to be whole.
    if (this.window.start === 0 || this.window.ended) this.encoding.check(this.window, this.row.nextLine);
    // Of a response that is cut into slices, the first has the cache status.
    cacheStatus.fill(0, from);
    urls?.resume(batch);
    if (urls?.watchdog) urls.watchdog.run(() => this.readRows(batch));
    else this.readRows(batch);
    if (!urls) titles?.finish(this.window.bytes, this.layout, batch, from);
    if (this.layout.columns.client < 0) edges.spread(batch.edge, from, batch.length);
    if (!batch.full && this.window.end - this.window.start > LONGEST_ROW) {
      const place = `${this.path}:${this.row.nextLine}`;
      throw new InputError(place, 'the line is longer than 1 MiB', 'check that the file is a trace');
    }
  }

  seemsInOrder(file: TraceFile): boolean {
    const { table, columns } = this.layout;
    if (!table) return false;
    if (columns.time < 0 || file.size <= HEAD_SIZE) return true;
    const [row, clock, block] = [
      new DelimitedRow(table.delimiter),
      this.newClock(new TraceNotes()),
      Buffer.alloc(2048),
    ];
    let latest = -Infinity;
    for (let probe = 0; probe <= PROBES; probe++) {
      const length = file.peek(block, Math.floor(((file.size - block.length) * probe) / PROBES));
      // The first line is a header, or the end of a line. UTF-16 gives no times here, and is taken on trust.
      const [, line = ''] = block.toString('latin1', 0, length).split(/[\r\n]+/, 3);
      if (row.load(line).count < this.needed) continue;
      const time = clock.read(row, columns.time, columns.date);
      if (time < latest) return false;
      if (time > latest) latest = time;
    }
    return true;
  }

  private newClock(notes: TraceNotes): Clock {
    const { timeUnit, dateOrder } = this.reading.config;
    const { headings, columns } = this.layout;
    return new Clock(timeUnit ?? unitOfHeading(headings[columns.time] ?? ''), this.decimalMark, dateOrder, notes);
  }

  private setLayout(layout: Layout): void {
    this.layout = layout;
    this.needed = layout.table ? 1 + Math.max(...Object.values(layout.columns)) : 0;
    this.width = layout.table?.width ?? Infinity;
  }

  private readRows(batch: RequestBatch): void {
    const { row, window } = this;
    while (!batch.full && row.next(window)) {
      const fault = row.fault ?? this.add(row, batch);
      if (fault !== undefined) this.refuse(this.retry(fault, batch));
    }
  }

  private add(row: Row, batch: RequestBatch): Fault | undefined {
    const { layout, reading } = this;
    const { columns } = layout;
    if (row.count < this.needed || row.count > this.width) {
      const fault = widthFault(row, this.needed, this.width);
      if (fault) return fault;
    }
    const time = columns.time < 0 ? this.rowsRead++ : this.clock.read(row, columns.time, columns.date);
    if (Number.isNaN(time)) return this.clock.fault;
    if ((columns.method >= 0 || columns.url >= 0) && !this.asksForContent(row)) return this.skip('skippedMethod');
    let status = 0;
    if (columns.status >= 0) {
      status = readStatus(row, columns.status);
      // A request that got no answer has a dash.
      if (status < 0 && !row.is(columns.status, '-')) return this.notAStatus(row);
      if (status !== 200 && status !== 206) return this.skip('skippedStatus');
    }
    const size = columns.size < 0 ? reading.defaultSize : this.readSize(row);
    if (size < 0) return new Fault(`${quote(row.text(columns.size))} is not a size`, 'write a whole number of bytes');
    if (size === 0) return this.skip('skippedEmpty');
    const i = batch.length;
    batch.time[i] = time;
    batch.size[i] = size;
    if (columns.url >= 0 && !reading.urls?.accepts(row, columns)) return this.skip('skippedUrl');
    if (columns.client >= 0) {
      if (!layout.table) trimList(row, columns.client);
      else if (row.isEmpty(columns.client)) return NO_CLIENT;
      if (this.hasClientPorts) trimPort(row, columns.client);
      batch.edge[i] = reading.edges.of(row.bytes, row.starts[columns.client], row.ends[columns.client]);
    }
    if (columns.cacheStatus >= 0) reading.cacheStatus[i] = this.statuses.read(row, columns.cacheStatus);
    return columns.url >= 0 ? reading.urls?.add(row, layout, batch, status) : reading.titles?.add(row, layout, batch);
  }

  /** Whether the method is GET. Leaves just the URL of a request line. */
  private asksForContent(row: Row): boolean {
    const { method, url } = this.layout.columns;
    if (method >= 0 && !isGet(row, method)) return false;
    if (url < 0) return true;
    const isContent = beginsWithGet(row, url);
    const isRequestLine = trimRequestLine(row, url) || this.hasRequestLines;
    return isContent || !isRequestLine || this.takesAnyMethod;
  }

  /** CloudFront's count of bytes sent includes headers, so its content length is taken where it has one. */
  private readSize(row: Row): number {
    const { size, contentLength } = this.layout.columns;
    const length =
      contentLength < 0 ? -1 : readDecimal(row.bytes, row.starts[contentLength], row.ends[contentLength], -1);
    if (length >= 0) return length;
    const bytes = readWhole(row, size, this.decimalMark, true);
    if (bytes >= 0) return bytes;
    if (row.is(size, '-') || (row.isEmpty(size) && this.layout.format === 'json')) return 0;
    const rounded = readRounded(row, size, this.decimalMark);
    if (rounded > 0) this.reading.notes.counts.rounded++;
    return rounded;
  }

  private notAStatus(row: Row): Fault {
    const problem = `${quote(row.text(this.layout.columns.status))} is not an HTTP status`;
    return new Fault(problem, 'if the column holds something else, set columns.status to false');
  }

  private skip(reason: keyof Counts): undefined {
    this.reading.notes.counts[reason]++;
  }

  /** Gives a faulty row a second chance: the layout may have changed, or the row may be no request at all. */
  private retry(first: Fault, batch: RequestBatch): Fault | undefined {
    const { row } = this;
    const next = this.layout.adapt?.();
    if (next && next.columns.url < 0 !== this.layout.columns.url < 0) {
      throw new InputError(`${this.path}:${row.line}`, 'the log changes its kind', 'split it here');
    }
    if (next) this.setLayout(next);
    const fault = next ? (row.fault ?? this.add(row, batch)) : first;
    if (fault === undefined) return undefined;
    if (!(row instanceof LineRow)) return isFiller(row, this.layout.headings) ? undefined : fault;
    const record = row.record();
    if (isProse(record) || record === '\x1a') return undefined;
    const { envelope, strayLine, columns } = this.layout;
    const hasNoTime = fault === this.clock.fault || (row.fault && Number.isNaN(this.clock.read(row, columns.time, -1)));
    // Syslog and containers mix the server's other messages in.
    if (envelope && hasNoTime && !/^\{|" \d{3} /.test(record)) return this.skip('otherLines');
    return hasNoTime && !next ? (strayLine ?? fault) : fault;
  }

  private refuse(fault: Fault | undefined): void {
    if (fault === undefined) return;
    const { row, layout, path } = this;
    const { config, notes } = this.reading;
    if (config.badRows === 'skip') {
      notes.counts.badRows++;
      notes.details.badRows ??= `the first is on line ${row.line} of ${path}: ${fault.problem}`;
      return;
    }
    const [place, understood] = [`${path}:${row.line}`, describeRow(row.texts(), layout.columns)];
    const { bad, all } = this.lookAhead();
    if (bad < Math.max(2, all / 2)) {
      throw new InputError(place, fault.problem, `${fault.remedy}; --set workload.badRows=skip passes over such rows`);
    }
    const problem = `${fault.problem}, and ${formatCount(bad)} of the ${formatCount(all)} rows from here on cannot be read`;
    const settings = layout.table || layout.format === 'json' ? 'columns' : 'logFormat or columns';
    throw new InputError(
      place,
      `${problem}\n  the row has: ${understood}`,
      `${fault.remedy}; if a field is mistaken, set ${settings}`,
    );
  }

  /** Counts the bad rows from this one on. Skipping them is no remedy if they are most. */
  private lookAhead(): { bad: number; all: number } {
    const { row, window } = this;
    const scratch = new RequestBatch();
    let [bad, all] = [1, 1];
    for (; all < ROWS_AHEAD && row.next(window); all++) {
      scratch.length = 0;
      const fault = row.fault ?? this.add(row, scratch);
      if (fault && this.retry(fault, scratch)) bad++;
    }
    return { bad, all };
  }
}
