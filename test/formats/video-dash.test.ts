import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { tempFile, tempFolder } from '../support/files.js';
import { read, savedForms, survivesMutation } from './video-support.js';

// 8,000 bits a second make 1,000 bytes a second.
const rung = (bandwidth = 8000, inside = '') =>
  `<Representation id="v" bandwidth="${bandwidth}">${inside}</Representation>`;
const video = (inside) => `<AdaptationSet mimeType="video/mp4">\n${inside}</AdaptationSet>`;
const period = (inside, attributes = '') => `<Period ${attributes}>\n${inside}</Period>`;
const mpd = (inside, attributes = 'mediaPresentationDuration="PT10S"') =>
  `<?xml version="1.0"?>\n<MPD ${attributes}>\n${inside}</MPD>`;
const simple = (inside, attributes) => mpd(period(video(inside + rung())), attributes);
const timeline = (entries, attributes = '') =>
  `<SegmentTemplate media="$Time$.m4s" ${attributes}><SegmentTimeline>${entries}</SegmentTimeline></SegmentTemplate>`;
const EVERY_4 = '<SegmentTemplate duration="4" media="$Number$.m4s"/>';
const readMpd = (text, options, files = {}) => read(join(tempFolder({ 'a.mpd': text, ...files }), 'a.mpd'), options);

describe('DASH', () => {
  it('estimates sizes from the bitrate, and says so', async () => {
    const { notes, ...found } = await readMpd(simple(EVERY_4));
    expect(found).toMatchObject({ seconds: 10, sizes: [[4000, 4000, 2000]], times: [[0, 4, 8]] });
    expect(notes).toContain('estimated');
  });

  it('inherits templates and base URLs, and lists the files that it found', async () => {
    const outer =
      '<BaseURL>a%20b/</BaseURL><SegmentTemplate timescale="10" duration="40" media="$RepresentationID$$$$Bandwidth$-$Number%03d$.m4s?t=1"/>';
    const text = mpd(
      `<BaseURL>https://cdn.invalid/film/</BaseURL>${period(outer + video(rung(8000, '<SegmentTemplate startNumber="9"/>')))}`,
    );
    const { sizes, notes, files } = await readMpd(text, {}, { 'a b/v$8000-009.m4s': 'abc', 'a b/v$8000-011.m4s': 'a' });
    expect(sizes).toEqual([[3, 4000, 1]]);
    expect(notes).toContain('1 of 3 segment sizes');
    expect(files).toHaveLength(3);
  });

  it.each([
    ['<S d="2" r="1"/><S d="6"/>', '', [0, 2, 4]],
    ['<S d="3" r="-1"/>', '', [0, 3, 6, 9]],
    ['<S d="1" r="-1"/><S t="2" d="8"/>', '', [0, 1, 2]],
    ['<S t="100" d="4" r="9"/>', 'presentationTimeOffset="106"', [0, 2, 6]],
    ['<S t="5000" d="5" r="1"/>', '', [0, 5]],
  ])('expands the timeline %s', async (entries, attributes, times) => {
    expect(await readMpd(simple(timeline(entries, attributes)))).toMatchObject({ times: [times], seconds: 10 });
  });

  it('names files by times past 2^53', async () => {
    const text = simple(timeline('<S t="17000000000000001" d="5" r="1"/>'));
    expect((await readMpd(text, {}, { '17000000000000006.m4s': 'ab' })).sizes).toEqual([[5000, 2]]);
  });

  it('drops a last sliver that only the audio has', async () => {
    const text = simple(EVERY_4, 'mediaPresentationDuration="PT8.02S"');
    expect(await readMpd(text, {}, { '1.m4s': 'a', '2.m4s': 'ab' })).toMatchObject({ sizes: [[1, 2]], notes: '' });
  });

  it('takes sizes from ranges and size elements', async () => {
    const list =
      '<SegmentList duration="5"><SegmentURL media="a.mp4" mediaRange="10-19"/><SegmentURL media="a.mp4" mediaRange="20-24"/></SegmentList>';
    const stated =
      '<SegmentTemplate duration="5"/><SegmentSize size="1.5" scale="KB"/><SegmentSize size="2" scale="Kbits"/>';
    const text = mpd(period(video(rung(2, stated) + rung(1, list))));
    expect(await readMpd(text)).toMatchObject({
      sizes: [
        [10, 5],
        [1536, 256],
      ],
      notes: '',
    });
    await expect(readMpd(text, {}, { 'a.mp4': 'x'.repeat(24) })).rejects.toThrow('a.mp4: the file is cut off');
  });

  it('leaves out audio, thumbnails and trick modes', async () => {
    const others = ['mimeType="audio/mp4"', 'contentType="image"'].map(
      (kind) => `<AdaptationSet ${kind}>${rung(1)}</AdaptationSet>`,
    );
    const trick = video(`<EssentialProperty schemeIdUri="http://dashif.org/guidelines/trickmode"/>${rung(2)}`);
    expect((await readMpd(mpd(period(EVERY_4 + others.join('') + trick + video(rung()))))).bitrates).toEqual([8000]);
  });

  it('joins periods by the height of their rungs', async () => {
    const first = period(video(EVERY_4 + rung(8000) + rung(24_000) + rung(16_000)));
    const advert = period(video(EVERY_4 + rung(4000)), 'start="PT8S"');
    expect(await readMpd(mpd(first + advert))).toMatchObject({
      seconds: 10,
      bitrates: [7200, 13_600, 20_000],
      sizes: [
        [4000, 4000, 1000],
        [8000, 8000, 1000],
        [12_000, 12_000, 1000],
      ],
    });
  });

  it('keeps the cuts of unaligned renditions', async () => {
    const { times, notes } = await readMpd(
      mpd(period(video(EVERY_4 + rung() + rung(9000, '<SegmentTemplate duration="5"/>')))),
    );
    expect(times).toEqual([
      [0, 4, 8],
      [0, 5],
    ]);
    expect(notes).toContain('cut at different times');
  });

  it('asks how long a live stream is', async () => {
    await expect(readMpd(simple(EVERY_4, 'type="dynamic"'))).rejects.toThrow('duration: 10min');
    for (const segments of [EVERY_4, timeline('<S t="900" d="4"/>'), timeline('<S t="900" d="4" r="-1"/>')]) {
      expect((await readMpd(simple(segments, 'type="dynamic"'), { duration: '12s' })).times).toEqual([[0, 4, 8]]);
    }
  });

  it.each([
    [simple(timeline('<S d="1" r="999999999999"/>')), 'a.mpd:5: the manifest describes more than 2,000,000 segments'],
    [simple(EVERY_4, 'mediaPresentationDuration="P9999Y"'), 'more than 2,000,000 segments'],
    [simple(timeline('<S d="0" r="-1"/>')), 'd is "0"'],
    [simple('<SegmentTemplate duration="0"/>'), 'duration is "0"'],
    [simple(EVERY_4, 'mediaPresentationDuration="10"'), 'a.mpd:2: mediaPresentationDuration is "10"'],
    [mpd(period(video(EVERY_4 + rung('fast')))), 'bandwidth is "fast"'],
    [mpd(period(video(EVERY_4 + rung().repeat(201)))), 'more than 200'],
    [mpd(period(video(timeline('<S d="1" r="999999"/>') + rung().repeat(3)))), 'more than 2,000,000 segments'],
    [simple(EVERY_4.replace('m4s', 'x'.repeat(9000))), 'longer than 8000'],
    [mpd(''), 'no video'],
    [simple(EVERY_4).slice(0, -20), 'cut off'],
    [mpd('<a>'.repeat(100_000)), 'nested more than 100'],
    ['<!DOCTYPE MPD [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]><MPD>&b;</MPD>', 'XML entities'],
    ['<html></html>', 'not a DASH manifest'],
  ])('refuses bad manifest %#', async (text, message) => {
    await expect(readMpd(text)).rejects.toThrow(message);
  });

  it('reads the same however it was saved', async () => {
    const text = simple(EVERY_4);
    for (const form of [...savedForms(text), text.replace(/<(\/?)(?=[A-Z])/g, '<$1dash:')]) {
      expect((await read(tempFile('manifest', form))).sizes).toEqual([[4000, 4000, 2000]]);
    }
  });

  it('survives mutation', async () => {
    const list = '<SegmentList duration="5"><SegmentURL mediaRange="10-19"/></SegmentList>';
    const rungs =
      rung(1, timeline('<S t="0" d="2" r="1"/><S d="1" r="-1"/>')) +
      rung(2, list) +
      rung(3, '<SegmentBase indexRange="0-55"/>');
    const sized = video(rung(4, `${EVERY_4}<SegmentSize size="2" scale="KB"/>`));
    await survivesMutation('a.mpd', mpd(period(video(rungs), 'duration="PT6S"') + period(sized)), 1000);
  });
});
