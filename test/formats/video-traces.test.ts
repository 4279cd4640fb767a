import { describe, expect, it } from 'vitest';
import { tempFile } from '../support/files.js';
import { read, savedForms, survivesMutation } from './video-support.js';

const EVALVID = '1\tH\t900\t1\t0.000\n2\tP\t300\t1\t0.041\n3\tB\t100\t1\t0.079\n4\tP\t200\t1\t0.121\n';
const ASU = `# A film
# FPS: 12.5
# Frame Time[ms] Type Size[Byte] PSNR-Y
0 0.0 IDR 900 41.5
1 80.0 B 10 40.1
2 160.0 B 20 40.2
3 240.0 P 300 40.9
`;
const SABRE = '{"segment_duration_ms": 1500,\n"bitrates_kbps": [20, 10],\n"segment_sizes_bits": [[160, 80], [24, 9]]}';
const readText = (text, options) => read(tempFile('video.txt', text), options);

const spreadsheetForms = (text) => [
  `My trace\n\n${text}`,
  text.toLowerCase(),
  text.replace(/^\d+/gm, '$&.0'),
  text.replace(/[ \t]/g, ','),
  `${text.replace(/[ \t]/g, ',')}\n,,,,\n"","",""\n`,
  text.replace(/[ \t]/g, ';').replaceAll('.', ',').replaceAll('\n', ';\n;;;;\n'),
  text.replaceAll('.', ','),
  text.replace(/^\d.*/gm, (row) =>
    row
      .split(/\s/)
      .map((cell) => `"${cell.replace('.', ',')}"`)
      .join(),
  ),
];

describe('frame traces', () => {
  it.each([
    ['EvalVid', EVALVID, { sizes: [[900, 300, 100, 200]], seconds: 0.16, bitrates: [75_000] }],
    ['ASU', ASU, { sizes: [[900, 300, 10, 20]], seconds: 0.32 }],
  ])('reads %s however it was saved', async (_, text, expected) => {
    for (const form of [text, ...savedForms(text), ...spreadsheetForms(text)])
      expect(await readText(form)).toMatchObject(expected);
  });

  it('keeps an order that is already for decoding', async () => {
    const found = await readText('0 0 I 900 40\n3 120 P 300 40\n1 40 B 10 40\n2 80 B 20 40\n');
    expect(found).toMatchObject({ sizes: [[900, 300, 10, 20]], seconds: 0.16 });
  });

  it('reads sizes in bits, and the early column order', async () => {
    expect((await readText(ASU.replace('[Byte]', ' [Bit]'))).sizes).toEqual([[113, 38, 2, 3]]);
    expect(await readText('No. Type Time[ms] Length[byte]\n1 I 0 900\n2 P 40 300\n')).toMatchObject({
      sizes: [[900, 300]],
      seconds: 0.08,
    });
  });

  it('takes a rate and a duration from the user, and refuses an option with no effect', async () => {
    expect(await readText(EVALVID, { fps: 1, duration: '2s' })).toMatchObject({
      sizes: [[900, 300]],
      seconds: 2,
      bitrates: [4800],
    });
    expect((await readText(EVALVID, { duration: '1h' })).notes).toContain('shorter than the given duration');
    await expect(readText(EVALVID, { bitrate: '1Mbps' })).rejects.toThrow('`bitrate` has no effect');
  });

  it.each([
    [EVALVID.replace('300', '12,000'), 'video.txt:2: "12.000" in column 3 is not a size'],
    [`${EVALVID}5\tP\t2`, 'video.txt:5: the row has 3 values instead of 5'],
    [ASU.replace('IDR 900 41.5', ''), 'video.txt:4: the row has no frame type'],
    [EVALVID.replace('900', '12 038'), 'video.txt:1: "12 038" in column 3'],
    [EVALVID.replace(/\t0\.\d+/g, ''), 'column 3 is no time'],
    [ASU.replace('900', 'NaN'), 'video.txt:4: "NaN" in column 4'],
    [EVALVID.replace(/0\.\d+/g, '0'), 'no frame rate'],
    [EVALVID.replace('2\tP', '200\tP'), 'frame 3 follows frame 200'],
    [`${EVALVID}${'9'.repeat(10_001)}`, 'longer than 10000'],
    ['', 'empty'],
    ['hello', 'no kind of video'],
  ])('refuses bad trace %#', async (text, message) => {
    await expect(readText(text)).rejects.toThrow(message);
  });

  it.each([EVALVID, ASU])('survives mutation %#', (text) => survivesMutation('a.st', text, 400));
});

describe('Sabre movies', () => {
  it('turns bits into bytes, however it was saved', async () => {
    const expected = {
      bitrates: [10_000, 20_000],
      sizes: [
        [10, 2],
        [20, 3],
      ],
      seconds: 3,
    };
    for (const form of [SABRE, SABRE.toUpperCase(), ...savedForms(SABRE)])
      expect(await readText(form)).toMatchObject(expected);
  });

  it.each([
    [SABRE.replace('24, ', ''), 'segment_sizes_bits[1] has 1 sizes for 2 bitrates'],
    [SABRE.replace('24', '-24'), 'segment_sizes_bits[1][0] is -24'],
    [SABRE.replace('1500', '0'), 'segment_duration_ms is 0'],
    [SABRE.replace('1500', `${'['.repeat(1e5)}${']'.repeat(1e5)}`), 'segment_duration_ms is not a number'],
    [SABRE.slice(0, -5), 'not valid JSON'],
  ])('refuses bad movie %#', async (text, message) => {
    await expect(readText(text)).rejects.toThrow(message);
  });

  it('survives mutation', () => survivesMutation('a.json', SABRE, 400));
});
