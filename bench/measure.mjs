import { spawnSync } from 'node:child_process';
import { closeSync, mkdtempSync, openSync, rmSync, writeFileSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

let folder;

/** A path for a generated input, which is removed at the end. */
export function scratch(name) {
  if (!folder) {
    folder = mkdtempSync(join(tmpdir(), 'reelcache-bench-'));
    process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
    process.on('SIGINT', () => process.exit(130));
  }
  return join(folder, name);
}

export function writePieces(name, pieces) {
  const file = openSync(scratch(name), 'w');
  for (const piece of pieces) writeSync(file, piece);
  closeSync(file);
  return scratch(name);
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The median wall time of a whole process, with its output and the most memory that it reported. `cores` is a list for taskset. */
export function timeProcess(program, args, repeats, cores) {
  if (cores) return timeProcess('taskset', ['-c', cores, program, ...args], repeats);
  const tries = Array.from({ length: repeats }, () => {
    const start = performance.now();
    const options = {
      stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
      encoding: 'utf8',
      maxBuffer: 2 ** 30,
      cwd: scratch(''),
    };
    const { status, error, output } = spawnSync(program, args, options);
    if (status !== 0) throw new Error(`${program} ${args.join(' ')} failed: ${error?.message ?? output[2]}`);
    return {
      seconds: (performance.now() - start) / 1000,
      stdout: output[1],
      megabytes: (Number(output[3]) * 1024) / 1e6,
    };
  });
  const megabytes = Math.max(...tries.map((one) => one.megabytes));
  return { seconds: median(tries.map((one) => one.seconds)), stdout: tries[0].stdout, megabytes };
}

export const timeCommand = (args, repeats, cores) =>
  timeProcess(
    process.execPath,
    ['--require', here('peak-memory.cjs'), here('../dist/cli.cjs'), ...args],
    repeats,
    cores,
  );

/** Times the ordinary `run --json` on a scenario. Unless that lists schemes, it runs lce+lru. */
export function timeScenario(scenario, repeats = 3, flags = [], cores) {
  writeFileSync(scratch('scenario.json'), JSON.stringify({ schemes: ['lce+lru'], ...scenario }));
  const timing = timeCommand(['run', scratch('scenario.json'), '--json', ...flags], repeats, cores);
  const { runs } = JSON.parse(timing.stdout);
  const requests = runs.reduce((sum, { metrics }) => sum + metrics.requests, 0);
  return { ...timing, runs, requests, rate: requests / timing.seconds };
}

export const millions = (rate) => `${(rate / 1e6).toFixed(2)} M`;
export const cost = ({ seconds, megabytes }) => [
  `${seconds.toFixed(seconds < 1 ? 3 : 2)} s`,
  `${megabytes.toFixed(0)} MB`,
];

/** A Markdown table, a row at a time as each is measured. */
export function table(title, columns) {
  const row = (...cells) => console.log(`| ${cells.flat().join(' | ')} |`);
  console.log(`\n${title}\n`);
  row(columns);
  row(columns.map(() => '---'));
  return row;
}
