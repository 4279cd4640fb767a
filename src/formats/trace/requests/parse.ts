// The thorough way through a trace: all its files are read, its objects settled, and its requests sorted and kept.
import { formatCount } from '../../../core/units.js';
import type { TraceConfig, TracePaths } from '../../../scenario/trace.js';
import { BATCH_SIZE, RequestBatch } from '../../../workload/batch.js';
import { listFiles } from '../bytes/paths.js';
import { Spool } from '../bytes/spool.js';
import { Change, checkGrouping, examplesOf, findChanging } from '../objects/findings.js';
import { Grouping } from '../objects/grouping.js';
import { type TraceChunks, TraceChunksBuilder } from '../objects/trace-chunks.js';
import { progressOver } from '../progress.js';
import { TraceInput } from './input.js';
import { Flag, type ParsedTrace, RequestWord } from './parsed.js';
import { formatTime, Period } from './period.js';
import { type ReaderFacts, Reading, type TraceContext } from './reader.js';
import { type Rows, TimeSorter, Word } from './sorter.js';
import { TimeCheck } from './time-check.js';

/** A longer silence than this, in seconds, more likely comes from a wrong time or from clocks of two kinds. */
const LONGEST_GAP = 2_592_000;
/** Beside a slot's `Change`. */
const SEEN = 4;

async function readFiles(paths: TracePaths, reading: Reading, chunks: TraceChunksBuilder, sorter: TimeSorter) {
  const { config, notes, ids } = reading;
  const [batch, sizes] = [new RequestBatch(), new Float64Array(BATCH_SIZE)];
  const files = listFiles(paths);
  const progress = progressOver(files);
  for (const [number, listed] of files.entries()) {
    const input = new TraceInput(listed, reading);
    try {
      const reader = await input.open();
      if (!reader) continue;
      const times = new TimeCheck(config, reader.facts, notes);
      do {
        batch.length = 0;
        await input.fill(batch);
        times.apply(batch);
        sizes.set(batch.size);
        const resized = reading.assignIds(batch);
        if (ids.rule !== 'largest') notes.counts.resized += resized;
        chunks.add(batch);
        sorter.add(batch, sizes, reading.cacheStatus);
        progress(number, input.file.progress);
      } while (batch.full);
    } catch (error) {
      throw await input.explain(error);
    } finally {
      await input.file.close();
    }
  }
  if (sorter.isEmpty) throw reading.noRequests(files.length === 1 ? files[0].path : 'workload.path');
}

/** Writes sorted requests as a `ParsedTrace` has them. */
class Writer {
  readonly spool = new Spool();
  requests = 0;
  distinct = 0;
  statuses = 0;
  /** The trace's own time of the first request of the last part. */
  origin = Number.NaN;
  /** What is taken off the times of the current part, and the last time that was written. */
  private shift = 0;
  private latest = Number.NaN;
  private readonly words = new Int32Array(BATCH_SIZE * RequestWord.Count);
  private readonly times = new Float64Array(this.words.buffer);
  private readonly sizes = new Float64Array(BATCH_SIZE);
  private readonly lastSizes = new Map<number, number>();

  /** `states` has each slot's `Change`. */
  constructor(
    private readonly reading: Reading,
    private readonly table: TraceChunks,
    private readonly states: Uint8Array,
  ) {}

  /** Adds a part after those before it. `isClipped` if the scenario's start and end apply to it. */
  addPart(sorter: TimeSorter, isClipped: boolean): void {
    const { config } = this.reading;
    let period: Period | undefined;
    this.origin = Number.NaN;
    for (const rows of sorter.sorted()) {
      period ??= new Period(
        isClipped ? config : { ...config, start: undefined, end: undefined, duration: undefined },
        rows.time(0),
      );
      let [from, to] = [0, rows.length];
      while (from < to && rows.time(from) < period.from) from++;
      while (to > from && rows.time(to - 1) >= period.to) to--;
      if (from === to) continue;
      if (Number.isNaN(this.origin)) this.begin(rows.time(from));
      this.write(rows, from, to);
    }
    if (period && Number.isNaN(this.origin)) throw period.empty();
    sorter.discard();
  }

  /** A part keeps its distance from the one before if it is plainly a later one on the same clock. */
  private begin(time: number): void {
    const gap = time - this.shift - this.latest;
    if (this.requests === 0) this.latest = 0;
    if (!(gap >= 0 && gap < LONGEST_GAP)) this.shift = time - Math.ceil(this.latest);
    this.origin = time;
  }

  private write(rows: Rows, from: number, to: number): void {
    const { sizes, states, words, times, shift } = this;
    const isLargest = this.reading.ids.rule === 'largest';
    let { latest } = this;
    this.findSlots(rows, from, to);
    let at = 0;
    let resized = 0;
    let distinct = 0;
    let statuses = 0;
    for (let row = from; row < to; row++, at += RequestWord.Count) {
      const slot = words[at + RequestWord.Slot];
      const tag = rows.words[row * Word.Count + Word.Tag];
      const time = Math.max(latest, rows.time(row) - shift);
      if (time - latest > LONGEST_GAP) this.noteGap(latest + shift, time + shift);
      latest = time;
      const state = states[slot];
      states[slot] = state | SEEN;
      distinct += 1 - (state >> 2);
      statuses |= tag & 3;
      let flags = 0;
      if ((state & 3) !== Change.Never) flags = this.flagsOf(slot, state, rows.size(row));
      else if (isLargest) resized += +(rows.size(row) !== sizes[row]);
      times[at >> 1] = time;
      words[at + RequestWord.Tag] = ((tag >> 2) << 4) | flags | (tag & 3);
    }
    this.spool.append(new Uint8Array(words.buffer, 0, 4 * at));
    this.latest = latest;
    this.requests += to - from;
    this.distinct += distinct;
    this.statuses |= statuses;
    this.reading.notes.counts.resized += resized;
  }

  /** A bare loop of its own, in which the waits for memory overlap. */
  private findSlots(rows: Rows, from: number, to: number): void {
    const { table, words, sizes } = this;
    for (let row = from; row < to; row++) {
      const slot = table.slotOf(rows.words[row * Word.Count + Word.Id]);
      words[(row - from) * RequestWord.Count + RequestWord.Slot] = slot;
      sizes[row] = table.size(slot);
    }
  }

  private flagsOf(slot: number, state: number, size: number): number {
    const isSame = (state & SEEN) === 0 || ((state & 3) === Change.WithSize && this.lastSizes.get(slot) === size);
    if ((state & 3) === Change.WithSize) this.lastSizes.set(slot, size);
    if (isSame) return Flag.Changing;
    this.distinct++;
    this.reading.notes.counts.changed++;
    return Flag.Changing | Flag.Changed;
  }

  private noteGap(from: number, to: number): void {
    const gap = `there is no request between ${formatTime(from)} and ${formatTime(to)}`;
    this.reading.notes.add(`${gap}; if one of those times is wrong, start and end can leave it out`, 'gap');
  }
}

/** Gives the chunks their final places, and finds those that change. */
function settle(reading: Reading, table: TraceChunks) {
  const { urls, config, notes } = reading;
  if (!urls) return { titles: reading.titleNames(), changes: new Uint8Array(table.length), examples: [] };
  urls.finish();
  const grouping = new Grouping(urls, table);
  const changes = findChanging(urls, grouping, config, notes);
  grouping.apply(changes);
  checkGrouping(urls, grouping, table, notes);
  return { titles: grouping.titles.list(), changes, examples: examplesOf(urls, grouping, table) };
}

export async function parseTrace(config: TraceConfig, context: TraceContext): Promise<ParsedTrace> {
  const reading = new Reading(config, context);
  const { notes } = reading;
  const builder = new TraceChunksBuilder();
  const [warmup, main] = [new TimeSorter(), new TimeSorter()];
  try {
    if (config.warmupPath !== undefined) await readFiles(config.warmupPath, reading, builder, warmup);
    await readFiles(config.path, reading, builder, main);
    const table = builder.build(reading.ids);
    const { titles, changes, examples } = settle(reading, table);
    const writer = new Writer(reading, table, changes);
    writer.addPart(warmup, false);
    const warmupRequests = writer.requests;
    writer.addPart(main, true);
    const { requests, distinct, origin } = writer;
    if (notes.counts.badRows > main.length) {
      notes.add(
        `most rows could not be read, and just ${formatCount(main.length)} could, so the layout may be mistaken`,
      );
    }
    return {
      ...{
        spooled: writer.spool.finish(),
        requests,
        warmupRequests,
        chunks: table.memory,
        distinct,
        titles,
        examples,
        origin,
      },
      ...{
        hasCacheStatus: writer.statuses > 0,
        notes: notes.list(),
        counts: notes.counts,
        facts: reading.facts as ReaderFacts,
      },
    };
  } finally {
    warmup.discard();
    main.discard();
  }
}
