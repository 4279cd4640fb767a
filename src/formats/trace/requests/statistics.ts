// What a trace itself says of the requests that are measured, to set beside what was simulated.
import { withRoom } from '../../../core/structures/column.js';
import type { RequestBatch } from '../../../workload/batch.js';
import { CacheStatus } from '../fields/cache-status.js';
import type { Counts } from '../notes.js';
import { denseId } from '../objects/chunk-ids.js';

/** Measuring starts with the first request that has `requests` before it and comes at `seconds` or later. */
export interface Warmup {
  requests: number;
  seconds: number;
}

export interface TraceReport {
  notes: string[];
  counts: Counts;
  hasSizes: boolean;
  /** The share of measured requests that are the first for their chunk. */
  firstTimeShare: number;
  /** What the cache that wrote the log achieved, over the `share` of measured requests that have a cache status. */
  recorded?: { hitRatio: number; byteHitRatio: number; share: number };
}

/** A trace being replayed. */
export interface OpenTrace {
  batches: AsyncIterable<RequestBatch>;
  /** Only once the batches are exhausted. */
  report(): TraceReport;
}

export class Statistics {
  private warmupRequests = 0;
  private warmupChunks = 0;
  private measured = 0;
  private seen = new Uint8Array(0);
  private chunks = 0;
  /** Requests and bytes, by `CacheStatus`. */
  private readonly requests = new Float64Array(3);
  private readonly bytes = new Float64Array(3);

  /** Distinct chunks are only counted in the warm-up, unless the reader cannot tell their total and `countsAll` is set. */
  constructor(
    private readonly warmup: Warmup = { requests: 0, seconds: 0 },
    private readonly countsAll = false,
  ) {}

  add(batch: RequestBatch, cacheStatus?: Uint8Array): void {
    const { length, time, size } = batch;
    const { warmup } = this;
    let from = 0;
    if (this.measured === 0) {
      while (from < length && (this.warmupRequests + from < warmup.requests || time[from] < warmup.seconds)) from++;
      this.warmupRequests += from;
      this.countChunks(batch, 0, from);
      this.warmupChunks = this.chunks;
    }
    this.measured += length - from;
    if (this.countsAll) this.countChunks(batch, from, length);
    for (let i = from; cacheStatus && i < length; i++) {
      this.requests[cacheStatus[i]]++;
      this.bytes[cacheStatus[i]] += size[i];
    }
  }

  /** `chunks` is the number of distinct ones in all batches. */
  result(chunks: number): Pick<TraceReport, 'firstTimeShare' | 'recorded'> {
    const { requests, bytes, measured } = this;
    const firstTimeShare = ((this.countsAll ? this.chunks : chunks) - this.warmupChunks) / measured;
    const ratio = (of: Float64Array): number => of[CacheStatus.Hit] / (of[CacheStatus.Hit] + of[CacheStatus.Miss]);
    const share = (requests[CacheStatus.Hit] + requests[CacheStatus.Miss]) / measured;
    return {
      firstTimeShare,
      ...(share > 0 && { recorded: { hitRatio: ratio(requests), byteHitRatio: ratio(bytes), share } }),
    };
  }

  private countChunks({ id }: RequestBatch, from: number, to: number): void {
    for (let i = from; i < to; i++) {
      const key = denseId(id[i]);
      if (key >= this.seen.length) this.seen = withRoom(this.seen, 2 * key + 1);
      this.chunks += 1 - this.seen[key];
      this.seen[key] = 1;
    }
  }
}
