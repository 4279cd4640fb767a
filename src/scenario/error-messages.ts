// Turns what zod finds into a message with a cause and a remedy.

import type * as z from 'zod/mini';
import { didYouMean, InputError, nearestName, quote } from '../core/errors.js';
import { distinct } from '../core/lists.js';
import { childOf, isMapping, isPath, keysNamed, narrow, type Schema, shapeOf, unwrap } from './walk.js';

type Issue = z.core.$ZodIssue;

function keyName(path: readonly PropertyKey[]): string {
  const steps = path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${String(step)}`));
  return steps.join('').replace(/^\./, '') || 'scenario';
}

const NOUNS: Record<string, string> = {
  object: 'a mapping of keys to values',
  record: 'a mapping of keys to values',
  array: 'a list',
  string: 'text',
  number: 'a number',
  boolean: 'true or false',
};

/** The words that a schema accepts. */
function words(schema: Schema): string[] {
  const { options, entries, values } = shapeOf(unwrap(schema));
  return options?.flatMap(words) ?? (values ?? Object.values(entries ?? {})).map(String);
}

/** What a schema accepts, form by form. A list is shown with `given` in it, where that would make one. */
function forms(schema: Schema, given?: unknown): string[] {
  const { options, type, element } = shapeOf(unwrap(schema));
  if (options) return distinct(options.flatMap((option) => forms(option, given)));
  const isEntry = element && /string|number/.test(typeof given) && shapeOf(element).type !== 'object';
  if (isEntry) return [`a list in brackets, like [${quote(given).replace(/^"|"$/g, '')}]`];
  return NOUNS[type] ? [NOUNS[type]] : words(schema);
}

const expectation = (schema: Schema, given?: unknown): string => forms(schema, given).join(' or ');

/** The remedy for a key that exists further down than it was written, if it does. `prefix` and `rest` stand around it. */
export function deeperKey(schema: Schema, name: string, prefix = '', rest = ''): string | undefined {
  const keys = keysNamed(schema, name).map((key) => quote(prefix + key + rest));
  return keys.length > 0 ? `did you mean ${keys.join(' or ')}?` : undefined;
}

/** A word was given, and is none of the schema's, which may take more than words. */
function wordRemedy(word: string, schema: Schema): string {
  const choices = words(schema);
  const nearest = didYouMean(word, choices);
  if (forms(schema).length === choices.length) return nearest;
  return `${nearestName(word, choices) ? `${nearest} If not, ` : ''}give ${expectation(schema, word)}`;
}

function unknownKey(place: string, key: string, schema: Schema | undefined, value: unknown): InputError {
  const narrowed = (schema && narrow(schema, value)) ?? (schema as Schema);
  const known = Object.keys(shapeOf(narrowed).shape ?? {});
  const prefix = place === 'scenario' ? '' : `${place}.`;
  const where = prefix + key;
  const owner = shapeOf(unwrap(schema as Schema)).options?.find((option) =>
    Object.hasOwn(shapeOf(option).shape ?? {}, key),
  );
  const kind = owner && shapeOf(owner).shape?.kind;
  if (kind && isMapping(value)) {
    const remedy = `it belongs to kind ${words(kind)[0]}, which ${prefix}kind chooses; this kind takes ${known.join(', ')}`;
    return new InputError(where, `kind ${value.kind} has no key ${quote(key)}`, remedy);
  }
  return new InputError(where, `unknown key ${quote(key)}`, deeperKey(narrowed, key, prefix) ?? didYouMean(key, known));
}

/** The first fault in `input`, which `root` refused. A misspelt key comes before what its absence caused. */
export function inputErrorOf(
  issues: readonly Issue[],
  root: Schema,
  input: unknown,
  base: PropertyKey[] = [],
): InputError {
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  const path = [...base, ...issue.path];
  let [parent, schema, value]: [Schema, Schema, unknown] = [root, root, input];
  for (const step of path) {
    [parent, schema] = [schema, childOf(schema, value, step) ?? schema];
    value = (value as Record<PropertyKey, unknown> | undefined)?.[step];
  }
  const place = keyName(path);

  switch (issue.code) {
    case 'unrecognized_keys':
      return unknownKey(place, issue.keys[0], schema, value);
    case 'custom': {
      const [problem, ...remedy] = issue.message.split('; ');
      return new InputError(place, problem, remedy.join('; ') || undefined);
    }
    case 'too_small':
    case 'too_big': {
      const bound = issue.code === 'too_small' ? `at least ${issue.minimum}` : `at most ${issue.maximum}`;
      if (typeof value === 'number') return new InputError(place, `${value} is out of range`, `give ${bound}`);
      return new InputError(place, `its length is ${(value as unknown[]).length}`, `it must be ${bound}`);
    }
    case 'invalid_union': {
      const { options = [], discriminator } = shapeOf(unwrap(schema));
      if (discriminator && path.at(-1) === discriminator) {
        const kinds = shapeOf(unwrap(parent)).options?.flatMap((option) =>
          words(shapeOf(option).shape?.kind as Schema),
        );
        return new InputError(place, `unknown kind ${quote(value)}`, didYouMean(String(value), kinds ?? []));
      }
      const inner = issue.errors[options.indexOf(narrow(schema, value) as Schema)];
      if (inner) return inputErrorOf(inner, root, input, path);
    }
  }

  if (place === 'version') {
    return new InputError(
      place,
      `format version ${quote(value)} is not one that this release reads`,
      'upgrade reelcache',
    );
  }
  if (value === undefined) return new InputError(place, 'this key is missing', `give ${expectation(schema)}`);
  if (typeof value === 'string' && words(schema).length > 0) {
    return new InputError(place, `unknown value ${quote(value)}`, wordRemedy(value, schema));
  }
  if (Array.isArray(value) && isPath(schema, value[0])) {
    return new InputError(place, 'this takes one file, and not a list', 'name one');
  }
  if (issue.code === 'invalid_type' && issue.expected === 'int') {
    return new InputError(place, `${quote(value)} is not a whole number`, 'give a whole number');
  }
  const hasComma = /^\d+,\d+$/.test(String(value)) && !forms(schema).includes(NOUNS.array);
  const remedy = hasComma
    ? 'write decimals with a point, and thousands with _ or nothing'
    : `give ${expectation(schema, value)}`;
  return new InputError(place, `${quote(value)} is not ${expectation(schema)}`, remedy);
}
