import { distinct } from '../../core/lists.js';
import { TraceCatalog } from '../../workload/trace-catalog.js';
import type { Census } from './census.js';
import type { Counts } from './tally.js';
import type { Trace } from './trace.js';
import { WideKeyTable } from './wide-key-table.js';

/** What `inspect` says of a trace. A field that the trace cannot give is left out. */
export interface TraceSummary {
  kind: 'trace';
  format: string;
  requests: number;
  titles: number;
  /** Distinct chunks. */
  chunks: number;
  /** Of all requests together. */
  bytes?: number;
  /** Of the distinct chunks. */
  catalogBytes?: number;
  clients?: number;
  durationSeconds: number;
  /** The share of requests that are the first for their chunk. No cache that fills on demand can hit them. */
  firstTimeShare: number;
  /** The Zipf law that best fits the views of titles, and the largest gap between its cumulative shares and theirs. */
  popularity?: { zipf: number; maxError: number };
  /** The share of views that reach a chunk. */
  viewingDepth?: { chunk: number; share: number }[];
  counts: Counts;
  notes: string[];
}

const rounded = (value: number): number => Number(value.toFixed(4));

/** The maximum-likelihood exponent for counts in falling order, by Newton's method on the mean log rank. */
function fitZipf(views: Float64Array): TraceSummary['popularity'] {
  if (views.length < 2) return undefined;
  const logRanks = views.map((_, i) => Math.log(i + 1));
  const total = views.reduce((sum, count) => sum + count);
  const observed = views.reduce((sum, count, i) => sum + count * logRanks[i], 0) / total;
  let zipf = 0.8;
  let norm = 0;
  for (let round = 0, step = 1; round < 50 && Math.abs(step) > 1e-7; round++) {
    let [first, second] = [0, 0];
    norm = 0;
    for (const logRank of logRanks) {
      const weight = Math.exp(-zipf * logRank);
      norm += weight;
      first += weight * logRank;
      second += weight * logRank * logRank;
    }
    step = (first / norm - observed) / (second / norm - (first / norm) ** 2);
    zipf += Math.max(-0.5, Math.min(0.5, step));
  }
  let [gap, maxError] = [0, 0];
  for (let i = 0; i < views.length; i++) {
    gap += views[i] / total - Math.exp(-zipf * logRanks[i]) / norm;
    maxError = Math.max(maxError, Math.abs(gap));
  }
  return { zipf: rounded(Math.max(0, zipf)), maxError: rounded(maxError) };
}

/** Requests for each place in playing order, against the busiest place, at up to eleven places. */
function viewingDepth(census: Census, catalog: TraceCatalog, playlists: boolean): TraceSummary['viewingDepth'] {
  const asked = new Map<number, number>();
  for (let i = 0; i < census.length; i++) {
    if (playlists && catalog.chunks(census.title[i], census.rendition[i]) === 1) continue;
    asked.set(census.index[i], (asked.get(census.index[i]) ?? 0) + census.asked[i]);
  }
  if (asked.size < 2) return undefined;
  const places = Int32Array.from(asked.keys()).sort();
  const most = [...asked.values()].reduce((a, b) => Math.max(a, b));
  const tenths = Array.from({ length: 11 }, (_, tenth) => places[Math.round((tenth * (places.length - 1)) / 10)]);
  return distinct(tenths).map((chunk) => ({ chunk, share: rounded((asked.get(chunk) ?? 0) / most) }));
}

/** A title's views are the requests for its busiest place in playing order, over all renditions. */
function viewsByRank(census: Census, catalog: TraceCatalog, playlists: boolean): Float64Array {
  const views = new Float64Array(catalog.titles);
  const places = new WideKeyTable();
  const asked = new Float64Array(census.length);
  for (let i = 0; i < census.length; i++) {
    const title = census.title[i];
    // A web log's playlists and initialisation segments, which are renditions of one chunk, follow the others.
    const rendition = census.rendition[i];
    if (playlists && catalog.chunks(title, rendition) === 1 && catalog.chunks(title, 0) > 1) continue;
    const place = places.number(census.index[i], title);
    asked[place] += census.asked[i];
    views[title] = Math.max(views[title], asked[place]);
  }
  return views.sort().reverse();
}

export function summarise({ reader, tally }: Trace, census: Census, clients: number): TraceSummary {
  const catalog = new TraceCatalog(census, String);
  return {
    kind: 'trace',
    format: reader.format,
    requests: census.requests,
    titles: catalog.titles,
    chunks: catalog.totalChunks,
    ...(reader.hasSizes && { bytes: census.requestedBytes, catalogBytes: catalog.totalBytes }),
    ...(clients > 0 && { clients }),
    durationSeconds: Number(census.durationSeconds.toFixed(6)),
    firstTimeShare: census.length / census.requests,
    popularity: fitZipf(viewsByRank(census, catalog, reader.hasUrls)),
    viewingDepth: viewingDepth(census, catalog, reader.hasUrls),
    counts: tally.counts,
    notes: tally.notes(),
  };
}
