import { InputError } from '../core/errors.js';
import { distinct, sum } from '../core/lists.js';
import { formatCount, toBitsPerSecond } from '../core/units.js';
import { type CatalogConfig, givenChunkBytes } from '../scenario/catalog.js';
import { VideoCatalog } from './catalog.js';
import { layOut } from './chunking.js';
import type { Track } from './layout.js';
import { evenTimes, limitUnits, stepsIn } from './video.js';

/** The catalogue keeps four bytes for each, unless all have one size. */
const MAX_CHUNKS = 250_000_000;

/**
 * Titles of which only the lengths are known, at constant bitrates. Every segment is whole, a title's last too, so that
 * each title's tables are the beginning of the longest one's.
 */
export function segmentedCatalog(
  titles: { name: string; length: number }[],
  segment: number,
  config: CatalogConfig,
): VideoCatalog {
  const counts = titles.map(({ length }) => stepsIn(length, segment));
  const most = counts.reduce((a, b) => Math.max(a, b));
  limitUnits(most, 'segments', 'workload.segment', 'choose longer segments');
  const times = evenTimes(most, segment);
  const renditions = (config.bitrates ?? [config.bitrate ?? '1Mbps'])
    .map((bitrate) => toBitsPerSecond(bitrate))
    .sort((a, b) => a - b)
    .map((bitrate) => {
      const sizes = new Float64Array(most).fill(Math.max(1, Math.round((bitrate * segment) / 8)));
      return { bitrate, unit: 'segment' as const, sizes, times, estimated: false };
    });
  const longest = layOut({ name: 'catalog', durationSeconds: most * segment, renditions }, givenChunkBytes(config));

  const chunks = (sum(counts) * sum(longest.tracks.map(({ sizes }) => sizes.length))) / most;
  if (chunks > MAX_CHUNKS) {
    const problem = `the titles would have ${formatCount(chunks)} chunks, and the limit is ${formatCount(MAX_CHUNKS)}`;
    throw new InputError('catalog', problem, 'choose larger chunks, longer segments or fewer bitrates');
  }
  const beginning = ({ bitrate, sizes, starts }: Track, count: number): Track => {
    const end = (sizes.length / most) * count;
    return { bitrate, sizes: sizes.subarray(0, end), starts: starts.subarray(0, end) };
  };
  const tracks = new Map(
    distinct(counts).map((count) => [count, longest.tracks.map((track) => beginning(track, count))]),
  );
  return new VideoCatalog(
    titles.map(({ name, length }, i) => ({ name, durationSeconds: length, tracks: tracks.get(counts[i]) as Track[] })),
  );
}
