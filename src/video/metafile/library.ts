import { type Catalog, ChunkBuffer } from '../../core/chunk.js';
import type { Knowledge, Metafile } from '../../core/knowledge.js';
import type { VideoCatalog } from '../catalog.js';
import type { Track } from '../layout.js';
import { makeMetafile, prefixMetafile } from './metafile.js';
import { scheduleOf } from './schedule.js';

/** Chunk numbers beyond this are a live stream's sequence numbers or byte offsets, and no place in a title. */
const LONGEST = 1_000_000;

/** The metafiles of a catalogue's videos. Each that is not among the `stored` is made when it is first asked for. */
export function videoMetafiles(catalog: VideoCatalog, stored = new Map<Track, Metafile>()): Knowledge['metafiles'] {
  const known = new Map(stored);
  return {
    of(title, rendition) {
      if (rendition >= catalog.renditions(title)) return undefined;
      const track = catalog.layout(title).tracks[rendition];
      if (!known.has(track)) known.set(track, makeMetafile(scheduleOf(track)));
      return known.get(track);
    },
  };
}

/** For a catalogue that tells no times: each title plays at a constant `bitrate`, and its first chunks come first. */
export function constantRateMetafiles(catalog: Catalog, bitrate: number): Knowledge['metafiles'] {
  const meanSize = Math.round(catalog.totalBytes / catalog.totalChunks);
  const known: Metafile[][] = [];
  const chunk = new ChunkBuffer();
  const make = (title: number, rendition: number): Metafile => {
    const sizeAt = (_: unknown, index: number): number =>
      catalog.describe(title, rendition, index, chunk) ? chunk.size : meanSize;
    const sizes = Float64Array.from({ length: catalog.chunks(title, rendition) }, sizeAt);
    const starts = new Float64Array(sizes.length);
    for (let i = 1; i < sizes.length; i++) starts[i] = starts[i - 1] + (8 * sizes[i - 1]) / bitrate;
    return prefixMetafile(scheduleOf({ bitrate, sizes, starts }));
  };
  return {
    of(title, rendition) {
      const length = catalog.chunks(title, rendition);
      if (length === 0 || length > LONGEST) return undefined;
      known[title] ??= [];
      known[title][rendition] ??= make(title, rendition);
      return known[title][rendition];
    },
  };
}
