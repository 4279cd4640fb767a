// How a router gets the catalogue and the metafiles from an origin, over NDN.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Knowledge } from '../../core/knowledge.js';
import { type Channel, fetchDocument } from '../client/documents.js';
import { Session } from '../client/session.js';
import { Verifier } from '../client/verifier.js';
import { listingSchema } from '../content/documents.js';
import { GrowingLibrary } from '../content/growing-library.js';
import { publishedKnowledge, wants } from '../needs.js';
import { aboutName, withoutSegment } from '../wire/convention.js';
import type { Name } from '../wire/name.js';
import { RemoteMetadata } from './remote-metadata.js';
import type { LiveRouter } from './router.js';

/** Milliseconds between looks at whether the origin has a new catalogue, and after a failed look. */
const CHECK_PERIOD = 10_000;
const RETRY_PERIOD = 1000;
/** Metafiles for this many renditions and chunks are fetched before the scheme starts, and others when first asked for. */
const EARLY_RENDITIONS = 256;
const EARLY_CHUNKS = 50_000;

/** Starts a router's scheme as soon as it has what it needs, and keeps its catalogue up to date. */
export class CatalogSync {
  private readonly channel: Channel;
  private readonly stopped = new AbortController();
  private readonly library: GrowingLibrary;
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
    this.library = new GrowingLibrary(new RemoteMetadata(this.channel, prefix), scheme.needs.includes('metafiles'));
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
    let lastProblem = '';
    while (!signal.aborted) {
      const problem = await this.check().catch((error: Error) => error.message);
      if (problem && problem !== lastProblem && !this.edition && !signal.aborted) {
        onNote?.(`${scheme.name} waits for an origin's catalogue: ${problem}`);
        lastProblem = problem;
      }
      await sleep(problem ? RETRY_PERIOD : CHECK_PERIOD, undefined, { signal }).catch(() => {});
    }
  }

  private async check(): Promise<undefined> {
    const { router, channel, prefix, library } = this;
    const name = aboutName(prefix, 'catalog');
    // Any segment may answer, such as one that another router has asked for.
    const { data } = await channel.session.fetch({ name, canBePrefix: true, mustBeFresh: true });
    const edition = withoutSegment(data.name);
    if (edition === this.edition) return;
    library.catalog.list(await fetchDocument(channel, name, listingSchema));
    const { scheme } = router.options;
    const isRunning = this.edition !== '';
    if (!isRunning && wants(scheme, 'metafiles')) await this.fetchEarlyMetafiles();
    this.edition = edition;
    if (isRunning || this.stopped.signal.aborted) return;
    try {
      router.startScheme({ ...this.given, ...publishedKnowledge(scheme, library) }, library);
    } catch (error) {
      router.stores.fail(error);
    }
  }

  private async fetchEarlyMetafiles(): Promise<void> {
    const { library } = this;
    const { catalog } = library;
    const fetches: unknown[] = [];
    let chunks = 0;
    for (let title = 0; title < catalog.titles && fetches.length < EARLY_RENDITIONS; title++) {
      for (let rendition = 0; rendition < catalog.renditions(title); rendition++) {
        chunks += catalog.chunks(title, rendition);
        if (chunks <= EARLY_CHUNKS) fetches.push(library.load(title, rendition));
      }
    }
    await Promise.all(fetches);
  }
}
