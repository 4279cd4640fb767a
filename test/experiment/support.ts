import { spawn } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import { cliPath } from '../support/cli.js';
import { redisServer } from '../support/environment.js';
import { tempFolder } from '../support/files.js';

/** A scenario that runs in a few milliseconds. */
export const SMALL = {
  engine: 'instant',
  topology: { kind: 'line', routers: 2 },
  cache: { capacity: 10 },
  catalog: { titles: 5, chunks: 10 },
  workload: { kind: 'independent', requests: 500 },
  schemes: ['lce+lru', 'lcd+fifo'],
};

export const trace = (titles) =>
  `time,client,title,chunk\n${[...titles].map((title, i) => `${i},c,${title},0\n`).join('')}`;

/** What must not depend on where or when the runs were done. */
export const essence = ({ runs }) =>
  runs.map(({ label, params, seed, metrics, routers, links }) => ({ label, params, seed, metrics, routers, links }));

/** The source of a replacement policy: FIFO, but for the `hooks` and `keys` given. */
export const policy = (hooks = '', keys = '') => `import { defineReplacement, SlotList } from 'reelcache';
export default defineReplacement({ name: 'mine', ${keys} create(router, params) {
  const order = new SlotList();
  return { onHit() {}, victim: () => order.first, onInsert: (s) => order.push(s), onRemove: (s) => order.remove(s),
    ...{ ${hooks} } };
} });`;

export const savedRuns = (out) =>
  existsSync(join(out, 'runs')) ? readdirSync(join(out, 'runs')).filter((name) => name.endsWith('.json')) : [];

export async function until(condition) {
  for (const deadline = Date.now() + 90_000; !(await condition()); await sleep(10)) {
    if (Date.now() > deadline) throw new Error(`never came true: ${condition}`);
  }
}

/** A process that is killed when the test ends. */
export function launch(program, args, options = {}) {
  const child = spawn(program, args, options);
  const exited = new Promise((resolve) => child.on('close', resolve));
  const kill = (signal = 'SIGKILL') => child.kill(signal) && exited;
  const handle = { stdout: '', stderr: '', exited, hasEnded: false, kill };
  child.on('close', () => {
    handle.hasEnded = true;
  });
  for (const stream of ['stdout', 'stderr']) {
    child[stream].on('data', (text) => {
      handle[stream] += text;
    });
  }
  onTestFinished(() => kill());
  return handle;
}

export const start = (args, options) => launch(process.execPath, [cliPath, ...args], options);

/** A plug-in whose runs with p=2 wait while the file `gate` exists, so that a test can strike in mid-sweep. */
export const gated = (gate) => `import { existsSync, writeFileSync } from 'node:fs';
const gate = ${JSON.stringify(gate)};
function wait() {
  if (existsSync(gate)) writeFileSync(gate + '.reached', '');
  while (existsSync(gate)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
}
${policy('started: params.p === 2 && wait()', "params: { p: { default: 1, about: '' } },")}`;

export const PASSWORD = 'hunter2';
export const urlOf = (port, password = PASSWORD) => `redis://:${password}@127.0.0.1:${port}`;

export async function freePort() {
  const server = createServer();
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** It saves nothing, so a restart empties it. */
export async function startRedis(wanted) {
  const port = wanted ?? (await freePort());
  const args = ['--port', port, '--bind', '127.0.0.1', '--save', '', '--requirepass', PASSWORD];
  const server = launch(redisServer, args.map(String), { cwd: tempFolder() });
  await until(() => /Ready to accept/.test(server.stdout));
  return { port, url: urlOf(port), kill: server.kill };
}
