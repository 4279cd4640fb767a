import { mean, range } from '../../core/lists.js';
import type { Run } from '../../experiment/results.js';
import { loadScheme } from '../../experiment/schemes.js';
import type { Figure } from '../../report/charts/figure.js';
import { cdavc as scheme } from '../../schemes/cdavc.js';
import type { Node } from '../../sim/network/node.js';
import type { Setup } from '../../sim/setup/setup.js';
import { simulate } from '../../sim/simulate.js';
import { alwaysClaim, type Claim, effectClaim, readings } from '../claim.js';
import type { Paper } from '../paper.js';
import { at, curves, reduction, samples } from '../samples.js';

const ADAPTATION = 'viewer.adaptation';
const BANDWIDTH = 'topology.link.bandwidth';
const [BETA, CHUNKS] = [10, 1000];
/** In the order of the scenarios' schemes. */
const LABELS = ['repaired', 'as printed', 'bernoulli'];
const FORMS = LABELS.slice(0, 2);
const DRAW = 'how members draw';

/** After one view: for each chunk, the hops to its nearest copy, or to the origin. */
async function distances(setup: Setup, entry: number, seed: number): Promise<number[]> {
  let routers: Node[] = [];
  const observe = (deployment: { routers: Node[] }): void => {
    routers = deployment.routers.toReversed();
  };
  await simulate(setup, await loadScheme(setup.scenario.schemes[entry], 'schemes'), seed, { observe });
  return range(CHUNKS).map(
    (id) => routers.findIndex(({ forwarder }) => forwarder.store.find(id) >= 0) + 1 || routers.length + 1,
  );
}

/**
 * The shares of runs, and of chunks, that are in a run of at most two hops from end to end. A run begins at a chunk
 * that some router took, so the chunks between runs count only in the second share.
 */
export function compactShares(hops: number[], toOrigin: number): { ofRuns: number; ofChunks: number } {
  let [runs, compact, seen] = [0, 0, 0];
  for (; seen + BETA <= hops.length; seen += hops[seen] === toOrigin ? 1 : BETA) {
    if (hops[seen] === toOrigin) continue;
    const run = hops.slice(seen, seen + BETA);
    runs++;
    if (Math.max(...run) - Math.min(...run) <= 2) compact++;
  }
  return { ofRuns: compact / runs, ofChunks: (compact * BETA) / seen };
}

function playerClaims(runs: Run[]): Claim[] {
  const fewer = (subject: string, player: string, measure: 'switches' | 'roundTripJumps'): Claim[] =>
    readings(
      `the links' speed and ${DRAW}`,
      FORMS.flatMap((form) =>
        ['50Mbps', '20Mbps'].map((speed): [string, Claim] => {
          const gains = reduction(at(at(runs, ADAPTATION, player), BANDWIDTH, speed), form, 'bernoulli', measure);
          return [`${form}, ${speed.replace('M', ' M')}`, effectClaim(subject, 'fewer, by argument only', gains)];
        }),
      ),
    );
  return [
    ...fewer('Throughput player: fewer round-trip jumps than bernoulli', 'throughput', 'roundTripJumps'),
    ...fewer('Throughput player: fewer switches than bernoulli', 'throughput', 'switches'),
    ...fewer('BOLA player: fewer switches than bernoulli', 'bola', 'switches'),
  ];
}

export const cdavc: Paper = {
  name: 'cdavc',
  citation: scheme.source as string,
  scaling: '5 seeds instead of 20 for the adaptive players',
  assumptions: () => [
    "A run's anchor is drawn with ProbCache's probability, for want of the paper that CDAVC takes its own from. Chunks that find no anchor stay at the origin.",
    'As printed, each member of a group draws for itself, which leaves some chunks nowhere. Repaired, exactly one member stores each chunk.',
    'The later viewer is the second, and asks for one chunk at a time.',
    'The paper measures no player: ours has a ladder from 0.5 to 8 Mbps in 2 s segments, on links of 50 or 20 Mbps.',
  ],
  async reproduce(runner) {
    const { runs: line } = await runner.run('cdavc-line');
    const { runs: adaptive } = await runner.run('cdavc-adaptive', runner.isFull ? {} : { replications: 5 });
    const setup = await runner.prepare('cdavc-line', { 'workload.views': 1, warmup: 0 });
    const found: number[][][] = LABELS.map(() => []);
    for (let seed = 1; seed <= setup.scenario.replications; seed++) {
      for (const entry of LABELS.keys()) found[entry].push(await distances(setup, entry, seed));
    }
    const shares = (entry: number, of: 'ofRuns' | 'ofChunks'): number[] =>
      found[entry].map((hops) => compactShares(hops, setup.network.routers.length + 1)[of]);
    const compact = (values: number[]): Claim =>
      alwaysClaim('Successive chunks that a later viewer finds within 2 hops', 'all', values, 1, 'share');
    const jumps = (form: string): Claim =>
      effectClaim(
        'Fewer round-trip jumps than bernoulli',
        'fewer',
        reduction(line, form, 'bernoulli', 'roundTripJumps'),
      );

    const rows = LABELS.map((label, entry) => [
      label,
      ...(['ofRuns', 'ofChunks'] as const).map((of) => `${(100 * mean(shares(entry, of))).toFixed(1)}%`),
      mean(samples(line, label, 'roundTripJumps')).toFixed(1),
    ]);
    const points = LABELS.flatMap((series, entry) =>
      found[entry][0].slice(0, 60).map((y, index) => ({ series, x: index + 1, y })),
    );
    const switches = ({ metrics }: Run): number => (metrics.switches ?? 0) / (metrics.views ?? 1);
    const figures: Figure[] = [
      {
        title: 'Where a later viewer finds successive chunks',
        kind: 'panels',
        xLabel: 'Chunk',
        yLabel: 'Hops',
        points,
      },
      ...['throughput', 'bola'].map(
        (player): Figure => ({
          ...{
            title: `Switches of rendition, ${player} player`,
            kind: 'bar',
            xLabel: 'Links',
            yLabel: 'Switches per view',
          },
          points: curves(at(adaptive, ADAPTATION, player), BANDWIDTH, switches),
        }),
      ),
    ];
    return {
      claims: [
        ...readings(`${DRAW}, and whether chunks with no anchor count`, [
          ['repaired, share of runs', compact(shares(0, 'ofRuns'))],
          ['repaired, share of all chunks', compact(shares(0, 'ofChunks'))],
          ['as printed, share of runs', compact(shares(1, 'ofRuns'))],
        ]),
        ...readings(
          DRAW,
          FORMS.map((form) => [form, jumps(form)]),
        ),
        effectClaim(
          'Repaired: fewer jumps with runs of 20 than of 10',
          'fewer',
          reduction(line, 'beta 20', 'repaired', 'roundTripJumps'),
        ),
        ...playerClaims(adaptive),
      ],
      tables: [
        {
          heading: 'What the later viewer finds',
          columns: ['scheme', 'runs within 2 hops', 'chunks in such runs', 'jumps in 1,000 chunks'],
          rows,
        },
      ],
      figures,
    };
  },
};
