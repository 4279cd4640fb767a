import { expect, it } from 'vitest';
import { JobRunner } from '../../src/experiment/execution/job.js';
import { runsThatFit } from '../../src/experiment/execution/memory.js';
import { loadScenario } from '../../src/experiment/load.js';
import { plan } from '../../src/experiment/plan.js';
import { checkScenario } from '../../src/scenario/check.js';
import { footprint } from '../../src/sim/setup/footprint.js';
import { prepare } from '../../src/sim/setup/setup.js';
import { reelcache } from '../support/cli.js';
import { line, simulateOne } from '../support/simulate.js';

const estimate = async (scenario) => footprint(await prepare(checkScenario(scenario)), []);

it('counts a roomy store only for the chunks that will come to it', async () => {
  const scenario = {
    ...{ engine: 'instant', topology: line(2), cache: { capacity: '100%' } },
    ...{ catalog: { titles: 1e6, chunks: 10 }, workload: { views: 20_000, zipf: 1.1 } },
  };
  const { routers } = await simulateOne(scenario);
  const bytesPerChunk = (await estimate(scenario)).stores / (routers[0].storedChunks + routers[1].storedChunks);
  expect(bytesPerChunk / 90).toBeCloseTo(1, 1);
});

it("counts belady's look ahead at whichever point of a sweep it comes", async () => {
  const scenario = { engine: 'instant', topology: line(1), workload: { requests: 1000 } };
  for (const schemes of [
    [['belady'], ['lru']],
    [['lru'], ['belady']],
  ]) {
    const { settings } = await plan(await loadScenario({ ...scenario, sweep: { schemes } }), new JobRunner(), false);
    expect([...settings.values()].map(({ footprint }) => footprint.lookAhead)).toEqual([10_000]);
  }
});

it('runs fewer at once than would overfill the machine', async () => {
  const needs = { network: 1e8, stores: 2.9e9, viewers: 0, lookAhead: 0 };
  expect(await runsThatFit(needs, 7e9)).toBe(2);
  await expect(runsThatFit(needs, 2e9)).rejects.toThrow(/cache.capacity: .*3 GB of memory.*has 2 GB/);
});

it.each([
  ['cache.capacity', ['topology.routers=1000', 'cache.capacity=100%', 'catalog.titles=2000000', 'workload.views=1e9']],
  ['workload.rate', ['workload.views=1e10', 'workload.rate=1e9']],
])('refuses at once, with the estimate, a scenario too large in its %s', async (key, keys) => {
  const { status, stderr } = await reelcache(['run', ...keys.flatMap((assignment) => ['--set', assignment])]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(new RegExp(`${key}: .*estimated [\\d.]+ [GTP]B`))]);
});
