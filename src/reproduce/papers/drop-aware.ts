import { POWER_LAW, reach } from '../../core/leaving.js';
import { distinct, mean, range, sum } from '../../core/lists.js';
import type { Run } from '../../experiment/results.js';
import type { Figure } from '../../report/charts/figure.js';
import { dropAware as scheme } from '../../schemes/drop-aware/index.js';
import { type Claim, effectClaim, valueClaim } from '../claim.js';
import type { Paper, Table } from '../paper.js';
import { at, curves, reduction, samples } from '../samples.js';

const ZIPF = 'workload.zipf';
const [TITLES, ROUTERS] = [6900, 5];
const EXPONENTS = [0.8, 1, 1.2];

type Size = [chunks: number, capacity: number];
const WHOLE: Size = [690, 200_000];
const SMALL: Size = [30, 8696];
const keysOf = ([chunks, capacity]: Size) => ({ 'catalog.chunks': chunks, 'cache.capacity': capacity });

/** Origin share and mean hops once each router holds its band, by sorting every chunk's weight. */
export function steadyState(
  label: string,
  zipf: number,
  chunks: number,
  capacity: number,
): { originShare: number; meanHops: number } {
  const reaches = range(chunks).map((index) => reach(POWER_LAW, index / chunks));
  const weights = new Float64Array(TITLES * chunks);
  for (let title = 0; title < TITLES; title++) {
    const popularity = (title + 1) ** -zipf;
    for (let index = 0; index < chunks; index++) weights[title * chunks + index] = popularity * reaches[index];
  }
  if (label === 'drop-aware') weights.sort().reverse();
  const from = (rank: number): number => sum(weights.subarray(rank));
  // A request crosses one link for each router that lacks its chunk, and one to the first.
  const beyond = range(ROUTERS + 1).map((level) => from(level * capacity));
  return { originShare: beyond[ROUTERS] / beyond[0], meanHops: sum(beyond) / beyond[0] };
}

/** On a line, no fixed placement has fewer hops than the heaviest chunks nearest, which is the closed form. */
function optimalityClaim(runs: Run[]): Claim {
  const least = new Map(EXPONENTS.map((zipf) => [zipf, steadyState('drop-aware', zipf, ...SMALL).meanHops]));
  const excess = (run: Run): number => run.metrics.meanHops / (least.get(run.point[ZIPF] as number) as number) - 1;
  return valueClaim('Hops above the best fixed placement', 'optimal on a line', samples(runs, 'drop-aware', excess), {
    most: 0.01,
    paperValue: 0,
  });
}

function closedFormTable(runs: Run[], size: Size): Table {
  const rows = distinct(runs.map(({ point }) => point[ZIPF] as number)).flatMap((zipf) =>
    ['title-rank', 'drop-aware'].map((label) => {
      const exact = steadyState(label, zipf, ...size);
      const cells = (['originShare', 'meanHops'] as const).flatMap((key) => [
        mean(samples(at(runs, ZIPF, zipf), label, key)),
        exact[key],
      ]);
      return [String(zipf), label, ...cells.map((value) => value.toFixed(4))];
    }),
  );
  const heading = `Against the steady state in closed form, with titles of ${size[0]} chunks`;
  return { heading, columns: ['Zipf', 'scheme', 'origin share', 'closed form', 'mean hops', 'closed form'], rows };
}

export const dropAware: Paper = {
  name: 'drop-aware',
  citation: scheme.source as string,
  scaling: "3 seeds instead of 5, and no run at the size of the paper's Table 1",
  assumptions: () => [
    "The paper's constants disagree: a quarter of the viewers leave early, as it says, which makes v 0.147 and not 0.063.",
    'An oracle gives routers the popularity, and the stores fill on demand during the warm-up.',
    "The paper plots its gains without stating them, so only their direction is tested, at three exponents of Zipf's law.",
    "The seeds have titles of 30 chunks, and stores smaller in proportion. One run of each rule at the paper's size, in the full run, shows that this changes little.",
  ],
  async reproduce(runner) {
    const { runs } = await runner.run('drop-aware', { ...keysOf(SMALL), replications: runner.isFull ? 5 : 3 });
    const whole = runner.isFull
      ? await runner.run('drop-aware', { ...keysOf(WHOLE), replications: 1, sweep: { [ZIPF]: [1] } }, 'whole')
      : undefined;
    const claims = EXPONENTS.flatMap((zipf) => {
      const gain = (key: 'originShare' | 'meanHops'): number[] =>
        reduction(at(runs, ZIPF, zipf), 'drop-aware', 'title-rank', key);
      return [
        effectClaim(`Zipf ${zipf}: fewer origin requests than title-rank`, 'fewer', gain('originShare')),
        effectClaim(`Zipf ${zipf}: fewer hops than title-rank`, 'fewer', gain('meanHops')),
      ];
    });
    const figure = (title: string, key: 'originShare' | 'meanHops'): Figure => {
      return { title, kind: 'line', xLabel: 'Zipf exponent', yLabel: title, points: curves(runs, ZIPF, key) };
    };
    return {
      claims: [...claims, optimalityClaim(runs)],
      tables: [closedFormTable(runs, SMALL), ...(whole ? [closedFormTable(whole.runs, WHOLE)] : [])],
      figures: [figure('Mean hops', 'meanHops'), figure('Origin share', 'originShare')],
    };
  },
};
