// Users' text on its way into pages and charts.
import { total } from '../core/lists.js';

/** On one line, and without the characters that XML forbids. */
export const oneLine = (text: string): string =>
  text.replace(/\s+/g, ' ').replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, '\ufffd');

/** Cut in the middle, since long names such as paths tend to differ at their ends. */
export function shorten(text: string, most: number): string {
  const letters = [...oneLine(text)];
  if (letters.length <= most) return letters.join('');
  const head = Math.floor(most / 2);
  return `${letters.slice(0, head).join('')}…${letters.slice(head + 1 - most).join('')}`;
}

function letterWidth(letter: string): number {
  if (/[ijl.,:;'!| ]/.test(letter)) return 0.27;
  if (/[ftrI()[\]/\\-]/.test(letter)) return 0.33;
  if (/[mwMW%@…]/.test(letter) || letter >= '\u2e80') return 0.95;
  return /\p{Lu}/u.test(letter) ? 0.7 : 0.56;
}

/** About how many pixels wide it is in Helvetica or Arial. Node has no fonts to measure. */
export const textWidth = (text: string, fontSize: number): number => fontSize * total(text, letterWidth);

/** Broken into lines at spaces. */
export function wrap(text: string, fontSize: number, width: number): string[] {
  const lines: string[] = [];
  for (const word of shorten(text, 240).split(' ')) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && textWidth(longer, fontSize) <= width) lines[lines.length - 1] = longer;
    else lines.push(shorten(word, 50));
  }
  return lines;
}

/** As in "a, b and c", or "a, b and 3 more" if there are more than `most`. */
export function listed(items: string[], most = Infinity): string {
  const shown = items.length > most ? [...items.slice(0, most - 1), `${items.length - most + 1} more`] : items;
  return shown.length < 2 ? shown.join('') : `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}`;
}

/** A name that is safe in any file system, address and LaTeX command, and not among `taken`. */
export function slug(text: string, ending: string, taken: { has(name: string): boolean }): string {
  const words = text
    .replaceAll('%', ' percent ')
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .match(/[a-z0-9]+/g) ?? ['untitled'];
  // Windows keeps a few short names for devices.
  const stem = words
    .join('-')
    .slice(0, 140)
    .replace(/^(con|prn|aux|nul|com\d|lpt\d)$/, '$1-1');
  let name = stem + ending;
  for (let copy = 2; taken.has(name); copy++) name = `${stem}-${copy}${ending}`;
  return name;
}

/** A name as it stands inside a sentence. An abbreviation and Zipf keep their capitals. */
export const inSentence = (name: string): string =>
  name.replace(/^(?!Zipf)\p{Lu}(?=\p{Ll})/u, (first) => first.toLowerCase());
