// MPEG-TS (ISO/IEC 13818-1) has no index, so all of it is read. Walking its packets here also shows
// damage, and works for MPEG-2 video, which the demuxer does not know.
import { InputError } from '../../core/errors.js';
import { formatCount } from '../../core/units.js';
import { HEAD_BYTES } from '../text.js';
import type { BinaryFile } from './binary-file.js';
import { transportGrid } from './detect.js';
import { cutOff, damaged, type Source } from './source.js';

const PACKET = 188;
const PACKETS_PER_READ = 8192;
const TICKS_PER_SECOND = 90_000;
const CLOCK_PERIOD = 2 ** 33;
/** A longer step, in ticks, is where two recordings were joined. */
const MAX_STEP = 10 * TICKS_PER_SECOND;

/** Frames in decode order. */
export interface Frames {
  sizes: number[];
  /** When each is shown, in seconds from any origin. */
  stamps: number[];
}

const readStamp = (bytes: Buffer, at: number): number =>
  ((bytes[at] >> 1) & 7) * 2 ** 30 + (bytes.readUInt16BE(at + 1) >> 1) * 2 ** 15 + (bytes.readUInt16BE(at + 3) >> 1);

/** Whether the packet at `at` has an adaptation field with more in it than flags and a clock reference. */
function isPadded(bytes: Buffer, at: number): boolean {
  if (!(bytes[at + 3] & 0x20)) return false;
  const [length, flags] = [bytes[at + 4], bytes[at + 5]];
  return length === 0 || flags === 0 || length > (flags & 0x10 ? 7 : 1);
}

/** Gathers the first video stream, taking each PES packet that has a time as a frame. */
class VideoStream implements Frames {
  readonly sizes: number[] = [];
  readonly stamps: number[] = [];
  /** Places where packets are missing. */
  gaps = 0;
  /** PES packets with no time, which count as more of the frame before. */
  untimed = 0;
  /** Most muxers state no length for video; but a frame seldom fills its last packet exactly. */
  isEndDoubtful = false;
  /** For each stream, video or not: what its last PES packet still lacks of the length that it stated. */
  readonly due = new Int32Array(8192);
  private hasLength = false;
  private pid = -1;
  private counter = -1;
  private lastTicks = 0;
  private step = 0;
  private clock = 0;

  /** Takes the packet at `at`, and tells whether it could be understood. */
  add(bytes: Buffer, at: number): boolean {
    const pid = ((bytes[at + 1] & 0x1f) << 8) | bytes[at + 2];
    const flags = bytes[at + 3];
    if (!(flags & 0x10)) return true;
    const end = at + PACKET;
    let payload = at + 4 + (flags & 0x20 ? 1 + bytes[at + 4] : 0);
    const starts = (bytes[at + 1] & 0x40) !== 0;
    const startCode = starts && payload + 9 <= end ? bytes.readUInt32BE(payload) : 0;
    if (startCode >> 8 === 1) this.due[pid] = 6 + bytes.readUInt16BE(payload + 4);
    this.due[pid] = Math.max(0, this.due[pid] - (end - payload));
    const startsVideo = startCode >> 4 === 0x1e;
    if (startsVideo && this.pid < 0) this.pid = pid;
    if (pid !== this.pid) return true;
    if (payload > end || starts !== startsVideo) return false;

    const counter = flags & 0x0f;
    if (!starts && counter === this.counter) return true;
    // Segments that were joined may each count from 0, so a jump matters only inside a frame.
    if (!starts && counter !== (this.counter + 1) % 16) this.gaps++;
    this.counter = counter;
    if (starts) this.hasLength = bytes.readUInt16BE(payload + 4) > 0;
    this.isEndDoubtful = !this.hasLength && !isPadded(bytes, at);
    if (starts) {
      const headerBytes = bytes[payload + 8];
      const stamps = [0, 0, 1, 2][bytes[payload + 7] >> 6];
      if (payload + 9 + headerBytes > end || headerBytes < 5 * stamps) return false;
      // The last of its stamps is the decode time, which rises evenly even with B-frames.
      if (stamps > 0) this.startFrame(readStamp(bytes, payload + 4 + 5 * stamps));
      else this.untimed++;
      payload += 9 + headerBytes;
    }
    if (this.sizes.length > 0) this.sizes[this.sizes.length - 1] += end - payload;
    return true;
  }

  private startFrame(ticks: number): void {
    const step = (ticks - this.lastTicks + CLOCK_PERIOD) % CLOCK_PERIOD;
    if (this.sizes.length > 0 && step <= MAX_STEP) this.step = step;
    this.clock += this.step;
    this.lastTicks = ticks;
    this.sizes.push(0);
    this.stamps.push(this.clock / TICKS_PER_SECOND);
  }
}

export function readTransportStream({ path, size, read }: BinaryFile, source: Source): Frames {
  const grid = transportGrid(read(0, HEAD_BYTES));
  if (!grid) throw new InputError(path, 'this is not MP4, WebM, MKV or MPEG-TS', 'check that it is the right file');
  const { first, stride } = grid;
  const overhang = (size - first) % stride;
  if (overhang !== 0 && overhang !== PACKET) throw cutOff(path, 'it ends inside a packet');
  const video = new VideoStream();
  for (let position = first; position < size; position += stride * PACKETS_PER_READ) {
    const bytes = read(position, stride * PACKETS_PER_READ);
    for (let at = 0; at + PACKET <= bytes.length; at += stride) {
      if (bytes[at] === 0x47 && video.add(bytes, at)) continue;
      throw damaged(path, `the packet at byte ${formatCount(position + at)} cannot be read`);
    }
  }
  if (video.due.some((bytes) => bytes > 0)) throw cutOff(path, 'it ends inside a frame');
  if (video.isEndDoubtful) source.notes.add('it is probably cut off: its last frame shows no end');
  if (video.gaps > 0) source.notes.add(`it is damaged: packets are missing inside frames (${video.gaps} places)`);
  if (video.untimed > 0) source.notes.add(`${video.untimed} PES packets have no time, and count with the frame before`);
  return video;
}
