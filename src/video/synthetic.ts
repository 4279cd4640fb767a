import { InputError } from '../core/errors.js';
import { formatCount, type Quantity, toBitsPerSecond, toSeconds } from '../core/units.js';
import { type CatalogConfig, defaultChunkBytes, givenChunkBytes } from '../scenario/catalog.js';
import { VideoCatalog } from './catalog.js';
import { layOut } from './chunking.js';
import type { Layout } from './layout.js';
import { frameShares } from './vbr.js';
import { evenTimes, limitUnits, stepsIn, type Video, videoOfFrames } from './video.js';

/** Frames, segments and chunks over all the distinct videos: about 1 GB of tables. */
const MAX_GENERATED = 50_000_000;

/** Equal chunks, played at a constant rate. */
function uniformLayout(chunks: number, chunkSize: number, bitrate: number): Layout {
  limitUnits(chunks, 'chunks', 'catalog', 'choose a larger chunkSize, or a shorter duration');
  const interval = (8 * chunkSize) / bitrate;
  const track = { bitrate, sizes: new Float64Array(chunks).fill(chunkSize), starts: evenTimes(chunks, interval) };
  return { name: 'title', durationSeconds: chunks * interval, tracks: [track] };
}

/** Whole sizes of at least 1 byte. Rounding the running total keeps errors from adding up. */
function apportion(shares: Float64Array, bytes: number): Float64Array {
  let due = 0;
  let given = 0;
  return shares.map((share) => {
    due += share * bytes;
    const size = Math.max(1, Math.round(due) - given);
    given += size;
    return size;
  });
}

/** Each segment's share of the bytes, given the shares of frames that evenly fill `duration`. */
function segmentShares(frames: Float64Array, duration: number, segmentDuration: number): Float64Array {
  const shares = new Float64Array(stepsIn(duration, segmentDuration));
  const framesPerSegment = (segmentDuration * frames.length) / duration;
  for (let segment = 0; segment < shares.length; segment++) {
    const from = segment * framesPerSegment;
    const to = Math.min(frames.length, from + framesPerSegment);
    for (let frame = Math.floor(from); frame < to; frame++) {
      shares[segment] += frames[frame] * (Math.min(to, frame + 1) - Math.max(from, frame));
    }
  }
  return shares;
}

/** Renditions with the same cuts and the same busy scenes. */
function ladder(name: string, frames: Float64Array, duration: number, step: number, bitrates: number[]): Video {
  const shares = segmentShares(frames, duration, step);
  const times = evenTimes(shares.length, step);
  const renditions = bitrates.map((bitrate) => {
    const sizes = apportion(shares, (bitrate * duration) / 8);
    return { bitrate, unit: 'segment' as const, sizes, times, estimated: false };
  });
  return { name, durationSeconds: duration, renditions };
}

function generatedLayouts(config: CatalogConfig, titles: number): Layout[] {
  const { vbr } = config;
  const duration = toSeconds(config.duration as Quantity);
  const bitrates = (config.bitrates ?? [config.bitrate as Quantity]).map((bitrate) => toBitsPerSecond(bitrate));
  bitrates.sort((a, b) => a - b);
  const step = toSeconds(config.segmentDuration ?? (config.duration as Quantity));
  const chunkSize = givenChunkBytes(config);
  const videos = Math.min(titles, vbr?.videos ?? 1);
  const frames = vbr ? stepsIn(duration, 1 / vbr.fps) : 1;

  const segments = stepsIn(duration, step);
  const chunks = bitrates.map((bitrate) => Math.max(segments, (bitrate * duration) / 8 / (chunkSize ?? Infinity)));
  limitUnits(frames, 'frames', 'catalog.duration', 'choose a shorter duration');
  limitUnits(Math.max(...chunks), 'chunks', 'catalog', 'choose larger chunks or segments, or a shorter duration');
  const units = videos * chunks.reduce((total, count) => total + count, frames);
  if (units > MAX_GENERATED) {
    const problem = `its distinct videos would have ${formatCount(units)} frames and chunks, and the limit is ${formatCount(MAX_GENERATED)}`;
    throw new InputError('catalog', problem, 'choose larger chunks, a shorter duration or fewer vbr.videos');
  }

  return Array.from({ length: videos }, (_, number) => {
    const name = titles > videos ? 'title' : `title-${number}`;
    const shares = vbr ? frameShares(vbr, number, frames) : Float64Array.of(1);
    if (!vbr || config.bitrates) return layOut(ladder(name, shares, duration, step, bitrates), chunkSize);
    return layOut(videoOfFrames(name, apportion(shares, (bitrates[0] * frames) / vbr.fps / 8), vbr.fps), chunkSize);
  });
}

/** The catalogue of a checked `config` that names no files, in which the schema has filled every default. */
export function syntheticCatalog(config: CatalogConfig): VideoCatalog {
  const titles = config.titles as number;
  if (config.vbr || config.bitrates) return new VideoCatalog(generatedLayouts(config, titles), titles);
  const chunkSize = defaultChunkBytes(config);
  const bitrate = toBitsPerSecond(config.bitrate as Quantity);
  const chunks = config.chunks ?? stepsIn((toSeconds(config.duration as Quantity) * bitrate) / 8, chunkSize);
  return new VideoCatalog([uniformLayout(chunks, chunkSize, bitrate)], titles);
}
