// What follows from a layout, for the later stages and for the user.
import { quote } from '../../../core/errors.js';
import { type Columns, ROLES } from '../fields/columns.js';
import { OF_PLAYS, plain } from '../fields/headings.js';
import type { Layout } from '../fields/layout.js';
import { hasPort, isAddress, isPrivateAddress, mostly, valuesOf, variety } from '../fields/values.js';
import { NO_SIZES } from '../notes.js';
import type { ReaderFacts, Reading } from './reader.js';

export function factsOf({ format, columns, headings, sample }: Layout): ReaderFacts {
  const { url, status, chunk, size, client, cacheStatus } = columns;
  const used = ROLES.filter((role) => columns[role] >= 0).sort((a, b) => columns[a] - columns[b]);
  const names = (['title', 'rendition', 'chunk'] as const).filter((role) => columns[role] >= 0);
  return {
    format,
    naming: url >= 0 ? 'URL' : names.join(' and '),
    // A web log gives the bytes sent, which fall short when a viewer leaves. webcachesim keys on id and size.
    sizeRule: url >= 0 || status >= 0 ? 'largest' : chunk >= 0 ? 'first' : 'separate',
    isOrdered: false,
    hasSizes: size >= 0,
    hasClients: client >= 0,
    hasCacheStatus: cacheStatus >= 0,
    fields: used.map((role) => {
      const field = columns[role];
      return { role, field: field + 1, heading: headings[field] || undefined, example: sample[0]?.[field] ?? '' };
    }),
  };
}

/** Behind a load balancer the client is always the same, and the viewer is in X-Forwarded-For. Gives that field, or -1. */
function forwardedClients(sample: Layout['sample'], columns: Columns): number {
  const clients = valuesOf(sample, columns.client);
  if (columns.url < 0 || !mostly(clients, isPrivateAddress)) return -1;
  return sample[0].findIndex((_, field) => {
    const values = valuesOf(sample, field);
    const areViewers = mostly(values, (value) => isAddress(value) && !hasPort(value) && !isPrivateAddress(value));
    return areViewers && variety(values) > variety(clients);
  });
}

export function* layoutRemarks(
  { columns, headings, envelope, sample }: Layout,
  { config, facts }: Reading,
): Generator<string> {
  if (envelope) yield `read the requests ${envelope}`;
  if (columns.url >= 0 && columns.size < 0 && config.columns?.size === undefined) {
    yield NO_SIZES;
  }
  const forwarded = config.columns?.client === undefined ? forwardedClients(sample, columns) : -1;
  if (forwarded >= 0) {
    yield `the clients look like proxies, and field ${forwarded + 1} has more addresses; if those are the viewers, set columns.client to ${forwarded + 1}`;
  }
  if (facts?.naming === 'URL' && facts.fields.some(({ role }) => role === 'host') !== columns.host >= 0) {
    yield 'only some of the files have a field for the host, so they may share no objects; columns.host: false leaves it out';
  }
  const names = headings.map(plain);
  if (
    names[columns.host] === 'host' &&
    config.columns?.host === undefined &&
    variety(valuesOf(sample, columns.host)) > 1
  ) {
    yield `read ${quote(headings[columns.host])} as the URL's host; if it names the cache instead, set columns.host to false`;
  }
  const watched = names.findIndex((name) => OF_PLAYS.test(name) || (name === 'to' && names.includes('from')));
  if (watched >= 0 && columns.url < 0 && columns.chunk < 0 && config.columns?.chunk === undefined) {
    yield `the column ${quote(headings[watched])} suggests that the rows are views, and as a trace each is one request; to have viewers play them, set workload.kind: plays`;
  }
}
