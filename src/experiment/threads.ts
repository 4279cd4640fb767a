// V8 tunes the forwarder's calls to the schemes that it has seen, and a second scheme in the same
// thread slows both. So a thread runs one scheme in its life.

import { Worker } from 'node:worker_threads';
import { groupBy } from '../core/lists.js';
import { packagePath } from '../formats/package.js';
import { type Ending, faultOf, type Job, type Listener } from './job.js';

/** Does one job at a time in a worker thread, which it replaces when the scheme changes or the thread dies. */
class Lane {
  private worker: Worker | undefined;
  scheme: string | undefined;

  perform(job: Job, onProgress: (share: number) => void): Promise<Ending> {
    if (job.entry.name !== this.scheme) this.close();
    this.scheme = job.entry.name;
    const worker = this.worker ?? this.start();
    return new Promise((resolve) => {
      const end = (ending: Ending): void => {
        worker.off('message', onMessage).off('error', onError).off('exit', onExit);
        resolve(ending);
      };
      const onMessage = (message: number | Ending): void =>
        typeof message === 'number' ? onProgress(message) : end(message);
      const onError = (error: Error): void => end({ fault: faultOf(error, job) });
      const onExit = (code: number): void =>
        end({ fault: { of: 'program', message: `its thread ended in mid-run, with exit code ${code}` } });
      worker.on('message', onMessage).on('error', onError).on('exit', onExit).postMessage(job);
    });
  }

  close(): void {
    // The job that it may be doing is left without an end, since it has not failed.
    void this.worker?.removeAllListeners('exit').terminate();
    this.worker = undefined;
  }

  private start(): Worker {
    // Flags such as --input-type, meant for the program that calls the library, would stop the thread.
    const worker = new Worker(packagePath('dist', 'thread.cjs'), { execArgv: [] });
    const forget = (): void => {
      if (this.worker === worker) this.worker = undefined;
    };
    this.worker = worker.on('error', forget).on('exit', forget);
    return worker;
  }
}

/** Lanes for jobs that come one by one, as from a queue. */
export class LanePool {
  private readonly lanes: Lane[];
  private readonly free: Lane[];
  private readonly waiting: (() => void)[] = [];

  constructor(size: number) {
    this.lanes = Array.from({ length: size }, () => new Lane());
    this.free = [...this.lanes];
  }

  async perform(job: Job, onProgress: (share: number) => void): Promise<Ending> {
    while (this.free.length === 0) await new Promise<void>((resolve) => this.waiting.push(resolve));
    const warm = this.free.findIndex(({ scheme }) => scheme === job.entry.name);
    const [lane] = this.free.splice(Math.max(0, warm), 1);
    try {
      return await lane.perform(job, onProgress);
    } finally {
      this.free.push(lane);
      this.waiting.shift()?.();
    }
  }

  close(): void {
    for (const lane of this.lanes) lane.close();
  }
}

/** A lane stays with one scheme while it has jobs, then turns to the scheme with the most left for each lane on it. */
export async function runInThreads(jobs: readonly Job[], threads: number, listener: Listener): Promise<void> {
  const batches = [...groupBy(jobs, ({ entry }) => entry.name).values()].map((waiting) => ({ waiting, lanes: 0 }));
  const need = ({ waiting, lanes }: (typeof batches)[number]): number => waiting.length / (lanes || 1 / jobs.length);
  let isStopped = false;

  const work = async (lane: Lane): Promise<void> => {
    for (;;) {
      const batch = batches.reduce((best, other) => (need(other) > need(best) ? other : best));
      if (batch.waiting.length === 0) return lane.close();
      batch.lanes++;
      while (batch.waiting.length > 0) {
        const job = batch.waiting.shift() as Job;
        const ending = await lane.perform(job, (share) => listener.progress(job, share));
        if (isStopped) return;
        listener.end(job, ending);
      }
    }
  };
  const lanes = Array.from({ length: Math.min(threads, jobs.length) }, () => new Lane());
  try {
    await Promise.all(lanes.map(work));
  } finally {
    isStopped = true;
    for (const lane of lanes) lane.close();
  }
}
