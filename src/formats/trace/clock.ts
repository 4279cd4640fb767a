import { quote } from '../../core/errors.js';
import { DURATION, measure } from '../../core/units.js';
import type { TraceConfig } from '../../scenario/trace.js';
import { Byte } from './bytes.js';
import { readDecimal } from './numbers.js';
import { Fault } from './reader.js';
import type { Row } from './row.js';
import type { RowTally } from './tally.js';

export type TimeUnit = NonNullable<TraceConfig['timeUnit']>;

const PER_SECOND: Record<TimeUnit, number> = { s: 1, ms: 1e3, us: 1e6, ns: 1e9 };
const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];

const DATE = /^(?:[a-z]{3}, )?(\d{1,4})([-/. ])(\d\d?|[a-z]{3})\2(\d{1,4})(?:[T:_]|,? +)/i;
const TIME_OF_DAY = /^(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s?([ap]m)? ?(?:Z|UTC|GMT)?(?:([+-])(\d\d):?(\d\d)?)?$/i;
const NUMBER = /^\+?(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?$/i;

/** Whether `text` is written like a time, be it a valid one or not. */
export const looksLikeTime = (text: string): boolean =>
  text.length < 64 && (NUMBER.test(text) || TIME_OF_DAY.test(text.replace(DATE, '')));

/** Reads the times of one trace, in seconds: all numbers, or all dates. Dates without a zone are UTC. */
export class Clock {
  /** Why the last time could not be read. */
  fault = new Fault('');
  private kind: 'number' | 'date' | undefined = undefined;
  private perSecond = 1;
  private readonly markByte: number;
  private dateOrder: TraceConfig['dateOrder'];
  /** The last date in full, and where its seconds stand: the next row mostly differs in those alone. */
  private last = Buffer.alloc(0);
  private secondsStart = 0;
  private secondsEnd = 0;
  private minute = 0;

  constructor(
    private readonly unit: TimeUnit | undefined,
    private readonly mark: string,
    dateOrder: TraceConfig['dateOrder'],
    private readonly tally: RowTally,
  ) {
    this.markByte = mark.charCodeAt(0);
    this.dateOrder = dateOrder;
  }

  /** NaN if the field holds no time. `dateField` is -1 unless the date has a column of its own. */
  read(row: Row, field: number, dateField: number): number {
    if (this.kind === 'number') {
      const value = readDecimal(row.bytes, row.starts[field], row.ends[field], this.markByte);
      if (value >= 0) return value / this.perSecond;
    } else if (dateField < 0) {
      const seconds = this.secondsInLastMinute(row.bytes, row.starts[field], row.ends[field]);
      if (seconds >= 0 && seconds < 60) return this.minute + seconds;
    }
    const text = row.text(field);
    if (text.length >= 64) return this.refuse(text);
    return this.parse(dateField >= 0 && TIME_OF_DAY.test(text) ? `${row.text(dateField)} ${text}` : text);
  }

  private secondsInLastMinute(bytes: Uint8Array, start: number, end: number): number {
    const { last, secondsStart, secondsEnd } = this;
    const tail = end - (last.length - secondsEnd);
    if (secondsStart === 0 || tail < start + secondsStart + 2) return -1;
    for (let i = 0; i < secondsStart; i++) if (bytes[start + i] !== last[i]) return -1;
    for (let at = tail; at < end; at++) if (bytes[at] !== last[secondsEnd + at - tail]) return -1;
    return readDecimal(bytes, start + secondsStart, tail, Byte.Point);
  }

  private parse(text: string): number {
    const kind = text.includes(':') ? 'date' : 'number';
    const time = kind === 'date' ? this.parseDate(text) : this.parseNumber(text);
    if (Number.isNaN(time)) return time;
    this.kind ??= kind;
    if (kind === this.kind) return time;
    this.secondsStart = 0;
    return this.fail(`the time ${quote(text)} is a ${kind}, unlike those before it`, 'write all times in one way');
  }

  private parseNumber(text: string): number {
    const grouped = /^[1-9]\d{0,2}([,.'’\s])\d{3}(?:\1\d{3})*(?:[.,]\d+)?$/.exec(text);
    const plain = grouped && grouped[1] !== this.mark && !NUMBER.test(text) ? text.replaceAll(grouped[1], '') : text;
    if (!NUMBER.test(plain)) return measure(text, DURATION) ?? this.refuse(text);
    if (plain.includes(this.mark === '.' ? ',' : '.')) {
      const problem = `the time ${quote(text)} is ambiguous: its mark may stand for decimals or for thousands`;
      return this.fail(problem, 'write all times with a decimal point and without separators');
    }
    const value = Number(plain.replace(',', '.'));
    if (!(value < 1e20)) return this.refuse(text);
    if (this.kind === undefined) this.chooseUnit(value);
    return value / this.perSecond;
  }

  /** In seconds, a first time of 10^11 would lie three thousand years ahead. */
  private chooseUnit(first: number): void {
    const unit = this.unit ?? (first >= 1e17 ? 'ns' : first >= 1e14 ? 'us' : first >= 1e11 ? 'ms' : 's');
    this.perSecond = PER_SECOND[unit];
    if (!this.unit && unit !== 's') {
      this.tally.remarks.set('unit', `read times as ${unit} since 1970, going by their size; timeUnit overrides this`);
    }
  }

  private parseDate(text: string): number {
    const date = DATE.exec(text);
    const time = TIME_OF_DAY.exec(text.slice(date?.[0].length));
    if (!time) return this.refuse(text);
    const [, hours, minutes, seconds = '', half, sign, zoneHours = 0, zoneMinutes = 0] = time;
    const second = Number(seconds.replace(',', '.'));
    if ((date && +hours > 24) || +minutes > 59 || second >= 61) return this.refuse(text);
    const hour = half ? (+hours % 12) + (half.toLowerCase() === 'pm' ? 12 : 0) : +hours;
    const zone = (sign === '-' ? -1 : 1) * (60 * +zoneHours + +zoneMinutes);
    const minute = (date ? this.parseDay(date, text) : 0) + 60 * (60 * hour + +minutes - zone);
    if (Number.isNaN(minute)) return minute;
    this.minute = minute;
    this.last = Buffer.from(text);
    this.secondsStart = seconds ? (date?.[0].length ?? 0) + hours.length + 4 : 0;
    this.secondsEnd = this.secondsStart + seconds.length;
    return minute + second;
  }

  private parseDay([, first, separator, middle, third]: RegExpExecArray, text: string): number {
    let [year, month, day] = [+third, +middle || MONTHS.indexOf(middle.toLowerCase()) + 1, +first];
    if (first.length === 4) [year, day] = [day, year];
    else if (+middle) {
      this.dateOrder ??= day > 12 || separator === '.' ? 'dmy' : month > 12 ? 'mdy' : undefined;
      if (!this.dateOrder) {
        return this.fail(
          `in ${quote(text)}, either the day or the month may come first`,
          'set dateOrder to dmy or mdy',
        );
      }
      if (this.dateOrder === 'mdy') [month, day] = [day, month];
    }
    const date = new Date(Date.UTC(year < 100 ? year + 2000 : year, month - 1, day));
    return date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? date.getTime() / 1000 : this.refuse(text);
  }

  private refuse(text: string): number {
    return this.fail(`${quote(text)} is not a time`, 'write seconds, like 12.5, or a date, like 2024-05-01T12:00:00Z');
  }

  private fail(problem: string, remedy: string): number {
    this.fault = new Fault(problem, remedy);
    return Number.NaN;
  }
}
