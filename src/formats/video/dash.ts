import { pathToFileURL } from 'node:url';
import { InputError } from '../../core/errors.js';
import { sum } from '../../core/lists.js';
import type { Video } from '../../video/video.js';
import { Representation } from './dash-segments.js';
import { type Element, MAX_URL, parseMpd } from './mpd.js';
import { continued, lengthOf, MAX_RENDITIONS, SegmentBudget, type Stream, videoOfStreams } from './segments.js';
import type { Source } from './source.js';

const MAX_PERIODS = 10_000;
const VIDEO_CODEC = /\b(avc\d|hev\d|hvc\d|vp0?[89]|av01|vvc1|dvh[1e]|mp4v)/i;

/** The representations of a set that a viewer watches: not audio, text, thumbnails or fast-forward tracks. */
function videosIn(set: Element): Element[] {
  const isTrickMode = (element: Element) =>
    element.all('EssentialProperty').some((property) => property.get('schemeIdUri')?.includes('trickmode'));
  if (isTrickMode(set)) return [];
  const contents = [set, ...set.all('ContentComponent')].flatMap((element) => element.get('contentType') ?? []);
  return set.all('Representation').filter((representation) => {
    if (isTrickMode(representation)) return false;
    const inherited = (name: string) => representation.get(name) ?? set.get(name);
    const kinds = contents.length > 0 ? contents.join() : inherited('mimeType');
    if (kinds && /video|audio|text|image/i.test(kinds)) return /video/i.test(kinds);
    return inherited('width') !== undefined || VIDEO_CODEC.test(inherited('codecs') ?? '');
  });
}

/** Where names under `element` lead; undefined if nowhere that can be followed. */
function baseOf(element: Element, outer: URL | undefined): URL | undefined {
  const reference = element.all('BaseURL')[0]?.text.trim() ?? '';
  if (reference.length > MAX_URL)
    throw new InputError(element.place, `its BaseURL is longer than ${MAX_URL} characters`);
  return outer && URL.canParse(reference, outer.href) ? new URL(reference, outer) : undefined;
}

/** The length of each period, where the manifest gives it or it follows from the next period's start. */
function periodLengths(mpd: Element, periods: Element[]): (number | undefined)[] {
  // Some packagers write a duration of zero when they do not know it.
  const total = mpd.seconds('mediaPresentationDuration') || undefined;
  let start: number | undefined = 0;
  return periods.map((period, i) => {
    start = period.seconds('start') ?? start;
    const end = i + 1 < periods.length ? periods[i + 1].seconds('start') : total;
    const length = period.seconds('duration') ?? (start === undefined || end === undefined ? undefined : end - start);
    if (length !== undefined && length < 0)
      throw new InputError(period.place, 'the period ends before it starts', 'check its start');
    start = start === undefined || length === undefined ? undefined : start + length;
    return length;
  });
}

/**
 * Joins periods whose ladders may differ. The richest gives the number of renditions, and each
 * rendition takes from every period the rung at the same relative height.
 */
function joinPeriods(ladders: Stream[][], budget: SegmentBudget, source: Source): Stream[] {
  if (ladders.length === 1) return ladders[0];
  const rungs = Math.max(...ladders.map((ladder) => ladder.length));
  const isUniform = new Set(ladders.map((ladder) => ladder.map((stream) => stream.bitrate).join())).size === 1;
  const detail = isUniform ? '' : "; their ladders differ, so a rendition's bitrate is its mean over them";
  source.notes.add(`its ${ladders.length} periods play one after another${detail}`);
  for (const ladder of ladders) budget.spend((rungs - ladder.length) * ladder[0].segments.length, source.path);
  return Array.from({ length: rungs }, (_, rung) => {
    const parts = ladders.map((ladder) => ladder[Math.round((rung * (ladder.length - 1)) / Math.max(1, rungs - 1))]);
    const segments = parts.flatMap((part) => part.segments);
    const bits = sum(parts.map((part) => part.bitrate * lengthOf(part.segments)));
    return { bitrate: Math.round(bits / lengthOf(segments)), segments };
  });
}

/** Reads a DASH manifest (ISO/IEC 23009-1), with the segments that lie beside it. */
export async function readDash(source: Source): Promise<Video> {
  const mpd = parseMpd(source);
  const periods = mpd.all('Period');
  if (periods.length > MAX_PERIODS) throw new InputError(source.path, `it has more than ${MAX_PERIODS} periods`);
  const lengths = periodLengths(mpd, periods);
  const wanted = source.option('duration');
  const budget = new SegmentBudget();
  const here = pathToFileURL(source.path);
  // A downloaded manifest still names its server at the top, while its segments lie beside it.
  const named = baseOf(mpd, here);
  const root = named?.protocol === 'file:' ? named : here;

  const ladders: Stream[][] = [];
  let elapsed = 0;
  for (const [index, period] of periods.entries()) {
    const remaining = wanted === undefined ? undefined : wanted - elapsed;
    if (lengths[index] === 0 || (remaining !== undefined && remaining <= 0)) continue;
    const sets = period.all('AdaptationSet').map((set) => ({ set, videos: videosIn(set) }));
    const members = sets.flatMap(({ set, videos }) => videos.map((video) => [video, set, period]));
    if (members.length > MAX_RENDITIONS)
      throw new InputError(period.place, `the period has more than ${MAX_RENDITIONS} video representations`);
    if (members.length === 0) {
      source.notes.add('periods with no video of their own, such as remote ones, are left out');
      continue;
    }
    if (sets.filter(({ videos }) => videos.length > 0).length > 1)
      source.notes.add('its sets of video are merged into one ladder');
    const ladder: Stream[] = [];
    for (const levels of members) {
      const base = levels.reduceRight<URL | undefined>((outer, level) => baseOf(level, outer), root);
      const context = { source, budget: budget.share(members.length), base, length: lengths[index], remaining };
      ladder.push(await new Representation(levels, context).read());
    }
    for (const { segments } of ladder) budget.spend(segments.length, period.place);
    ladders.push(ladder.sort((a, b) => a.bitrate - b.bitrate));
    elapsed += lengthOf(ladder[0].segments);
  }
  if (ladders.length === 0)
    throw new InputError(source.path, 'it has no video representation', 'name a manifest with video');

  const streams = joinPeriods(ladders, budget, source);
  if (mpd.get('type') !== 'dynamic') return videoOfStreams(source, streams);
  if (wanted === undefined)
    source.notes.add('it is live, so only its listed segments are used; `duration` carries it on');
  return videoOfStreams(
    source,
    streams.map((stream) => continued(stream, wanted ?? 0, budget, source.path)),
  );
}
