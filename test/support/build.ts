import { execFile } from 'node:child_process';
import { rmSync } from 'node:fs';
import { promisify } from 'node:util';
import { build } from 'esbuild';

export default async function setUp() {
  rmSync('.compiled', { recursive: true, force: true });
  const [{ stderr }] = await Promise.all([
    // Tests of the command line and of worker threads run what is in dist/, so it must be current.
    promisify(execFile)(process.execPath, ['scripts/build.mjs']),
    // What tests import from src/; see vitest.config.ts.
    build({ entryPoints: ['src/**/*.ts'], outdir: '.compiled', target: 'node20.19' }),
  ]);
  process.stderr.write(stderr);
}
