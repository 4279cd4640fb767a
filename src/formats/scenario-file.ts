import { dirname, resolve } from 'node:path';
import {
  type Document,
  isMap,
  isNode,
  isPair,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  type Scalar,
  visit,
  type YAMLMap,
} from 'yaml';
import { InputError, quote } from '../core/errors.js';
import { stepsOf } from '../scenario/assign.js';
import { readText } from './text.js';

const MOST_BYTES = 1_000_000;
const MOST_ALIASES = 100;
const DEEPEST = 32;

/** A scenario as its file has it, not yet checked. */
export interface ScenarioFile {
  content: unknown;
  /** What its paths are relative to. */
  folder: string;
  /** What had to be assumed in reading it. */
  notes: string[];
  /** Puts the file and line before an error about one of its keys. */
  locate(error: InputError): InputError;
}

/** Refuses deep nesting before the parser, which recurses, meets it. */
function checkNesting(text: string, place: string): void {
  let depth = 0;
  for (const [token] of text.matchAll(/"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|#.*|[[\]{}]|^[ ?-]{200}/gm)) {
    if (token === '[' || token === '{') depth++;
    else if (token === ']' || token === '}') depth = Math.max(0, depth - 1);
    if (depth > DEEPEST || /^[ ?-]{200}$/.test(token)) throw tooDeep(place);
  }
}

const tooDeep = (place: string): InputError =>
  new InputError(
    place,
    `it is nested more than ${DEEPEST} deep`,
    'no scenario needs that; check that it is the right file',
  );

/** YAML takes `{ zipf: 0,8 }` for a zipf of 0 and a key 8, and `{ views:10 }` for one key. Both would count as left out. */
function bareKey(key: string, place: string): InputError {
  const remedy =
    /^\d/.test(key) && !key.includes(':')
      ? 'a comma ends a value: write decimals with a point, thousands with _ or nothing, and a list in [ ]'
      : 'write key: value, with a space after the colon, and a list in [ ]';
  return new InputError(place, `${quote(key)} stands where a key and its value should be`, remedy);
}

/** Both uses of the first key that a mapping has twice. */
function repeatedKey({ items }: YAMLMap): [Scalar, Scalar] | undefined {
  const seen = new Map<unknown, Scalar>();
  for (const { key } of items) {
    if (!isScalar(key)) continue;
    const first = seen.get(key.value);
    if (first) return [first, key];
    seen.set(key.value, key);
  }
  return undefined;
}

/** Text that was copied from a web page has no-break spaces, which YAML does not take for spaces. */
const withPlainSpaces = (text: string): string =>
  text.replace(/"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|(?<=^|[-:,[{\s])\u00a0|\u00a0(?=[#\]}\s]|$)/g, (found) =>
    found === '\u00a0' ? ' ' : found,
  );

function parse(
  text: string,
  placeOf: (line?: number) => string,
  notes?: Set<string>,
): { content: unknown; document: Document; lines: LineCounter } {
  checkNesting(text, placeOf());
  const lines = new LineCounter();
  const document = parseDocument(text, {
    lineCounter: lines,
    prettyErrors: false,
    merge: true,
    uniqueKeys: false,
    logLevel: 'error',
  });
  const [fault] = [...document.errors, ...document.warnings];
  if (fault) {
    const remedy = fault.code === 'TAB_AS_INDENT' ? 'indent with spaces' : 'check this line and the one before it';
    const problem = `this is not valid YAML or JSON: ${fault.message}`;
    throw new InputError(placeOf(lines.linePos(fault.pos[0]).line), problem, remedy);
  }
  const lineOf = (key: Scalar): number => lines.linePos(key.range?.[0] ?? 0).line;
  visit(document, (_key, node, path) => {
    if (path.length > 2 * DEEPEST) throw tooDeep(placeOf());
    const [first, second] = (isMap(node) && repeatedKey(node)) || [];
    if (first && second) {
      const where = lineOf(first) === lineOf(second) ? '' : `, first on line ${lineOf(first)}`;
      const remedy = 'keep one of the two, and remove the other with the lines indented below it';
      throw new InputError(placeOf(lineOf(second)), `the key ${quote(first.value)} is given twice${where}`, remedy);
    }
    if (!isPair(node) || node.value !== null || !isScalar(node.key)) return;
    const key = node.key.source ?? '';
    // A word alone is YAML for a key with no value.
    if (!/^[a-z]+$/i.test(key)) throw bareKey(key, placeOf(lineOf(node.key)));
    notes?.add(`${quote(key)} on line ${lineOf(node.key)} has no value, so it counts as left out`);
  });
  try {
    const content: unknown = document.toJS({ maxAliasCount: MOST_ALIASES });
    // An alias inside its own anchor makes a cycle, which this refuses.
    JSON.stringify(content);
    return { content, document, lines };
  } catch {
    const problem = `an alias has no anchor, refers to itself, or is expanded more than ${MOST_ALIASES} times`;
    throw new InputError(placeOf(), problem, 'write the values out');
  }
}

/** The offset of a key in the file, or of the nearest key above it. Undefined if not even its first step is there. */
function offsetOf(document: Document, key: string): number | undefined {
  let node: unknown = document.contents;
  let offset: number | undefined;
  const steps = stepsOf(key);
  for (const [depth, step] of steps.entries()) {
    const names = [step, steps.slice(depth).join('.')];
    const pair = isMap(node)
      ? node.items.find((item) => isScalar(item.key) && names.includes(String(item.key.value)))
      : undefined;
    const marker: unknown = pair?.key ?? (isSeq(node) ? node.items[Number(step)] : undefined);
    if (!isNode(marker)) break;
    offset = marker.range?.[0];
    node = pair ? pair.value : marker;
  }
  return offset;
}

export function readScenarioFile(path: string): ScenarioFile {
  const notes = new Set<string>();
  const text = withPlainSpaces(readText(path, MOST_BYTES, notes));
  const { content, document, lines } = parse(text, (line) => (line ? `${path}:${line}` : path), notes);
  return {
    content,
    folder: dirname(resolve(path)),
    notes: [...notes].map((note) => `${path}: ${note}`),
    locate(error) {
      if (error.place === 'scenario') return new InputError(path, error.problem, error.remedy);
      const offset = offsetOf(document, error.place);
      if (offset === undefined) return error;
      return new InputError(`${path}:${lines.linePos(offset).line}: ${error.place}`, error.problem, error.remedy);
    },
  };
}

/** A value as `--set` gives it: anything that could follow a key in YAML. */
export const parseValue = (text: string, place: string): unknown => parse(text, () => place).content;
