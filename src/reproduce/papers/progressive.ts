import { mean, range, sum } from '../../core/lists.js';
import type { Keys } from '../../experiment/load.js';
import type { Run } from '../../experiment/results.js';
import { rangeProblem } from '../../optimum/problem.js';
import { type Optimum, solve } from '../../optimum/solve.js';
import type { Figure } from '../../report/charts/figure.js';
import { progressive as scheme } from '../../schemes/progressive/index.js';
import { alwaysClaim, type Claim, effectClaim, readings, valueClaim } from '../claim.js';
import type { Findings, Paper, PaperRunner, Table } from '../paper.js';
import { at, bars, labelsOf, lowest, type Measure, point, reduction, samples } from '../samples.js';

const RIVALS = ['probcache+lru', 'mpc+lru', 'lce+lru', 'lce+lfu'];
/** Every run lasts at least this many periods. The paper's total stands still from the eleventh. */
const PERIODS = 14;
const SETTLED = 11;
/** How many times as fast as the wall clock the live testbed runs. */
const LIVE_SPEED = 5;
/** "Near the optimum" is taken as within this share of it. */
const NEAR = 0.05;

/** The paper's Table 4: stalls, and seconds stalled, for each view. */
const TESTBED = [
  { label: 'progressive', name: 'progressive', stalls: 1.39, seconds: 4.06 },
  { label: 'lce+lru', name: 'LRU', stalls: 1.69, seconds: 4.72 },
  { label: 'lce+lfu', name: 'LFU', stalls: 2.31, seconds: 5.94 },
  { label: 'probcache+lru', name: 'ProbCache', stalls: 2.42, seconds: 4.25 },
];

/** One network under one popularity. */
interface Setting {
  where: string;
  runs: Run[];
  optimum: Optimum;
  /** What the links to the clients need, which no cache relieves and `requiredBandwidth` leaves out. */
  clients: number;
}

const series = (run: Run): number[] =>
  (run.requiredBandwidth ?? []).slice(0, PERIODS).map(({ bandwidth }) => bandwidth);
const last = (run: Run): number => series(run).at(-1) as number;
const steps = (run: Run): number[] =>
  series(run)
    .slice(1)
    .map((value, i) => value / series(run)[i] - 1);
const rises = (run: Run): number => steps(run).filter((step) => step > 1e-9).length;
const lateChange = (run: Run): number =>
  sum(
    steps(run)
      .slice(SETTLED - 1)
      .map(Math.abs),
  );

async function settingOf(
  runner: PaperRunner,
  where: string,
  runs: Run[],
  scenario: string,
  keys: Keys,
): Promise<Setting> {
  const setup = await runner.prepare(scenario, keys);
  const problem = await rangeProblem(setup);
  // It stops at a gap and not at a time, so that a busy machine gives the same figures.
  const optimum = await solve(problem, runner.isFull ? 600 : 60, runner.isFull ? 0.005 : 0.02);
  const perEdge = sum(problem.videos.map(({ viewers, bandwidth }) => 8 * viewers * bandwidth[0]));
  return { where, runs, optimum, clients: perEdge * setup.network.edges.length };
}

const eitherTotal = ({ clients }: Setting, claim: (added: number) => Claim): Claim[] =>
  readings("whether the total has the clients' links", [
    ["with the clients' links", claim(clients)],
    ['without them', claim(0)],
  ]);

function comparisons(setting: Setting): Claim[] {
  const { where, runs, optimum } = setting;
  const rival = lowest(
    runs,
    RIVALS.filter((label) => labelsOf(runs).includes(label)),
    last,
  );
  const end = mean(samples(runs, 'progressive', last));
  return [
    effectClaim(
      `${where}: peak bandwidth below the best rival's`,
      'lowest',
      reduction(runs, 'progressive', rival, last),
    ),
    ...eitherTotal(setting, (added) => {
      const excess = (value: number, least: number): number => (value + added) / (least + added) - 1;
      const values = samples(runs, 'progressive', (run) => excess(last(run), optimum.best));
      // The true optimum is somewhere between the best ranges found and the bound.
      const doubt = excess(end, optimum.bound) - excess(end, optimum.best);
      return valueClaim(`${where}: peak bandwidth above the optimum`, 'near it', values, {
        most: NEAR,
        paperValue: 0,
        doubt,
      });
    }),
  ];
}

function treeClaims(settings: Setting[]): Claim[] {
  const [first] = settings;
  const eitherForm = (claim: (values: number[]) => Claim, measure: Measure): Claim[] => {
    const of = (label: string): Claim => claim(settings.flatMap(({ runs }) => samples(runs, label, measure)));
    return readings('whether a router may give up a range', [
      ['never, as published', of('progressive')],
      ['at first, our default', of('our default')],
    ]);
  };
  const order = (subject: string, popularity: string, label: string, rivals: string[]): Claim => {
    const gains = settings
      .filter(({ where }) => where.endsWith(popularity))
      .map(({ runs }) => reduction(runs, label, lowest(runs, rivals, last), last));
    return effectClaim(
      subject,
      'lower',
      gains[0].map((_, seed) => mean(gains.map((ofTree) => ofTree[seed]))),
    );
  };
  return [
    ...eitherTotal(first, (added) => {
      const falls = samples(first.runs, 'progressive', (run) => 1 - (last(run) + added) / (series(run)[0] + added));
      return effectClaim(`${first.where}: fall in peak bandwidth`, '69%', falls, { about: 1 - 153.64 / 487.99 });
    }),
    ...eitherForm(
      (values) => alwaysClaim('Trees: periods in which the total rises', 'none', values, 0, 'number'),
      rises,
    ),
    ...eitherForm(
      (values) =>
        valueClaim('Trees: change of the total after 11 periods', 'converges', values, { most: 0.01, paperValue: 0 }),
      lateChange,
    ),
    ...settings.flatMap(comparisons),
    order('Zipf: LFU below LRU and ProbCache', 'Zipf', 'lce+lfu', ['lce+lru', 'probcache+lru']),
    order('Uniform: ProbCache below LRU', 'uniform', 'probcache+lru', ['lce+lru']),
  ];
}

function overTime({ where, runs, optimum }: Setting): Figure {
  const points = range(series(runs[0]).length).flatMap((period) =>
    labelsOf(runs).map((label) =>
      point(
        label,
        600 * (period + 1),
        samples(runs, label, (run) => series(run)[period] / 1e6),
      ),
    ),
  );
  return {
    ...{ title: where, kind: 'line', xLabel: 'Time (s)', yLabel: 'Total required peak bandwidth (Mbps)', points },
    references: [{ y: optimum.bound / 1e6, label: optimum.isCutOff ? 'lower bound (solver cut off)' : 'lower bound' }],
  };
}

function optimumTable(settings: Setting[]): Table {
  const forms = ['progressive', 'our default', 'marginal gain'];
  const rows = settings.map(({ where, runs, optimum: { uncached, best, bound, gap, isCutOff } }) => [
    where,
    ...[uncached, ...forms.map((label) => mean(samples(runs, label, last))), best, bound].map((bits) =>
      (bits / 1e6).toFixed(1),
    ),
    `${(100 * gap).toFixed(1)}%${isCutOff ? ', cut off' : ''}`,
  ]);
  return {
    heading: "Total required peak bandwidth in Mbps, without the clients' links, against the optimum from HiGHS",
    columns: ['tree', 'uncached', 'published', 'default', 'marginal', 'best found', 'bound', 'gap'],
    rows,
  };
}

async function trees(runner: PaperRunner): Promise<Findings> {
  const scale = runner.isFull ? {} : { 'catalog.chunkSize': '56kB', 'cache.capacity': 100 };
  const settings: Setting[] = [];
  for (const [tree, routers] of [
    ['asymmetric', 23],
    ['symmetric', 25],
  ]) {
    const scenario = `progressive-${tree}`;
    const { runs } = await runner.run(scenario, scale);
    for (const zipf of [1.1, 0]) {
      const where = `${routers} routers, ${zipf ? 'Zipf' : 'uniform'}`;
      settings.push(
        await settingOf(runner, where, at(runs, 'workload.zipf', zipf), scenario, {
          ...scale,
          'workload.zipf': zipf,
        }),
      );
    }
  }
  return { claims: treeClaims(settings), tables: [optimumTable(settings)], figures: settings.map(overTime) };
}

async function testbed(runner: PaperRunner): Promise<Findings> {
  const scenario = 'progressive-testbed';
  // Periods a fifth as long keep the wait for real routers to minutes.
  const brief = {
    replications: 3,
    'workload.views': 40,
    warmup: '400s',
    'progressive.period': '120s',
    requiredBandwidth: '120s',
  };
  const { runs } = await (runner.isLive
    ? runner.runLive(scenario, brief, LIVE_SPEED)
    : runner.run(scenario, runner.isFull ? {} : { replications: 5, 'workload.views': 400 }));
  const where = runner.isLive ? 'Live testbed' : 'Testbed';
  const [own, ...rivals] = TESTBED;
  const measures = [
    ['stalls', 'stallsPerView', 'fewer stalls'],
    ['seconds', 'stallSecondsPerView', 'less time stalled'],
  ] as const;
  const claims = measures.flatMap(([figure, measure, words]) =>
    rivals.map((rival) => {
      const about = 1 - own[figure] / rival[figure];
      const gains = reduction(runs, own.label, rival.label, measure);
      return effectClaim(`${where}: ${words} than ${rival.name}`, `${Math.round(100 * about)}%`, gains, { about });
    }),
  );
  const rows = TESTBED.map(({ label, stalls, seconds }) => {
    const ours = (measure: Measure): number => mean(samples(runs, label, measure));
    return [
      label,
      ...[ours('stallsPerView'), stalls, ours('stallSecondsPerView'), seconds].map((value) => value.toFixed(2)),
    ];
  });
  const points = [
    ...bars(runs, 'stallsPerView').map((bar) => ({ ...bar, series: 'ours' })),
    ...TESTBED.map(({ label, stalls }) => ({ series: 'the paper', x: label, y: stalls })),
  ];
  return {
    claims: [...comparisons(await settingOf(runner, where, runs, scenario, {})), ...claims],
    tables: [
      {
        heading: `${where}, for each view`,
        columns: ['scheme', 'stalls', 'in the paper', 'seconds stalled', 'in the paper'],
        rows,
      },
    ],
    figures: [{ title: `${where}: stalls`, kind: 'bar', xLabel: 'Scheme', yLabel: 'Stalls per view', points }],
  };
}

export const progressive: Paper = {
  name: 'progressive',
  citation: scheme.source as string,
  scaling:
    'on the trees, chunks of 56 kB and stores of 100 (the same bytes); on the testbed, 5 shorter seeds instead of 12',
  assumptions: ({ isLive }) => [
    'Claims are tested on the scheme as published, in which a router never gives up a range that the router above continues.',
    "The videos are generated, and last 50 s like the one in the paper's Table 1.",
    "The trees have the paper's counts of routers and clients, in shapes of our own. Each client watches all the time, on average.",
    'We take "near the optimum" as within 5%, and "converges" as a change of under 1%. Where the paper ranks LRU below itself, we read LFU.',
    'The testbed is a line of three routers on which two viewers watch at a time, on average, measured once plans have settled.',
    isLive
      ? `Only the testbed is run, on live routers: 40 views, 3 seeds and a period of 120 s, at ${LIVE_SPEED} times the pace of the clock.`
      : 'The testbed is simulated; --live runs it on real routers.',
  ],
  async reproduce(runner) {
    const parts = runner.isLive ? [await testbed(runner)] : [await trees(runner), await testbed(runner)];
    return {
      claims: parts.flatMap(({ claims }) => claims),
      tables: parts.flatMap(({ tables }) => tables),
      figures: parts.flatMap(({ figures }) => figures),
    };
  },
};
