// Users' text on its way into pages and charts.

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
export const textWidth = (text: string, fontSize: number): number =>
  fontSize * [...text].reduce((width, letter) => width + letterWidth(letter), 0);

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
