import { checkScheme } from '../experiment/conformance.js';
import { alignedTable, printable, warn } from '../report/terminal.js';
import { parseAssignments } from './options.js';

const IF_UNMEANT =
  'see that onData and admit can return true: a chunk has only id, title, rendition, index and size, types are not checked, and a trial lasts about a minute';

export async function checkCommand(scheme: string, flags: { set?: string[] }): Promise<void> {
  const trials = await checkScheme(scheme, await parseAssignments(flags.set));
  const rows = trials.map(({ name, verdict, message }) => [
    verdict,
    verdict === 'skipped' ? `${name}: ${message}` : name,
  ]);
  console.log(alignedTable(rows, 2));
  const faults = new Set(trials.filter(({ verdict }) => verdict === 'failed').map(({ message }) => message));
  for (const fault of faults) warn(`error: ${fault}`);
  if (faults.size > 0) process.exitCode = 2;
  const passed = trials.filter(({ verdict }) => verdict === 'passed');
  if (passed.length > 0 && passed.every(({ insertions }) => insertions === 0)) {
    warn(
      `warning: ${printable(scheme)} stored nothing in any trial, so these checks say little about it\n  ${IF_UNMEANT}`,
    );
  }
}
