// Gives an HTTP server's files their places in titles and renditions, as they are first asked for.

import { LRUCache } from 'lru-cache';
import { splitUrl, withoutTokens } from '../../../formats/trace/objects/url-rule.js';
import type { Piece, Place } from '../../content/documents.js';
import { isManifest } from '../../content/paths.js';
import { chunksIn, countWhile, endOf } from '../../content/pieces.js';
import { MOST_RENDITIONS, nextTitleId, titleId } from '../../wire/convention.js';
import type { Listed, ManifestPosition } from './manifests.js';

const MOST_FILES = 200_000;
/** Of one rendition. A live stream's oldest are forgotten. */
const MOST_RUN_FILES = 20_000;
const LAST_INDEX = 2 ** 31 - 1;
/** A file that has not been seen is left this many times the mean size of those that have. */
const ALLOWANCE = 1.25;
/** Room is left for this many segments before the first that is seen of a live stream. */
const LIVE_LEAD = 16;
/** In a URL, a larger step than this between numbers is taken for a time, and not for a count of segments. */
const LARGEST_STEP = 1000;
const WHOLE_VIDEO = /\.(mp4|m4v|m4a|mp3|webm)$/i;

interface Placed extends Piece {
  order: number;
  /** Tells it from other responses of the same path. */
  key: string;
}

/** The files of one rendition that have been seen, in playing order. */
export interface Run {
  files: Placed[];
  /** Undefined for a file that is a title of its own, and for what only the rule for URLs has grouped. */
  listed?: Listed;
  isAlone?: boolean;
}

interface Title {
  name: string;
  isStream: boolean;
  runs: Run[];
  /** For the rule for URLs, which numbers renditions as they are met. */
  renditionNames: string[];
}

export interface Arrival {
  /** Within the server's folder, and from the server's root, as its log has it. */
  path: string;
  fullPath: string;
  key: string;
  size: number;
  position: ManifestPosition | undefined;
  versionAt(first: number): number;
}

/** How many files lie between two orders. */
function between(before: number, after: number, listed: Listed | undefined): number {
  if (listed) return Math.max(0, Math.round((after - before) / listed.step) - 1);
  return after - before < LARGEST_STEP ? Math.max(0, after - before - 1) : 0;
}

/**
 * Schemes follow viewers by chunk numbers, so a file begins where the one before it ends. If that has not been seen,
 * room is left for it. Undefined if the file does not fit.
 */
function firstChunk({ files, listed }: Run, at: number, order: number, size: number): number | undefined {
  const [before, after] = [files[at - 1], files[at]] as (Placed | undefined)[];
  const chunks = chunksIn(size);
  const sample = files.slice(Math.max(0, at - 16), at + 16);
  const mean = sample.reduce((total, file) => total + chunksIn(file.size), chunks) / (sample.length + 1);
  const start = listed?.onDemand ? listed.onDemand.firstOrder - listed.step : 0;
  const lead = between(before?.order ?? start, order, listed);
  const missing = before || listed?.onDemand || !listed ? lead : Math.min(lead, LIVE_LEAD);
  const [lowest, highest] = [endOf(before), (after?.first ?? LAST_INDEX) - chunks];
  if (lowest > highest) return undefined;
  // Between two known files, the room is shared out evenly.
  const share = after && missing / Math.max(1, missing + between(order, after.order, listed));
  return Math.min(
    highest,
    lowest + Math.ceil(share === undefined ? missing * mean * ALLOWANCE : share * (highest - lowest)),
  );
}

export class Placer {
  private readonly titles = new LRUCache<number, Title>({ maxSize: MOST_FILES });

  run(title: number, rendition: number): (Run & { name: string }) | undefined {
    const found = this.titles.get(title);
    return found?.runs[rendition] && { ...found.runs[rendition], name: found.name };
  }

  place(arrival: Arrival): Omit<Place, 'prefix'> {
    const { path, fullPath, key, position } = arrival;
    const rule = splitUrl(withoutTokens(fullPath));
    const isGrouped = rule.order > 0 || !(isManifest(path) || WHOLE_VIDEO.test(path) || rule.title === fullPath);
    const grouped = position
      ? this.enter(arrival, position.listed.title, position.listed.rendition, position.order)
      : isGrouped && this.enter(arrival, rule.title, rule.rendition, rule.order);
    return grouped || (this.enter(arrival, key, undefined, 0) as Omit<Place, 'prefix'>);
  }

  /** With no `rendition`, the file is a title of its own. */
  private enter(
    { key, size, position, versionAt }: Arrival,
    name: string,
    named: number | string | undefined,
    order: number,
  ) {
    const isStream = named !== undefined;
    let id = titleId(name, isStream);
    const isOthers = (other?: Title) => other && (other.name !== name || other.isStream !== isStream);
    while (isOthers(this.titles.peek(id))) id = nextTitleId(id);
    const title = this.titles.peek(id) ?? { name, isStream, runs: [], renditionNames: [] };
    const names = title.renditionNames;
    if (typeof named === 'string' && !names.includes(named) && names.length < MOST_RENDITIONS) names.push(named);
    const rendition = typeof named === 'string' ? names.indexOf(named) : (named ?? 0);
    if (rendition < 0 || rendition >= MOST_RENDITIONS || !Number.isFinite(order)) return undefined;
    title.runs[rendition] ??= { files: [], isAlone: !isStream };
    const run = title.runs[rendition];
    if (isStream) run.listed = position?.listed;
    const at = countWhile(run.files, (file) => file.order < order);
    const earlier = run.files[at]?.order === order ? run.files[at] : undefined;
    const fits = earlier?.key === key && earlier.first + chunksIn(size) <= (run.files[at + 1]?.first ?? LAST_INDEX);
    const first = earlier ? (fits ? earlier.first : undefined) : firstChunk(run, at, order, size);
    if (first === undefined) return undefined;
    const version = versionAt(first);
    run.files.splice(at, earlier ? 1 : 0, { order, key, first, size, version });
    if (run.files.length > MOST_RUN_FILES) run.files.shift();
    // Its size is taken only when it is entered anew.
    this.titles.delete(id);
    this.titles.set(id, title, { size: title.runs.reduce((total, { files }) => total + files.length, 2) });
    return { title: id, rendition, version, first, size };
  }
}
