import { distinct, groupBy } from '../core/lists.js';
import { checkScheme } from '../experiment/plugins/check.js';
import { alignedTable, printable, warn } from '../report/terminal.js';
import { parseAssignments } from './options.js';

const IF_UNMEANT =
  'make sure that onData and admit can return true: a chunk has only id, title, rendition, index and size, types are not checked, and a trial lasts about a minute';

/** A fault is the same whichever slot or count it shows with, but not on another line of a file. */
const withoutFigures = (message = ''): string => message.replace(/(?<![:\d])\d+/g, '');

export async function checkCommand(scheme: string, flags: { set?: string[] }): Promise<void> {
  const trials = await checkScheme(scheme, await parseAssignments(flags.set));
  const failed = trials.filter(({ verdict }) => verdict === 'failed');
  const faults = [...groupBy(failed, ({ message }) => withoutFigures(message)).values()];
  const rows = [
    ...trials.flatMap(({ name, verdict, message }) =>
      verdict === 'failed' ? [] : [[verdict, verdict === 'skipped' ? `${name}: ${message}` : name]],
    ),
    ...faults.map(([{ name }, ...alike]) => [
      'failed',
      alike.length > 0 ? `${name}, and ${alike.length} more for the same reason` : name,
    ]),
  ];
  console.log(alignedTable(rows, 2));
  for (const [first] of faults) warn(`error: ${first.message}`);
  if (failed.length > 0) process.exitCode = 2;
  for (const warning of distinct(trials.flatMap(({ warnings = [] }) => warnings))) warn(`warning: ${warning}`);
  const passed = trials.filter(({ verdict }) => verdict === 'passed');
  if (passed.length > 0 && passed.every(({ insertions }) => insertions === 0)) {
    warn(
      `warning: ${printable(scheme)} stored nothing in any trial, so these checks say little about it\n  ${IF_UNMEANT}`,
    );
  }
}
