// Beside libCacheSim's own binary. The two take turns, so that a machine whose speed drifts slows both.
import { SIZES } from './curve.mjs';
import { median, table, timeProcess, timeScenario, writePieces } from './measure.mjs';
import { oracleGeneral, REPLAY_REQUESTS, replayJob } from './peers.mjs';
import { zipfStream } from './yardstick.mjs';

const POLICIES = ['lru', 'sieve', 's3fifo', 'arc'];

export function besideLibCacheSim({ libcachesim, repeats = 5 }) {
  if (!libcachesim) return console.log('\nGive --libcachesim PATH to run beside its binary.');
  const stream = zipfStream(REPLAY_REQUESTS);
  const long = writePieces('zipf.oracleGeneral', oracleGeneral(stream));
  const short = writePieces('half.oracleGeneral', oracleGeneral(stream.subarray(0, REPLAY_REQUESTS / 2)));
  const row = table('Whole processes, medians of turns.', [
    'job',
    'libCacheSim',
    'reelcache',
    'times as fast',
    'range',
  ]);

  function compare(job, path, policies, sizes, turns, cores) {
    const args = [path, 'oracleGeneral', policies.join(), sizes.join(), '--ignore-obj-size', '1'];
    const scenario = { ...replayJob(path), schemes: policies, sweep: { 'cache.capacity': sizes } };
    const pairs = Array.from({ length: turns }, () => [
      timeProcess(libcachesim, args, 1, cores),
      timeScenario(scenario, 1, [], cores),
    ]);
    const ratios = pairs.map(([theirs, ours]) => theirs.seconds / ours.seconds);
    const seconds = [0, 1].map((side) => `${median(pairs.map((pair) => pair[side].seconds)).toFixed(1)} s`);
    const range = `${Math.min(...ratios).toFixed(1)} to ${Math.max(...ratios).toFixed(1)}`;
    row(job, seconds, median(ratios).toFixed(1), range);
    return pairs[0];
  }
  const [theirs, ours] = compare('replay', long, ['lru'], [10_000], repeats);
  if (process.platform === 'linux') compare('replay on one core', long, ['lru'], [10_000], repeats, '0');
  compare('four policies at eight sizes', short, POLICIES, SIZES, 1);
  const missRatios = `${/miss ratio +([\d.]+)/.exec(theirs.stdout)?.[1]} against our ${(1 - ours.runs[0].metrics.hitRatio).toFixed(4)}`;
  console.log(`\nOn replay, libCacheSim's miss ratio is ${missRatios}.`);
}
