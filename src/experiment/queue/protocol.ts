// What `run --queue` and `worker` agree on. Names carry the release, so that different ones never mix their results.
import { packageVersion } from '../../formats/package.js';
import type { Ending, Job } from '../job.js';

export const PREFIX = 'reelcache';
/** How long Redis keeps what nobody has come back for. */
export const KEEP_SECONDS = 24 * 3600;

/** Runs with plug-ins have a queue of their own, which only the workers that allow them take from. */
export const queueName = (hasPlugins: boolean): string => `${hasPlugins ? 'plugins' : 'runs'}-${packageVersion()}`;

/** Exists while a worker takes from the queue. Without a queue, it holds the release of any worker at all. */
export const presenceKey = (queue = 'any'): string => `${PREFIX}:present:${queue}`;

/** The files of a run: paths from their common folder, with slashes, and the hash of each. */
export type Listing = [path: string, sha256: string][];

/** A job on its way. The paths in its setting are those of the listing. */
export interface Parcel extends Omit<Job, 'plugins' | 'files' | 'amounts'> {
  /** The hashes of the listing, and of the job's `plugins` if it has any, both as JSON. */
  listing: string;
  plugins?: string;
  /** The files' common folder on the machine that sent them, for messages. */
  root: string;
}

/** `missing` asks for the job and its files to be sent again, as after a restart of Redis. */
export type Reply = Ending | { missing: true };
