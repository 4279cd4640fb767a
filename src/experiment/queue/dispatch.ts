// The sending side. This process, not Redis, knows which runs are still owed: it offers them again and
// again under ids made from their content, and takes one reply for each. So nothing is lost when Redis
// or a worker dies, and a run that was done twice still counts once.
import { setTimeout as sleep } from 'node:timers/promises';
import { Queue } from 'bullmq';
import { InputError } from '../../core/errors.js';
import { packageVersion } from '../../formats/package.js';
import type { Ending, Job, Listener } from '../job.js';
import { hashValue } from '../store/files.js';
import type { Inputs } from '../store/inputs.js';
import { Packer } from './packer.js';
import { KEEP_SECONDS, type Parcel, PREFIX, presenceKey, queueName, type Reply } from './protocol.js';
import { type Connection, connect } from './redis.js';

/** The most jobs of one process that are in Redis at a time. */
const WINDOW = 500;
const POLL_MS = 50;
const REVIEW_MS = 1000;
/** How long to wait for a worker before saying so. */
const QUIET_MS = 3000;
const OUTAGE_SECONDS = 60;
const MOST_RESENDS = 5;

interface Owed {
  id: string;
  job: Job;
  parcel: Parcel;
  queue: Queue<Parcel, Reply>;
  isOffered: boolean;
  resends: number;
}

class Dispatcher {
  private readonly owed = new Map<string, Owed>();
  private readonly plain: Queue<Parcel, Reply>;
  private readonly withPlugins: Queue<Parcel, Reply>;
  private readonly ended: [Job, Ending][] = [];
  private readonly started = Date.now();
  private reviewed = this.started;
  /** When workers were first seen, none of which allows plug-ins. Infinity once one that does has been seen. */
  private refusedSince: number | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly packer: Packer,
    private readonly listener: Listener,
    private readonly note: (text: string) => void,
  ) {
    const keep = { age: KEEP_SECONDS };
    const options = {
      connection: connection.redis,
      prefix: PREFIX,
      defaultJobOptions: { removeOnComplete: keep, removeOnFail: keep },
    };
    // A lost connection shows in the commands that fail.
    const open = (hasPlugins: boolean) =>
      new Queue<Parcel, Reply>(queueName(hasPlugins), options).on('error', () => {});
    [this.plain, this.withPlugins] = [open(false), open(true)];
  }

  async run(jobs: readonly Job[]): Promise<void> {
    // Scheme by scheme, so that workers seldom have to start a new thread.
    const waiting = jobs.toSorted(({ entry: a }, { entry: b }) => (a.name < b.name ? 1 : a.name > b.name ? -1 : 0));
    let answered = Date.now();
    while (waiting.length > 0 || this.owed.size > 0) {
      for (const job of waiting.splice(0, WINDOW - this.owed.size)) this.owe(job);
      try {
        await this.offer();
        await this.collect();
        if (Date.now() - this.reviewed >= REVIEW_MS) await this.review();
        answered = Date.now();
      } catch (error) {
        this.bear(error as Error, answered);
      }
      if (this.ended.length === 0) await sleep(POLL_MS);
      for (const [job, ending] of this.ended.splice(0)) this.listener.end(job, ending);
    }
  }

  /** Takes back the jobs that no worker has started. */
  async close(): Promise<void> {
    await Promise.allSettled([...this.owed.values()].map(({ queue, id }) => queue.remove(id)));
    await Promise.allSettled([this.plain.close(), this.withPlugins.close()]);
  }

  private owe(job: Job): void {
    const parcel = this.packer.pack(job);
    let id = `run-${hashValue(parcel)}`;
    // Jobs that differ only in the order of some keys have one hash.
    while (this.owed.has(id)) id += '-again';
    this.owed.set(id, {
      id,
      job,
      parcel,
      queue: parcel.plugins ? this.withPlugins : this.plain,
      isOffered: false,
      resends: 0,
    });
  }

  private owedOn(queue: Queue<Parcel, Reply>): Owed[] {
    return [...this.owed.values()].filter((owed) => owed.queue === queue);
  }

  /** BullMQ ignores a job whose id it already has. */
  private async offer(): Promise<void> {
    await this.packer.send(this.connection.redis);
    for (const queue of [this.plain, this.withPlugins]) {
      const fresh = this.owedOn(queue).filter(({ isOffered }) => !isOffered);
      if (fresh.length === 0) continue;
      await queue.addBulk(fresh.map(({ id, parcel }) => ({ name: 'run', data: parcel, opts: { jobId: id } })));
      for (const owed of fresh) owed.isOffered = true;
    }
  }

  private async *inState(states: ('active' | 'completed' | 'failed')[]) {
    for (const queue of new Set([...this.owed.values()].map((owed) => owed.queue))) {
      for (const id of await queue.getRanges(states, 0, -1)) {
        const owed = this.owed.get(id);
        const stored = owed && (await queue.getJob(id));
        if (stored) yield { owed, stored };
      }
    }
  }

  private async collect(): Promise<void> {
    for await (const { owed, stored } of this.inState(['completed', 'failed'])) {
      if (!stored.finishedOn) continue;
      const reply = stored.returnvalue ?? { fault: { of: 'program', message: `on a worker: ${stored.failedReason}` } };
      if (!('missing' in reply)) {
        await this.settle(owed, reply);
      } else if (++owed.resends <= MOST_RESENDS) {
        this.packer.forgetSent();
        owed.isOffered = false;
        await owed.queue.remove(owed.id);
      } else {
        throw new InputError(this.connection.name, 'Redis keeps losing the input files', 'raise its maxmemory');
      }
    }
  }

  private async settle({ id, job, queue }: Owed, ending: Ending): Promise<void> {
    this.owed.delete(id);
    this.ended.push([job, ending]);
    await queue.remove(id);
  }

  /** Offers everything again, reads the progress, and looks for workers. */
  private async review(): Promise<void> {
    this.reviewed = Date.now();
    for (const owed of this.owed.values()) owed.isOffered = false;
    for await (const { owed, stored } of this.inState(['active']))
      this.listener.progress(owed.job, Number(stored.progress));

    const keys = [presenceKey(), presenceKey(this.plain.name), presenceKey(this.withPlugins.name)];
    const [anyRelease, hasWorker, allowsPlugins] = await this.connection.redis.mget(keys);
    if (!hasWorker && Date.now() - this.started >= QUIET_MS) {
      this.note(
        anyRelease
          ? `waiting for a worker of reelcache ${packageVersion()}; those of ${anyRelease} cannot take these runs`
          : `waiting for a worker; start one with: reelcache worker --queue ${this.connection.name}`,
      );
    }
    if (allowsPlugins) this.refusedSince = Infinity;
    else if (hasWorker) this.refusedSince ??= Date.now();
    if (Date.now() - (this.refusedSince ?? Infinity) < QUIET_MS) return;
    const refusal = {
      problem: 'no worker runs plug-in code',
      remedy: 'start one with --allow-plugins, if you trust all who can reach this Redis',
    };
    for (const owed of this.owedOn(this.withPlugins)) {
      await this.settle(owed, { fault: { of: 'scheme', place: owed.job.place, ...refusal } });
    }
  }

  /** Returns if the error may pass, as a broken connection does. */
  private bear(error: Error, answered: number): void {
    const { name } = this.connection;
    if (error instanceof InputError) throw error;
    if (error.name === 'ReplyError' && !/^(LOADING|BUSY)/.test(error.message)) {
      throw new InputError(name, `Redis refuses the work: ${error.message}`, 'check its memory limit and permissions');
    }
    this.packer.forgetSent();
    if (Date.now() - answered < 1000 * OUTAGE_SECONDS) return;
    const remedy = 'start it, and give the same command again; with --out, the finished runs are kept';
    throw new InputError(name, `Redis has not answered for ${OUTAGE_SECONDS} s: ${error.message}`, remedy);
  }
}

/** Has the workers of the Redis at `url` do the jobs. */
export async function runOnQueue(
  url: string,
  jobs: readonly Job[],
  inputs: Inputs,
  listener: Listener,
  note: (text: string) => void,
): Promise<void> {
  const failFast = { enableOfflineQueue: false, maxRetriesPerRequest: 0, commandTimeout: 30_000 };
  const connection = await connect(url, failFast, note);
  const dispatcher = new Dispatcher(connection, new Packer(inputs), listener, note);
  try {
    await dispatcher.run(jobs);
  } finally {
    await dispatcher.close();
    connection.redis.disconnect();
  }
}
