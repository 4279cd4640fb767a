// The few tags of RFC 8216 that give an HLS stream's renditions, times and sizes. Like players, it passes over the rest.
import { InputError, quote } from '../../core/errors.js';
import type { SegmentBudget } from './segments.js';
import { cutOff, type Source } from './source.js';

export interface Variant {
  uri: string;
  /** BANDWIDTH, in bits a second. */
  peak: number;
  /** AVERAGE-BANDWIDTH. */
  mean: number | undefined;
  isAudio: boolean;
}

export interface ListedSegment {
  uri: string;
  seconds: number;
  /** The offset is left out where it follows from the segment before. */
  range?: { length: number; offset: number | undefined };
  /** From EXT-X-BITRATE, in bits a second. */
  bitrate: number | undefined;
}

/** A master playlist has variants, and a media playlist has segments. */
export interface Playlist {
  variants: Variant[];
  segments: ListedSegment[];
  isEnded: boolean;
}

const AUDIO_CODEC = /^\s*(mp4a|[ae]c-[34]|opus|flac|alac|mp3|dts|mh[am]1|wvtt|stpp)/i;

function numberIn(text: string | undefined, what: string, place: string): number {
  if (text !== undefined && /^\s*(\d{1,15}(\.\d*)?|\.\d+)(e[+-]?\d)?\s*$/i.test(text)) return Number(text);
  throw new InputError(place, `${what} is ${text === undefined ? 'missing' : quote(text)}`, 'write a number');
}

function parseVariant(list: string, place: string): Omit<Variant, 'uri'> {
  const pairs = list.matchAll(/(?:^|,)\s{0,9}([\w-]+)\s{0,9}=\s{0,9}(?:"([^"]*)"|([^,]*))/g);
  const attributes = new Map(Array.from(pairs, (pair) => [pair[1].toUpperCase(), pair[2] ?? pair[3]]));
  const peak = numberIn(attributes.get('BANDWIDTH'), 'BANDWIDTH', place);
  if (peak < 1) throw new InputError(place, 'BANDWIDTH is 0', "write the variant's bits a second");
  const mean = numberIn(attributes.get('AVERAGE-BANDWIDTH') ?? '0', 'AVERAGE-BANDWIDTH', place) || undefined;
  const isAudio = (attributes.get('CODECS') ?? '').split(',').every((codec) => AUDIO_CODEC.test(codec));
  return { peak, mean, isAudio: isAudio && !attributes.has('RESOLUTION') };
}

function parseRange(text: string, place: string): ListedSegment['range'] {
  const [, length, offset] = /^(\d{1,15})(?:@(\d{1,15}))?$/.exec(text.trim()) ?? [];
  if (!Number(length)) throw new InputError(place, `${quote(text)} is not a byte range`, 'write length@offset');
  return { length: Number(length), offset: offset === undefined ? undefined : Number(offset) };
}

export function parsePlaylist(path: string, budget: SegmentBudget, source: Source): Playlist {
  const lines = source.readManifest(path).split('\n');
  const start = lines.findIndex((line) => /^\s*#EXTM3U/i.test(line));
  if (start < 0)
    throw new InputError(path, 'this is not an HLS playlist: #EXTM3U is missing', 'check that it is the right file');
  const playlist: Playlist = { variants: [], segments: [], isEnded: false };
  let next: { variant?: Omit<Variant, 'uri'>; seconds?: number; range?: ListedSegment['range'] } = {};
  let bitrate: number | undefined;
  let isComplete = false;
  for (let index = start + 1; index < lines.length; index++) {
    const line = lines[index].trim();
    const place = `${path}:${index + 1}`;
    const [, name = '', value = ''] = /^#(EXT[\w-]*):?(.*)/is.exec(line) ?? [];
    const tag = name.toUpperCase();
    if ((tag === 'EXTINF' && next.seconds !== undefined) || (tag === 'EXT-X-STREAM-INF' && next.variant)) {
      throw new InputError(place, `the #${tag} before this one has no URI`, 'put its URI on the line after it');
    }
    if (tag === 'EXTINF') next.seconds = numberIn(value.split(',', 1)[0], "the segment's duration", place);
    else if (tag === 'EXT-X-STREAM-INF') next.variant = parseVariant(value, place);
    else if (tag === 'EXT-X-BYTERANGE') next.range = parseRange(value, place);
    else if (tag === 'EXT-X-BITRATE') bitrate = 1000 * numberIn(value, 'EXT-X-BITRATE', place) || undefined;
    else if (tag === 'EXT-X-PLAYLIST-TYPE') isComplete = /VOD/i.test(value);
    else if (tag === 'EXT-X-ENDLIST') playlist.isEnded = true;
    else if (line !== '' && !line.startsWith('#')) {
      budget.spend(1, place);
      if (next.variant) playlist.variants.push({ ...next.variant, uri: line });
      else if (next.seconds !== undefined)
        playlist.segments.push({ uri: line, seconds: next.seconds, range: next.range, bitrate });
      else
        throw new InputError(place, `${quote(line)} follows no #EXTINF or #EXT-X-STREAM-INF`, 'put its tag before it');
      next = {};
    }
  }
  if (next.variant || next.seconds !== undefined) throw cutOff(path, 'its last tag has no URI');
  if (playlist.variants.length > 0 && playlist.segments.length > 0) {
    throw new InputError(
      path,
      'it lists both variants and segments',
      'a playlist is either a master or a media playlist',
    );
  }
  if (playlist.variants.length > 0) return playlist;
  if (isComplete && !playlist.isEnded) throw cutOff(path, 'it is of type VOD, but has no #EXT-X-ENDLIST');
  if (playlist.segments.some((segment) => segment.seconds > 0)) return playlist;
  throw new InputError(
    path,
    'it lists no variants, and no segments that take any time',
    'check that the file is whole',
  );
}
