import { expect, it } from 'vitest';
import { InputError } from '../../src/core/errors.js';
import { openTrace } from '../../src/formats/trace/open.js';
import { checkScenario } from '../../src/scenario/check.js';
import { traceSchema } from '../../src/scenario/trace.js';
import { audienceOf, openRequests } from '../../src/sim/setup/demand.js';
import { relay } from '../../src/sim/setup/relay.js';
import { prepare } from '../../src/sim/setup/setup.js';
import { fetchingOf } from '../../src/workload/instant-player.js';
import { tempFile } from '../support/files.js';

const rows = (count) =>
  Array.from({ length: count }, (_, i) => `${i},c${i % 5},t${i % 97},${i % 13},${100 + (i % 3)}\n`).join('');

const relayTrace = (config, context) => relay({ config, context });

async function digestOf({ batches }) {
  let [count, digest] = [0, 0];
  for await (const batch of batches) {
    for (const column of ['time', 'edge', 'id', 'title', 'rendition', 'index', 'size']) {
      for (const value of batch[column].subarray(0, batch.length)) digest = (Math.imul(digest, 31) + value) | 0;
    }
    count += batch.length;
  }
  return { count, digest };
}

async function replay(open, text) {
  const config = traceSchema.parse({ kind: 'trace', path: tempFile('a.csv', `time,client,title,chunk,size\n${text}`) });
  const trace = open(config, { edgeNames: ['a', 'b', 'c'], defaultSize: 1 });
  return { ...(await digestOf(trace)), report: trace.report() };
}

it.each([
  { kind: 'independent', requests: 20_000, oneTimers: 0.1 },
  { views: 200, preset: 'lectures' },
])('a second thread generates the same requests for %j', async (workload) => {
  const catalog = { titles: 30, bitrates: ['1Mbps', '3Mbps'], vbr: {} };
  const setup = await prepare(checkScenario({ engine: 'instant', catalog, workload, viewer: { rendition: 'random' } }));
  const { source, scenario } = setup;
  const [audience, fetching] = [audienceOf(setup, source, 7), fetchingOf(scenario.viewer)];
  const relayed = await digestOf(relay({ config: source.config, audience, fetching }));
  expect(relayed.count).toBeGreaterThan(4096);
  expect(relayed).toEqual(await digestOf(openRequests(setup, 7)));
});

it.each([1, 16 * 4096, 450_000])('a second thread hands over %i requests unchanged', async (count) => {
  const relayed = await replay(relayTrace, rows(count));
  expect(relayed.count).toBe(count);
  expect(relayed).toEqual(await replay(openTrace, rows(count)));
});

it('a bad row keeps its place and its class', async () => {
  const error = await replay(relayTrace, `${rows(100_000)}x,c,t,0,1\n`).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.place).toMatch(/a\.csv:100002/);
});
