import { InputError } from '../core/errors.js';
import { sum } from '../core/lists.js';
import { formatBytes } from '../core/units.js';
import { DEFAULT_CHUNK_BYTES, MAX_CHUNK_BYTES } from '../scenario/catalog.js';
import type { Layout, Track } from './layout.js';
import { limitUnits, type Rendition, type Video } from './video.js';

function emptyTrack(bitrate: number, chunks: number, name: string): Track {
  limitUnits(chunks, 'chunks', name, 'choose a larger chunk size, or a shorter duration');
  return { bitrate, sizes: new Float64Array(chunks), starts: new Float64Array(chunks) };
}

/** Cuts the stream of frames every `chunkSize` bytes. A chunk is needed when the first frame with bytes in it is. */
function packFrames({ bitrate, sizes, times }: Rendition, chunkSize: number, name: string): Track {
  const bytes = sum(sizes);
  const track = emptyTrack(bitrate, Math.ceil(bytes / chunkSize), name);
  let chunk = 0;
  let end = 0;
  for (let frame = 0; frame < sizes.length; frame++) {
    end += sizes[frame];
    for (; chunk * chunkSize < end; chunk++) {
      track.sizes[chunk] = Math.min(chunkSize, bytes - chunk * chunkSize);
      track.starts[chunk] = times[frame];
    }
  }
  return track;
}

/** No chunk spans two segments, since a player may change rendition between them. */
function splitSegments({ bitrate, sizes, times }: Rendition, chunkSize: number, name: string): Track {
  const track = emptyTrack(bitrate, sum(sizes.map((size) => Math.ceil(size / chunkSize))), name);
  let chunk = 0;
  for (let segment = 0; segment < sizes.length; segment++) {
    for (let left = sizes[segment]; left > 0; left -= chunkSize, chunk++) {
      track.sizes[chunk] = Math.min(chunkSize, left);
      track.starts[chunk] = times[segment];
    }
  }
  return track;
}

function wholeSegments({ bitrate, sizes, times }: Rendition, name: string): Track {
  const huge = sizes.find((size) => size > MAX_CHUNK_BYTES);
  if (huge === undefined) return { bitrate, sizes, starts: times };
  const problem = `a segment has ${formatBytes(huge)}, and a chunk holds at most 2 GB`;
  throw new InputError(name, problem, 'give a chunk size, which splits each segment');
}

/** Frames are packed into chunks of `chunkSize` (8 kB by default). Segments are split only if it is given. */
export function layOut(video: Video, chunkSize: number | undefined): Layout {
  const { name, durationSeconds } = video;
  const tracks = video.renditions.map((rendition) => {
    if (rendition.unit === 'frame') return packFrames(rendition, chunkSize ?? DEFAULT_CHUNK_BYTES, name);
    return chunkSize === undefined ? wholeSegments(rendition, name) : splitSegments(rendition, chunkSize, name);
  });
  return { name, durationSeconds, tracks };
}
