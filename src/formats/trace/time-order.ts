import { BATCH_SIZE, RequestBatch } from '../../workload/batch.js';
import type { RowTally } from './tally.js';

const FIELDS = ['time', 'edge', 'id', 'title', 'rendition', 'index', 'size'] as const;

function neverFalls({ time, length }: RequestBatch): boolean {
  let before = time[0];
  for (let i = 1; i < length; i++) {
    const next = time[i];
    if (next < before) return false;
    before = next;
  }
  return true;
}

/**
 * Puts requests in order of time, stably, and counts time from the first. It holds back between one
 * and two windows of them, in whole batches, so a trace that is in order is never copied.
 */
export class TimeOrder {
  /** A request from before this time comes too late to be sorted into place. */
  earliest = -Infinity;
  private readonly windowBatches: number;
  /** All full, but for the last of the trace. */
  private readonly held: RequestBatch[] = [];
  private readonly free: RequestBatch[] = [];
  private sorted = true;
  private latest = -Infinity;
  private longestLag = 0;
  private origin = Number.NaN;

  /** With a `window` of 0 rows nothing is sorted, and a time that falls is raised. */
  constructor(
    window: number,
    private readonly tally: RowTally,
  ) {
    this.windowBatches = Math.ceil(window / BATCH_SIZE);
  }

  emptyBatch(): RequestBatch {
    const batch = this.free.pop() ?? new RequestBatch();
    batch.length = 0;
    return batch;
  }

  /** Takes a batch, and gives those that nothing can overtake any more. They are good until `emptyBatch`. */
  pass(batch: RequestBatch, last: boolean): RequestBatch[] {
    const { held, windowBatches } = this;
    if (batch.length > 0) {
      if (batch.time[0] >= this.latest && neverFalls(batch)) this.latest = batch.time[batch.length - 1];
      else this.findLate(batch);
      held.push(batch);
    }
    if (!last && held.length < 2 * windowBatches) return [];
    if (!this.sorted) this.sort();
    const ready = held.splice(0, last ? held.length : held.length - windowBatches);
    for (const released of ready) this.release(released);
    return ready;
  }

  private findLate({ time, length }: RequestBatch): void {
    const keepsOrder = this.windowBatches === 0;
    let latest = this.latest;
    let late = 0;
    for (let i = 0; i < length; i++) {
      if (time[i] >= latest) {
        latest = time[i];
        continue;
      }
      late++;
      this.longestLag = Math.max(this.longestLag, latest - time[i]);
      if (keepsOrder) time[i] = latest;
    }
    this.latest = latest;
    const count = keepsOrder ? 'timesRaised' : 'reordered';
    this.tally.counts[count] += late;
    this.tally.details[count] = `the longest lag is ${Number(this.longestLag.toPrecision(3))} s`;
    this.sorted = keepsOrder;
  }

  private sort(): void {
    const { held } = this;
    const values = new Float64Array(held.reduce((sum, batch) => sum + batch.length, 0));
    let order: number[] | undefined;
    for (const field of FIELDS) {
      for (const [b, batch] of held.entries()) values.set(batch[field].subarray(0, batch.length), b * BATCH_SIZE);
      order ??= Array.from(values.keys()).sort((a, b) => (values[a] < values[b] ? -1 : +(values[a] > values[b])));
      for (const [b, batch] of held.entries()) {
        const column = batch[field];
        for (let i = 0; i < batch.length; i++) column[i] = values[order[b * BATCH_SIZE + i]];
      }
    }
    this.sorted = true;
  }

  private release(batch: RequestBatch): void {
    const { time, length } = batch;
    if (Number.isNaN(this.origin)) this.origin = time[0];
    if (this.windowBatches > 0) this.earliest = time[length - 1];
    const { origin } = this;
    if (origin !== 0) for (let i = 0; i < length; i++) time[i] -= origin;
    this.free.push(batch);
  }
}
