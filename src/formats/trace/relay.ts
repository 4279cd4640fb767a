// Reading a trace takes about as long as simulating it, so a large one is read on a second core.
// Batches cross in shared memory, a group at a time: one group is filled while another is read.
import { on } from 'node:events';
import { parentPort, Worker, workerData } from 'node:worker_threads';
import { InputError } from '../../core/errors.js';
import type { TraceConfig } from '../../scenario/trace.js';
import { BATCH_BYTES, RequestBatch } from '../../workload/batch.js';
import { packagePath } from '../package.js';
import { openTrace, type TraceContext } from './index.js';

const GROUPS = 3;
const BATCHES_IN_GROUP = 16;

interface Order {
  config: TraceConfig;
  context: TraceContext;
  memory: SharedArrayBuffer;
}

/** The next group's batches, and with the last group how the trace ended. */
interface Delivery {
  batches: { length: number; progress: number }[];
  notes?: string[];
  fault?: [place: string, problem: string, remedy?: string];
}

const ringIn = (memory: SharedArrayBuffer): RequestBatch[] =>
  Array.from({ length: GROUPS * BATCHES_IN_GROUP }, (_, i) => new RequestBatch(memory, i * BATCH_BYTES));

/** The reading thread's part. */
export async function relay(): Promise<void> {
  const { config, context, memory } = workerData as Order;
  const port = parentPort as NonNullable<typeof parentPort>;
  const [ring, returned, trace] = [ringIn(memory), on(port, 'message'), openTrace(config, context)];
  const delivery: Delivery = { batches: [] };
  let [filled, freed] = [0, 0];
  try {
    for await (const batch of trace.batches) {
      while (filled === freed + ring.length) freed += (await returned.next()).value[0];
      ring[filled++ % ring.length].copy(batch);
      // The first groups are small, so that both threads warm up at once.
      const group = Math.min(BATCHES_IN_GROUP, filled >> 2);
      if (delivery.batches.push({ length: batch.length, progress: batch.progress }) < group) continue;
      port.postMessage(delivery);
      delivery.batches = [];
    }
    port.postMessage({ ...delivery, notes: trace.notes() });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    port.postMessage({ batches: [], fault: [error.place, error.problem, error.remedy] });
  }
}

/** As `openTrace`, with the same batches and notes. */
export function openRelayedTrace(
  config: TraceConfig,
  context: TraceContext,
): { batches: AsyncIterable<RequestBatch>; notes(): string[] } {
  let notes: string[] | undefined;
  async function* batches(): AsyncGenerator<RequestBatch> {
    const order: Order = { config, context, memory: new SharedArrayBuffer(GROUPS * BATCHES_IN_GROUP * BATCH_BYTES) };
    const ring = ringIn(order.memory);
    const worker = new Worker(packagePath('dist', 'relay.cjs'), { workerData: order, execArgv: [] });
    let taken = 0;
    try {
      for await (const [delivery] of on(worker, 'message') as AsyncIterable<[Delivery]>) {
        if (delivery.fault) throw new InputError(...delivery.fault);
        for (const batch of delivery.batches) yield Object.assign(ring[taken++ % ring.length], batch);
        notes = delivery.notes;
        if (notes) return;
        worker.postMessage(delivery.batches.length);
      }
    } finally {
      void worker.terminate();
    }
  }
  return { batches: batches(), notes: () => notes ?? [] };
}
