import { InputError } from '../core/errors.js';
import { sum } from '../core/lists.js';
import { counted, formatBandwidth, formatBytes, formatCount } from '../core/units.js';
import { readBandwidthTrace } from '../formats/bandwidth.js';
import { fileKind } from '../formats/file-kind.js';
import { inspectPlays, looksLikePlays } from '../formats/plays/index.js';
import { inspectTopology } from '../formats/topology/index.js';
import { inspectTrace } from '../formats/trace/index.js';
import { inspectVideo } from '../formats/video/index.js';
import { alignedTable, printable, warn } from '../report/terminal.js';
import type { PlaysConfig } from '../scenario/plays.js';
import { type FileFlags, logKeys, videoKeys } from './file-keys.js';
import { withProgress } from './progress.js';

const MOST_NAMES = 12;
const WIDEST_CELL = 56;
const CLOSE_FIT = 0.05;

/** A line of the summary; one with no value is left out. */
type Row = [name: string, value: string | null | undefined];

interface Inspection {
  summary: { kind: string; format: string; notes: string[] };
  rows: Row[];
  /** Each with its headings first. */
  tables?: string[][][];
}

const ifKnown = (value: number | null | undefined, format: (value: number) => string): string | undefined =>
  value == null ? undefined : format(value);
const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;

function seconds(time: number): string {
  const [length, unit] = time >= 172_800 ? [86_400, 'days'] : [3600, 'hours'];
  return `${Number(time.toFixed(3))} s${time >= 7200 ? ` (${(time / length).toFixed(1)} ${unit})` : ''}`;
}

function refuseKeys({ set, duration }: FileFlags): void {
  if (set ?? duration)
    throw new InputError(set ? '--set' : '--duration', 'this kind of file has no such settings', 'leave it out');
}

async function bandwidth(path: string, flags: FileFlags): Promise<Inspection> {
  refuseKeys(flags);
  const notes = new Set<string>();
  const { durations, bandwidths } = readBandwidthTrace(path, notes);
  const durationSeconds = sum(durations);
  const meanBandwidth = sum(durations.map((duration, i) => duration * bandwidths[i])) / durationSeconds;
  const summary = {
    kind: 'bandwidth',
    format: 'trace of a link',
    periods: durations.length,
    durationSeconds,
    meanBandwidth,
    notes: [...notes],
  };
  const rows: Row[] = [
    ['periods', formatCount(durations.length)],
    ['duration', seconds(durationSeconds)],
    ['mean bandwidth', formatBandwidth(meanBandwidth)],
  ];
  return { summary, rows };
}

async function topology(path: string, flags: FileFlags): Promise<Inspection> {
  refuseKeys(flags);
  const summary = await inspectTopology(path);
  const { names } = summary;
  const rows: Row[] = [
    ['routers', `${formatCount(summary.routers)} (${counted(summary.nodesInFile, 'node')} in the file)`],
    ['links', `${formatCount(summary.links)} (${formatCount(summary.linksInFile)} in the file)`],
    ['diameter', ifKnown(summary.diameter, (hops) => counted(hops, 'hop'))],
    ['domains', formatCount(summary.domains)],
    ['by default', `the origin is at ${summary.origin}, and viewers are at every router`],
    ['names', names.slice(0, MOST_NAMES).join(', ') + (names.length > MOST_NAMES ? ', ... (--json lists all)' : '')],
  ];
  return { summary, rows };
}

async function video(path: string, flags: FileFlags): Promise<Inspection> {
  const summary = await inspectVideo(path, await videoKeys(path, flags));
  const ladder = summary.ladder.map(({ bitrate, segments, bytes, estimated }, i): Row => {
    const parts = [
      formatBandwidth(bitrate),
      ifKnown(segments, (count) => counted(count, 'segment')),
      formatBytes(bytes),
    ];
    return [`  ${i}`, parts.filter(Boolean).join(', ') + (estimated ? ' (estimated)' : '')];
  });
  const rows: Row[] = [
    ['duration', seconds(summary.durationSeconds)],
    ['frames', ifKnown(summary.frames, formatCount)],
    ['bytes', ifKnown(summary.bytes, formatCount)],
    ['renditions', String(summary.renditions)],
  ];
  return { summary, rows: [...rows, ...ladder] };
}

async function plays(config: PlaysConfig): Promise<Inspection> {
  const summary = await inspectPlays(config);
  const rows: Row[] = [
    ['rows', formatCount(summary.rows)],
    ['views', formatCount(summary.views)],
    ['titles', `${formatCount(summary.titles)}, of which ${formatCount(summary.titlesViewedOnce)} are viewed once`],
    ['clients', ifKnown(summary.clients, formatCount)],
    ['duration', seconds(summary.durationSeconds)],
    ['mean length of a title', seconds(summary.catalogSeconds / summary.titles)],
    ['mean time watched', seconds(summary.watchedSeconds / summary.views)],
    ['to run it', 'set workload.kind to plays, and workload.path'],
  ];
  const columns = Object.entries(summary.columns).map(([role, heading]) => [heading, role]);
  return { summary, rows, tables: [[['heading', 'read as'], ...columns]] };
}

async function trace(path: string | string[], flags: FileFlags): Promise<Inspection> {
  const config = await logKeys(path, (await looksLikePlays(path)) ? 'plays' : 'trace', flags);
  if (config.kind === 'plays') return plays(config);
  const summary = await inspectTrace(config.path, config);
  const { popularity, viewingDepth = [], firstTimeShare } = summary;
  const step = Math.ceil(viewingDepth.length / 6);
  const depths = viewingDepth
    .filter((_, i) => i % step === 0)
    .map(({ chunk, share }) => `${percent(share)} reach chunk ${chunk}`);
  const rows: Row[] = [
    ['files', summary.files > 1 ? formatCount(summary.files) : undefined],
    ['requests', formatCount(summary.requests)],
    ['titles', formatCount(summary.titles)],
    ['chunks', formatCount(summary.chunks)],
    ['clients', ifKnown(summary.clients, formatCount)],
    ['start', summary.start],
    ['duration', seconds(summary.durationSeconds)],
    [
      'bytes asked for',
      ifKnown(summary.bytes, formatBytes) ?? 'not in the file, so each chunk counts as catalog.chunkSize',
    ],
    ['distinct bytes', ifKnown(summary.catalogBytes, formatBytes)],
    ['hit ratio in the log', ifKnown(summary.recordedHitRatio, percent)],
    ['byte hit ratio in the log', ifKnown(summary.recordedByteHitRatio, percent)],
    [
      'first-time requests',
      `${percent(firstTimeShare)}, so without a warm-up no cache that fills on demand hits more than ${percent(1 - firstTimeShare)}`,
    ],
    [
      'popularity',
      popularity &&
        `Zipf ${popularity.zipf.toFixed(2)}, ${popularity.maxError <= CLOSE_FIT ? 'a close' : 'only a rough'} fit: the top titles' share of views differs from it by up to ${(100 * popularity.maxError).toFixed(1)} points`,
    ],
    ['viewing depth', depths.join(', ')],
  ];
  const fields = summary.fields.map(({ field, heading = '', role, example }) => [
    String(field),
    heading,
    role,
    example,
  ]);
  const urls = (summary.urls ?? []).map(({ url, title, rendition, renditionName, chunk }) => [
    url,
    title,
    `${rendition} ${renditionName.replace(`${title}/`, '')}`,
    `${chunk}`,
  ]);
  const tables = [
    [['field', 'heading', 'read as', 'in the first row'], ...fields],
    [['URL', 'title', 'rendition (0 is the lowest seen)', 'chunk'], ...urls],
  ];
  return { summary, rows, tables: tables.filter(({ length }) => length > 1) };
}

/** A long URL says most at its end. */
const shortened = (cell: string): string => (cell.length > WIDEST_CELL ? `...${cell.slice(3 - WIDEST_CELL)}` : cell);

/** Several files can only be the parts of one trace. */
export async function inspectCommand(paths: string[], flags: FileFlags & { json?: boolean }): Promise<void> {
  const [path] = paths;
  const inspect = () =>
    paths.length > 1 ? trace(paths, flags) : { video, topology, bandwidth, trace }[fileKind(path)](path, flags);
  const { summary, rows, tables = [] } = await withProgress(inspect);
  for (const note of summary.notes) warn(`note: ${printable(note)}`);
  if (flags.json) return console.log(JSON.stringify(summary, null, 2));
  const known = rows.flatMap(([name, value]) => (value ? [[name, value]] : []));
  console.log(alignedTable([['kind', summary.kind], ['format', summary.format], ...known], 2));
  for (const table of tables)
    console.log(
      `\n${alignedTable(
        table.map((cells) => cells.map(shortened)),
        4,
      )}`,
    );
}
