// Keys of `--set` and `sweep` that name a scheme's parameter: `schemes.p`, `schemes[1].p` or `bernoulli.p`.
import { basename, extname } from 'node:path';
import { didYouMean, InputError, nearestName, quote } from '../../core/errors.js';
import { stepsOf } from '../../scenario/assign.js';
import { deeperKey } from '../../scenario/error-messages.js';
import { type SchemeEntry, scenarioSchema } from '../../scenario/scenario.js';
import { parameterNames } from '../../schemes/compose.js';
import { outlineParts } from '../plugins/outline.js';
import type { Bundles } from '../schemes.js';
import { partsOf, readEntry } from './scheme-names.js';

const SECTIONS = Object.keys(scenarioSchema.shape);
const isIndex = (step: string): boolean => /^\d+$/.test(step);

export function isSchemeKey(key: string): boolean {
  const steps = stepsOf(key);
  if (steps[0] !== 'schemes') return !SECTIONS.includes(steps[0]);
  if (steps.length === 2) return !isIndex(steps[1]);
  return steps.length === 3 && isIndex(steps[1]) && !['name', 'label'].includes(steps[2]);
}

/** Every key that sets a parameter of this entry, with that parameter. */
async function keysOf(entry: SchemeEntry, index: number, bundles: Bundles): Promise<Map<string, string>> {
  const { name, label } = readEntry(entry);
  const place = `schemes[${index}]`;
  const parts = await outlineParts(name, place, bundles);
  const keys = new Map<string, string>();
  const stems = partsOf(name).map((part) => basename(part, extname(part)));
  for (const parameter of parameterNames(parts, place)) {
    const part = parts.findIndex(({ params = {} }) => Object.hasOwn(params, parameter));
    for (const owner of [parts[part]?.name, stems[part], label, name, 'schemes', place, `schemes.${index}`]) {
      if (owner !== undefined) keys.set(`${owner}.${parameter}`, parameter);
    }
  }
  return keys;
}

function unknownKey(key: string, known: Map<string, string>[]): InputError {
  const all = known.flatMap((keys) => [...keys]).filter(([name]) => !/^schemes\.\d/.test(name));
  const [first] = stepsOf(key);
  const parameter = key.slice(key.lastIndexOf('.') + 1);
  const names = new Set(all.map(([name]) => name));
  if (first !== 'schemes' && all.some(([, name]) => name === key)) {
    return new InputError(key, `unknown key ${quote(key)}`, `did you mean ${quote(`schemes.${key}`)}?`);
  }
  const namesScheme = first === 'schemes' || all.some(([name]) => name.startsWith(`${first}.`));
  if (namesScheme)
    return new InputError(key, `no such scheme has a parameter ${quote(parameter)}`, didYouMean(key, names));
  const deeper = deeperKey(scenarioSchema, first, '', key.slice(first.length));
  const meansParameter = nearestName(key, names) && !nearestName(first, SECTIONS);
  const remedy = deeper ?? (meansParameter ? didYouMean(key, names) : didYouMean(first, SECTIONS));
  return new InputError(key, `unknown key ${quote(first)}`, remedy);
}

/** For each entry, the parameters that `values` sets in it. */
export async function parametersFor(
  entries: readonly SchemeEntry[],
  values: Record<string, unknown>,
  bundles: Bundles,
): Promise<Record<string, unknown>[]> {
  const known: Map<string, string>[] = [];
  for (const [i, entry] of entries.entries()) known.push(await keysOf(entry, i, bundles));
  const parameters = entries.map((): Record<string, unknown> => ({}));
  for (const [key, value] of Object.entries(values)) {
    if (!known.some((keys) => keys.has(key))) throw unknownKey(key, known);
    known.forEach((keys, i) => {
      const parameter = keys.get(key);
      if (parameter !== undefined) parameters[i][parameter] = value;
    });
  }
  return parameters;
}

export function withParameters(entry: SchemeEntry, parameters: Record<string, unknown>): SchemeEntry {
  if (Object.keys(parameters).length === 0) return entry;
  return { ...(typeof entry === 'string' ? { name: entry } : entry), ...parameters };
}
