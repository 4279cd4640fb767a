import { mean, range } from '../../core/lists.js';
import { Random } from '../../core/random.js';
import type { Keys } from '../../experiment/load.js';
import type { Run } from '../../experiment/results.js';
import type { Figure } from '../../report/charts/figure.js';
import { ppcsa as scheme } from '../../schemes/ppcsa.js';
import { type Claim, effectClaim, readings } from '../claim.js';
import { type Paper, type PaperRunner, runEach, type Table } from '../paper.js';
import { at, curves, labelsOf, lead, lowest, type Measure, point, reduction, samples } from '../samples.js';

const CAPACITY = 'cache.capacity';
const PRODUCERS = 25;

/** The savings that the paper reports against each rival, in transport energy and in idle energy. */
const RIVALS = [
  { label: 'lce+lru', name: 'LRU', words: 'over 15%', traffic: { over: 0.15 }, finish: 0.34 },
  { label: 'lce+fifo', name: 'FIFO', words: 'over 15%', traffic: { over: 0.15 }, finish: 0.34 },
  { label: 'lce+lfu', name: 'LFU', words: 'nearly 30%', traffic: { about: 0.3 }, finish: 0.6 },
];
const LABELS = RIVALS.map(({ label }) => label);

/** Other choices of what the paper leaves open. They are tried on the tree. */
const VARIANTS: [folder: string, reading: string, keys: Keys][] = [
  ['capped', 'timeout capped at 1 s', { 'viewer.maxTimeout': '1s', schemes: ['ppcsa', 'lce+lru'] }],
  ['fast-links', 'links of 10 Mbps', { 'topology.link.bandwidth': '10Mbps' }],
  ['more-viewers', 'arrivals twice as often', { 'workload.rate': 1, schemes: ['ppcsa', 'lce+lru'] }],
];

type Setting = [reading: string, runs: Run[]];

/** By how much more the finish is brought forward with the smallest stores than with the largest. */
function gainFromShrinking(runs: Run[]): number[] {
  const [small, large] = [100, 1000].map((size) =>
    reduction(at(runs, CAPACITY, size), 'ppcsa', 'lce+lru', 'finishSeconds'),
  );
  return small.map((gain, seed) => gain - large[seed]);
}

/** The paper's "average cache hit ratio" may be an average over requests, or over routers. */
function hitRatioClaims(where: string, runs: Run[]): Claim[] {
  const claim = (ratio: (run: Run) => number): Claim => {
    const gains = lead(
      runs,
      'ppcsa',
      lowest(runs, LABELS, (run) => -ratio(run)),
      ratio,
    );
    return effectClaim(`${where}: hit ratio above the best rival's`, 'highest', gains, { unit: 'points' });
  };
  const ofRouters = ({ routers }: Run): number =>
    mean(routers.filter(({ interests }) => interests > 0).map(({ hitRatio }) => hitRatio));
  return readings('what the hit ratio is averaged over', [
    ['over requests', claim(({ metrics }) => metrics.hitRatio)],
    ['over routers', claim(ofRouters)],
  ]);
}

function claims(where: string, settings: Setting[]): Claim[] {
  const inEach = (rivals: string[], claim: (runs: Run[]) => Claim): Claim[] =>
    readings(
      "the consumer's timeout and the congestion",
      settings
        .filter(([, runs]) => rivals.every((rival) => labelsOf(runs).includes(rival)))
        .map(([reading, runs]) => [reading, claim(runs)]),
    );
  const belowAll = (what: string, claimed: string, measure: Measure): Claim[] =>
    inEach(LABELS, (runs) =>
      effectClaim(`${where}: ${what}`, claimed, reduction(runs, 'ppcsa', lowest(runs, LABELS, measure), measure)),
    );
  return [
    ...RIVALS.flatMap(({ label, name, words, traffic }) =>
      inEach([label], (runs) =>
        effectClaim(
          `${where}: less traffic than ${name}`,
          words,
          reduction(runs, 'ppcsa', label, 'transportJoules'),
          traffic,
        ),
      ),
    ),
    ...RIVALS.flatMap(({ label, name, finish }) =>
      inEach([label], (runs) =>
        effectClaim(
          `${where}: earlier finish than ${name}`,
          `${100 * finish}%`,
          reduction(runs, 'ppcsa', label, 'idleJoules'),
          { about: finish },
        ),
      ),
    ),
    ...hitRatioClaims(where, settings[0][1]),
    ...belowAll('fewer hops than the best rival', 'fewest', 'meanHops'),
    ...belowAll('less energy than the best rival', 'least', 'energyJoules'),
    ...inEach(['lce+lru'], (runs) =>
      effectClaim(
        `${where}: finish gains more on LRU with stores of 100 than of 1,000`,
        'more',
        gainFromShrinking(runs),
        { unit: 'points' },
      ),
    ),
  ];
}

/** The paper finds its gains larger on the larger network. */
function scalingClaims(tree: Run[], hybrid: Run[], where: string): Claim[] {
  const measures = [
    ['Traffic', 'trafficBytes'],
    ['Finish', 'finishSeconds'],
  ] as const;
  return measures.map(([name, measure]) => {
    const [small, large] = [tree, hybrid].map((runs) => reduction(runs, 'ppcsa', 'lce+lru', measure));
    const more = large.slice(0, small.length).map((gain, seed) => gain - small[seed]);
    return effectClaim(`${name} gains more on LRU on ${where} than on the tree`, 'more', more, { unit: 'points' });
  });
}

function figures(runs: Run[], where: string): Figure[] {
  const panels: [string, Measure][] = [
    ['Finish time (s)', 'finishSeconds'],
    ['Hops, there and back', (run) => 2 * run.metrics.meanHops],
    ['Hit ratio (%)', (run) => 100 * run.metrics.hitRatio],
    ['Traffic (GB)', (run) => run.metrics.trafficBytes / 1e9],
  ];
  return panels.map(([yLabel, measure]) => ({
    title: `${where}: ${yLabel.replace(/ \(.*/, '').toLowerCase()}`,
    ...{ kind: 'line', xLabel: 'Store size (chunks)', yLabel, points: curves(runs, CAPACITY, measure) },
  }));
}

/** The paper's Figure 6, with its own values beside ours. */
function energyFigures(networks: Setting[]): Figure[] {
  const terms = [
    ['Transport', 'transportJoules'],
    ['Idle', 'idleJoules'],
  ] as const;
  return terms.map(([term, measure]) => ({
    ...{ title: `${term} energy saved by PPCSA`, kind: 'bar', xLabel: 'Against', yLabel: 'Saving (%)' },
    points: RIVALS.flatMap(({ label, name, traffic, finish }) => [
      ...networks.map(([where, runs]) =>
        point(
          where,
          name,
          reduction(runs, 'ppcsa', label, measure).map((share) => 100 * share),
        ),
      ),
      { series: 'the paper', x: name, y: 100 * (term === 'Idle' ? finish : (traffic.over ?? traffic.about)) },
    ]),
  }));
}

function energyTable(networks: Setting[]): Table {
  const terms = ['transportJoules', 'storageJoules', 'idleJoules', 'energyJoules'] as const;
  const rows = networks.flatMap(([where, runs]) =>
    labelsOf(runs).map((label) => [where, label, ...terms.map((term) => mean(samples(runs, label, term)).toFixed(0))]),
  );
  const heading = 'Energy in joules, with example coefficients';
  return { heading, columns: ['network', 'scheme', 'transport', 'storage', 'idle', 'total'], rows };
}

/** Each seed has its producers at other leaves and, unless the user gives GÉANT, another core. */
async function runHybrid(runner: PaperRunner, seeds: number, keys: Keys): Promise<Run[]> {
  const core = runner.topology && { 'topology.core': { kind: 'file', path: runner.topology } };
  const { network } = await runner.prepare('ppcsa-geant', { ...core, 'topology.origins': 'auto' });
  return runEach(runner, 'ppcsa-geant', seeds, (seed) => {
    const random = new Random(seed, 'producers');
    const origins = range(PRODUCERS).map(() => network.edges[random.below(network.edges.length)].name);
    return { ...keys, ...(core || { 'topology.core.seed': seed }), 'topology.origins': origins };
  });
}

export const ppcsa: Paper = {
  name: 'ppcsa',
  citation: scheme.source as string,
  scaling: 'stores of 100 and 1,000 only, and 3 seeds instead of 4 or 8',
  assumptions: ({ topology }) => [
    "The paper gives no links or rates, so they are those of ndnSIM's examples: 1 Mbps, 10 ms, queues of 20, chunks of 1,024 bytes and 100 Interests a second. A viewer arrives every two seconds.",
    "Consumers time out as ndnSIM's do, after up to 200 s. Producers and consumers are at the leaves. Other timeouts, links and arrival rates are tried on the tree only.",
    'Requests are counted over 1 s. Savings are averaged over the store sizes. The paper states them once, and we test them on each network.',
    'The energy coefficients are an example, since the paper gives none. The savings in transport and idle energy equal those in traffic and finish time, whatever the coefficients.',
    topology
      ? 'GÉANT is the file given, with an access tree on every router. Each seed has its producers at other leaves.'
      : 'The hybrid has a random core of 40 routers and 61 links, another for each seed. Give GÉANT with --topology FILE.',
  ],
  async reproduce(runner) {
    const sizes = runner.isFull ? {} : { sweep: { [CAPACITY]: [100, 1000] } };
    const seeds = (full: number): number => (runner.isFull ? full : 3);
    const { runs: tree } = await runner.run('ppcsa-tree', { ...sizes, replications: seeds(8) });
    const hybrid = await runHybrid(runner, seeds(4), sizes);
    const settings: Setting[] = [["ndnSIM's defaults", tree]];
    for (const [folder, reading, keys] of VARIANTS) {
      settings.push([
        reading,
        (await runner.run('ppcsa-tree', { ...sizes, replications: seeds(4), ...keys }, folder)).runs,
      ]);
    }
    const networks: Setting[] = [
      ['Tree', tree],
      [runner.topology ? 'GÉANT' : 'Hybrid', hybrid],
    ];
    return {
      claims: [
        ...claims('Tree', settings),
        ...claims(networks[1][0], [networks[1]]),
        ...scalingClaims(tree, hybrid, runner.topology ? 'GÉANT' : 'the hybrid'),
      ],
      tables: [energyTable(networks)],
      figures: [...energyFigures(networks), ...networks.flatMap(([where, runs]) => figures(runs, where))],
    };
  },
};
