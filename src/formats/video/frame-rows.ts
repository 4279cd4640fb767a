// The rows of frame traces, apart from their reader because every file that is inspected is tested against them.

/** Which column holds what, after the frame's number. */
export interface Dialect {
  name: string;
  type: number;
  size: number;
  time: number;
}

const EVALVID: Dialect = { name: 'EvalVid', type: 1, size: 2, time: 4 };
const ASU: Dialect = { name: 'ASU', type: 2, size: 3, time: 1 };
/** The library's first traces, of MPEG-4 and H.263. */
export const EARLY_ASU: Dialect = { name: 'ASU', type: 1, size: 3, time: 2 };

/** EvalVid marks with H a key frame that carries headers. */
export const FRAME_TYPE = /^(IDR|[IPBHS]|PB|SI|SP)$/i;

/** The cells of a row, however a spreadsheet saved it, with decimal points for decimal commas. */
export function splitCells(line: string): string[] {
  const text = line.trim();
  if (/^[\s,;|"]*$/.test(text)) return [];
  // In a row of tabs a space is part of a value, so that 12 038 is not read as 12.
  const blank = text.split(/\t+/, 4).length === 4 ? /\t\s*/ : /\s+/;
  const delimiter = /[;|]/.exec(text)?.[0] ?? (/^"?\d+(\.0)?"? *,(?!0\s)/.test(text) ? ',' : blank);
  const pieces = delimiter === ',' ? text.replace(/"(\d+),(\d+)"/g, '$1.$2').split(',') : text.split(delimiter);
  const cells = pieces.map((cell) => cell.replaceAll('"', '').trim().replace(',', '.'));
  while (cells.at(-1) === '') cells.pop();
  return cells;
}

/** Whether a row is data rather than a title, header or comment. */
export function isData(cells: string[]): boolean {
  return cells.length >= 4 && /^\d+(\.0)?$/.test(cells[0]) && (/^\d/.test(cells[3]) || dialectOf(cells) !== undefined);
}

export function dialectOf(cells: string[]): Dialect | undefined {
  if (FRAME_TYPE.test(cells[1])) return cells.length > 4 ? EVALVID : EARLY_ASU;
  return FRAME_TYPE.test(cells[2]) ? ASU : undefined;
}

/** A request trace can have a client or title called B, but not a first row of I and frames numbered once each. */
export function isFrameTrace(head: string): boolean {
  const lines = head.split('\n', 200).map(splitCells);
  const start = lines.findIndex(isData);
  if (start > 0 && /^#.*\bFPS:/im.test(head)) return true;
  const dialect = start < 0 ? undefined : dialectOf(lines[start]);
  if (!dialect || !/^(IDR|I|H)$/i.test(lines[start][dialect.type])) return false;
  if (lines.slice(0, start).some((cells) => /\bclient\b.*\b(title|chunk)\b/i.test(cells.join()))) return false;
  const rows = lines.filter(isData).slice(0, 20);
  const frames = rows.filter((cells) => FRAME_TYPE.test(cells[dialect.type]) && /^[\d.]/.test(cells[dialect.time]));
  return new Set(frames.map((cells) => cells[0])).size >= 0.75 * rows.length;
}
