// From a name such as `bernoulli+lru` and the parameters that a user gave, to a scheme that a driver can run.

import type { Definition, Parameter, Parameters, Values } from '../core/definition.js';
import { didYouMean, InputError, nearestName, quote } from '../core/errors.js';
import { distinct } from '../core/lists.js';
import type { BuiltInPlacement, Replacement, Router, Scheme } from '../core/scheme.js';
import { toSeconds, unquoted } from '../core/units.js';
import { BUILT_IN } from './built-in.js';
import { cdn, serving } from './placement/cdn.js';
import { lce } from './placement/lce.js';
import { lru } from './replacement/lru.js';
import { WithReserve } from './reserve.js';

export type Setting = string | number | boolean;

export interface ComposedScheme extends Scheme {
  /** Every parameter as a user would write it, defaults included. */
  readonly params: Record<string, Setting>;
}

const NOUNS = { placement: 'a placement rule', replacement: 'a replacement policy', scheme: 'a whole scheme' };

export function builtIn(name: string, place: string): Definition {
  const found = BUILT_IN.find((definition) => definition.name === name.toLowerCase());
  if (found) return found;
  const names = BUILT_IN.map((definition) => definition.name);
  const nearest = didYouMean(name, names);
  const plugin = 'name a plug-in by its file, as in ./my-scheme.ts, and not by the name that it declares';
  const remedy = nearestName(name, names) ? `${nearest} If not, ${plugin}` : `${plugin}; or ${nearest}`;
  throw new InputError(place, `unknown scheme ${quote(name)}`, remedy);
}

/** A whole scheme alone, or a placement rule and a replacement policy, with `lce` or `lru` for a missing one. */
function complete(parts: Definition[], place: string): Definition[] {
  const [first, second] = parts;
  if (parts.length === 1) return { scheme: [first], placement: [first, lru], replacement: [lce, first] }[first.kind];
  if (parts.length === 2 && first.kind === 'placement' && second.kind === 'replacement') return parts;
  const kinds = parts.map((part) => `${part.name} is ${NOUNS[part.kind]}`).join(' and ');
  throw new InputError(place, kinds, 'write placement+replacement, as in lcd+lru, or a whole scheme alone');
}

function check(parameter: Parameter, value: unknown, place: string): Setting {
  const refuse = (wanted: string, remedy?: string): never => {
    throw new InputError(place, `${quote(value)} is not ${wanted}`, remedy ?? `the default is ${parameter.default}`);
  };
  if ('unit' in parameter) return toSeconds(value as string, place) || refuse('a time above zero');
  if ('choices' in parameter) {
    const { choices } = parameter;
    return choices.find((choice) => choice === value) ?? refuse('a choice', didYouMean(String(value), choices));
  }
  if (typeof parameter.default === 'boolean') return typeof value === 'boolean' ? value : refuse('true or false');
  const { min = -Infinity, max = Infinity, whole } = parameter as Extract<Parameter, { default: number }>;
  if (typeof value !== 'number' || !Number.isFinite(value))
    return refuse('a number', `write it like ${parameter.default}, which is the default`);
  if (whole && !Number.isInteger(value)) return refuse('a whole number');
  if (value < min || value > max) return refuse(max === Infinity ? `at least ${min}` : `from ${min} to ${max}`);
  return value;
}

/** The names of the parameters that these parts take. */
export const parameterNames = (parts: Definition[], place: string): string[] =>
  complete(parts, place).flatMap((part) => Object.keys(part.params ?? {}));

/** `parts` are what `name` lists between its plus signs, and `place` is the scenario key to blame. */
export function compose(
  name: string,
  parts: Definition[],
  given: Record<string, unknown>,
  place: string,
): ComposedScheme {
  const known = parameterNames(parts, place);
  for (const key of Object.keys(given)) {
    if (!known.includes(key)) {
      throw new InputError(`${place}.${key}`, `${name} has no parameter ${quote(key)}`, didYouMean(key, known));
    }
  }

  const params: Record<string, Setting> = {};
  const [head, tail] = complete(parts, place).map((definition) => {
    const entries = Object.entries(definition.params ?? {}).map(([key, parameter]) => {
      if (Object.hasOwn(params, key) && Object.hasOwn(given, key)) {
        throw new InputError(
          `${place}.${key}`,
          `both parts of ${name} have this parameter`,
          'rename it in the plug-in',
        );
      }
      params[key] = Object.hasOwn(given, key)
        ? ((typeof parameter.default === 'number' ? unquoted(given[key]) : given[key]) as Setting)
        : parameter.default;
      return [key, check(parameter, params[key], `${place}.${key}`)];
    });
    const values = Object.fromEntries(entries) as Values<Parameters>;
    const [needs, uses] = [definition.needs, definition.uses].map((wanted = []) =>
      typeof wanted === 'function' ? wanted(values) : wanted,
    );
    return { definition, values, needs, uses };
  });

  const onPath = head.definition as Extract<Definition, { kind: 'placement' }>;
  const scheme: ComposedScheme = {
    name,
    params,
    fields: onPath.fields ?? [],
    needs: distinct([...head.needs, ...(tail?.needs ?? [])]),
    uses: distinct([...head.uses, ...(tail?.uses ?? [])]),
    everyRouter: onPath.everyRouter ?? false,
    linksServers: onPath.linksServers?.(head.values),
    viewer: onPath.viewer?.(head.values),
    create(router: Router) {
      const placement = head.definition.create(router, head.values) as BuiltInPlacement & Replacement;
      if (!tail) return { placement, replacement: placement };
      const policy = (at: Router): Replacement => tail.definition.create(at, tail.values) as Replacement;
      const { reserve } = placement;
      return { placement, replacement: reserve ? new WithReserve(router, reserve, policy) : policy(router) };
    },
  };
  return scheme.needs.includes('servers') && onPath !== cdn ? withServers(scheme) : scheme;
}

/** Every router must redirect, also those at which the scheme itself does not run. */
function withServers(scheme: ComposedScheme): ComposedScheme {
  const idle = compose(scheme.name, [lce], {}, 'schemes');
  return {
    ...scheme,
    needs: distinct([...scheme.needs, 'popularity', 'routers', 'copies']),
    everyRouter: true,
    create(router) {
      const parts = (scheme.everyRouter || router.isOrigin || router.store.capacity > 0 ? scheme : idle).create(router);
      const { preloaded, nextHop } = serving(router);
      Object.assign(parts.placement, { preloaded, nextHop: parts.placement.nextHop ?? nextHop });
      return parts;
    },
  };
}
