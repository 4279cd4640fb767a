// The entry point of the thread that makes requests for `relay`. It has a small bundle of its own, to start soon.
import { on } from 'node:events';
import { parentPort, workerData } from 'node:worker_threads';
import { InputError } from '../../core/errors.js';
import type { TraceReport } from '../../formats/trace/requests/statistics.js';
import { StreamedTrace } from '../../formats/trace/requests/stream.js';
import { VideoCatalog } from '../../video/catalog.js';
import type { RequestStream } from '../../workload/batch.js';
import { generatedRequests } from '../../workload/generated.js';
import { BATCHES_IN_GROUP, type Delivery, ringIn, type Workload } from './relay.js';

function open(workload: Workload): { batches: RequestStream; report?(): TraceReport } {
  if ('context' in workload) return new StreamedTrace(workload.config, workload.context, workload.warmup);
  const { config, audience, fetching } = workload;
  // The catalogue has come without its class.
  const catalog = new VideoCatalog(audience.catalog.layouts, audience.catalog.titles);
  return { batches: generatedRequests(config, { ...audience, catalog }, fetching) };
}

async function deliver({ workload, memory }: { workload: Workload; memory: SharedArrayBuffer }): Promise<void> {
  const port = parentPort as NonNullable<typeof parentPort>;
  const [ring, returned, source] = [ringIn(memory), on(port, 'message'), open(workload)];
  const delivery: Delivery = { batches: [] };
  let [filled, freed] = [0, 0];
  try {
    for await (const batch of source.batches) {
      while (filled === freed + ring.length) freed += (await returned.next()).value[0];
      ring[filled++ % ring.length].copy(batch);
      // The first groups are small, so that both threads warm up at once.
      const group = Math.min(BATCHES_IN_GROUP, filled >> 2);
      if (delivery.batches.push({ length: batch.length, progress: batch.progress }) < group) continue;
      port.postMessage(delivery);
      delivery.batches = [];
    }
    port.postMessage({ ...delivery, end: { report: source.report?.() } });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    port.postMessage({ batches: [], fault: [error.place, error.problem, error.remedy] });
  }
}

void deliver(workerData);
