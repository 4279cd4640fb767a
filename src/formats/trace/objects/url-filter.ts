// What the user says of URLs: which to replay, and which query parameters tell objects apart.
import { didYouMean, InputError, nearestName, quote } from '../../../core/errors.js';
import type { TraceConfig } from '../../../scenario/trace.js';
import type { TraceNotes } from '../notes.js';

const MOST_NAMED = 8;
const MOST_REMEMBERED = 1000;

/** Tests a URL against any of some regular expressions, with its host and without. */
export function urlTest(sources: string | string[]): (host: string, path: string) => boolean {
  const expressions = [sources].flat().map((source) => new RegExp(source));
  return (host, path) => expressions.some((one) => one.test(path) || (host !== '' && one.test(host + path)));
}

export class QueryFilter {
  private readonly seen = new Set<string>();

  constructor(private readonly keep: TraceConfig['keepQuery']) {}

  /** The parameters that identify the object, sorted, with their `?`. */
  kept(query: string): string {
    if (query === '') return '';
    const kept: string[] = [];
    for (const parameter of query.split('&')) {
      const name = parameter.split('=', 1)[0];
      if (this.keeps(name)) kept.push(parameter);
      if (this.keep !== true && (this.keeps(name) || this.seen.size < MOST_REMEMBERED)) this.seen.add(name);
    }
    return kept.length === 0 ? '' : `?${kept.sort().join('&')}`;
  }

  /** Names the parameters that were dropped, and refuses a misspelt name, which would make many objects one. */
  report(notes: TraceNotes): void {
    const dropped = [...this.seen].filter((name) => !this.keeps(name));
    for (const name of Array.isArray(this.keep) ? this.keep : []) {
      if (this.seen.has(name)) continue;
      const problem = `no URL has the query parameter ${quote(name)}`;
      if (nearestName(name, dropped) !== undefined)
        throw new InputError('workload.keepQuery', problem, didYouMean(name, dropped));
      notes.add(`${problem}, which keepQuery names`);
    }
    if (dropped.length === 0) return;
    const names = dropped.slice(0, MOST_NAMED).map(quote).join(', ') + (dropped.length > MOST_NAMED ? ' and more' : '');
    notes.add(`dropped query parameters (${names}); list any that identify an object in keepQuery`);
  }

  private keeps(name: string): boolean {
    return typeof this.keep === 'boolean' ? this.keep : this.keep.includes(name);
  }
}
