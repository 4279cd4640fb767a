import { pathToFileURL } from 'node:url';
import { InputError } from '../../core/errors.js';
import { sum } from '../../core/lists.js';
import { formatBandwidth } from '../../core/units.js';
import type { Video } from '../../video/video.js';
import { type ListedSegment, type Playlist, parsePlaylist, type Variant } from './playlist.js';
import {
  checkRange,
  continued,
  lengthOf,
  MAX_RENDITIONS,
  type Segment,
  SegmentBudget,
  type Stream,
  segmentOf,
  videoOfStreams,
  wholeFile,
} from './segments.js';
import type { Source } from './source.js';

// What stands in for facts that only an absent playlist could give.
const ASSUMED_SECONDS = 600;
const ASSUMED_SEGMENT_SECONDS = 6;
const ASSUMED_BITRATE = 1e6;

/** The size of each segment, where a byte range or a file gives it. */
function knownSizes(segments: ListedSegment[], path: string, source: Source): (number | undefined)[] {
  const base = pathToFileURL(path);
  let end = 0;
  return segments.map(({ uri, range }, i) => {
    const file = source.locate(uri, base);
    if (!range) return wholeFile(file);
    end = (range.offset ?? (segments[i - 1]?.uri === uri ? end : 0)) + range.length;
    checkRange(file, end);
    return range.length;
  });
}

/** The mean over the segments whose size is known. */
function measuredBitrate(segments: ListedSegment[], sizes: (number | undefined)[]): number | undefined {
  const seconds = lengthOf(segments.filter((_, i) => sizes[i] !== undefined));
  return seconds > 0 ? (8 * sum(sizes.map((size) => size ?? 0))) / seconds : undefined;
}

/** For a media playlist that has neither sizes nor a master. */
function guessedBitrate([first]: ListedSegment[], source: Source): number {
  if (first.bitrate) return first.bitrate;
  // Wowza writes the bitrate into its names, as in media-b2000000_1.ts.
  const named = Number(/[-_]b([1-9]\d{4,8})[-_.]/.exec(first.uri)?.[1]);
  const bitrate = formatBandwidth(named || ASSUMED_BITRATE);
  source.notes.add(
    `it gives no bitrate, so ${bitrate} is ${named ? 'taken from the segment names' : 'assumed'}; \`bitrate\` sets another`,
  );
  return named || ASSUMED_BITRATE;
}

class HlsReader {
  private readonly budget = new SegmentBudget();

  constructor(private readonly source: Source) {}

  read(): Stream[] {
    const { path } = this.source;
    const playlist = parsePlaylist(path, this.budget, this.source);
    return playlist.variants.length > 0 ? this.master(playlist.variants) : [this.media(playlist, path)];
  }

  private media({ segments, isEnded }: Playlist, path: string, variant?: Variant): Stream {
    const { source } = this;
    const sizes = knownSizes(segments, path, source);
    const measured = measuredBitrate(segments, sizes);
    const bitrate = variant?.peak ?? source.option('bitrate') ?? measured ?? guessedBitrate(segments, source);
    const mean = variant?.mean ?? measured ?? bitrate;
    const stream = {
      bitrate,
      segments: segments.map((segment, i) => segmentOf(segment.seconds, sizes[i], segment.bitrate ?? mean)),
    };
    if (isEnded) return stream;
    const duration = source.option('duration');
    if (duration !== undefined) return continued(stream, duration, this.budget, path);
    source.notes.add('a playlist has no #EXT-X-ENDLIST, so it is live or cut off; only its listed segments are used');
    return stream;
  }

  /** One for each video playlist: a master repeats a playlist for each audio track that goes with it. */
  private videoVariants(variants: Variant[]): Variant[] {
    const { path, notes } = this.source;
    const byUri = new Map<string, Variant>();
    for (const variant of variants.filter(({ isAudio }) => !isAudio).sort((a, b) => a.peak - b.peak)) {
      if (!byUri.has(variant.uri)) byUri.set(variant.uri, variant);
    }
    if (byUri.size === 0) throw new InputError(path, 'all its variants are audio', 'name a playlist with video');
    if (byUri.size > MAX_RENDITIONS) throw new InputError(path, `it has more than ${MAX_RENDITIONS} video playlists`);
    if (byUri.size < variants.length)
      notes.add(`its ${variants.length} variants have ${byUri.size} video playlists, which are the renditions`);
    return [...byUri.values()];
  }

  private master(listed: Variant[]): Stream[] {
    const { source, budget } = this;
    const variants = this.videoVariants(listed);
    const streams = variants.map((variant) => {
      const file = source.locate(variant.uri, pathToFileURL(source.path));
      if (!file) return undefined;
      const playlist = parsePlaylist(file.path, budget, source);
      if (playlist.variants.length === 0) return this.media(playlist, file.path, variant);
      throw new InputError(
        file.path,
        'a variant must be a media playlist, and this is a master',
        'name this file itself',
      );
    });
    const absent = streams.filter((stream) => !stream).length;
    if (absent === 0) return streams as Stream[];
    const lengths = this.assumedLengths(streams.find(Boolean)?.segments, `${absent} of ${variants.length}`);
    budget.spend(absent * lengths.length, source.path);
    return variants.map(
      ({ peak, mean = peak }, i) =>
        streams[i] ?? { bitrate: peak, segments: lengths.map((seconds) => segmentOf(seconds, undefined, mean)) },
    );
  }

  /** The segment lengths for variants whose playlists are not here: those of one that is, if any. */
  private assumedLengths(sibling: Segment[] | undefined, howMany: string): number[] {
    const { source } = this;
    if (sibling) {
      source.notes.add(`${howMany} media playlists are not beside it, and are assumed to be cut like the others`);
      return sibling.map((segment) => segment.seconds);
    }
    const duration = source.option('duration') ?? ASSUMED_SECONDS;
    const step = source.option('segmentDuration') ?? ASSUMED_SEGMENT_SECONDS;
    source.notes.add(
      `its media playlists are not beside it, so ${duration} s in segments of ${step} s are assumed; \`duration\` and \`segmentDuration\` set these`,
    );
    return this.budget.fill(duration, step, source.path);
  }
}

/** Reads an HLS master or media playlist, with the playlists and segments that lie beside it. */
export const readHls = (source: Source): Video => videoOfStreams(source, new HlsReader(source).read());
