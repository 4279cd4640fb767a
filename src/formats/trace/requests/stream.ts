// The quick way through a trace: one file in order of time, replayed while it is read.
import type { TraceConfig } from '../../../scenario/trace.js';
import type { RequestBatch } from '../../../workload/batch.js';
import { listFiles } from '../bytes/paths.js';
import { TraceInput } from './input.js';
import { hasPeriod, Period } from './period.js';
import { Reading, type TraceContext } from './reader.js';
import { type OpenTrace, Statistics, type TraceReport, type Warmup } from './statistics.js';
import { TimeCheck } from './time-check.js';
import { TimeOrder } from './time-order.js';

/** An archive cannot be probed for its order, so one up to this size is sorted whole, and a larger one trusted. */
const LARGEST_SORTED_ARCHIVE = 30_000_000;

/** False if the trace must be read whole first: for its order, its largest sizes, its URLs or its cache statuses. */
export async function canStream(config: TraceConfig, context: TraceContext): Promise<boolean> {
  const files = listFiles(config.path);
  if (files.length > 1 || config.warmupPath !== undefined || config.reorderWindow === 'all') return false;
  const reading = new Reading(config, context);
  const input = new TraceInput(files[0], reading);
  const { file } = input;
  try {
    const reader = await input.open();
    if (!reader || reading.urls || reading.ids.rule === 'largest' || reader.facts.hasCacheStatus) return false;
    if (config.reorderWindow === 0 || !reader.seemsInOrder) return true;
    return file.isPacked ? file.size > LARGEST_SORTED_ARCHIVE : reader.seemsInOrder(file);
  } catch (error) {
    throw await input.explain(error);
  } finally {
    await file.close();
  }
}

function countFrom(origin: number, { time, length }: RequestBatch): void {
  for (let i = 0; i < length; i++) time[i] -= origin;
}

/** One replay of a trace for which `canStream` holds. */
export class StreamedTrace implements OpenTrace {
  readonly reading: Reading;
  readonly batches = this.read();
  /** The time of the first request, as the file has it. */
  origin = Number.NaN;
  private readonly statistics: Statistics;

  constructor(config: TraceConfig, context: TraceContext, warmup?: Warmup) {
    this.reading = new Reading(config, context);
    this.statistics = new Statistics(warmup, hasPeriod(config));
  }

  report(): TraceReport {
    const { notes, ids, facts } = this.reading;
    return {
      notes: notes.list(),
      counts: notes.counts,
      hasSizes: facts?.hasSizes ?? false,
      ...this.statistics.result(ids.size),
    };
  }

  private async *read(): AsyncGenerator<RequestBatch> {
    const { reading } = this;
    const { config, notes } = reading;
    const input = new TraceInput(listFiles(config.path)[0], reading);
    try {
      const reader = await input.open();
      if (!reader) throw reading.noRequests(input.file.path);
      const times = new TimeCheck(config, reader.facts, notes);
      const order = new TimeOrder(reader.facts.isOrdered ? 0 : Number(config.reorderWindow), notes);
      let period: Period | undefined;
      for (let last = false; !last; ) {
        const batch = order.emptyBatch();
        await input.fill(batch);
        last = !batch.full;
        notes.counts.resized += reading.assignIds(batch);
        if (reading.ids.size === 0) throw reading.noRequests(input.file.path);
        batch.progress = input.file.progress;
        for (const ready of order.pass(batch, times.apply(batch), last)) {
          period ??= new Period(config, ready.time[0]);
          last ||= ready.time[ready.length - 1] >= period.to;
          period.clip(ready);
          if (ready.length === 0) continue;
          if (Number.isNaN(this.origin)) this.origin = ready.time[0];
          if (this.origin !== 0) countFrom(this.origin, ready);
          this.statistics.add(ready);
          yield ready;
        }
      }
      if (period && Number.isNaN(this.origin)) throw period.empty();
    } catch (error) {
      throw await input.explain(error);
    } finally {
      await input.file.close();
    }
  }
}
