// Following a value through the schema that describes it.

import type * as z from 'zod/mini';
import { distinct } from '../core/lists.js';
import { pathSchemas } from './fields.js';

export type Schema = z.core.$ZodType;

/** The parts of zod's definitions that hold further schemas. */
interface Shape {
  type: string;
  innerType?: Schema;
  options?: Schema[];
  discriminator?: string;
  shape?: Record<string, Schema>;
  element?: Schema;
  valueType?: Schema;
  values?: unknown[];
  entries?: Record<string, unknown>;
}

export const shapeOf = (schema: Schema): Shape => schema._zod.def as Shape;

export const isMapping = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export function unwrap(schema: Schema): Schema {
  const inner = shapeOf(schema).innerType;
  return inner ? unwrap(inner) : schema;
}

function takes(schema: Schema, value: unknown): boolean {
  const { type } = shapeOf(schema);
  if (Array.isArray(value)) return type === 'array';
  if (isMapping(value)) return type === 'object' || type === 'record';
  if (type === 'literal') return typeof shapeOf(schema).values?.[0] === typeof value;
  return type === typeof value || (type === 'enum' && typeof value === 'string');
}

/** The one alternative of `schema` that is meant for a value like this, if there is any. */
export function narrow(schema: Schema, value: unknown): Schema | undefined {
  const { options, discriminator } = shapeOf(unwrap(schema));
  if (!options) return unwrap(schema);
  if (!discriminator) return options.find((option) => takes(option, value));
  const kind = isMapping(value) ? value[discriminator] : undefined;
  return options.find((option) => shapeOf(shapeOf(option).shape?.[discriminator] as Schema).values?.includes(kind));
}

/** The schema of one entry of `value`. */
export function childOf(schema: Schema | undefined, value: unknown, key: PropertyKey): Schema | undefined {
  const narrowed = schema && narrow(schema, value);
  if (!narrowed) return undefined;
  const { shape, element, valueType } = shapeOf(narrowed);
  return shape ? (Object.hasOwn(shape, key) ? shape[key as string] : undefined) : (element ?? valueType);
}

/** The shallowest keys below `schema` that end in `name`, whatever the kinds on the way: `cache.capacity` for `capacity`. */
export function keysNamed(schema: Schema, name: string): string[] {
  const entriesOf = (holder: Schema): [string, Schema][] => {
    const { options = [], shape = {} } = shapeOf(unwrap(holder));
    return [...Object.entries(shape), ...options.flatMap(entriesOf)];
  };
  for (let level = entriesOf(schema); level.length > 0; ) {
    level = level.flatMap(([key, holder]) =>
      entriesOf(holder).map(([step, inner]): [string, Schema] => [`${key}.${step}`, inner]),
    );
    const found = level.map(([key]) => key).filter((key) => key.endsWith(`.${name}`));
    if (found.length > 0) return distinct(found);
  }
  return [];
}

/** A copy of `value` in which `change` has seen each part that `schema` describes, outer parts first. */
export function rewrite(schema: Schema, value: unknown, change: (schema: Schema, value: unknown) => unknown): unknown {
  const changed = change(schema, value);
  const visit = (key: PropertyKey, entry: unknown): unknown => {
    const child = childOf(schema, changed, key);
    return child ? rewrite(child, entry, change) : entry;
  };
  if (Array.isArray(changed)) return changed.map((entry, i) => visit(i, entry));
  if (!isMapping(changed)) return changed;
  return Object.fromEntries(Object.entries(changed).map(([key, entry]) => [key, visit(key, entry)]));
}

export function isPath(schema: Schema, value: unknown): value is string {
  return typeof value === 'string' && value !== '' && pathSchemas.has(narrow(schema, value) ?? schema);
}
