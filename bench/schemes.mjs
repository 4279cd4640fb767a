// What each scheme costs beside lce+lru, and what running many at once costs.
import { millions, table, timeScenario } from './measure.mjs';
import { treeJob } from './peers.mjs';

const SCHEMES = [
  'lce+lru',
  'ppcsa',
  'wave',
  'drop-aware',
  'progressive',
  'cdavc',
  'hash+lru',
  'summary+lru',
  'playhead',
  'playhead-pool',
];
const views = (engine, count) => ({ engine, cache: { capacity: 500 }, workload: { views: count, drop: 'power-law' } });

export function schemes({ repeats = 3 }) {
  const jobs = [views('instant', 15_000), treeJob('instant', 8_000_000), views('packet', 4000)];
  const row = table('Requests a second on the default tree, and as a share of the first row.', [
    ...['scheme', 'views, instant', 'independent, instant', 'views, packet'],
  ]);
  const timings = SCHEMES.map((scheme) => jobs.map((job) => timeScenario({ ...job, schemes: [scheme] }, repeats)));
  for (const [i, scheme] of SCHEMES.entries()) {
    row(
      scheme,
      timings[i].map(({ rate }, job) => `${millions(rate)} (${(rate / timings[0][job].rate).toFixed(2)})`),
    );
  }
  if (repeats === 1) return;
  const apart = timings.reduce((sum, [{ seconds }]) => sum + seconds, 0);
  const together = timeScenario({ ...jobs[0], schemes: SCHEMES }, repeats, ['--workers', '1']).seconds;
  console.log(
    `\nThe first column takes ${apart.toFixed(1)} s as separate processes, and ${together.toFixed(1)} s as one with --workers 1.`,
  );
}

export function workers() {
  const sweep = {
    ...views('instant', 10_000),
    replications: 4,
    schemes: ['lce+lru', 'lcd+sieve'],
    sweep: { 'cache.capacity': [200, 1000] },
  };
  const [one, two] = ['1', '2'].map((count) => timeScenario(sweep, 3, ['--workers', count]).seconds);
  console.log(
    `\n16 runs take ${one.toFixed(1)} s on one worker and ${two.toFixed(1)} s on two: ${(one / two).toFixed(2)} ×.`,
  );
}
