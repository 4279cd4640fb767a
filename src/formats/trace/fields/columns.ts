// Which field holds what: by the user's word, then by the headings, as far as the values bear them out.
import { didYouMean, InputError, nearestName, quote } from '../../../core/errors.js';
import type { TraceConfig } from '../../../scenario/trace.js';
import { areCacheStatuses } from './cache-status.js';
import { looksLikeDate, looksLikeTime } from './clock.js';
import { fieldGiven, fieldsCalled, HEADINGS, known, namesOf, plain, type Role } from './headings.js';
import {
  isAddress,
  isHostName,
  isMachine,
  isMethod,
  isRequestLine,
  mostly,
  type Sample,
  valuesOf,
  variety,
} from './values.js';

export type Mapping = NonNullable<TraceConfig['columns']>;

/** The field that holds each thing, from 0, or -1. */
export type Columns = Record<Role, number>;

export const ROLES = Object.keys(HEADINGS) as Role[];
const OF_URLS: Role[] = ['url', 'host', 'query', 'range', 'rangeEnd'];
const OF_TITLES: Role[] = ['title', 'rendition', 'chunk'];
/** Headings that are only believed if the values fit. */
const VAGUE = /^(?:response|code|cache|cached|hit|responsestate|remote|starttime|timestart|domain)$/;

/** Of several columns with a fitting heading, the first whose values pass is taken. */
const FITS: Partial<Record<Role, (values: string[], rows: number) => boolean>> = {
  time: (values) => mostly(values, looksLikeTime),
  client: (values, rows) => values.length > rows / 2,
  size: (values) => mostly(values, (value) => /^\d/.test(value)),
  url: (values) => values.length > 0 && !values.every(isMethod),
  host: (values) => mostly(values, isHostName),
  status: (values) => mostly(values, (value) => /(?:^|\/)(?:20[046]|30[1247]|40[0-4]|50[0-4])(?!\d)/.test(value)),
  cacheStatus: (values) => areCacheStatuses(values) || mostly(values, (value) => /^(?:[01]|true|false)$/i.test(value)),
};

/** Values that show a column to hold something else, however well its heading fits. */
const BELIES: Partial<Record<Role, (value: string) => boolean>> = {
  // Log shippers add the file and the machine that a line came from.
  url: (value) => /^\/var\/log\/|access[^/]*[._]log$/.test(value),
  host: (value) => isMachine(value) && !value.includes('.'),
  status: (value) => /^(?:hit|miss)$/i.test(value),
};

/** Whether the values are numbers that often fall, as those of a response time do. */
export function oftenFalls(values: string[]): boolean {
  const numbers = values.map((value) => Number(value.replace(',', '.')));
  return numbers.filter((number, i) => number < numbers[i - 1]).length > values.length / 5;
}

/** A column called "time" may hold the response time, while another says when the request came. */
function chooseTime([first, ...others]: number[], sample: Sample): number {
  const values = valuesOf(sample, first);
  if (mostly(values, looksLikeDate) || values.some((value) => value.includes(':'))) return first;
  const dated = others.find((field) => mostly(valuesOf(sample, field), looksLikeDate));
  if (oftenFalls(values)) return dated ?? others.find((field) => !oftenFalls(valuesOf(sample, field))) ?? first;
  if (dated === undefined) return first;
  const moments = variety(valuesOf(sample, dated));
  return variety(values) < moments || (moments > 2 && values.every((value) => Number(value) < 1)) ? dated : first;
}

/** nginx's $uri is what is left after rewriting, so the column that tells the most paths apart is taken. */
function chooseUrl([first, ...rest]: number[], headings: string[], sample: Sample): number {
  const parent = (field: number): string => headings[field].replace(/[^.]*$/, '');
  const others = rest.filter((field) => parent(field) === parent(first));
  const paths = (field: number): number =>
    variety(valuesOf(sample, field).map((value) => /^(?:[A-Z]+ )?(?:\w+:\/\/[^/]*)?(\/[^? ]*)/.exec(value)?.[1] ?? ''));
  const hasPaths = valuesOf(sample, first).every((value) => value.startsWith('/'));
  return hasPaths ? others.reduce((best, field) => (paths(field) > paths(best) ? field : best), first) : first;
}

/** The columns that the user's mapping and the known headings give. Without a header, `headings` is empty. */
export function findColumns(headings: string[], mapping: Mapping, sample: Sample = []): Columns {
  const given: Partial<Record<Role, string | number | false>> = mapping;
  const columns = Object.fromEntries(ROLES.map((role) => [role, fieldGiven(headings, given[role])])) as Columns;
  const names = headings.map(namesOf);
  const isFree = (field: number): boolean => !Object.values(columns).includes(field);
  for (const role of ROLES) {
    if (given[role] !== undefined || (role === 'contentLength' && given.size !== undefined)) continue;
    const belies = BELIES[role];
    const called = fieldsCalled(names, HEADINGS[role]).filter(
      (field) => isFree(field) && !(belies && mostly(valuesOf(sample, field), belies)),
    );
    const fitting = called.filter((field) => FITS[role]?.(valuesOf(sample, field), sample.length) ?? true);
    if (role === 'time' && fitting.length > 1) columns.time = chooseTime(fitting, sample);
    else if (role === 'url' && fitting.length > 1) columns.url = chooseUrl(fitting, headings, sample);
    else columns[role] = fitting[0] ?? called.find((field) => !VAGUE.test(names[field][0])) ?? -1;
  }
  // Beside a title, a column called "request" more likely counts the rows.
  if (!mapping.url && columns.title >= 0 && names[columns.url]?.[0] === 'request') {
    if (!mostly(valuesOf(sample, columns.url), isRequestLine)) columns.url = -1;
  }
  // In the oldest logs the "host" is the client's.
  const hasClients = mapping.client || valuesOf(sample, columns.client).length > sample.length / 2;
  if (!hasClients && mapping.host === undefined && names[columns.host]?.[0] === 'host') {
    const hosts = valuesOf(sample, columns.host);
    if (hosts.some(isAddress) || variety(hosts) > 30) {
      columns.client = mapping.client === false ? -1 : columns.host;
      columns.host = -1;
    }
  }
  const byTitle = columns.url < 0 || mapping.title || (!mapping.url && columns.title >= 0 && columns.chunk >= 0);
  for (const role of byTitle ? OF_URLS : OF_TITLES) columns[role] = -1;
  if (!byTitle && sample.length > 0) findByValues(columns, mapping, sample, headings);
  if (mapping.date === undefined && mostly(valuesOf(sample, columns.time), looksLikeDate)) columns.date = -1;
  return columns;
}

/** Methods and cache statuses are known by their values, whatever their column is called. */
function findByValues(columns: Columns, mapping: Mapping, sample: Sample, headings: string[]): void {
  const find = (test: (values: string[]) => boolean, taken: number[]): number =>
    Array.from({ length: Math.max(headings.length, sample[0].length) }).findIndex(
      (_, field) => !taken.includes(field) && test(valuesOf(sample, field)),
    );
  const used = Object.values(columns);
  if (columns.method < 0 && mapping.method === undefined) {
    columns.method = find((values) => mostly(values, (value) => isMethod(value) || isRequestLine(value)), used);
  }
  // Squid has the cache status and the HTTP status in one field.
  if (columns.cacheStatus < 0 && mapping.cacheStatus === undefined) {
    columns.cacheStatus = find(
      areCacheStatuses,
      used.filter((field) => field !== columns.status),
    );
  }
}

export const isComplete = (columns: Columns, mapping: Mapping): boolean =>
  (columns.time >= 0 || mapping.time === false) && (columns.title >= 0 || columns.url >= 0);

/** The columns that were taken by another name than their own, for the user to check. */
export function guessedColumns(headings: string[], columns: Columns, mapping: Mapping): string[] {
  const isGuess = (role: Role) =>
    columns[role] >= 0 && !(role in mapping) && known(headings[columns[role]] ?? role) !== plain(role);
  return ROLES.filter(isGuess).map((role) => `${quote(headings[columns[role]])} as ${role}`);
}

/** Refuses a header that lacks a column, or seems to misspell or repeat one. Returns the headings that go unused. */
export function checkHeader(headings: string[], columns: Columns, mapping: Mapping, place: string): string[] {
  const used = Object.values(columns);
  const unused = headings.filter((heading, field) => heading !== '' && !used.includes(field));
  for (const [role, wanted] of Object.entries(mapping)) {
    if (typeof wanted === 'string' && !headings.some((heading) => plain(heading) === plain(wanted))) {
      const problem = `there is no column ${quote(wanted)}, which columns.${role} names`;
      throw new InputError(place, problem, didYouMean(wanted, headings.filter(Boolean)));
    }
  }
  for (const role of ['time', 'title', 'chunk', 'client', 'size'] as const) {
    if (mapping[role] !== undefined) continue;
    const heading = headings[columns[role]];
    // Logstash puts its own @timestamp beside the log's timestamp.
    const isTwin = (other: string) => plain(other) === plain(heading) && other.includes('@') === heading.includes('@');
    if (heading !== undefined && unused.some(isTwin)) {
      throw new InputError(
        place,
        `two columns are called ${quote(heading)}`,
        `give the number of one as columns.${role}`,
      );
    }
    if (heading !== undefined || (columns.url >= 0 && role !== 'time')) continue;
    const needed = role === 'time' || role === 'title';
    const near = unused.find((other) => nearestName(plain(other), [role]));
    // Too many words are close to "size" for one of them to count as a slip.
    if (!needed && (near === undefined || role === 'size')) continue;
    const choice = `one of: ${headings.filter(Boolean).slice(0, 30).map(quote).join(', ')}`;
    const remedy = near
      ? `if ${quote(near)} is meant, rename it or set columns.${role} to it; if not, set that to ${needed ? choice : 'false'}`
      : `set columns.${role}${role === 'title' ? ', or columns.url,' : ''} to ${choice}`;
    throw new InputError(place, `there is no ${quote(role)} column`, remedy);
  }
  return unused;
}

/** A row as it was understood, for a message: each field with its number, and what it was taken for. */
export function describeRow(fields: string[], columns?: Columns): string {
  const shown = fields.slice(0, 40).map((value, field) => {
    const roles = ROLES.filter((role) => columns?.[role] === field);
    return `${field + 1} ${quote(value)}${roles.length > 0 ? ` (${roles.join(', ')})` : ''}`;
  });
  return shown.join(', ') + (fields.length > shown.length ? ', ...' : '');
}

/** Refuses a layout, showing the first row as it was understood. */
export function uncertain(
  place: string,
  problem: string,
  remedy: string,
  fields: string[],
  columns?: Columns,
): InputError {
  return new InputError(place, `${problem}\n  the first row has: ${describeRow(fields, columns)}`, remedy);
}
