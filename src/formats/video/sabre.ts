import { InputError, quote } from '../../core/errors.js';
import { evenTimes, type Rendition, type Video } from '../../video/video.js';
import { amount } from '../numbers.js';
import { parseJson } from '../text.js';
import { MAX_RENDITIONS } from './segments.js';
import type { Source } from './source.js';

const SHAPE = 'a movie has segment_duration_ms, bitrates_kbps, and segment_sizes_bits with a row for each segment';

/** A field of what should be an object, whatever the case of its name. */
function field(object: unknown, name: string): unknown {
  if (typeof object !== 'object' || object === null) return undefined;
  return Object.entries(object).find(([key]) => key.trim().toLowerCase() === name)?.[1];
}

/** Reads the movie description of the Sabre simulator. */
export function readSabreMovie(source: Source): Video {
  const { path, name } = source;
  const movie = parseJson(source.readManifest(), path);
  const refuse = (what: string, value: unknown, expected: string): never => {
    const found = value === undefined ? 'missing' : typeof value === 'object' ? `not ${expected}` : quote(value);
    throw new InputError(path, `${what} is ${found}`, `write ${expected}: ${SHAPE}`);
  };
  const positive = (value: unknown, what: string): number => amount(value) || refuse(what, value, 'a number above 0');
  const list = (value: unknown, what: string): unknown[] =>
    Array.isArray(value) && value.length > 0 ? value : refuse(what, value, 'a list with entries');

  const step = positive(field(movie, 'segment_duration_ms'), 'segment_duration_ms') / 1000;
  const bitrates = list(field(movie, 'bitrates_kbps'), 'bitrates_kbps');
  if (bitrates.length > MAX_RENDITIONS) throw new InputError(path, `it has more than ${MAX_RENDITIONS} bitrates`);
  const rows = list(field(movie, 'segment_sizes_bits'), 'segment_sizes_bits').map((value, segment) => {
    const row = list(value, `segment_sizes_bits[${segment}]`);
    if (row.length === bitrates.length) return row;
    const problem = `segment_sizes_bits[${segment}] has ${row.length} sizes for ${bitrates.length} bitrates`;
    throw new InputError(path, problem, SHAPE);
  });
  const times = evenTimes(rows.length, step);
  const renditions = bitrates.map((kbps, rung): Rendition => {
    const bits = Float64Array.from(rows, (row, i) => positive(row[rung], `segment_sizes_bits[${i}][${rung}]`));
    const bitrate = positive(kbps, `bitrates_kbps[${rung}]`) * 1000;
    return { bitrate, unit: 'segment', sizes: bits.map((size) => Math.ceil(size / 8)), times, estimated: false };
  });
  renditions.sort((a, b) => a.bitrate - b.bitrate);
  return { name, durationSeconds: rows.length * step, renditions };
}
