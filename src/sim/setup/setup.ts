// Reads what a scenario names, once for all the schemes and seeds that run on it.
import { basename } from 'node:path';
import type { Capacity } from '../../core/capacity.js';
import type { Catalog } from '../../core/chunk.js';
import { InputError } from '../../core/errors.js';
import type { Metafile } from '../../core/knowledge.js';
import { loadNetwork } from '../../formats/topology/index.js';
import { loadCatalog } from '../../formats/video/index.js';
import { capacities, needsCatalogSize } from '../../network/capacity.js';
import { lossKey } from '../../network/links.js';
import type { Network } from '../../network/network.js';
import type { Scenario } from '../../scenario/scenario.js';
import { DEFAULT_BUFFER } from '../../scenario/viewer.js';
import type { SyntheticConfig } from '../../scenario/workload.js';
import type { BandwidthTrace } from '../../video/bandwidth.js';
import type { VideoCatalog } from '../../video/catalog.js';
import type { Track } from '../../video/layout.js';
import { oneTimersOf } from '../../workload/arrivals.js';
import { windowNote } from '../player/window-limit.js';
import type { PlaysSource } from './plays-source.js';
import { type TraceSource, traceSource } from './trace-source.js';

export interface SyntheticSource {
  kind: 'synthetic';
  config: SyntheticConfig;
  catalog: VideoCatalog;
}

/** A workload whose videos are known before it runs. */
export type VideoSource = SyntheticSource | PlaysSource;

export interface Setup {
  scenario: Scenario;
  network: Network;
  /** For each router. */
  capacities: Capacity[];
  source: VideoSource | TraceSource;
  bandwidthTraces: BandwidthTrace[];
  /** Those of the scenario's `metafiles`, by the rendition that each is for. */
  storedMetafiles: Map<Track, Metafile>;
  /** What a user should know of how the files were read. */
  notes: string[];
  /** Files that the catalogue's manifests lead to, which the scenario does not name itself. */
  catalogFiles: string[];
}

export const catalogOf = async ({ source }: Pick<Setup, 'source'>): Promise<Catalog> =>
  source.kind === 'trace' ? (await source.profile()).catalog : source.catalog;

const hasViews = ({ kind }: Scenario['workload']): boolean => kind === 'views' || kind === 'plays';

/** In seconds. A double holds such a time to about a tenth of a millisecond. */
const LONGEST_RUN = 1e12;

/** Refuses keys that could only be ignored, since the user would take the results for what they asked. */
function checkCombination({
  engine,
  topology,
  workload,
  viewer,
  catalog,
  metafiles,
  requiredBandwidth,
}: Scenario): void {
  const lossy = engine === 'instant' ? lossKey(topology) : undefined;
  if (lossy)
    throw new InputError(lossy, 'the instant engine has no packets to lose', 'set engine: packet, or leave it out');
  const hasPlayers = engine === 'packet' && hasViews(workload);
  const remedy = 'set engine: packet and workload.kind: views or plays, or leave it out';
  if (!hasPlayers && viewer.adaptation !== 'fixed')
    throw new InputError('viewer.adaptation', 'only a player adapts', remedy);
  if (!hasPlayers && viewer.bandwidthTrace) {
    throw new InputError('viewer.bandwidthTrace', 'only a view has an access link of its own', remedy);
  }
  if (viewer.mode === 'constant-rate') {
    if (!hasPlayers) throw new InputError('viewer.mode', 'only a view has a consumer of its own', remedy);
    if (viewer.adaptation !== 'fixed')
      throw new InputError('viewer.adaptation', 'a consumer at a constant rate does not adapt', 'leave it out');
  } else if (viewer.rate !== undefined || viewer.maxTimeout !== undefined) {
    const place = viewer.rate === undefined ? 'viewer.maxTimeout' : 'viewer.rate';
    throw new InputError(place, 'only a consumer at a constant rate has it', 'set viewer.mode: constant-rate');
  }
  if (viewer.mode === 'download' && viewer.adaptation === 'bola') {
    throw new InputError(
      'viewer.adaptation',
      'bola follows the buffer, and a download has none',
      'set viewer.mode: player',
    );
  }
  if (engine === 'packet' && 'rate' in workload) {
    const arrivals = workload.kind === 'views' ? workload.views : workload.requests;
    if (arrivals / workload.rate > LONGEST_RUN) {
      const problem = 'the run would last so long that the clock could not tell milliseconds apart';
      throw new InputError('workload.rate', problem, `give at least ${arrivals / LONGEST_RUN}, or set engine: instant`);
    }
  }
  if (workload.kind === 'trace' && metafiles) {
    throw new InputError(
      'metafiles',
      'a metafile is for a video of the catalogue, and a trace has none',
      'leave it out',
    );
  }
  if (!hasViews(workload) && requiredBandwidth) {
    throw new InputError(
      'requiredBandwidth',
      'it is what viewers of whole videos need',
      'set workload.kind: views, or leave it out',
    );
  }
  if (workload.kind === 'plays' && (catalog.files || catalog.vbr)) {
    throw new InputError(
      catalog.files ? 'catalog.files' : 'catalog.vbr',
      'with plays, the titles follow from the log, at constant bitrates',
      'leave it out',
    );
  }
  if (workload.kind === 'trace' && catalog.files) {
    throw new InputError(
      'catalog.files',
      'with a trace, the catalogue follows from the trace',
      'leave one of them out',
    );
  }
}

/** Settings of viewers that do not do what their user may think. */
function* viewerNotes({ engine, viewer }: Scenario, network: Network, catalog: VideoCatalog): Generator<string> {
  if (engine === 'packet') {
    const note = viewer.mode === 'player' && windowNote(network, catalog, viewer);
    if (note) yield note;
  } else if (viewer.fetchSpeed === undefined && (viewer.overfetch || viewer.buffer !== DEFAULT_BUFFER)) {
    yield 'in the instant engine, viewer.buffer and viewer.overfetch apply only if viewer.fetchSpeed is set, for example to 20';
  }
}

async function readBandwidthTraces(paths: string[], notes: string[]): Promise<BandwidthTrace[]> {
  if (paths.length === 0) return [];
  const { readBandwidthTrace } = await import('../../formats/bandwidth.js');
  // A list may hold hundreds of files of one layout, so each remark is made of the first only.
  const remarks = new Set<string>();
  return paths.map((path) => {
    const known = remarks.size;
    const trace = readBandwidthTrace(path, remarks);
    notes.push(...[...remarks].slice(known).map((remark) => `${basename(path)}: ${remark}`));
    return trace;
  });
}

async function readMetafiles(paths: string[] | undefined, source: Setup['source']): Promise<Map<Track, Metafile>> {
  if (!paths || source.kind === 'trace') return new Map();
  const { readMetafile } = await import('../../formats/metafile.js');
  const found = paths.map((path) => readMetafile(path, source.catalog.layouts));
  return new Map(found.flatMap(({ metafile, tracks }) => tracks.map((track) => [track, metafile] as const)));
}

/** What a caller knows of a trace already, which would otherwise take a pass over it. */
interface Known {
  capacities?: Capacity[];
  /** Called before the trace is first read, to give the source what earlier passes found. */
  onTrace?(source: TraceSource, network: Network): void;
}

/** `scenario` has absolute paths. Its `schemes`, `sweep`, `seed` and `replications` play no part here. */
export async function prepare(scenario: Scenario, known: Known = {}): Promise<Setup> {
  checkCombination(scenario);
  const { workload, cache, viewer } = scenario;
  const { network, notes } = await loadNetwork(scenario.topology);
  if (scenario.engine === 'instant' && network.links.some(({ loss }) => loss > 0)) {
    notes.push("the topology file's links lose packets, which the instant engine leaves out; engine: packet has loss");
  }
  let source: Setup['source'];
  let catalogFiles: string[] = [];
  if (workload.kind === 'trace') {
    source = await traceSource(workload, scenario, network);
    known.onTrace?.(source, network);
  } else if (workload.kind === 'plays') {
    const loaded = await (await import('./plays-source.js')).playsSource(workload, scenario.catalog, network);
    source = loaded.source;
    notes.push(...loaded.notes);
  } else {
    const loaded = await loadCatalog(scenario.catalog);
    const last = loaded.catalog.titles - 1;
    if ((workload.flash?.title ?? 0) > last) {
      throw new InputError(
        'workload.flash.title',
        'the catalogue has no such title',
        `give a number from 0 to ${last}`,
      );
    }
    const oneTimers = oneTimersOf(workload);
    const catalog = oneTimers > 0 ? loaded.catalog.extended(oneTimers) : loaded.catalog;
    source = { kind: 'synthetic', config: workload, catalog };
    catalogFiles = loaded.files;
    notes.push(...loaded.notes);
  }
  if (source.kind !== 'trace' && hasViews(workload)) notes.push(...viewerNotes(scenario, network, source.catalog));
  return {
    scenario,
    network,
    capacities:
      known.capacities ?? capacities(network, cache, needsCatalogSize(cache) ? await catalogOf({ source }) : undefined),
    source,
    bandwidthTraces: await readBandwidthTraces([viewer.bandwidthTrace ?? []].flat(), notes),
    storedMetafiles: await readMetafiles(scenario.metafiles, source),
    notes,
    catalogFiles,
  };
}
