import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { ffmpeg, ffprobe } from '../support/environment.js';
import { tempFile } from '../support/files.js';
import { read, survivesMutation } from './video-support.js';

const INPUT = '-i source.mp4';
const COPY = `${INPUT} -c copy`;
const ENCODE = `${INPUT} -an`;
const CLIPS = {
  'source.mp4':
    '-f lavfi -i sine=d=2.3 -f lavfi -i testsrc2=s=96x64:r=25:d=2 -map 0 -map 1 -c:v libx264 -bf 2 -g 10 -b:a 16k',
  'fast.mp4': `${COPY} -movflags +faststart`,
  'quicktime.mov': COPY,
  'fragments.mp4': `${COPY} -movflags frag_keyframe+empty_moov`,
  'indexed.mp4': `${COPY} -an -movflags frag_keyframe+dash+global_sidx+skip_trailer`,
  'h264.mkv': COPY,
  'h264.ts': COPY,
  'bluray.m2ts': `${COPY} -an`,
  'sized.ts': `${COPY} -omit_video_pes_length 0`,
  'wrapping.ts': `${COPY} -output_ts_offset 95441.5`,
  'mpeg2.ts': `${ENCODE} -c:v mpeg2video -bf 2`,
  'vp9.webm': `${INPUT} -c:v libvpx-vp9 -deadline realtime -c:a libopus`,
  'recorded.webm': `${ENCODE} -c:v libvpx -deadline realtime -live 1`,
};

describe.skipIf(!ffmpeg || !ffprobe)('media files', () => {
  let folder = '';
  const at = (name) => join(folder, name);
  const make = (name, args) => {
    execFileSync(ffmpeg, ['-v', 'error', ...args.split(' '), name], { cwd: folder });
    return at(name);
  };
  const probe = (path) => {
    const args = ['-v', 'error', '-select_streams', 'v:0', '-show_entries', 'packet=size', '-of', 'json', path];
    return JSON.parse(execFileSync(ffprobe, args)).packets.map((packet) => Number(packet.size));
  };
  const readStart = (name, length) => read(tempFile(name, readFileSync(at(name)).subarray(0, length)));

  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), 'reelcache-'));
    const [source, ...others] = Object.entries(CLIPS);
    make(...source);
    // One ffmpeg writes them all, since it is slow to start.
    const outputs = others.flatMap(([name, args]) => [...args.replace(`${INPUT} `, '').split(' '), name]);
    execFileSync(ffmpeg, ['-v', 'error', ...INPUT.split(' '), ...outputs], { cwd: folder });
  }, 120_000);
  afterAll(() => rmSync(folder, { recursive: true }));

  it.each(Object.keys(CLIPS))("gives ffprobe's frames for %s", async (name) => {
    const { sizes, times, seconds, notes } = await read(at(name));
    expect(sizes).toEqual([probe(at(name))]);
    expect(times[0]).toEqual(Array.from({ length: 50 }, (_, frame) => expect.closeTo(frame / 25, 9)));
    expect({ seconds, notes }).toEqual({ seconds: 2, notes: '' });
  });

  it('undoes the rounding of times in Matroska', async () => {
    const { times } = await read(make('ntsc.mkv', `-f lavfi -i color=s=16x16:r=30000/1001:d=2`));
    expect(times[0][59]).toBeCloseTo((59 * 1001) / 30_000, 9);
  });

  it('keeps the times of a variable frame rate', async () => {
    const { times } = await read(make('uneven.mp4', `${ENCODE} -vf select=lt(n\\,3)+gte(n\\,25) -vsync vfr`));
    expect(times[0].slice(0, 5)).toEqual([0, 0.04, 0.08, 1, 1.04].map((time) => expect.closeTo(time, 6)));
  });

  it('plays joined transport streams one after another', async () => {
    const bytes = readFileSync(at('h264.ts'));
    expect(await read(tempFile('twice.ts', Buffer.concat([bytes, bytes])))).toMatchObject({ seconds: 4, notes: '' });
  });

  it.each(Object.keys(CLIPS))('reports that %s is cut off', async (name) => {
    for (const share of [0.1, 0.37, 0.5, 0.9, 0.999]) {
      await expect(readStart(name, Math.floor(statSync(at(name)).size * share) | 1)).rejects.toThrow('cut off');
    }
  });

  it('reports cuts that fall between boxes or packets', async () => {
    const before = (name, type) => readStart(name, readFileSync(at(name)).lastIndexOf(type) - 4);
    await expect(before('fast.mp4', 'mdat')).rejects.toThrow('cut off');
    await expect(before('source.mp4', 'moov')).rejects.toThrow('cut off');
    await expect(before('fragments.mp4', 'mdat')).rejects.toThrow('cut off');
    await expect(before('indexed.mp4', 'moof')).rejects.toThrow('cut off');
    await expect(readStart('sized.ts', 188 * 8)).rejects.toThrow('cut off');
  });

  it('notices cuts between the packets of a transport stream', async () => {
    const bytes = readFileSync(at('h264.ts'));
    for (let end = 188 * 30; end < bytes.length; end += 188) {
      const report = await readStart('h264.ts', end).then(({ notes }) => notes, String);
      // Only a cut before the start of a frame or table leaves a stream that is whole in itself.
      if (!(bytes[end + 1] & 0x40)) expect(report, `at ${end}`).toContain('cut off');
    }
  });

  it('reports lost packets', async () => {
    const bytes = readFileSync(at('h264.ts'));
    const lossy = Buffer.concat([bytes.subarray(0, 188 * 6), bytes.subarray(188 * 7)]);
    expect((await read(tempFile('lossy.ts', lossy))).notes).toContain('packets are missing');
  });

  it.each(['audio.mp4', 'audio.mkv', 'audio.ts'])('refuses %s', async (name) => {
    await expect(read(make(name, `${COPY} -vn`))).rejects.toThrow('no video frames');
  });

  it.each([
    ['index.m3u8', '-hls_time 0.4 -hls_playlist_type vod', /\.ts$/],
    ['timeline.mpd', '-seg_duration 0.4 -media_seg_name $RepresentationID$-$Time$.m4s', /^0-.*m4s$/],
    ['numbers.mpd', '-seg_duration 0.4 -use_timeline 0', /^chunk-stream0/],
    ['list.mpd', '-seg_duration 0.4 -use_template 0', /^chunk-stream0/],
  ])('takes sizes from the files that ffmpeg writes beside %s', async (name, args, pattern) => {
    const home = name.replace('.', '-');
    mkdirSync(at(home));
    const { sizes, notes } = await read(make(`${home}/${name}`, `${COPY} ${args}`));
    const files = readdirSync(at(home)).filter((file) => pattern.test(file));
    expect(sizes[0].toSorted()).toEqual(files.map((file) => statSync(at(`${home}/${file}`)).size).sort());
    expect(notes).toBe('');
  });

  it('finds the segments inside a single file', async () => {
    const manifest = (name) =>
      tempFile(
        'a.mpd',
        `<MPD><Period><AdaptationSet mimeType="video/mp4"><Representation bandwidth="9"><BaseURL>${at(name)}</BaseURL></Representation></AdaptationSet></Period></MPD>`,
      );
    const bytes = readFileSync(at('indexed.mp4'));
    const { sizes, times } = await read(manifest('indexed.mp4'));
    expect(times).toEqual([[0, 0.4, 0.8, 1.2, 1.6]]);
    expect(sizes[0].reduce((a, b) => a + b)).toBe(bytes.length - bytes.indexOf('moof') + 4);
    const frames = probe(at('vp9.webm'));
    const seconds = [frames.slice(0, 25), frames.slice(25)].map((part) => part.reduce((a, b) => a + b));
    expect((await read(manifest('vp9.webm'), { segmentDuration: '1s' })).sizes).toEqual([seconds]);
  });

  it.each(['mp4', 'mkv', 'ts'])('survives damage to %s', async (extension) => {
    const flags = extension === 'mp4' ? ' -movflags frag_keyframe+dash+global_sidx' : '';
    const path = make(`tiny.${extension}`, `-f lavfi -i color=s=16x16:d=0.4 -c:v libx264 -g 4${flags}`);
    await survivesMutation(`a.${extension}`, readFileSync(path), 400);
  });
});
