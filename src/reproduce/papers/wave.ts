import type { Run } from '../../experiment/results.js';
import type { Figure } from '../../report/charts/figure.js';
import { wave as scheme } from '../../schemes/wave.js';
import { type Claim, effectClaim, readings, valueClaim } from '../claim.js';
import { type Paper, runEach } from '../paper.js';
import { bars, lead, lowest, type Measure, reduction, samples } from '../samples.js';

const ON_PATH = ['AllCache', 'ProbCache', 'UniCache'];
const UNREAD = { wave: 0.428, others: 0.87 };

const PANELS: [title: string, yLabel: string, measure: Measure, references?: Figure['references']][] = [
  ['Hops to the content', 'Mean hops', 'meanHops'],
  ['Traffic between domains', 'Traffic (TB)', (run) => run.metrics.interDomainBytes / 1e12],
  ['Hit ratio', 'Hit ratio (%)', (run) => 100 * run.metrics.hitRatio],
  [
    'Chunks evicted unread',
    'Share of evictions (%)',
    (run) => 100 * run.metrics.evictedUnreadShare,
    [
      { y: 100 * UNREAD.wave, label: 'slides: WAVE' },
      { y: 100 * UNREAD.others, label: 'others' },
    ],
  ],
];

function claims(runs: Run[]): Claim[] {
  const below = (rivals: string[], measure: Measure): number[] =>
    reduction(runs, 'wave', lowest(runs, rivals, measure), measure);
  const misses: Measure = (run) => 1 - run.metrics.hitRatio;
  const less = (what: string, claimed: string, measure: Measure): Claim =>
    effectClaim(`${what} than the best on-path rival`, claimed, below(ON_PATH, measure));
  const moreHits = (subject: string, claimed: string, label: string, rival: string): Claim =>
    effectClaim(subject, claimed, lead(runs, label, rival, 'hitRatio'), { unit: 'points' });
  const hopsAgainst = (server: string): Claim =>
    effectClaim('Fewer hops than the CDN', 'fewest of all', below([server], 'meanHops'));
  const unread = (label: string): number[] => samples(runs, label, 'evictedUnreadShare');
  const worstButAllCache = lowest(runs, ['wave', 'ProbCache', 'UniCache'], 'hitRatio');
  return [
    ...readings('where the CDN server is', [
      ['server one link from its router', hopsAgainst('CDN')],
      ['server in its router', hopsAgainst('CDN in router')],
    ]),
    less('Fewer hops', 'fewest of all', 'meanHops'),
    effectClaim('Faster retrieval than client-server', 'faster', below(['Client-server'], 'meanLatencyMs')),
    effectClaim('Less traffic than client-server', 'less', below(['Client-server'], 'trafficBytes')),
    less('Less inter-domain traffic', 'least but for the CDN', 'interDomainBytes'),
    effectClaim(
      'The CDN has less inter-domain traffic than WAVE',
      'less',
      reduction(runs, 'CDN', 'wave', 'interDomainBytes'),
    ),
    moreHits("Hit ratio above the best on-path rival's", 'higher', 'wave', lowest(runs, ON_PATH, misses)),
    moreHits("The next lowest hit ratio is above AllCache's", 'AllCache lowest', worstButAllCache, 'AllCache'),
    less('Fewer replacements', 'fewer', 'evictions'),
    valueClaim("WAVE's chunks evicted unread", 'less than half (42.8%)', unread('wave'), {
      most: 0.5,
      paperValue: UNREAD.wave,
    }),
    ...ON_PATH.map((label) =>
      valueClaim(`${label}'s chunks evicted unread`, 'over 87%', unread(label), { least: UNREAD.others }),
    ),
  ];
}

export const wave: Paper = {
  name: 'wave',
  citation: scheme.source as string,
  scaling:
    '20,000 downloads instead of 100,000, which leaves windows less time to grow, and 3 graphs instead of 6 against the CDN',
  assumptions: () => [
    "The authors' slides are our only source. They give no number of downloads, pace or warm-up: about eight downloads overlap, and the stores start empty.",
    'Each seed has a graph of its own. Titles are spread over an origin at each stub router, and viewers over the stub routers.',
    'The base is 2, and the rival that the slides call ProbCache stores with probability 0.1. Their footnote that WAVE does as well with LFU is not tested.',
    'The CDN has one server in each stub domain, at the router nearest to its viewers, and these share all the storage.',
  ],
  async reproduce(runner) {
    const { schemes } = (await runner.prepare('wave')).scenario;
    // Only the comparison with the CDN is close, so only it gets more graphs.
    const closest = schemes.filter((entry) => typeof entry === 'string' || entry.label === 'CDN');
    const runs = await runEach(runner, 'wave', runner.isFull ? 6 : 3, (seed) => ({
      'topology.seed': seed,
      schemes: seed <= 3 ? schemes : closest,
      ...(!runner.isFull && { 'workload.views': 20_000 }),
    }));
    const shared = runs.filter(({ seed }) => seed <= 3);
    const figures = PANELS.map(
      ([title, yLabel, measure, references]): Figure => ({
        title,
        kind: 'bar',
        xLabel: 'Scheme',
        yLabel,
        references,
        points: bars(shared, measure),
      }),
    );
    return { claims: claims(runs), tables: [], figures };
  },
};
