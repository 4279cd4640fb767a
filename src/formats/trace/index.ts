import type { Catalog } from '../../core/chunk.js';
import { type TraceConfig, traceSchema } from '../../scenario/trace.js';
import { TraceCatalog } from '../../workload/trace-catalog.js';
import { Census } from './census.js';
import { Edges } from './edges.js';
import { NameTable } from './name-table.js';
import type { TraceContext } from './open.js';
import { summarise, type TraceSummary } from './summary.js';
import { Trace } from './trace.js';

export { openTrace } from './open.js';

/** Reads a whole trace for its length and its catalogue, whose ids are those that `openTrace` gives. */
export async function profileTrace(
  config: TraceConfig,
  { defaultSize }: TraceContext,
): Promise<{ requests: number; durationSeconds: number; catalog: Catalog }> {
  const trace = new Trace(config, new Edges([]), defaultSize);
  const census = await Census.of(trace.batches());
  const catalog = new TraceCatalog(census, trace.reader.titleNames());
  return { requests: census.requests, durationSeconds: census.durationSeconds, catalog };
}

/** Says how a trace is read, and what is in it. */
export async function inspectTrace(path: string, options: Partial<TraceConfig> = {}): Promise<TraceSummary> {
  const clients = new NameTable();
  const trace = new Trace(traceSchema.parse({ ...options, kind: 'trace', path }), new Edges([], clients), 1);
  return summarise(trace, await Census.of(trace.batches()), clients.size);
}
