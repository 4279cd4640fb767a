// The first stages of the trace reader, for tables that hold something other than requests.
import { didYouMean, InputError, quote } from '../../core/errors.js';
import type { TraceConfig, TracePaths } from '../../scenario/trace.js';
import { TraceFile } from './bytes/file.js';
import { refuseOtherText } from './bytes/other-formats.js';
import { listFiles } from './bytes/paths.js';
import { asText, EncodingCheck, headLines, skipLines } from './bytes/text.js';
import { Clock } from './fields/clock.js';
import {
  bestHeader,
  decimalMark,
  firstSplits,
  isFiller,
  isProse,
  preambleRemarks,
  sampleOf,
  widthFault,
} from './fields/header.js';
import { fieldGiven, fieldsCalled, namesOf, plain, unitOfHeading } from './fields/headings.js';
import { splitJson } from './fields/log-layout.js';
import { TraceNotes } from './notes.js';
import { progressOver } from './progress.js';
import { DelimitedRow } from './records/delimited.js';
import { JsonSplitter, NEW_KEY } from './records/json.js';
import { LineRow } from './records/line.js';
import { LONGEST_ROW, type Row } from './records/row.js';

export interface TableOptions<Column extends string>
  extends Partial<Pick<TraceConfig, 'delimiter' | 'timeUnit' | 'dateOrder' | 'badRows'>> {
  path: TracePaths;
  /** The user's choice of columns: by heading, by number from 1, or false to do without. */
  columns?: Partial<Record<Column, string | number | false>>;
}

/** One row. It is only good until the next is read. */
export interface TableRow<Column extends string> {
  /** The file and line, for an InputError. */
  readonly place: string;
  /** The edge router to which the file is tied, if any. */
  readonly edge: string | undefined;
  /** What the file's numbers have before their decimals. */
  readonly decimalMark: string;
  /** As the file spells it, or undefined if it has no such column. */
  heading(column: Column): string | undefined;
  /** Empty if the file has no such column. */
  text(column: Column): string;
  /** The column `time` in seconds, since 1970 if it holds dates. Throws an InputError if it holds no time. */
  time(): number;
}

type Fields = Record<string, number>;

interface TableShape {
  row: Row;
  headings: string[];
  /** The number of lines before the first row. */
  skip: number;
  decimalMark: string;
}

function fieldsOf(
  headings: string[],
  known: Record<string, string>,
  given: TableOptions<string>['columns'] = {},
): Fields {
  const names = headings.map(namesOf);
  const fields = Object.fromEntries(Object.keys(known).map((column) => [column, fieldGiven(headings, given[column])]));
  for (const [column, words] of Object.entries(known)) {
    if (given[column] !== undefined) continue;
    fields[column] = fieldsCalled(names, words).find((field) => !Object.values(fields).includes(field)) ?? -1;
  }
  return fields;
}

/** JSON lines, or a table whose header is the line that names the most columns. Undefined if there are no rows. */
function shapeOf(
  lines: string[],
  options: TableOptions<string>,
  known: Record<string, string>,
): TableShape | undefined {
  const rows = lines.filter((line) => !isProse(line));
  if (rows.length === 0) return undefined;
  if (rows[0].startsWith('{')) {
    const { headings } = splitJson(rows);
    return { row: new LineRow(new JsonSplitter(headings)), headings, skip: 0, decimalMark: '.' };
  }
  const named = Object.fromEntries(
    Object.entries(options.columns ?? {}).filter(([, given]) => typeof given === 'string'),
  );
  const splits = firstSplits(lines, options.delimiter);
  const header = bestHeader(
    splits,
    lines,
    (fields) => Object.values(fieldsOf(fields, known, named)).filter((field) => field >= 0).length,
  );
  const [widest] = splits
    .filter(({ line }) => lines[line] === rows[0])
    .sort((a, b) => b.fields.length - a.fields.length);
  const { delimiter, line, fields } = header ?? widest;
  // With columns by number, a first line that has a number is a row.
  const isBare = !header && fields.some((field) => /^\d/.test(field));
  const skip = isBare ? line : line + 1;
  const numbers = Object.values(fieldsOf(fields, known, options.columns));
  const mark = decimalMark(sampleOf(lines.slice(skip), delimiter), delimiter, numbers);
  return { row: new DelimitedRow(delimiter), headings: isBare ? [] : fields, skip, decimalMark: mark };
}

function checkFields(
  fields: Fields,
  headings: string[],
  required: string[],
  given: TableOptions<string>['columns'],
  place: string,
) {
  for (const [column, field] of Object.entries(fields)) {
    const wanted = given?.[column];
    if (
      field >= 0 &&
      headings.filter((other) => other && plain(other) === plain(headings[field] ?? '')).length > 1 &&
      !wanted
    ) {
      throw new InputError(
        place,
        `two columns are called ${quote(headings[field])}`,
        `give the number of one as columns.${column}`,
      );
    }
    if (field >= 0 || !(wanted || required.includes(column))) continue;
    const remedy = headings.length > 0 ? didYouMean(String(wanted || column), headings) : 'there is no header';
    throw new InputError(
      place,
      `there is no ${quote(wanted || column)} column`,
      `${remedy} (columns.${column} names it, by heading or number)`,
    );
  }
}

/**
 * Hands over every row of every file, in the order of the files, and returns the notes. `headings` has for each column
 * its known headings, best first, in lower case and without punctuation. An InputError from `onRow` marks a bad row.
 */
export async function readTable<Column extends string>(
  options: TableOptions<Column>,
  headings: Record<Column | 'time', string>,
  required: Column[],
  onRow: (row: TableRow<Column>) => void,
): Promise<string[]> {
  const notes = new TraceNotes();
  const files = listFiles(options.path);
  const progress = progressOver(files);
  for (const [number, { path, edge }] of files.entries()) {
    const file = new TraceFile(path);
    try {
      const text = await asText(await file.open());
      const lines = headLines(text);
      refuseOtherText(lines.slice(0, 100).join('\n'), path);
      const shape = shapeOf(lines, options, headings);
      if (!shape) continue;
      const { row, headings: names, skip } = shape;
      let fields = fieldsOf(names, headings, options.columns);
      checkFields(fields, names, required, options.columns, `${path}:${Math.max(1, skip)}`);
      const encoding = new EncodingCheck(notes);
      encoding.check(text, 1);
      for (const remark of preambleRemarks(lines.slice(0, Math.max(0, skip - 1)))) notes.add(remark);
      skipLines(text, skip);
      row.nextLine += skip;
      const clock = new Clock(
        options.timeUnit ?? unitOfHeading(names[fields.time] ?? ''),
        shape.decimalMark,
        options.dateOrder,
        notes,
      );
      // It only counts beside a time of day.
      const [date = -1] = fieldsCalled(names.map(namesOf), 'date day');
      const view: TableRow<Column> = {
        get place() {
          return `${path}:${row.line}`;
        },
        edge,
        decimalMark: shape.decimalMark,
        heading: (column) => (fields[column] < 0 ? undefined : (names[fields[column]] ?? column)),
        text: (column) => row.text(fields[column]),
        time() {
          const time = clock.read(row, fields.time, date === fields.time ? -1 : date);
          if (Number.isNaN(time)) throw new InputError(this.place, clock.fault.problem, clock.fault.remedy);
          return time;
        },
      };
      const needed = 1 + Math.max(...Object.values(fields));
      const take = (): void => {
        if (row.fault === NEW_KEY) fields = fieldsOf(names, headings, options.columns);
        else if (row instanceof LineRow ? row.fault && isProse(row.record()) : isFiller(row, names)) return;
        const fault =
          row.fault === NEW_KEY ? undefined : (row.fault ?? widthFault(row, needed, names.length || Infinity));
        if (fault) throw new InputError(view.place, fault.problem, fault.remedy);
        onRow(view);
      };
      for (; ; await text.extend()) {
        encoding.check(text, row.nextLine);
        while (row.next(text)) {
          try {
            take();
          } catch (error) {
            if (!(error instanceof InputError) || options.badRows !== 'skip') throw error;
            notes.counts.badRows++;
            notes.details.badRows ??= `the first is on line ${row.line} of ${path}: ${error.problem}`;
          }
        }
        progress(number, file.progress);
        if (text.ended) break;
        if (text.end - text.start > LONGEST_ROW)
          throw new InputError(
            `${path}:${row.nextLine}`,
            'the line is longer than 1 MiB',
            'check that the file is a table',
          );
      }
    } catch (error) {
      if (error instanceof InputError) await file.checkArchive();
      throw error;
    } finally {
      await file.close();
    }
  }
  return notes.list();
}
