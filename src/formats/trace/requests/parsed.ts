// A trace that has been parsed once, as 16 bytes a request, from which every run and every thread replays it.
import { BATCH_SIZE, RequestBatch } from '../../../workload/batch.js';
import { readSpooled, type Spooled } from '../bytes/spool.js';
import type { Counts } from '../notes.js';
import { LAST_ID } from '../objects/chunk-ids.js';
import type { UrlExample } from '../objects/findings.js';
import type { NameList } from '../objects/name-table.js';
import { ChunkWord, TraceChunks } from '../objects/trace-chunks.js';
import type { ReaderFacts } from './reader.js';
import { Statistics, type TraceReport, type Warmup } from './statistics.js';

/** The 32-bit words of a request, after the two of its time. */
export enum RequestWord {
  Slot = 2,
  /** The edge router times 16, plus `Flag`s, plus the `CacheStatus`. */
  Tag,
  Count,
}

export enum Flag {
  /** The object is one that changes. */
  Changing = 4,
  /** It has changed since its last request. */
  Changed = 8,
}

/** Plain data in shared memory, which is cheap to hand to a thread. */
export interface ParsedTrace {
  spooled: Spooled;
  requests: number;
  /** How many of them, at the start, come from `warmupPath`. */
  warmupRequests: number;
  /** The memory of a `TraceChunks`. */
  chunks: SharedArrayBuffer;
  /** How many different chunks the requests are for. */
  distinct: number;
  titles: NameList;
  hasCacheStatus: boolean;
  notes: string[];
  counts: Counts;
  /** For `inspect`: those of the first file, and the time of the first request as the file has it. */
  facts: ReaderFacts;
  examples: UrlExample[];
  origin: number;
}

/** One pass over a parsed trace. */
export class Replay {
  private readonly table: TraceChunks;
  private readonly statistics: Statistics;
  private readonly words = new Int32Array(BATCH_SIZE * RequestWord.Count);
  private readonly times = new Float64Array(this.words.buffer);
  private readonly cacheStatus = new Uint8Array(BATCH_SIZE);
  /** By slot, the current version of each object that changes: a further chunk of its rendition. */
  private readonly versions = new Map<number, { id: number; index: number }>();
  /** Below the ids that other sizes of objects may have. */
  private nextId: number;

  constructor(
    private readonly trace: ParsedTrace,
    warmup?: Warmup,
  ) {
    this.table = new TraceChunks(trace.chunks);
    this.statistics = new Statistics(warmup);
    this.nextId = LAST_ID - this.table.length;
  }

  *batches(): Generator<RequestBatch> {
    const { spooled, requests, hasCacheStatus } = this.trace;
    const batch = new RequestBatch();
    for (let done = 0; done < requests; done += batch.length) {
      batch.length = Math.min(BATCH_SIZE, requests - done);
      batch.progress = (done + batch.length) / requests;
      const bytes = new Uint8Array(this.words.buffer, 0, 4 * RequestWord.Count * batch.length);
      readSpooled(spooled, bytes, 4 * RequestWord.Count * done);
      if (this.unpack(batch) & Flag.Changing) this.numberVersions(batch);
      this.statistics.add(batch, hasCacheStatus ? this.cacheStatus : undefined);
      yield batch;
    }
  }

  report(): TraceReport {
    const { notes, counts, distinct, facts } = this.trace;
    return { notes, counts, hasSizes: facts.hasSizes, ...this.statistics.result(distinct) };
  }

  /** Returns the flags that any request has. */
  private unpack({ length, time, edge, id, title, rendition, index, size }: RequestBatch): number {
    const { words, times, cacheStatus } = this;
    const { words: chunks, doubles: sizes } = this.table;
    // A bare loop first, in which the waits for memory overlap.
    for (let i = 0; i < length; i++)
      id[i] = chunks[words[i * RequestWord.Count + RequestWord.Slot] * ChunkWord.Count + ChunkWord.Id];
    let flags = 0;
    for (let i = 0; i < length; i++) {
      const at = words[i * RequestWord.Count + RequestWord.Slot] * ChunkWord.Count;
      const tag = words[i * RequestWord.Count + RequestWord.Tag];
      time[i] = times[i * (RequestWord.Count / 2)];
      edge[i] = tag >> 4;
      cacheStatus[i] = tag & 3;
      flags |= tag;
      title[i] = chunks[at + ChunkWord.Title];
      rendition[i] = chunks[at + ChunkWord.Rendition];
      index[i] = chunks[at + ChunkWord.Index];
      size[i] = sizes[at >> 1];
    }
    return flags;
  }

  private numberVersions({ length, id, index }: RequestBatch): void {
    const { words, versions } = this;
    for (let i = 0; i < length; i++) {
      const tag = words[i * RequestWord.Count + RequestWord.Tag];
      if ((tag & Flag.Changing) === 0) continue;
      const slot = words[i * RequestWord.Count + RequestWord.Slot];
      const version = versions.get(slot);
      if (!version) {
        versions.set(slot, { id: id[i], index: index[i] });
        continue;
      }
      if (tag & Flag.Changed) {
        version.id = this.nextId--;
        version.index++;
      }
      id[i] = version.id;
      index[i] = version.index;
    }
  }
}
