import { InputError } from '../../core/errors.js';
import { decodeText, detectEncoding } from '../text.js';
import { Oracle } from './oracle-general.js';
import { type Blocks, Window } from './window.js';

/** How much of a trace is looked at to tell its format and columns. */
export const HEAD_SIZE = 1 << 16;

export function unknownFormat(path: string): InputError {
  return new InputError(
    path,
    'this is in no known format',
    'a trace is CSV with time and title columns, `time id size` lines, oracleGeneral, an nginx or Apache log, ' +
      'or a CloudFront log; plain, gzip or zstd',
  );
}

/** Text has next to no control characters, while a binary record always has some bytes of 0 or 255. */
function isText(head: Buffer): boolean {
  const text = decodeText(head.subarray(0, 4096));
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is being looked for
  return (text.match(/[\x00-\x08\x0e-\x1f\uffff]/g)?.length ?? 0) <= text.length / 50;
}

/** The format has no magic number, but a record ends with an index into the trace or a mark for "never". */
function hasRecords(head: Buffer): boolean {
  const view = new DataView(head.buffer, head.byteOffset, head.length);
  for (let end = Oracle.Length; end <= head.length; end += Oracle.Length) {
    const high = view.getInt32(end - 4, true);
    if (high < -1 || (high > 255 && high !== 0x7fffffff)) return false;
  }
  return head.length >= Oracle.Length;
}

/** True for oracleGeneral, false for text. */
export function isOracleGeneral(head: Buffer, path: string): boolean {
  if (isText(head)) return false;
  if (hasRecords(head) || /oracleGeneral[^/\\]*$/i.test(path)) return true;
  throw unknownFormat(path);
}

async function* transcode(blocks: Blocks, encoding: string): Blocks {
  const decoder = new TextDecoder(encoding);
  for await (const block of blocks) yield Buffer.from(decoder.decode(block, { stream: true }));
  yield Buffer.from(decoder.decode());
}

/** The same text without a byte-order mark, in UTF-8 if it was UTF-16, and with its head unread. */
export async function asText(content: Window): Promise<Window> {
  const encoding = detectEncoding(content.unread);
  const text = encoding === 'utf-8' ? content : new Window(transcode(content.rest(), encoding));
  await text.need(HEAD_SIZE);
  while (text.unread.toString('utf8', 0, 3) === '\ufeff') text.start += 3;
  return text;
}
