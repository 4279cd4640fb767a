// How a router gets the catalogue and the metafiles from an origin, over NDN.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Knowledge, Metafile } from '../../core/knowledge.js';
import { withPriorities } from '../../video/metafile/metafile.js';
import { type Channel, fetchDocument } from '../client/documents.js';
import { FetchError, Session } from '../client/session.js';
import { Verifier } from '../client/verifier.js';
import { listingSchema, metafileSchema } from '../content/documents.js';
import { Library } from '../content/library.js';
import { folderKnowledge, wants } from '../needs.js';
import { aboutName, withoutSegment } from '../wire/convention.js';
import type { Name } from '../wire/name.js';
import type { LiveRouter } from './router.js';

/** Milliseconds between looks at whether the origin has a new catalogue, and after a failed look. */
const CHECK_PERIOD = 10_000;
const RETRY_PERIOD = 1000;
/** Metafiles for this many renditions and chunks are fetched before the scheme starts, and others when first asked for. */
const EARLY_RENDITIONS = 256;
const EARLY_CHUNKS = 50_000;

class RemoteMetafiles {
  /** Undefined while one is being fetched. */
  private readonly known = new Map<string, Metafile | undefined>();

  constructor(
    private readonly channel: Channel,
    private readonly prefix: Name,
    private readonly library: Library,
  ) {}

  of(title: number, rendition: number): Metafile | undefined {
    const key = `${title}.${rendition}`;
    if (!this.known.has(key) && this.library.catalog.chunks(title, rendition) > 0) void this.fetch(title, rendition);
    return this.known.get(key);
  }

  async fetchEarly(): Promise<void> {
    const { catalog } = this.library;
    const fetches: Promise<void>[] = [];
    let chunks = 0;
    for (let title = 0; title < catalog.titles && fetches.length < EARLY_RENDITIONS; title++) {
      for (let rendition = 0; rendition < catalog.renditions(title); rendition++) {
        chunks += catalog.chunks(title, rendition);
        if (chunks <= EARLY_CHUNKS) fetches.push(this.fetch(title, rendition));
      }
    }
    await Promise.all(fetches);
  }

  private async fetch(title: number, rendition: number): Promise<void> {
    const key = `${title}.${rendition}`;
    this.known.set(key, undefined);
    try {
      const name = aboutName(this.prefix, 'metafile', key);
      const { uncachedBandwidth, entries } = await fetchDocument(this.channel, name, metafileSchema);
      const order = Int32Array.from(entries, ({ chunk }) => chunk);
      const chunks = this.library.catalog.chunks(title, rendition);
      if (order.length !== chunks || order.toSorted().some((chunk, i) => chunk !== i)) return;
      const bandwidth = Float64Array.from([uncachedBandwidth, ...entries.map((entry) => entry.bandwidth)]);
      this.known.set(key, withPriorities(order, bandwidth));
    } catch (error) {
      if (!(error instanceof FetchError)) throw error;
      if (error.kind === 'unanswered') this.known.delete(key);
    }
  }
}

/** Starts a router's scheme as soon as it has what it needs, and again whenever the origin's catalogue changes. */
export class Briefing {
  private readonly channel: Channel;
  private readonly stopped = new AbortController();
  private edition = '';

  /** `given` is what the router's configuration says. */
  constructor(
    private readonly router: LiveRouter,
    private readonly prefix: Name,
    trust: string | undefined,
    private readonly given: Partial<Knowledge>,
  ) {
    this.channel = { session: new Session(router.endpoint), verifier: new Verifier(router.endpoint, prefix, trust) };
    const { scheme } = router.options;
    if (wants(scheme, 'catalog') || wants(scheme, 'metafiles')) void this.follow();
    else router.startScheme(given);
  }

  close(): void {
    this.stopped.abort();
    this.channel.session.close();
    this.channel.verifier.close();
  }

  private async follow(): Promise<void> {
    const { signal } = this.stopped;
    const { scheme, onNote } = this.router.options;
    let complaint = '';
    while (!signal.aborted) {
      const problem = await this.check().catch((error: Error) => error.message);
      if (problem && problem !== complaint && !this.edition && !signal.aborted) {
        onNote?.(`${scheme.name} waits for an origin's catalogue: ${problem}`);
        complaint = problem;
      }
      await sleep(problem ? RETRY_PERIOD : CHECK_PERIOD, undefined, { signal }).catch(() => {});
    }
  }

  private async check(): Promise<undefined> {
    const { router, channel, prefix } = this;
    const name = aboutName(prefix, 'catalog');
    // Any segment may answer, such as one that another router has asked for.
    const { data } = await channel.session.fetch({ name, canBePrefix: true, mustBeFresh: true });
    const edition = withoutSegment(data.name);
    if (edition === this.edition) return;
    const library = Library.of(await fetchDocument(channel, name, listingSchema));
    const { scheme } = router.options;
    const metafiles = new RemoteMetafiles(channel, prefix, library);
    if (wants(scheme, 'metafiles')) await metafiles.fetchEarly();
    if (this.stopped.signal.aborted) return;
    this.edition = edition;
    try {
      router.startScheme({ ...this.given, ...folderKnowledge(scheme, library.catalog, metafiles) }, library);
    } catch (error) {
      router.stores.fail(error);
    }
  }
}
