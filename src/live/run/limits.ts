// What can run on live routers, and how much of it at once.

import { availableParallelism } from 'node:os';
import { type Catalog, ChunkBuffer } from '../../core/chunk.js';
import { InputError } from '../../core/errors.js';
import { total } from '../../core/lists.js';
import { formatCount } from '../../core/units.js';
import { CHUNK_BYTES, MAX_CHUNK_BYTES } from '../../ndn/wire/convention.js';
import { catalogOf, type Setup } from '../../sim/setup/setup.js';
import { nodeNames } from '../testbed/spec.js';
import { checkNetwork } from '../testbed/testbed.js';

/** Runs go side by side only while their links, all of them full, would carry no more than this for each core. */
const PACKETS_PER_CORE_SECOND = 2000;
const MOST_PROCESSES = 24;
/** Titles repeat a catalogue's layouts, so this many chunks show every size in all but the very largest. */
const CHUNKS_CHECKED = 20_000_000;

function largestChunk(catalog: Catalog): number {
  const chunk = new ChunkBuffer();
  let largest = catalog.uniformSize;
  for (let title = 0, left = largest > 0 ? 0 : CHUNKS_CHECKED; title < catalog.titles && left > 0; title++) {
    for (let rendition = 0; rendition < catalog.renditions(title); rendition++) {
      for (let index = catalog.chunks(title, rendition) - 1; index >= 0 && left-- > 0; index--) {
        if (catalog.describe(title, rendition, index, chunk)) largest = Math.max(largest, chunk.size);
      }
    }
  }
  return largest;
}

/** Refuses what cannot run live. Returns how many runs on this setup can go side by side undisturbed. */
export async function checkSetup(setup: Setup, speed: number): Promise<number> {
  const { network, scenario, source } = setup;
  checkNetwork(network);
  if (scenario.viewer.mode === 'constant-rate')
    throw new InputError('viewer.mode', 'constant-rate runs only in the simulator', 'set it to player or download');
  const largest = largestChunk(await catalogOf(setup));
  if (largest > MAX_CHUNK_BYTES) {
    const problem = `a chunk has ${formatCount(largest)} bytes, and an NDN packet carries at most ${formatCount(MAX_CHUNK_BYTES)}`;
    if (source.kind === 'trace') throw new InputError('workload', problem, 'use a trace of smaller chunks');
    throw new InputError('catalog.chunkSize', problem, 'set it to 8kB');
  }
  const links = [...network.links, ...[...network.origins, ...network.edges].map(({ link }) => link)];
  const packets = (speed * total(links, ({ bandwidth }) => bandwidth)) / (8 * CHUNK_BYTES);
  const byLoad = availableParallelism() * (scenario.engine === 'instant' ? 1 : PACKETS_PER_CORE_SECOND / packets);
  return Math.max(1, Math.floor(Math.min(byLoad, MOST_PROCESSES / nodeNames(network).length)));
}
