import { LRUCache } from 'lru-cache';
import { total } from '../../core/lists.js';
import { type Headers, headerText, type Question } from './exchange.js';

const MOST_VARIANTS = 8;
const MOST_BYTES = 64_000_000;
/** What a response takes in memory beside its text. */
const OVERHEAD = 1000;

type Asked = Pick<Question, 'target' | 'headers'>;

interface Resource<T> {
  /** The request headers that choose among its responses. */
  vary: string[];
  variants: Map<string, { value: T; bytes: number }>;
}

/** Tells apart the requests that a Vary header does (RFC 9111, 4.1). It is empty if they have none of its headers. */
export function variantOf(vary: string[], headers: Headers): string {
  const given = vary.filter((name) => Object.hasOwn(headers, name));
  return given.map((name) => `\n${name}: ${headerText(headers[name])}`).join('');
}

/** What is known of the responses that were used last, by target and variant. */
export class Variants<T> {
  private readonly resources = new LRUCache<string, Resource<T>>({ maxSize: MOST_BYTES });

  get({ target, headers }: Asked): T | undefined {
    const resource = this.resources.get(target);
    return resource?.variants.get(variantOf(resource.vary, headers))?.value;
  }

  /** The same for requests that can share a response, as far as that is known. */
  keyOf({ target, headers }: Asked): string {
    return target + variantOf(this.resources.peek(target)?.vary ?? [], headers);
  }

  /** `bytes` is about the size of the value's text. */
  set({ target, headers }: Asked, vary: string[], value: T, bytes: number): void {
    const earlier = this.resources.peek(target);
    const key = variantOf(vary, headers);
    const others = earlier?.vary.join() === vary.join() ? [...earlier.variants].filter(([other]) => other !== key) : [];
    const variants = new Map(others.slice(1 - MOST_VARIANTS)).set(key, { value, bytes: bytes + key.length + OVERHEAD });
    const size = target.length + total(variants.values(), ({ bytes }) => bytes);
    this.resources.set(target, { vary, variants }, { size });
  }

  delete({ target, headers }: Asked): void {
    const resource = this.resources.peek(target);
    resource?.variants.delete(variantOf(resource.vary, headers));
  }
}
