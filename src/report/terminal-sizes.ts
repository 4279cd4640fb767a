// The table that `size` prints.

import { formatMetric } from '../experiment/metrics.js';
import { pointText } from '../experiment/results.js';
import type { Probe, Size, Sizing } from '../experiment/sizing.js';
import { alignedTable, printable } from './terminal.js';
import { estimateText } from './terminal-results.js';
import { counted } from './text.js';

/** Exact, so that it can be put in a scenario. */
function capacityText({ unit }: Size, capacity: number): string {
  if (unit === 'chunks') return counted(capacity, 'chunk');
  const power = Math.min(4, Math.floor((String(capacity).length - 1) / 3));
  return `${capacity / 1000 ** power} ${['', 'k', 'M', 'G', 'T'][power]}B`;
}

/** `sizing` has at least one size. */
export function sizesTable({ target, sizes }: Sizing): string {
  const { metric, relation, bound } = target;
  const nameOf = ({ label, point }: Size): string => [label, pointText(point)].filter(Boolean).join(', ');
  const cells = (size: Size, probe: Probe | undefined, otherwise: string): string[] =>
    probe ? [capacityText(size, probe.capacity), estimateText(metric, probe)] : [otherwise, '-'];
  const rows = sizes.map((size) => {
    const { probes, capacity } = size;
    const enough = probes.find((probe) => probe.meets);
    const short = probes.findLast((probe) => probe.capacity < (capacity ?? Infinity));
    const mark = size.monotonic ? '' : ' ~';
    return [nameOf(size) + mark, ...cells(size, enough, 'out of reach'), ...cells(size, short, '-')];
  });

  const notes = [];
  if (sizes.some(({ capacity }) => capacity === null)) {
    notes.push('Out of reach: not even with room for the whole catalogue in every store.');
  }
  if (sizes.some(({ monotonic }) => !monotonic)) {
    notes.push('~ A larger capacity did worse somewhere, so one that was not tried may be smaller and do too.');
  }
  const { samples } = sizes[0].probes[0];
  notes.push(
    samples === 1
      ? 'One replication, so no intervals: add --set replications=10 to judge by a mean.'
      : `Judged by the mean of ${samples} replications, shown ± its 95% interval.`,
  );
  const scope = sizes[0].key === 'total' ? 'of the whole network' : 'of each router';
  const title = printable(`The smallest capacity ${scope} with ${metric} ${relation} ${formatMetric(metric, bound)}`);
  const table = alignedTable([['scheme', 'enough', metric, 'too little', metric], ...rows]);
  return `${title}\n\n${table}\n\n${notes.join('\n')}\n`;
}
