import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import LongFirst from './test/support/sequencer.js';

export default defineConfig({
  // Node loads the source itself, compiled file by file. Vitest's loader turns each use of an import into a getter's
  // call, which makes the simulator several times slower.
  resolve: { alias: [{ find: /^(\.\.\/)+src\//, replacement: fileURLToPath(new URL('.compiled/', import.meta.url)) }] },
  test: {
    server: { deps: { external: [/\/\.compiled\//] } },
    include: ['test/**/*.test.ts'],
    reporters: process.env.REELCACHE_NO_SKIPS ? ['default', './test/support/no-skips.ts'] : ['default'],
    globalSetup: 'test/support/build.ts',
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Files share no state, and a fresh process for each would cost more than most of them take.
    isolate: false,
    // One more than there are cores, since tests of routers and of the queue spend much of their time waiting.
    maxWorkers: Math.min(availableParallelism() + 1, 6),
    sequence: { sequencer: LongFirst },
    setupFiles: 'test/support/inlining.ts',
    // Extra certificates slow every start of Node, and only npm needs them.
    env: { NODE_EXTRA_CA_CERTS: '', NPM_CA_CERTS: process.env.NODE_EXTRA_CA_CERTS ?? '' },
  },
});
