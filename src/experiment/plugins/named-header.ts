import { didYouMean, quote } from '../../core/errors.js';
import type { Header } from '../../core/scheme.js';

export const FIELDS_RULE = 'a header holds only what `fields` lists';

/** Headers with the same fields share a prototype. With one for each, V8 would meet too many shapes to be quick on any. */
const prototypes = new Map<string, object>();

function prototypeFor(fields: readonly string[]): object {
  const key = JSON.stringify(fields);
  const known = prototypes.get(key);
  if (known) return known;
  const named = Object.create(Float64Array.prototype);
  for (const [i, name] of fields.entries()) {
    if (name === 'length' || Object.hasOwn(named, name)) continue;
    Object.defineProperty(named, name, {
      get() {
        return this[i];
      },
      set(value) {
        this[i] = value;
      },
    });
  }
  prototypes.set(key, Object.freeze(named));
  return named;
}

/** The copy of a header that a plug-in gets: `header[0]` and `header.hops` are the same number. */
export class NamedHeader {
  /** The numbers without their names, for our own code, which is quickest on one shape of array. */
  readonly plain: Header;
  /** A write to an unknown name throws, but an array lets one past its end go unnoticed. */
  readonly values: Header;
  /** The same numbers, slower, refusing any use of a field that does not exist. */
  readonly strict: Header;

  constructor(
    private readonly fields: readonly string[],
    private readonly refuse: (evidence: string) => never,
  ) {
    this.plain = new Float64Array(fields.length);
    const values = new Float64Array(this.plain.buffer);
    this.values = Object.preventExtensions(Object.setPrototypeOf(values, prototypeFor(fields)));
    const { plain } = this;
    const indexes = new Map<string | symbol, number>(fields.map((_, i) => [String(i), i]));
    this.strict = new Proxy(values, {
      get: (_, key) => {
        const index = indexes.get(key);
        if (index !== undefined) return plain[index];
        if (key !== 'toJSON') this.check(key, 'reads');
        const value = Reflect.get(values, key);
        return typeof value === 'function' && key !== 'constructor' ? value.bind(values) : value;
      },
      set: (_, key, value) => {
        const index = indexes.get(key);
        if (index === undefined) this.check(key, 'writes');
        return index === undefined ? Reflect.set(values, key, value) : Reflect.set(plain, index, value);
      },
    });
  }

  /** Takes the numbers of a header that a plug-in made: an array, or an object with some of the fields. */
  fillFrom(given: object): Header {
    const { plain, fields } = this;
    const isArray = given instanceof Float64Array || ArrayBuffer.isView(given) || Array.isArray(given);
    if (!isArray) for (const key of Object.keys(given)) this.check(key, 'gives');
    for (const [i, name] of fields.entries()) plain[i] = Reflect.get(given, isArray ? i : name) ?? 0;
    return plain;
  }

  private check(key: string | symbol, verb: string): void {
    if (typeof key === 'symbol' || key in this.values) return;
    const { fields } = this;
    const isIndex = /^-?\d/.test(key);
    const listed = fields.length === 0 ? 'lists nothing' : `is ${quote(fields)}, counted from 0`;
    const remedy = isIndex || fields.length === 0 ? `\`fields\` ${listed}` : didYouMean(key, fields);
    this.refuse(`it ${verb} ${isIndex ? `header[${key}]` : `header.${key}`}; ${remedy}`);
  }
}
