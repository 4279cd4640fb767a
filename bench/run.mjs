// npm run bench -- [part]... [--libcachesim PATH] [--topology FILE] [--repeats N]
import { cpus } from 'node:os';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { curve } from './curve.mjs';
import { files } from './files.mjs';
import { gateway } from './gateway.mjs';
import { besideLibCacheSim } from './libcachesim.mjs';
import { benchLive } from './live.mjs';
import { logs } from './logs.mjs';
import { peers } from './peers.mjs';
import { progressive } from './progressive.mjs';
import { proxy } from './proxy.mjs';
import { failures, scale } from './scale.mjs';
import { schemes, workers } from './schemes.mjs';
import { viewers } from './viewers.mjs';

const live = async () => console.log(await benchLive());
const PARTS = {
  peers,
  libcachesim: besideLibCacheSim,
  curve,
  logs,
  viewers,
  schemes,
  progressive,
  workers,
  files,
  scale,
  failures,
  live,
  gateway,
  proxy,
};

const options = { libcachesim: { type: 'string' }, topology: { type: 'string' }, repeats: { type: 'string' } };
const { values, positionals: words } = parseArgs({ options, allowPositionals: true });
// The binary's path is taken without its flag too.
values.libcachesim ??= words.find((word) => word.includes('/'));
if (values.repeats) values.repeats = Number(values.repeats);
const positionals = words.filter((word) => !word.includes('/'));
const chosen = positionals.includes('all')
  ? Object.keys(PARTS)
  : positionals.length > 0
    ? positionals
    : ['peers', 'libcachesim'];
const unknown = chosen.find((part) => !Object.hasOwn(PARTS, part));
if (unknown) {
  console.error(
    `unknown part "${unknown}": choose from ${Object.keys(PARTS).join(', ')} and all, and give a binary with --libcachesim PATH`,
  );
  process.exit(2);
}

console.log(`Node ${process.version} on ${cpus().length} × ${cpus()[0].model}`);
for (const part of chosen)
  await PARTS[part]({ ...values, libcachesim: values.libcachesim && resolve(values.libcachesim) });
