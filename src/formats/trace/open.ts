import type { TraceConfig } from '../../scenario/trace.js';
import type { RequestBatch } from '../../workload/batch.js';
import { Edges } from './edges.js';
import { Trace } from './trace.js';

export interface TraceContext {
  /** The routers at which viewers attach. */
  edgeNames: string[];
  /** In bytes, for a trace that gives no sizes. */
  defaultSize: number;
}

/** A trace being replayed. Its notes and counts are complete once its batches are exhausted. */
export interface OpenTrace {
  batches: AsyncIterable<RequestBatch>;
  notes(): string[];
  counts(): Record<string, number>;
}

export function openTrace(config: TraceConfig, { edgeNames, defaultSize }: TraceContext): OpenTrace {
  const trace = new Trace(config, new Edges(edgeNames), defaultSize);
  return { batches: trace.batches(), notes: () => trace.tally.notes(), counts: () => ({ ...trace.tally.counts }) };
}
