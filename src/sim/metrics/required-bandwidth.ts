// Noh and Song's equation 12, for whatever the stores hold.

import type { ContentStore } from '../../core/content-store.js';
import type { Popularity } from '../../core/knowledge.js';
import type { Network } from '../../network/network.js';
import { pathToOrigin } from '../../network/routes.js';
import type { Track } from '../../video/layout.js';
import { requiredBandwidth, type Schedule, scheduleOf } from '../../video/metafile/schedule.js';
import { meanRates } from '../../workload/plays.js';
import { arrivalRates } from '../../workload/popularity.js';
import type { VideoSource } from '../setup/setup.js';

/** One rendition of one title, and how many viewers are watching it at each edge, on average. */
export interface RenditionDemand {
  title: number;
  rendition: number;
  track: Track;
  viewers: number;
}

export function* demandByRendition(
  source: VideoSource,
  popularity: Popularity,
  edges: number,
  time: number,
): Generator<RenditionDemand> {
  const { catalog } = source;
  const rates = source.kind === 'plays' ? meanRates(source.log) : arrivalRates(source.config, catalog.titles, time);
  for (let title = 0; title < catalog.titles; title++) {
    const { tracks, durationSeconds } = catalog.layout(title);
    for (const [rendition, track] of tracks.entries()) {
      const viewers = (rates[title] * popularity.ofRendition(title, rendition) * durationSeconds) / edges;
      if (viewers > 0) yield { title, rendition, track, viewers };
    }
  }
}

const keyOf = (title: number, rendition: number): number => title * 4096 + rendition;

/** The indexes that a store holds, for each rendition. */
function contents(store: ContentStore): Map<number, number[]> {
  const held = new Map<number, number[]>();
  for (const slot of store.slots()) {
    const key = keyOf(store.title(slot), store.rendition(slot));
    if (!held.get(key)?.push(store.index(slot))) held.set(key, [store.index(slot)]);
  }
  return held;
}

/**
 * Bits a second, summed over the link above every router: for each viewer whose path it is on, the
 * peak bandwidth that the video needs given all that the routers below that link hold.
 */
export function totalRequiredBandwidth(
  network: Network,
  stores: ContentStore[],
  all: Iterable<RenditionDemand>,
): number {
  const held = stores.map(contents);
  const cached = new Set(held.flatMap((keys) => [...keys.keys()]));
  const paths = network.origins.map((_, origin) =>
    network.edges.map(({ router }) => pathToOrigin(network, router, origin)),
  );
  const linkCounts = paths.map((toOrigin) => toOrigin.reduce((sum, path) => sum + path.length, 0));
  const uncached = new Map<Track, { schedule: Schedule; bandwidth: number }>();

  let total = 0;
  for (const { title, rendition, track, viewers } of all) {
    if (!uncached.has(track)) {
      const schedule = scheduleOf(track);
      uncached.set(track, { schedule, bandwidth: requiredBandwidth(schedule, new Uint8Array(track.sizes.length)) });
    }
    const { schedule, bandwidth } = uncached.get(track) as { schedule: Schedule; bandwidth: number };
    const key = keyOf(title, rendition);
    if (!cached.has(key)) {
      total += viewers * bandwidth * linkCounts[title % paths.length];
      continue;
    }
    for (const path of paths[title % paths.length]) {
      const isCached = new Uint8Array(track.sizes.length);
      let needed = bandwidth;
      for (const router of path) {
        const indexes = held[router].get(key);
        for (const index of indexes ?? []) isCached[index] = 1;
        if (indexes) needed = requiredBandwidth(schedule, isCached);
        total += viewers * needed;
      }
    }
  }
  return 8 * total;
}
