import { closeSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { InputError, quote } from '../core/errors.js';
import { formatBytes } from '../core/units.js';

const CAUSES: Record<string, [problem: string, remedy: string]> = {
  ENOENT: ['no such file', "check the path; it counts from the scenario's folder, or with no scenario from here"],
  ENOTDIR: ['no such file', 'check the path: a part of it is not a folder'],
  EISDIR: ['this is a folder', 'name a file in it'],
  EACCES: ['permission denied', 'make the file readable'],
  ELOOP: ['its symbolic links form a loop', 'name the file itself'],
  ENAMETOOLONG: ['the name is too long', 'check the path'],
  ESPIPE: ['this is a pipe, which cannot be read twice', 'save what it carries to a file'],
  ERR_INVALID_ARG_VALUE: ['this is not a valid path', 'check the path'],
};

/** Runs a file operation, and reports the failures that a user can mend as bad input. */
export function withFile<T>(path: string, operation: () => T): T {
  try {
    return operation();
  } catch (error) {
    const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ''];
    throw cause ? new InputError(path, ...cause) : error;
  }
}

/** The name of a file that may be a plug-in. */
export const SCRIPT = /\.[cm]?[jt]s$/i;

/** How much of a file tells its format. */
export const HEAD_BYTES = 65_536;

/** The first bytes of a file. */
export function readHead(path: string, length: number): Buffer {
  return withFile(path, () => {
    const file = openSync(path, 'r');
    try {
      const head = Buffer.alloc(length);
      return head.subarray(0, readSync(file, head, 0, length, 0));
    } finally {
      closeSync(file);
    }
  });
}

/** Tells UTF-16 by its byte-order mark, or by the zero halves of its first ASCII characters. */
export function detectEncoding(head: Uint8Array): 'utf-8' | 'utf-16le' | 'utf-16be' {
  const [a, b, c, d] = head;
  if ((a === 0xff && b === 0xfe) || (a && b === 0 && c && d === 0)) return 'utf-16le';
  if ((a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d)) return 'utf-16be';
  return 'utf-8';
}

/** A decoder for the code page that an XML declaration names, if it is a known one. */
function declaredDecoder(bytes: Uint8Array) {
  const head = Buffer.from(bytes.subarray(0, 200)).toString('latin1');
  const label = /^\s*<\?xml\s[^>]*\bencoding\s*=\s*["'](?!utf|(?:us-)?ascii)([\w-]+)/i.exec(head)?.[1];
  try {
    return label ? new TextDecoder(label) : undefined;
  } catch {
    return undefined;
  }
}

const withNewlines = (text: string): string => text.replace(/\r\n?/g, '\n');

/** Shows the first line that is not UTF-8 as it was read, so that the user can tell whether the guess was right. */
function guessNote(bytes: Uint8Array, text: string, firstLine: number): string {
  const lines = withNewlines(new TextDecoder().decode(bytes)).split('\n');
  const index = lines.findIndex((line) => line.includes('\ufffd'));
  const sample = text.split('\n')[index].slice(Math.max(0, lines[index].indexOf('\ufffd') - 20));
  return `line ${firstLine + index} is not UTF-8, so the file was read as Windows-1252 (if ${quote(sample.trim())} looks wrong, save it as UTF-8)`;
}

/**
 * Text however it was saved, without a byte-order mark and with `\n` line ends. What is not UTF-8 or UTF-16 and
 * declares no encoding is taken for Windows-1252. That garbles names in any other code page, so `notes` hears of it.
 */
export function decodeText(bytes: Uint8Array, notes?: Set<string>, firstLine = 1): string {
  const encoding = detectEncoding(bytes);
  try {
    return withNewlines(new TextDecoder(encoding, { fatal: encoding === 'utf-8' }).decode(bytes));
  } catch {
    const declared = declaredDecoder(bytes);
    // Streaming avoids a shortcut in some versions of Node that reads Windows-1252 as Latin-1.
    const decoded = (declared ?? new TextDecoder('windows-1252')).decode(bytes, { stream: true });
    const text = withNewlines(decoded.replace(/^ï»¿/, ''));
    if (!declared) notes?.add(guessNote(bytes, text, firstLine));
    return text;
  }
}

/** A whole text file of at most `limit` bytes. Give `notes` where the file holds names. */
export function readText(path: string, limit: number, notes?: Set<string>): string {
  return withFile(path, () => {
    const { size } = statSync(path);
    if (size > limit) {
      const problem = `the file has ${formatBytes(size)}, and at most ${formatBytes(limit)} is read for this purpose`;
      throw new InputError(path, problem, 'check that it is the right file');
    }
    return decodeText(readFileSync(path), notes);
  });
}

/** Parses `text`, and names the line of a fault where the runtime gives its position. */
export function parseJson(text: string, path: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as Error;
    const position = /at position (\d+)/.exec(message);
    const place = position ? `${path}:${text.slice(0, Number(position[1])).split('\n').length}` : path;
    const cause = message.replace(/(?: in JSON)? at position .*|, (?:\.\.\.)?".*/s, '');
    throw new InputError(place, `this is not valid JSON (${cause})`, 'check that the file is whole');
  }
}
