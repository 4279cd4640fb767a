import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { format } from 'node:util';
import { vi } from 'vitest';
import { createProgram, execute } from '../../src/cli/program.js';
import { root } from './environment.js';

export const cliPath = join(root, 'dist', 'cli.cjs');

/** Runs the built command and returns `{ status, stdout, stderr }`. It is for what only a process shows, such as that it ends. */
export const spawnReelcache = (args, options = {}) =>
  spawnSync(process.execPath, [cliPath, ...args], { encoding: 'utf8', maxBuffer: 2 ** 28, ...options });

/** The same in this process, which spares starting Node and warming up the code. */
export async function reelcache(args, { cwd = '.' } = {}) {
  const before = process.cwd();
  const printed = { stdout: '', stderr: '' };
  const spies = Object.entries({ stdout: 'log', stderr: 'error' }).flatMap(([stream, method]) => {
    const write = (text) => {
      printed[stream] += text;
      return true;
    };
    return [
      vi.spyOn(process[stream], 'write').mockImplementation(write),
      vi.spyOn(console, method).mockImplementation((...values) => write(`${format(...values)}\n`)),
    ];
  });
  try {
    process.chdir(cwd);
    await execute(createProgram(), args);
    return { status: process.exitCode ?? 0, ...printed };
  } finally {
    process.exitCode = undefined;
    process.chdir(before);
    for (const spy of spies) spy.mockRestore();
  }
}
