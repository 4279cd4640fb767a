// A trace as the engines take it.

import { statSync } from 'node:fs';
import type { Catalog } from '../../core/chunk.js';
import { total } from '../../core/lists.js';
import { withFile } from '../../formats/text.js';
import { NO_SIZES } from '../../formats/trace/notes.js';
import type { ParsedTrace } from '../../formats/trace/requests/parsed.js';
import type { OpenTrace, TraceReport } from '../../formats/trace/requests/statistics.js';
import type { Network } from '../../network/network.js';
import { defaultChunkBytes } from '../../scenario/catalog.js';
import type { Scenario } from '../../scenario/scenario.js';
import type { TraceConfig } from '../../scenario/trace.js';
import type { RequestBatch, RequestStream } from '../../workload/batch.js';
import type { Warmup } from '../metrics/request-counters.js';
import type { Metrics } from '../results.js';
import { hasSpareCore } from './spare-core.js';

export interface TraceSource {
  kind: 'trace';
  /** Starts a pass. Its notes and its report, which is of the requests after `warmup`, are complete at the end. */
  open(warmup?: Warmup): { batches: RequestStream; notes(): string[]; report(): TraceReport };
  /** Parses the trace, the first time that it is called. Undefined for one that each pass reads as a stream, unless `always`. */
  parsed(always?: boolean): Promise<ParsedTrace | undefined>;
  /** Takes a pass of its own, the first time that it is called. */
  profile(): Promise<{ requests: number; catalog: Catalog }>;
  /** Roughly how many requests there are. */
  estimate(): Promise<number>;
}

/** Below this size a thread takes longer to start than it saves. */
const RELAYED_BYTES = 30_000_000;
const BYTES_PER_ROW = 20;

export async function traceSource(config: TraceConfig, scenario: Scenario, network: Network): Promise<TraceSource> {
  const context = {
    edgeNames: network.edges.map(({ router }) => network.routers[router].name),
    defaultSize: defaultChunkBytes(scenario.catalog),
  };
  const { listFiles, openTrace, parseIfNeeded } = await import('../../formats/trace/open.js');
  const bytes = total(listFiles(config.path), ({ path }) => withFile(path, () => statSync(path)).size);
  let parsed: ReturnType<TraceSource['parsed']> | undefined;
  let profile: ReturnType<TraceSource['profile']> | undefined;

  async function begin(warmup?: Warmup): Promise<OpenTrace> {
    const known = await source.parsed();
    if (known || bytes < RELAYED_BYTES || !(await hasSpareCore())) return openTrace(config, context, known, warmup);
    return (await import('./relay.js')).relay({ config, context, warmup });
  }

  const source: TraceSource = {
    kind: 'trace',
    open(warmup) {
      let report: TraceReport;
      async function* batches(): AsyncGenerator<RequestBatch> {
        const trace = await begin(warmup);
        yield* trace.batches;
        report = trace.report();
      }
      return { batches: batches(), notes: () => report.notes, report: () => report };
    },
    parsed: (always) => (parsed ??= parseIfNeeded(config, context, always)),
    profile: () =>
      (profile ??= import('../../formats/trace/index.js').then(async ({ profileTrace }) =>
        profileTrace(config, context, await source.parsed()),
      )),
    estimate: async () => (await source.parsed())?.requests ?? bytes / BYTES_PER_ROW,
  };
  return source;
}

/** The warm-up, made long enough to cover the requests of `warmupPath`. */
export async function withWarmupTrace(warmup: Warmup, source: TraceSource): Promise<Warmup> {
  return { ...warmup, requests: Math.max(warmup.requests, (await source.parsed())?.warmupRequests ?? 0) };
}

const percent = (share: number): string => `${(100 * share).toFixed(2)}%`;

/** For figures in bytes. A web log's reader has said so already, and a table may well be meant to count chunks. */
export const sizeNotes = ({ hasSizes, notes }: TraceReport): string[] =>
  hasSizes || notes.includes(NO_SIZES) ? [] : [NO_SIZES];

export function recordedNote({ hitRatio, byteHitRatio, share }: NonNullable<TraceReport['recorded']>): string {
  const some = share < 1 ? `the ${percent(share)} of the requests that have a cache status` : 'these requests';
  return `the log itself recorded a hit ratio of ${percent(hitRatio)} for ${some}, and ${percent(byteHitRatio)} by bytes`;
}

/** Adds to a run's metrics what its log recorded, and gives the notes that put its hit ratio in proportion. */
export function compareWithTrace(metrics: Metrics, { recorded, firstTimeShare }: TraceReport): string[] {
  const notes: string[] = [];
  if (recorded) {
    metrics.recordedHitRatio = recorded.hitRatio;
    metrics.recordedByteHitRatio = recorded.byteHitRatio;
    notes.push(recordedNote(recorded));
  }
  const ceiling = 1 - firstTimeShare;
  const spared = (metrics.cacheHits + metrics.aggregated) / metrics.requests;
  if (ceiling < 0.95 && (spared >= 0.9 * ceiling || ceiling < 0.5)) {
    notes.push(
      `${percent(firstTimeShare)} of the measured requests are the first for their chunk, so no cache that fills on demand can hit more than ${percent(ceiling)}, however large; a longer trace or more warm-up may raise that ceiling`,
    );
  }
  return notes;
}
