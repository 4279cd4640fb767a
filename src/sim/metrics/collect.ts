// From counters to results.
import type { Forwarder } from '../../core/forwarder.js';
import { distinct, sum, total } from '../../core/lists.js';
import type { PitCounts } from '../../core/pit-forwarder.js';
import type { Scenario } from '../../scenario/scenario.js';
import type { Link } from '../network/node.js';
import type { Experience } from '../player/experience.js';
import type { Counter, LinkResult, Metrics, RouterResult } from '../results.js';
import { AGGREGATED, CACHE_HIT, FAILED, ORIGIN, type RequestCounters } from './request-counters.js';

export const ratio = (part: number, whole: number): number => (whole > 0 ? part / whole : 0);

export function routerResult(forwarder: Forwarder, level: number, pit: PitCounts): RouterResult {
  const { name, hits, misses, store } = forwarder;
  const { aggregated, unsolicited, expired, pending } = pit;
  return {
    name,
    level,
    capacity: store.capacity,
    capacityUnit: store.unit,
    interests: hits + misses,
    hits,
    misses,
    aggregated,
    hitRatio: ratio(hits, hits + misses),
    insertions: store.insertions,
    evictions: store.evictions,
    evictedUnread: store.evictedUnread,
    expired,
    pending,
    unsolicited,
    storedChunks: store.count,
    storedBytes: total(store.slots(), (slot) => store.size(slot)),
    servedBytes: forwarder.servedBytes,
    expiredMisses: forwarder.expiredMisses,
  };
}

/** The scheme's own counters, in the order in which the routers first used them. */
export function counterResults(routers: Forwarder[], origins: Forwarder[]): Counter[] {
  const nodes = [...routers, ...origins];
  return distinct(nodes.flatMap(({ counters }) => [...counters.keys()])).map((name) => {
    const amount = ({ counters }: Forwarder): number => counters.get(name) ?? 0;
    return { name, total: total(nodes, amount), routers: routers.map(amount) };
  });
}

export function linkResult({ kind, a, b, settings, directions: [forth, back] }: Link): LinkResult {
  return {
    kind,
    a,
    b,
    bandwidth: settings.bandwidth,
    dataPackets: forth.packets + back.packets,
    bytes: forth.bytes + back.bytes,
    dropped: forth.dropped + back.dropped,
    peakBandwidth: Math.round(Math.max(forth.peak, back.peak)),
  };
}

export function networkMetrics(
  requestCounters: RequestCounters,
  routers: RouterResult[],
  links: LinkResult[],
  interDomainBytes: number,
): Metrics {
  const { requests, ended, endedBytes, latencies } = requestCounters;
  const requestedBytes = sum(endedBytes);
  const originBytes = total(links, (link) => (link.kind === 'origin' ? link.bytes : 0));
  const evictions = total(routers, (router) => router.evictions);
  return {
    requests,
    cacheHits: ended[CACHE_HIT],
    aggregated: ended[AGGREGATED],
    originRequests: ended[ORIGIN],
    failed: ended[FAILED],
    hitRatio: ratio(ended[CACHE_HIT], requests),
    byteHitRatio: ratio(endedBytes[CACHE_HIT], requestedBytes),
    originShare: ratio(ended[ORIGIN], requests),
    originLoad: ratio(originBytes, requestedBytes),
    meanHops: ratio(requestCounters.hops, latencies.count),
    meanLatencyMs: 1000 * ratio(latencies.sum, latencies.count),
    p50LatencyMs: 1000 * latencies.percentile(50),
    p95LatencyMs: 1000 * latencies.percentile(95),
    p99LatencyMs: 1000 * latencies.percentile(99),
    requestedBytes,
    originBytes,
    trafficBytes: total(links, (link) => link.bytes),
    interDomainBytes,
    peakBandwidth: links.reduce((most, link) => Math.max(most, link.peakBandwidth), 0),
    retransmissions: requestCounters.retransmissions,
    prefetches: requestCounters.prefetches,
    droppedPackets: total(links, (link) => link.dropped),
    finishSeconds: requestCounters.finishTime,
    evictions,
    evictedUnreadShare: ratio(
      total(routers, (router) => router.evictedUnread),
      evictions,
    ),
  };
}

/** A download has no playback, so only what it fetched is told. */
export function viewerMetrics(experience: Experience, plays: boolean): Partial<Metrics> {
  const { views, stalls, stalledSeconds, switches, roundTripJumps } = experience;
  const playback = {
    meanStartupMs: 1000 * ratio(experience.startupSeconds, views),
    meanSeekMs: 1000 * ratio(experience.seekSeconds, experience.seeks),
    stalls,
    stallsPerView: ratio(stalls, views),
    stallSeconds: stalledSeconds,
    stallSecondsPerView: ratio(stalledSeconds, views),
    stalledViewShare: ratio(experience.stalledViews, views),
  };
  const meanBitrate = ratio(experience.watchedBits, experience.watchedSeconds);
  return { views, ...(plays && playback), meanBitrate, switches, roundTripJumps };
}

/** Equations 3 to 6 of the PPCSA paper. A capacity in chunks counts at the mean size of those asked for. */
export function energyMetrics(
  energy: NonNullable<Scenario['energy']>,
  metrics: Metrics,
  routers: RouterResult[],
): Partial<Metrics> {
  const chunkBytes = ratio(metrics.requestedBytes, metrics.requests);
  const capacityBytes = total(
    routers,
    ({ capacity, capacityUnit }) => capacity * (capacityUnit === 'bytes' ? 1 : chunkBytes),
  );
  const transportJoules = (energy.transport * metrics.trafficBytes) / 1e9;
  const storageJoules = (energy.storage * capacityBytes) / 1e9;
  const idleJoules = energy.idle * metrics.finishSeconds;
  return { transportJoules, storageJoules, idleJoules, energyJoules: transportJoules + storageJoules + idleJoules };
}
