import { InputError } from '../../core/errors.js';
import { limitUnits, type Video, videoOfFrames, videoOfTimedFrames } from '../../video/video.js';
import { HEAD_BYTES, readHead } from '../text.js';
import { withBinaryFile } from './binary-file.js';
import { checkBoxes } from './boxes.js';
import { detectFormat } from './detect.js';
import { noFrameRate, standardRate } from './frame-rate.js';
import { checkElements } from './matroska.js';
import { cutOff, damaged, type Source } from './source.js';
import { type Frames, readTransportStream } from './transport-stream.js';

/** Matroska rounds times to a millisecond, so those of a steady rate can be off by that much. */
const ROUNDING_SECONDS = 0.0011;

/** The frames of the main video track of an MP4 or Matroska file, from its tables. */
async function demux(path: string): Promise<Frames> {
  const { EncodedPacketSink, FilePathSource, Input, Logging, LogLevel, MATROSKA, MP4, QTFF, WEBM } = await import(
    'mediabunny'
  );
  // Its warnings are about decoding, which is not done here.
  Logging.level = LogLevel.Silent;
  const input = new Input({ source: new FilePathSource(path), formats: [MP4, QTFF, WEBM, MATROSKA] });
  const frames: Frames = { sizes: [], stamps: [] };
  try {
    const track = await input.getPrimaryVideoTrack();
    if (!track) return frames;
    const size = await input.source.getSize();
    let bytes = 0;
    for await (const packet of new EncodedPacketSink(track).packets(undefined, undefined, { metadataOnly: true })) {
      frames.stamps.push(packet.timestamp);
      limitUnits(frames.sizes.push(packet.byteLength), 'frames', path, 'split the file');
      bytes += packet.byteLength;
      if (bytes > size) throw cutOff(path, 'its frames need more bytes than it has');
    }
    return frames;
  } catch (error) {
    throw error instanceof InputError
      ? error
      : damaged(path, `its tracks cannot be read (${(error as Error).message})`);
  } finally {
    input.dispose();
  }
}

async function readFrames(source: Source): Promise<Frames> {
  const { path } = source;
  const format = detectFormat(path, readHead(path, HEAD_BYTES));
  if (format !== 'mp4' && format !== 'matroska')
    return withBinaryFile(path, (file) => readTransportStream(file, source));
  withBinaryFile(path, format === 'mp4' ? checkBoxes : checkElements);
  return demux(path);
}

/** Reads the real frame sizes of an MP4, WebM, MKV or MPEG-TS file. The k-th frame to be decoded is due at the k-th time shown. */
export async function readMedia(source: Source): Promise<Video> {
  const frames = await readFrames(source);
  const { path, name } = source;
  if (frames.sizes.length === 0) throw new InputError(path, 'it has no video frames', 'name a file with a video track');
  const sizes = Float64Array.from(frames.sizes);
  const given = source.option('fps');
  if (given !== undefined) return videoOfFrames(name, sizes, given);

  const stamps = Float64Array.from(frames.stamps).sort();
  const times = stamps.map((stamp) => stamp - stamps[0]);
  const span = times[times.length - 1];
  if (!(span > 0)) throw noFrameRate(path);
  const fps = standardRate((times.length - 1) / span, ROUNDING_SECONDS / span);
  if (times.every((time, frame) => Math.abs(time - frame / fps) <= ROUNDING_SECONDS))
    return videoOfFrames(name, sizes, fps);
  return videoOfTimedFrames(name, sizes, times, span + 1 / fps);
}
