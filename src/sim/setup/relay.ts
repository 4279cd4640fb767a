// Reading or generating requests is a good part of a run, so a long run has it done on a second core.
// Batches cross in shared memory, a group at a time: one group is filled while another is read.
import { on } from 'node:events';
import { Worker } from 'node:worker_threads';
import { InputError } from '../../core/errors.js';
import { packagePath } from '../../formats/package.js';
import type { TraceContext } from '../../formats/trace/requests/reader.js';
import type { OpenTrace, TraceReport, Warmup } from '../../formats/trace/requests/statistics.js';
import type { TraceConfig } from '../../scenario/trace.js';
import type { SyntheticConfig } from '../../scenario/workload.js';
import type { Audience } from '../../workload/arrivals.js';
import { BATCH_BYTES, RequestBatch } from '../../workload/batch.js';
import type { Fetching } from '../../workload/instant-player.js';

const GROUPS = 3;
export const BATCHES_IN_GROUP = 16;

export type Workload =
  | { config: TraceConfig; context: TraceContext; warmup?: Warmup }
  | { config: SyntheticConfig; audience: Audience; fetching: Fetching };

/** The next group's batches, and with the last group how the workload ended. */
export interface Delivery {
  batches: { length: number; progress: number }[];
  end?: { report?: TraceReport };
  fault?: [place: string, problem: string, remedy?: string];
}

export const ringIn = (memory: SharedArrayBuffer): RequestBatch[] =>
  Array.from({ length: GROUPS * BATCHES_IN_GROUP }, (_, i) => new RequestBatch(memory, i * BATCH_BYTES));

/** The same batches as this thread would make. Only a trace has a report. */
export function relay(workload: Workload): OpenTrace {
  let report: TraceReport | undefined;
  async function* batches(): AsyncGenerator<RequestBatch> {
    const memory = new SharedArrayBuffer(GROUPS * BATCHES_IN_GROUP * BATCH_BYTES);
    const ring = ringIn(memory);
    const worker = new Worker(packagePath('dist', 'relay.cjs'), { workerData: { workload, memory }, execArgv: [] });
    let taken = 0;
    try {
      for await (const [delivery] of on(worker, 'message') as AsyncIterable<[Delivery]>) {
        if (delivery.fault) throw new InputError(...delivery.fault);
        for (const batch of delivery.batches) yield Object.assign(ring[taken++ % ring.length], batch);
        report = delivery.end?.report;
        if (delivery.end) return;
        worker.postMessage(delivery.batches.length);
      }
    } finally {
      void worker.terminate();
    }
  }
  return { batches: batches(), report: () => report as TraceReport };
}
