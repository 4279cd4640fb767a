// A setup's workload for one seed, in the forms that the drivers take.
import { DURATION, measure, SHARE, toSeconds } from '../../core/units.js';
import type { VideoCatalog } from '../../video/catalog.js';
import type { Audience } from '../../workload/arrivals.js';
import type { RequestStream } from '../../workload/batch.js';
import { generatedRequests } from '../../workload/generated.js';
import { type Fetching, fetchingOf } from '../../workload/instant-player.js';
import { loggedViews } from '../../workload/plays.js';
import { countViewRequests, viewRequests, viewsBegunBy } from '../../workload/view-requests.js';
import { type ViewStream, views } from '../../workload/views.js';
import type { Warmup } from '../metrics/request-counters.js';
import { longestRoundTrip } from '../player/window-limit.js';
import type { Setup, VideoSource } from './setup.js';
import { hasSpareCore } from './spare-core.js';
import { withWarmupTrace } from './trace-source.js';

/** For fewer, a thread takes longer to start than it saves. */
const RELAYED_REQUESTS = 3_000_000;

export const audienceOf = ({ scenario, network }: Setup, { catalog }: VideoSource, seed: number): Audience => ({
  catalog,
  edges: network.edges.length,
  rendition: scenario.viewer.rendition,
  seed,
});

/** Undefined if the workload is one of single requests. */
export function openViews(setup: Setup, seed: number): ViewStream | undefined {
  const { source } = setup;
  if (source.kind === 'plays') {
    const { catalog, log, edges } = source;
    return { catalog, count: edges.length, views: loggedViews(log, edges, audienceOf(setup, source, seed)) };
  }
  if (source.kind === 'trace' || source.config.kind !== 'views') return undefined;
  const { config, catalog } = source;
  return { catalog, count: config.views, views: views(config, audienceOf(setup, source, seed)) };
}

/** The requests of viewers who never wait. The notes are complete once they have all been read. */
export function openRequests(setup: Setup, seed: number): { batches: RequestStream; notes(): string[] } {
  const { source } = setup;
  if (source.kind === 'trace') return source.open();
  const fetching = fetchingOf(setup.scenario.viewer);
  const batches =
    source.kind === 'plays'
      ? viewRequests(openViews(setup, seed) as ViewStream, fetching)
      : generatedRequests(source.config, audienceOf(setup, source, seed), fetching);
  return { batches, notes: () => [] };
}

/** The same, but generated on a second core if they are many and one is free. */
export async function relayRequests(setup: Setup, seed: number): Promise<ReturnType<typeof openRequests>> {
  const { source, scenario } = setup;
  if (source.kind !== 'synthetic') return openRequests(setup, seed);
  const { config, catalog } = source;
  const requests = config.kind === 'views' ? config.views * catalog.chunks(0, 0) : config.requests;
  if (requests < RELAYED_REQUESTS || !(await hasSpareCore())) return openRequests(setup, seed);
  const workload = { config, audience: audienceOf(setup, source, seed), fetching: fetchingOf(scenario.viewer) };
  return { batches: (await import('./relay.js')).relay(workload).batches, notes: () => [] };
}

/** Roughly how the packet engine's viewers fetch on idle links with no store. */
function idleFetching({ scenario: { viewer }, network }: Setup, catalog: VideoCatalog): Fetching {
  const plain = { ...fetchingOf(viewer), buffer: Infinity, speed: Infinity, overfetch: false };
  if (viewer.mode === 'constant-rate')
    return viewer.rate ? { ...plain, gap: 1 / viewer.rate } : { ...plain, buffer: 0 };
  const gap = longestRoundTrip(network, catalog.totalBytes / catalog.totalChunks) / viewer.window;
  if (viewer.mode === 'download') return { ...plain, gap };
  return { ...plain, gap, buffer: toSeconds(viewer.buffer), overfetch: viewer.overfetch };
}

/**
 * A scheme that serves viewers faster gets to the end of a count of requests sooner. So that all are measured on the
 * same views, those are left out that would have begun by then on an idle network.
 */
function warmupOfRequests(requests: number, setup: Setup, seed: number): Warmup {
  const stream = setup.scenario.engine === 'packet' && requests > 0 ? openViews(setup, seed) : undefined;
  return { requests, seconds: 0, views: stream && viewsBegunBy(requests, stream, idleFetching(setup, stream.catalog)) };
}

export async function warmupOf(setup: Setup, seed: number): Promise<Warmup> {
  const warmup = await givenWarmup(setup, seed);
  return setup.source.kind === 'trace' ? withWarmupTrace(warmup, setup.source) : warmup;
}

async function givenWarmup(setup: Setup, seed: number): Promise<Warmup> {
  const { source, scenario } = setup;
  const seconds = measure(scenario.warmup, DURATION);
  if (seconds !== undefined) return { requests: 0, seconds };
  const share = measure(scenario.warmup, SHARE);
  if (share === undefined) return warmupOfRequests(Number(String(scenario.warmup).replaceAll('_', '')), setup, seed);

  const shareOf = (requests: number): Warmup => warmupOfRequests(Math.round(share * requests), setup, seed);
  if (source.kind === 'trace') return shareOf((await source.profile()).requests);
  if (source.config.kind === 'independent') return shareOf(source.config.requests);
  const stream = openViews(setup, seed) as ViewStream;
  if (scenario.viewer.adaptation === 'fixed') return shareOf(countViewRequests(stream, fetchingOf(scenario.viewer)));
  // How many chunks adaptive players will ask for is not known ahead, so the share is one of the views.
  const first = Math.min(stream.count - 1, Math.round(share * stream.count));
  for (const view of stream.views) if (view.number === first) return { requests: 0, seconds: view.time };
  return { requests: 0, seconds: 0 };
}
