// How much memory a run will take, before it starts. The figures are measured ones, rounded up.
import type { Scheme } from '../../core/scheme.js';
import { pathToOrigin } from '../../network/routes.js';
import { catalogOf, type Setup, type SyntheticSource } from './setup.js';

const PROCESS_BYTES = 70e6;
const BYTES_PER_NODE = 8000;
/** A scheme that steers may need a route from each router to every other. */
const BYTES_PER_ROUTE = 16;
/** With LRU. A scheme's own tables come on top. */
const BYTES_PER_STORED_CHUNK = 90;
/** What the schemes that learn from their traffic add to that. */
const LEARNT_BYTES_PER_CHUNK = 1300;
const LEARNERS = ['playhead', 'playhead-pool'];
const BYTES_PER_VIEW = { instant: 600, packet: 3000 };
const BYTES_PER_OPEN_REQUEST = 900;
/** Below this a closer look would cost more than it could change. */
const NEGLIGIBLE = 500e6;

/** Bytes, for each thing that a user can make smaller. */
export type Footprint = Record<'network' | 'stores' | 'viewers' | 'lookAhead', number>;

/** How many different chunks `arrivals` ask for, on average. */
function distinctChunks({ config, catalog }: SyntheticSource, arrivals: number, isOneRendition: boolean): number {
  const chunks = catalog.totalChunks / catalog.titles / (isOneRendition ? catalog.renditions(0) : 1);
  const bins: { titles: number; weight: number }[] = [];
  for (let from = 0, to = 1; from < catalog.titles; from = to, to = Math.min(catalog.titles, Math.ceil(to * 1.2))) {
    bins.push({ titles: to - from, weight: ((from + to + 1) / 2) ** -config.zipf });
  }
  const total = bins.reduce((sum, { titles, weight }) => sum + titles * weight, 0);
  const draws = arrivals / total / (config.kind === 'views' ? 1 : chunks);
  return bins.reduce((sum, { titles, weight }) => sum - titles * chunks * Math.expm1(-draws * weight), 0);
}

/** The share of all requests that could reach each router, judged from a sample of the origins. */
function reachingShares({ network }: Setup): Float64Array {
  const shares = new Float64Array(network.routers.length);
  const origins = Math.min(network.origins.length, 8);
  for (let origin = 0; origin < origins; origin++) {
    for (const { router } of network.edges) {
      for (const passed of pathToOrigin(network, router, origin)) shares[passed] += 1 / origins / network.edges.length;
    }
  }
  return shares;
}

/** Stores take memory as they fill, so one that the workload cannot fill counts only for what can come to it. */
async function storedChunks(setup: Setup, arrivals: number, bytesPerChunk: number): Promise<number> {
  const { source, capacities, scenario } = setup;
  const atMost = capacities.reduce((sum, { amount, unit }) => sum + amount / (unit === 'bytes' ? 1000 : 1), 0);
  if (atMost * bytesPerChunk < NEGLIGIBLE) return 0;

  const { totalBytes, totalChunks, titles } = await catalogOf(setup);
  const shares = reachingShares(setup);
  const isOneRendition = scenario.viewer.adaptation === 'fixed' && scenario.viewer.rendition !== 'random';
  const logged = source.kind === 'trace' ? (await source.profile()).requests : (arrivals * totalChunks) / titles;
  return capacities.reduce((sum, { amount, unit }, router) => {
    const room = unit === 'bytes' ? (amount * totalChunks) / totalBytes : amount;
    const share = shares[router];
    const offered =
      source.kind !== 'synthetic'
        ? Math.min(totalChunks, logged * share)
        : distinctChunks(source, arrivals * share, isOneRendition);
    return sum + Math.min(room, offered);
  }, 0);
}

export async function footprint(setup: Setup, schemes: Scheme[]): Promise<Footprint> {
  const { source, network, scenario } = setup;
  const nodes = network.routers.length + network.links.length + network.edges.length;
  const found = { network: PROCESS_BYTES + nodes * BYTES_PER_NODE, stores: 0, viewers: 0, lookAhead: 0 };
  const isSteered = schemes.some(({ needs }) => needs.includes('routers') && !needs.includes('servers'));
  if (isSteered) found.network += BYTES_PER_ROUTE * network.routers.length ** 2;
  let arrivals = source.kind === 'plays' ? source.edges.length : 0;
  if (source.kind === 'synthetic') {
    const { config, catalog } = source;
    const isPacket = scenario.engine === 'packet';
    const chunks = config.kind === 'views' ? catalog.chunks(0, 0) : 1;
    arrivals = config.kind === 'views' ? config.views : config.requests;
    // A view lasts about as long as its title, and a request no more than a second unless the links are overloaded.
    const atOnce = Math.min(arrivals, config.rate * (config.kind === 'views' ? catalog.layout(0).durationSeconds : 1));
    const open = Math.min(atOnce, config.rate) * Math.min(chunks, scenario.viewer.window);
    found.viewers =
      (config.kind === 'views' ? atOnce * BYTES_PER_VIEW[scenario.engine] : 0) +
      (isPacket ? open * BYTES_PER_OPEN_REQUEST : 0);
    if (schemes.some(({ needs }) => needs.includes('future'))) found.lookAhead = 10 * arrivals * chunks;
  }
  const learns = schemes.some(({ name }) => LEARNERS.includes(name));
  const bytesPerChunk = BYTES_PER_STORED_CHUNK + (learns ? LEARNT_BYTES_PER_CHUNK : 0);
  found.stores = (await storedChunks(setup, arrivals, bytesPerChunk)) * bytesPerChunk;
  return found;
}
