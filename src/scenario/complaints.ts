// Turns what zod finds into a message with a cause and a remedy.
import type * as z from 'zod/mini';
import { didYouMean, InputError, quote } from '../core/errors.js';
import { childOf, isMapping, narrow, shapeOf, unwrap } from './walk.js';

type Schema = z.core.$ZodType;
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

function expectation(schema: Schema): string {
  const { options, type } = shapeOf(unwrap(schema));
  const alternatives = options?.map(expectation) ?? (NOUNS[type] ? [NOUNS[type]] : words(schema));
  return [...new Set(alternatives)].join(' or ');
}

function unknownKey(place: string, key: string, schema: Schema | undefined, value: unknown): InputError {
  const known = Object.keys(shapeOf((schema && narrow(schema, value)) ?? (schema as Schema)).shape ?? {});
  const where = place === 'scenario' ? key : `${place}.${key}`;
  const owner = shapeOf(unwrap(schema as Schema)).options?.find((option) =>
    Object.hasOwn(shapeOf(option).shape ?? {}, key),
  );
  const kind = owner && shapeOf(owner).shape?.kind;
  if (kind && isMapping(value)) {
    const remedy = `it belongs to kind ${words(kind)[0]}; this kind takes ${known.join(', ')}`;
    return new InputError(where, `kind ${value.kind} has no key ${quote(key)}`, remedy);
  }
  return new InputError(where, `unknown key ${quote(key)}`, didYouMean(key, known));
}

/** The first fault in `input`, which `root` refused. A misspelt key comes before what its absence caused. */
export function complaint(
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
      if (inner) return complaint(inner, root, input, path);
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
  const choices = words(schema);
  if (typeof value === 'string' && choices.length > 0) {
    return new InputError(place, `unknown value ${quote(value)}`, didYouMean(value, choices));
  }
  const wanted = issue.code === 'invalid_type' && issue.expected === 'int' ? 'a whole number' : expectation(schema);
  const hint = /^\d+,\d+$/.test(String(value))
    ? 'write decimals with a point, and thousands with _ or nothing'
    : undefined;
  return new InputError(place, `${quote(value)} is not ${wanted}`, hint ?? `give ${wanted}`);
}
