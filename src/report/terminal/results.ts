// What `run` prints: a table for one setting, and one compact table with a summary for a sweep.

import { distinct, range, sum } from '../../core/lists.js';
import { counted, formatBytes } from '../../core/units.js';
import { formatMetric, METRICS, type MetricKey } from '../../experiment/metrics.js';
import { pointText, type Results } from '../../experiment/results.js';
import { type Estimate, type Group, isSignificant, type PointSummary } from '../../experiment/statistics.js';
import { ONE_REPLAY, ofReplay, replaysTrace, SAME_REQUESTS } from '../../experiment/trace-intervals.js';
import { caveats, recordedSentence, warnings } from '../analysis/caveats.js';
import { counterRows } from '../analysis/counters.js';
import { direction, isOffline, meanOf, rank, winners } from '../analysis/ranking.js';
import { RECORDED, recorded } from '../analysis/recorded.js';
import { isInformative, type Study, studyOf } from '../analysis/study.js';
import { plainText } from '../analysis/sweep-axis.js';
import { TIER_COLUMNS, TIER_NOTE, tiersOf, tierText, tierValues } from '../analysis/tiers.js';
import { ownStandings, verdict } from '../analysis/verdict.js';
import { inSentence } from '../text.js';
import { alignedTable, printable, terminalWidth, widthOf } from './layout.js';
import { wrapped } from './wrapped.js';

export interface TableOptions {
  /** The metric that decides which scheme is best. */
  rankBy?: MetricKey;
  /** Whether to print the tables of every setting and every tier. */
  details?: boolean;
}

const HEADINGS: Partial<Record<MetricKey, string>> = {
  hitRatio: 'hit ratio',
  byteHitRatio: 'byte hits',
  originLoad: 'origin load',
  originBytes: 'origin bytes',
  failed: 'failed',
  expiredMisses: 'expired',
  meanHops: 'hops',
  meanLatencyMs: 'latency',
  trafficBytes: 'traffic',
  messageBytes: 'messages',
  meanStartupMs: 'start-up',
  stallsPerView: 'stalls/view',
  stallSecondsPerView: 'stalled/view',
  meanBitrate: 'bitrate',
  requiredBandwidth: 'required',
  energyJoules: 'energy',
};
/** Left out, in this order, if a table then takes fewer pieces to fit the terminal. */
const DISPENSABLE: MetricKey[] = ['trafficBytes', 'originBytes', 'stallSecondsPerView', 'meanHops'];

const heading = (key: MetricKey): string => HEADINGS[key] ?? inSentence(METRICS[key].name);
const fitted = (rows: string[][], textColumns = 1): string => alignedTable(rows, textColumns, terminalWidth());
const sentences = (texts: string[]): string => texts.map((text) => wrapped(printable(text))).join('\n');
const hasPairs = ({ differences }: Group): boolean => differences.hitRatio?.margin !== undefined;

/** Such as `stores of 100 chunks`, if all are alike. */
function storesText({ runs: [{ routers }] }: Group): string {
  const [{ capacity, capacityUnit }] = routers;
  if (routers.some((router) => router.capacity !== capacity || router.capacityUnit !== capacityUnit)) return '';
  return `stores of ${capacityUnit === 'bytes' ? formatBytes(capacity) : counted(capacity, 'chunk')}`;
}

export function estimateText(key: MetricKey, value: Estimate | undefined, format = formatMetric): string {
  if (!value) return '-';
  const mean = format(key, value.mean);
  if (value.margin === undefined) return mean;
  const margin = formatMetric(key, value.margin);
  const unitOf = (text: string): string => text.replace(/^[-\d.,]+/, '');
  // The unit is written once where both have the same.
  return `${unitOf(mean) === unitOf(margin) ? mean.slice(0, mean.length - unitOf(mean).length) : mean} ±${margin}`;
}

function differenceText(key: MetricKey, value: Estimate | undefined): string {
  if (!value) return '-';
  const text = estimateText(key, value);
  const signed = (value.mean > 0 ? '+' : '') + (METRICS[key].unit === 'share' ? text.replace('%', '') : text);
  return `${signed} ${isSignificant(value) ? '*' : ' '}`;
}

/** A scheme's mean or difference, without an interval that a trace does not support. */
function shown({ results }: Study, group: Group, of: 'metrics' | 'differences', key: MetricKey): Estimate | undefined {
  const value = group[of][key];
  return value && replaysTrace(results.scenario, group.point) ? ofReplay(value) : value;
}

const meanText = (study: Study, group: Group, key: MetricKey): string =>
  estimateText(key, shown(study, group, 'metrics', key));

/** The metrics to print beside columns of text that take `taken` of the width. */
function columnsFor(study: Study, taken: number, keepsAll: boolean): MetricKey[] {
  const { groups, rankBy } = study;
  const main = (Object.keys(HEADINGS) as MetricKey[]).filter((key) => isInformative(key, groups));
  const all = distinct([rankBy, ...main]);
  const widths = new Map(
    all.map((key) => {
      const texts = groups.flatMap((group) => [
        meanText(study, group, key),
        hasPairs(group) ? differenceText(key, shown(study, group, 'differences', key)) : '',
      ]);
      return [key, 2 + texts.reduce((most, text) => Math.max(most, text.length), heading(key).length)];
    }),
  );
  const choices = range(keepsAll ? 1 : DISPENSABLE.length + 1).map((dropped) =>
    all.filter((key) => key === rankBy || !DISPENSABLE.slice(0, dropped).includes(key)),
  );
  const pieces = (keys: MetricKey[]): number =>
    Math.ceil(sum(keys.map((key) => widths.get(key) ?? 0)) / Math.max(1, terminalWidth() - taken));
  return choices.reduce((best, keys) => (pieces(keys) < pieces(best) ? keys : best));
}

function tierTables(groups: Group[]): string[] {
  return tiersOf(groups).map((tier) => {
    const headings = TIER_COLUMNS.map(({ name }) => name.toLowerCase());
    const rows = groups.map((group) => [group.label, ...tierValues(group, tier).map((value, i) => tierText(i, value))]);
    return `${tier.name}, ${tier.size}\n${fitted([['scheme', ...headings], ...rows])}`;
  });
}

function recordedRows(groups: Group[], columns: MetricKey[]): string[][] {
  const cells = columns.map((key) => {
    const value = recorded(groups, key);
    return value === undefined ? '' : formatMetric(key, value);
  });
  return cells.some(Boolean) ? [[RECORDED, ...cells]] : [];
}

function settingTables(study: Study, { point, groups }: PointSummary, columns: MetricKey[]): string[] {
  const table = (
    corner: string,
    rows: Group[],
    cell: (group: Group, key: MetricKey) => string,
    ...more: string[][]
  ): string =>
    fitted([
      [corner, ...columns.map(heading)],
      ...rows.map((group) => [group.label, ...columns.map((key) => cell(group, key))]),
      ...more,
    ]);
  const facts = [
    pointText(point),
    counted(Math.round(meanOf(groups[0], 'requests')), 'request'),
    counted(groups[0].runs[0].routers.length, 'router'),
    storesText(groups[0]),
  ];
  const tables = [
    sentences([facts.filter(Boolean).join(', ')]),
    table('scheme', groups, (group, key) => meanText(study, group, key), ...recordedRows(groups, columns)),
  ];
  const paired = groups.filter(hasPairs);
  const difference = (group: Group, key: MetricKey) => differenceText(key, shown(study, group, 'differences', key));
  if (paired.length > 0) tables.push(table(`vs ${study.results.baseline}`, paired, difference));
  const counters = counterRows(groups).map(({ label, name, text }) => [label, name, text]);
  if (counters.length > 0) tables.push(fitted([['scheme', 'counter', 'total'], ...counters], 2));
  return tables;
}

/** A row for each setting. The columns are the schemes, or the metrics if there is one scheme. */
function sweepTable(study: Study): string[] {
  const { points, groups, swept, rankBy, nameOf } = study;
  const keys = [...swept.keys()];
  const setting = ({ point }: PointSummary): string[] => keys.map((key) => plainText(point[key]));
  const labels = distinct(groups.map(({ label }) => label));
  if (labels.length === 1) {
    const columns = columnsFor(study, widthOf(keys.join('  ')), false);
    const rows = points.map((at) => [...setting(at), ...columns.map((key) => meanText(study, at.groups[0], key))]);
    return [sentences(labels), fitted([[...keys, ...columns.map(heading)], ...rows], keys.length)];
  }

  const beside = rankBy === 'originLoad' ? 'hitRatio' : 'originLoad';
  const cells = points.map(({ groups: own }) => {
    const best = winners(own, rankBy);
    const mark = rank(own, rankBy)?.significance === 'not significant' ? '?' : '*';
    return labels.map((label) => {
      const group = own.find((each) => each.label === label);
      if (!group?.metrics[rankBy]) return ['-', ''];
      const value = formatMetric(rankBy, meanOf(group, rankBy));
      return [(best.includes(group) ? mark : '') + value, `(${(100 * meanOf(group, beside)).toFixed(1)}%)`];
    });
  });
  const lastWords = keys.map((key) => key.slice(key.lastIndexOf('.') + 1));
  const short = distinct(lastWords).length === keys.length ? lastWords : keys;
  const onOneLine = points.map((at, i) => [...setting(at), ...cells[i].map((cell) => cell.join(' ').trim())]);
  const onTwoLines = points.flatMap((at, i) => [
    [...setting(at), ...cells[i].map(([value]) => value)],
    [...keys.map(() => ''), ...cells[i].map(([, other]) => other)],
  ]);
  const layouts = [
    [[...keys, ...labels], ...onOneLine],
    [[...short, ...labels], ...onOneLine],
    [[...short, ...labels], ...onTwoLines],
  ].map((rows) => fitted(rows, keys.length));
  const marks = [
    `* marks the ${direction(rankBy) > 0 ? 'highest' : 'lowest'}${groups.some(isOffline) ? ' of the online schemes' : ''}`,
    ...(cells.flat().some(([value]) => value.startsWith('?')) ? ['? one whose lead is not significant'] : []),
  ];
  return [
    sentences([`${nameOf(rankBy)}, with the ${inSentence(nameOf(beside))} in brackets. ${marks.join(', and ')}.`]),
    layouts.find((table) => !table.includes('\n\n')) ?? layouts[1],
  ];
}

function footnotes({ results, groups }: Study, hasTables: boolean): string[] {
  const counts = distinct(groups.map(({ runs }) => runs.length)).sort((a, b) => a - b);
  const number = counts.length > 1 ? `${counts[0]} to ${counts.at(-1)}` : `${counts[0]}`;
  const replays = groups.filter(({ point }) => replaysTrace(results.scenario, point));
  const lines: string[] = [];
  if (counts.at(-1) !== 1) {
    lines.push(`Means of ${number} replications${hasTables ? ', ± their 95% interval' : ''}.`);
    const plain = hasTables ? ' A figure of a trace without ± was the same with every seed.' : '';
    if (replays.length > 0) lines.push(SAME_REQUESTS + plain);
  } else if (replays.length === groups.length) lines.push(ONE_REPLAY);
  else lines.push('One replication, so no intervals: add --set replications=10 to test the differences.');
  if (!hasTables) return lines;
  if (groups.some(hasPairs))
    lines.push('Differences are paired by seed, with shares in percentage points; * marks the significant ones.');
  const joined = groups.map((group) => meanOf(group, 'aggregated') / meanOf(group, 'requests'));
  const most = joined.reduce((highest, share) => Math.max(highest, share));
  if (most >= 5e-5) {
    lines.push(`Up to ${formatMetric('hitRatio', most)} of requests joined a pending Interest, which is not a hit.`);
  }
  return lines;
}

/** `results` has at least one run. */
export function resultsTable(results: Results, { rankBy, details = false }: TableOptions = {}): string {
  const study = studyOf(results, { rankBy });
  const { points, groups } = study;
  const isSweep = points.length > 1;
  const hasTables = details || !isSweep;
  const blocks: string[] = [];
  if (hasTables) {
    const names = [
      ...distinct(groups.map(({ label }) => label)),
      groups.some(hasPairs) ? `vs ${results.baseline}` : 'scheme',
      groups.some(({ metrics }) => metrics.recordedHitRatio) ? RECORDED : '',
    ];
    const taken = Math.max(...names.map((name) => widthOf(printable(name))));
    const columns = columnsFor(study, taken, details);
    for (const at of points)
      blocks.push(...settingTables(study, at, columns), ...(details ? tierTables(at.groups) : []));
  }
  if (isSweep) blocks.push(...sweepTable(study));

  const isCompared = isSweep || groups.length > 1;
  const summary = [
    ...(isCompared ? verdict(study).slice(0, isSweep ? 2 : 1) : []),
    ...warnings(study),
    ...ownStandings(study),
    ...(hasTables ? [] : recordedSentence(study)),
  ];
  const more = isSweep
    ? "--details prints each setting's tables, and --rank-by METRIC ranks by another metric."
    : tiersOf(groups).length > 1 && '--details adds a table for each tier of routers.';
  const notes = [...footnotes(study, hasTables), ...caveats(study), details ? TIER_NOTE : more || ''].filter(Boolean);
  return `${[...blocks, sentences(distinct(summary)), sentences(notes)].filter(Boolean).join('\n\n')}\n`;
}
