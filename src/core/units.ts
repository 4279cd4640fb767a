import { InputError, quote } from './errors.js';

/** A number with its unit, as scenarios write it: `8kB`, `1Gbps`, `10ms`. */
export type Quantity = string | number;

/** One kind of quantity, with the units in which it may be written. */
export interface Dimension {
  noun: string;
  examples: string;
  factor(unit: string): number | undefined;
}

const PREFIXES = 'kmgtp';
const scale = (prefix: string, base: number): number =>
  base ** (prefix ? PREFIXES.indexOf(prefix.toLowerCase()) + 1 : 0);

/** In bytes. The B must be a capital, since `Mb` would be megabits. */
export const SIZE: Dimension = {
  noun: 'size',
  examples: '1024B, 8kB, 2GB or 1MiB',
  factor(unit) {
    const match = /^(?:(?:([kKMGTP])(i?))?B|bytes?|)$/.exec(unit);
    return match ? scale(match[1] ?? '', match[2] ? 1024 : 1000) : undefined;
  },
};

/** In bits a second. */
export const BANDWIDTH: Dimension = {
  noun: 'bandwidth',
  examples: '500kbps, 2.5Mbps or 1Gbps',
  factor(unit) {
    const match = /^([kKmMgGtT]?)(bps|bit\/s|b\/s|B\/s)$/.exec(unit);
    return match ? scale(match[1], 1000) * (match[2] === 'B/s' ? 8 : 1) : undefined;
  },
};

const SECONDS = new Map(
  Object.entries({ ns: 1e-9, us: 1e-6, µs: 1e-6, ms: 1e-3, s: 1, sec: 1, min: 60, h: 3600, d: 86_400 }),
);

/** In seconds. */
export const DURATION: Dimension = {
  noun: 'time',
  examples: '10ms, 2s, 10min or 1h',
  factor: (unit) => SECONDS.get(unit),
};

/** As a fraction of 1. */
export const SHARE: Dimension = { noun: 'share', examples: '20%', factor: (unit) => (unit === '%' ? 0.01 : undefined) };

/** The amount in the dimension's base unit, or undefined if `value` is no such quantity. Zero needs no unit. */
export function measure(value: unknown, dimension: Dimension): number | undefined {
  if (typeof value !== 'string' && typeof value !== 'number') return undefined;
  const match = /^((?:\d+(?:_\d+)*(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)\s*(\S*)$/i.exec(String(value).trim());
  if (!match) return undefined;
  const amount = Number(match[1].replaceAll('_', ''));
  const factor = amount === 0 && match[2] === '' ? 1 : dimension.factor(match[2]);
  if (factor === undefined || !Number.isFinite(amount * factor)) return undefined;
  // Fifteen digits drop the binary noise of the product, so that 1.1kB is exactly 1100.
  return Number((amount * factor).toPrecision(15));
}

/** As `measure`, but a wrong unit is an error at `place`. */
function parseQuantity(value: unknown, dimension: Dimension, place: string = dimension.noun): number {
  const amount = measure(value, dimension);
  if (amount !== undefined) return amount;
  throw new InputError(place, `${quote(value)} is not a ${dimension.noun}`, `write it like ${dimension.examples}`);
}

export const toBytes = (value: Quantity, place?: string): number => Math.round(parseQuantity(value, SIZE, place));
export const toBitsPerSecond = (value: Quantity, place?: string): number => parseQuantity(value, BANDWIDTH, place);
export const toSeconds = (value: Quantity, place?: string): number => parseQuantity(value, DURATION, place);

function withPrefix(amount: number, unit: string): string {
  const power = amount < 999.5 ? 0 : Math.min(5, Math.floor(Math.log10(amount / 0.9995) / 3));
  return `${Number((amount / 1000 ** power).toPrecision(3))} ${['', 'k', 'M', 'G', 'T', 'P'][power]}${unit}`;
}

export const formatBytes = (bytes: number): string => withPrefix(bytes, 'B');
export const formatBandwidth = (bitsPerSecond: number): string => withPrefix(bitsPerSecond, 'bps');

/** With thousands separated. Written out because `toLocaleString` takes 20 ms to load its tables. */
export const formatCount = (count: number): string => String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ',');

/** As in "1 run" and "2,000 runs". */
export const counted = (count: number, noun: string): string =>
  `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;

/** YAML makes text of a number in quotes, and of `1_000`. This gives such text its number, and leaves anything else. */
export const unquoted = (value: unknown): unknown =>
  typeof value === 'string' && /^-?(\d+(_\d+)*(\.\d+)?|\.\d+)(e[+-]?\d+)?$/i.test(value)
    ? Number(value.replaceAll('_', ''))
    : value;
