// The table that `size` prints.

import { distinct } from '../../core/lists.js';
import { counted, formatCount } from '../../core/units.js';
import { formatMetric, type MetricKey } from '../../experiment/metrics.js';
import { pointText } from '../../experiment/results.js';
import type { Probe, Size, Sizing } from '../../experiment/sizing/search.js';
import { ONE_REPLAY, ofReplay, replaysTrace, SAME_REQUESTS } from '../../experiment/trace-intervals.js';
import { alignedTable, printable } from '../terminal.js';
import { estimateText } from './results.js';
import { wrapped } from './wrapped.js';

const MOST_DECIMALS = 12;
const COUNT_PREFETCHES: MetricKey[] = [
  'originLoad',
  'originBytes',
  'trafficBytes',
  'interDomainBytes',
  'peakBandwidth',
];

/** Bytes keep four digits, and `round` goes the way in which the figure stays true. It can be put in a scenario. */
function capacityText({ unit }: Size, capacity: number, round: (amount: number) => number): string {
  if (unit === 'chunks') return counted(capacity, 'chunk');
  const step = 10 ** Math.max(0, String(capacity).length - 4);
  const bytes = round(capacity / step) * step;
  const power = Math.min(4, Math.floor((String(bytes).length - 1) / 3));
  return `${bytes / 1000 ** power} ${['', 'k', 'M', 'G', 'T'][power]}B`;
}

/** As `formatMetric`, but with the further digits that it takes to tell `value` from `other`, if they differ. */
function formatApart(key: MetricKey, value: number, other: number): string {
  const text = formatMetric(key, value);
  if (value === other || text !== formatMetric(key, other)) return text;
  const [, written = '', unit] = /^([\d.,]+)(.*)/.exec(text) ?? [];
  const rounded = Number(written.replaceAll(',', ''));
  if (rounded === 0) return text;
  // The text is in percent, or has a prefix: some power of ten.
  const scale = 10 ** Math.round(Math.log10(rounded / value));
  const digits = (amount: number, decimals: number): string => (amount * scale).toFixed(decimals);
  let decimals = written.split('.')[1]?.length ?? 0;
  while (decimals < MOST_DECIMALS && digits(value, decimals) === digits(other, decimals)) decimals++;
  return digits(value, decimals) + unit;
}

const COLD_START =
  'Stores start empty, so the first request for a chunk misses at any capacity. To leave more of the start out, add --set warmup=… with a share like 30%, a time or a number of requests.';

function warmupText({ warmup }: Sizing['scenario'], sizes: Size[]): string {
  if (sizes.some(({ point }) => 'warmup' in point)) return 'The warm-up that each row names is left out.';
  if (Number.parseFloat(String(warmup)) === 0) return 'No warm-up: every request counts, from empty stores on.';
  return `A warm-up of ${warmup}${/^[\d_]+$/.test(String(warmup)) ? ' requests' : ''} is left out.`;
}

/** `sizing` has at least one size. */
export function sizesTable({ scenario, target, sizes }: Sizing): string {
  const { metric, relation, bound } = target;
  const isReplay = ({ point }: Size): boolean => replaysTrace(scenario, point);
  const isEach = sizes[0].key === 'capacity';
  const showsLoad = metric !== 'originLoad' && sizes.some(({ capacity }) => capacity !== null);
  const hasTotals = isEach && sizes.some(({ routers }) => routers > 1);
  const counts = distinct(sizes.map(({ routers }) => routers));
  const nameOf = ({ label, point }: Size): string => [label, pointText(point)].filter(Boolean).join(', ');
  const cells = (size: Size, probe: Probe | undefined, otherwise: string): string[] => {
    if (!probe) return [otherwise, '-'];
    return [
      capacityText(size, probe.capacity, probe.meets ? Math.ceil : Math.floor),
      estimateText(metric, isReplay(size) ? ofReplay(probe) : probe, (key, value) => formatApart(key, value, bound)),
    ];
  };
  const rows = sizes.map((size) => {
    const { probes, capacity, routers, total } = size;
    const enough = probes.find((probe) => probe.meets);
    const short = probes.findLast((probe) => probe.capacity < (capacity ?? Infinity));
    const row = [
      nameOf(size) + (size.monotonic ? '' : ' ~'),
      ...cells(size, enough, 'out of reach'),
      ...cells(size, short, '-'),
    ];
    if (counts.length > 1) row.push(formatCount(routers));
    if (hasTotals) row.push(total === null ? '-' : capacityText(size, total, Math.ceil));
    if (showsLoad) row.push(enough ? formatMetric('originLoad', enough.originLoad) : '-');
    return row;
  });

  const notes = [
    `Too little is the nearest capacity that missed the target. Each capacity is followed by its ${metric}.`,
    warmupText(scenario, sizes),
  ];
  const prefetching = sizes.filter(({ probes }) => probes.find(({ meets }) => meets)?.prefetches);
  if (prefetching.length > 0 && !COUNT_PREFETCHES.includes(metric)) {
    const names = distinct(prefetching.map(({ label }) => label)).join(', ');
    notes.unshift(
      `${metric} leaves out the prefetches of ${names}, and the origin load counts them. To size by all that the origin sends, give a target like "originLoad<30%".`,
    );
  }
  if (sizes.some(({ capacity }) => capacity === null)) {
    notes.push(`Out of reach: not even with room for the whole catalogue in every store. ${COLD_START}`);
  }
  if (sizes.some(({ monotonic }) => !monotonic)) {
    notes.push('~ This scheme sometimes did worse with more room, so a smaller capacity may also be enough.');
  }
  const { samples } = sizes[0].probes[0];
  if (samples > 1) {
    notes.push(`Judged by the mean of ${samples} replications, shown ± its 95% interval.`);
    if (sizes.some(isReplay)) notes.push(SAME_REQUESTS);
  } else if (sizes.every(isReplay)) notes.push(ONE_REPLAY);
  else notes.push('One replication, so no intervals: add --set replications=10 to judge by a mean.');

  const scope = isEach ? 'of each router' : 'of the whole network';
  const network = counts.length > 1 ? '' : `, in a network of ${counted(counts[0], 'router')}`;
  const title = `The smallest capacity ${scope} with ${metric} ${relation} ${formatMetric(metric, bound)}${network}`;
  const headings = ['scheme', 'enough', metric, 'too little', metric];
  if (counts.length > 1) headings.push('routers');
  if (hasTotals) headings.push('enough, in all');
  if (showsLoad) headings.push('origin load');
  const footer = notes.map((note) => wrapped(note, '')).join('\n');
  return `${printable(title)}\n\n${alignedTable([headings, ...rows])}\n\n${footer}\n`;
}
