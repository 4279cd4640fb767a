// Reading the entries of `schemes`: their parts, their files and their labels.

import { resolve, win32 } from 'node:path';
import { InputError, quote } from '../../core/errors.js';
import { SCRIPT } from '../../formats/text.js';
import type { SchemeEntry } from '../../scenario/scenario.js';
import { pointText } from '../results.js';

export const isPlugin = (part: string): boolean => SCRIPT.test(part) || /[/\\]/.test(part);

/** What a name lists between its plus signs. A path runs on to its extension, so it may hold plus signs itself. */
export function partsOf(name: string): string[] {
  const pieces = name.split('+');
  const parts: string[] = [];
  while (pieces.length > 0) {
    const end = isPlugin(pieces[0]) ? pieces.findIndex((piece) => SCRIPT.test(piece.trim())) : 0;
    parts.push(
      pieces
        .splice(0, Math.max(0, end) + 1)
        .join('+')
        .trim(),
    );
  }
  return parts;
}

export function readEntry(entry: SchemeEntry): { name: string; label?: string; given: Record<string, unknown> } {
  if (typeof entry === 'string') return { name: entry, given: {} };
  const { name, label, ...given } = entry;
  return { name, label, given };
}

/** A scheme's name in which `change` has replaced the path of each plug-in. */
export function mapPlugins(name: string, change: (path: string) => string): string {
  const parts = partsOf(name);
  return parts.some(isPlugin) ? parts.map((part) => (isPlugin(part) ? change(part) : part)).join('+') : name;
}

export const absoluteName = (name: string, folder: string): string => mapPlugins(name, (path) => resolve(folder, path));

/** The name may come from another system, with either kind of slash. */
export const shortName = (name: string): string => mapPlugins(name, (path) => win32.basename(path));

/** A different label for each entry: its own, or its name, with its parameters where the name is listed twice. */
export function labelsOf(entries: readonly SchemeEntry[]): string[] {
  const read = entries.map(readEntry);
  const names = read.map(({ name, label }) => label ?? shortName(name));
  const taken = new Set<string>();
  for (const [i, { label }] of read.entries()) {
    if (label === undefined) continue;
    if (taken.has(label)) {
      throw new InputError(`schemes[${i}].label`, `${quote(label)} is used twice`, 'give each scheme its own label');
    }
    taken.add(label);
  }
  return read.map(({ label, given }, i) => {
    if (label !== undefined) return label;
    const isShared = names.indexOf(names[i]) !== names.lastIndexOf(names[i]);
    const stem = isShared && Object.keys(given).length > 0 ? `${names[i]} (${pointText(given)})` : names[i];
    let unique = stem;
    for (let copy = 2; taken.has(unique); copy++) unique = `${stem} #${copy}`;
    taken.add(unique);
    return unique;
  });
}
