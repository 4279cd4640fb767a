import { extname } from 'node:path';
import { decodeText } from '../text.js';
import { isFrameTrace } from './frame-rows.js';

export type VideoFormat = 'mp4' | 'matroska' | 'mpeg-ts' | 'dash' | 'hls' | 'sabre' | 'frame-trace';

/** For a file whose content matches nothing, so that its own reader says what is wrong. `.ts` is also TypeScript. */
const EXTENSIONS: [RegExp, VideoFormat][] = [
  [/^\.(mp4|m4v|m4s|mov)$/, 'mp4'],
  [/^\.(mkv|webm)$/, 'matroska'],
  [/^\.mpd$/, 'dash'],
  [/^\.m3u8$/, 'hls'],
  [/^\.st$/, 'frame-trace'],
];

/** Where the first sync byte lies and how far apart they are: plain, with Blu-ray's time code, or with parity. */
export function transportGrid(head: Buffer): { first: number; stride: number } | undefined {
  for (const stride of [188, 192, 204]) {
    const packets = Math.min(20, Math.floor(head.length / stride) - 1);
    for (let first = 0; first < stride && packets >= 2; first++) {
      let seen = 0;
      while (seen < packets && head[first + seen * stride] === 0x47) seen++;
      // Text with rows of one length can have a G in step too, but not the filler of a table.
      if (seen === packets && head.includes(0xff) && head.includes(0)) return { first, stride };
    }
  }
  return undefined;
}

function binaryFormat(head: Buffer): VideoFormat | undefined {
  if (head.length < 8) return undefined;
  const box = head.toString('latin1', 4, 8);
  if (head[0] < 0x09 && /^(ftyp|styp|moov|moof|sidx|mdat|free|skip|wide)$/.test(box)) return 'mp4';
  if (head.readUInt32BE(0) === 0x1a45dfa3) return 'matroska';
  return transportGrid(head) && 'mpeg-ts';
}

function textFormat(head: Buffer): VideoFormat | undefined {
  const text = decodeText(head).trimStart();
  if (/^#EXTM3U/i.test(text)) return 'hls';
  if (text.startsWith('<')) {
    const root = /<([\w:.-]+)/.exec(text.replace(/<!--.*?(?:-->|$)/gs, ''))?.[1] ?? '';
    return /(^|:)MPD$/i.test(root) ? 'dash' : undefined;
  }
  if (text.startsWith('{')) {
    return /"(segment_sizes_bits|segment_duration_ms|bitrates_kbps)"/i.test(text) ? 'sabre' : undefined;
  }
  if (/^#EXT(M3U|INF:|-X-)/m.test(text)) return 'hls';
  return isFrameTrace(text) ? 'frame-trace' : undefined;
}

/** The format of a file that starts with `head`: by its content, and failing that by its name. */
export function detectFormat(path: string, head: Buffer): VideoFormat | undefined {
  const extension = extname(path).toLowerCase();
  return binaryFormat(head) ?? textFormat(head) ?? EXTENSIONS.find(([names]) => names.test(extension))?.[1];
}
