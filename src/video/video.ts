import { InputError } from '../core/errors.js';
import { sum } from '../core/lists.js';
import { formatCount } from '../core/units.js';

/** One encoding of a video, as the frames or the segments that a player fetches in order. */
export interface Rendition {
  /** Bits a second: as its manifest declares, or else the mean. */
  bitrate: number;
  unit: 'frame' | 'segment';
  /** Bytes of each frame, in decode order, or of each segment. */
  sizes: Float64Array;
  /** When each is first needed, in seconds of media time from 0. Never falls. */
  times: Float64Array;
  /** Whether sizes had to be estimated from the bitrate. */
  estimated: boolean;
}

export interface Video {
  name: string;
  durationSeconds: number;
  /** In order of rising bitrate. */
  renditions: Rendition[];
}

/** The most frames, segments or chunks that one rendition may have. */
const MAX_UNITS = 10_000_000;

/** Refuses a rendition of `count` units before any memory is taken for it. */
export function limitUnits(count: number, units: string, place: string, remedy: string): void {
  if (count <= MAX_UNITS) return;
  const problem = `a rendition would have ${formatCount(count)} ${units}, and the limit is ${formatCount(MAX_UNITS)}`;
  throw new InputError(place, problem, remedy);
}

/** `count` times from 0, `interval` apart. */
export function evenTimes(count: number, interval: number): Float64Array {
  const times = new Float64Array(count);
  for (let i = 0; i < count; i++) times[i] = i * interval;
  return times;
}

/** How many steps cover `length`, ignoring an overhang that comes only from rounding. */
export const stepsIn = (length: number, step: number): number => Math.max(1, Math.ceil(length / step - 1e-6));

/** A video of one rendition, from the sizes of its frames in decode order and when each is needed. */
export function videoOfTimedFrames(
  name: string,
  sizes: Float64Array,
  times: Float64Array,
  durationSeconds: number,
): Video {
  const bitrate = (8 * sum(sizes)) / durationSeconds;
  return { name, durationSeconds, renditions: [{ bitrate, unit: 'frame', sizes, times, estimated: false }] };
}

/** As `videoOfTimedFrames`, at a steady rate. */
export const videoOfFrames = (name: string, sizes: Float64Array, fps: number): Video =>
  videoOfTimedFrames(name, sizes, evenTimes(sizes.length, 1 / fps), sizes.length / fps);
