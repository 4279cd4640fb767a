// Numbers as files have them, and as spreadsheets write them in different countries.
import { InputError, quote } from '../core/errors.js';

/** A finite number of 0 or more, also if it was written as text; otherwise undefined. */
export function amount(value: unknown): number | undefined {
  const number = typeof value === 'string' && /^\s*[\d.][\d.e+-]*\s*$/i.test(value) ? Number(value) : value;
  return typeof number === 'number' && Number.isFinite(number) && number >= 0 ? number : undefined;
}

type Mark = '.' | ',';

/** A cell's leading number without the spaces that group its digits, and what follows it. */
function split(cell: string): [digits: string, unit: string] {
  const [number] = /^\d{1,3}([\s']\d{3})+(?!\d)[\d.,]*|^[\d.,]*/.exec(cell) as RegExpExecArray;
  return [number.replace(/[\s']/g, ''), cell.slice(number.length)];
}

/** As 1,234 is: the mark may part thousands or decimals. */
const isAmbiguous = (digits: string): boolean => /^[1-9]\d{0,2}[.,]\d{3}$/.test(digits);

/** The decimal mark that `digits` prove their writer to use. */
function decimalMark(digits: string): Mark | undefined {
  const marks = digits.match(/[.,]/g) as Mark[] | null;
  if (!marks || isAmbiguous(digits)) return undefined;
  if (marks.length > 1 && marks[0] === marks.at(-1)) return marks[0] === '.' ? ',' : '.';
  return marks.at(-1);
}

/**
 * Gives a function that rewrites a cell with a decimal point and no grouping. `cells` are all those of the file,
 * and `comma` is what one means where they do not show it.
 */
export function decimalReader(
  cells: string[],
  comma: 'decimal' | 'unknown' = 'unknown',
): (cell: string, place: string) => string {
  const proven = new Set(cells.slice(0, 100_000).map((cell) => decimalMark(split(cell)[0])));
  proven.delete(undefined);
  const [fileMark] = proven.size === 1 ? proven : [];
  const commaMark = comma === 'decimal' ? ',' : undefined;
  return (cell, place) => {
    const [digits, unit] = split(cell);
    const mark = decimalMark(digits) ?? fileMark ?? (digits.includes(',') ? commaMark : '.');
    if (!mark) {
      const remedy = `write ${digits.replace(',', '')} or ${digits.replace(',', '.')}`;
      throw new InputError(place, `the comma in ${quote(cell)} could mark thousands or decimals`, remedy);
    }
    const ungrouped = digits.replace(mark === '.' ? /,(?=\d{3}(\D|$))/g : /\.(?=\d{3}(\D|$))/g, '');
    return ungrouped.replace(mark, '.') + unit;
  };
}
