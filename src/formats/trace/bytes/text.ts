// From the bytes of a text file, however it was saved, to UTF-8.
import { isUtf8 } from 'node:buffer';
import { decodeText, detectEncoding } from '../../text.js';
import { Byte } from './byte.js';
import { type Blocks, HEAD_SIZE, Window } from './window.js';

/** Text has next to no control characters, while a binary record always has some bytes of 0 or 255. */
export function isText(head: Buffer): boolean {
  const text = decodeText(head.subarray(0, 4096));
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is being looked for
  return (text.match(/[\x00-\x08\x0e-\x1f\uffff]/g)?.length ?? 0) <= text.length / 50;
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

const lastLineEnd = (bytes: Buffer): number => {
  const lineFeed = bytes.lastIndexOf(Byte.LineFeed);
  return lineFeed < 0 ? bytes.lastIndexOf(Byte.Return) : lineFeed;
};

/** The whole lines of the head, which stay unread. */
export function headLines(text: Window): string[] {
  const head = text.unread.subarray(0, HEAD_SIZE);
  const end = head.length < HEAD_SIZE ? -1 : Math.max(head.lastIndexOf(Byte.LineFeed), head.lastIndexOf(Byte.Return));
  return decodeText(end < 0 ? head : head.subarray(0, end)).split('\n');
}

/** Tells of a file's first line that is not UTF-8, wherever it lies, since its code page is then a guess. */
export class EncodingCheck {
  private readonly guesses = new Set<string>();

  constructor(private readonly notes: { add(note: string): void }) {}

  /** Looks at the unread lines. Call it before they are read, which may change their bytes. */
  check(text: Window, firstLine: number): void {
    if (this.guesses.size > 0) return;
    const { unread } = text;
    // A block may end inside a character.
    const lines = text.ended ? unread : unread.subarray(0, lastLineEnd(unread) + 1);
    if (isUtf8(lines)) return;
    decodeText(lines, this.guesses, firstLine);
    for (const guess of this.guesses) this.notes.add(guess);
  }
}

export function skipLines(text: Window, count: number): void {
  const { bytes } = text;
  for (let left = count; left > 0 && text.start < text.end; text.start++) {
    const byte = bytes[text.start];
    if (byte === Byte.LineFeed || (byte === Byte.Return && bytes[text.start + 1] !== Byte.LineFeed)) left--;
  }
}
