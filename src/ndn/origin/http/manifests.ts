// What the manifests that pass say of the files that will follow. A wrong guess here costs hits, never a wrong byte.
import { LRUCache } from 'lru-cache';
import { InputError } from '../../../core/errors.js';
import { decodeText } from '../../../formats/text.js';
import { rungsOf } from '../../../formats/video/dash-ladder.js';
import { expandTimeline, fillTemplate } from '../../../formats/video/dash-template.js';
import { type Element, parseMpd } from '../../../formats/video/mpd.js';
import { parsePlaylist } from '../../../formats/video/playlist.js';
import { SegmentBudget } from '../../../formats/video/segments.js';
import { Source } from '../../../formats/video/source.js';
import { decodePath } from '../../content/paths.js';
import type { Upstream } from './upstream.js';

const MOST_BYTES = 64_000_000;
/** What a path takes in memory beside its text, its share of a list of segments included. */
const OVERHEAD = 300;
const MOST_SEGMENTS = 200_000;
/** Stands for `$Number$` or `$Time$` while a template is made into a path. */
const VARIABLE = '9'.repeat(40);

export interface ListedFile {
  target: string;
  seconds: number;
}

/** A rendition, as a manifest lists it. */
export interface Listed {
  title: string;
  rendition: number;
  /** By how much the order rises from one file to the next. */
  step: number;
  /** Undefined for a live stream. */
  onDemand?: { firstOrder: number; lastOrder: number; files(): ListedFile[] };
}

export interface ManifestPosition {
  listed: Listed;
  /** Rises in playing order. */
  order: number;
}

/** The readers of manifests take their text from a source. */
class TextSource extends Source {
  constructor(
    name: string,
    private readonly text: string,
  ) {
    super(name, {});
  }

  override readManifest(): string {
    return this.text;
  }
}

/** A target without its query, which mostly holds a viewer's token. */
export const pathOf = (target: string): string => decodePath(target.split('?')[0]);

export class Manifests {
  /** By path; or, with no order, by a path whose number is replaced by a line break. */
  private readonly positions = new LRUCache<string, ManifestPosition>({
    maxSize: MOST_BYTES,
    sizeCalculation: (_, path) => 2 * path.length + OVERHEAD,
  });
  /** What master playlists say of their media playlists. */
  private readonly variants = new LRUCache<string, Pick<Listed, 'title' | 'rendition'>>({
    maxSize: MOST_BYTES / 4,
    sizeCalculation: (_, path) => path.length + OVERHEAD,
  });

  /** `onStray` hears of a manifest whose segments a player will not ask the gateway for. */
  constructor(
    private readonly upstream: Upstream,
    private readonly onStray: (manifest: string) => void,
  ) {}

  learn(target: string, body: Buffer): void {
    const source = new TextSource(pathOf(target), decodeText(body));
    try {
      if (/^\s*#EXTM3U/.test(source.readManifest())) this.learnPlaylist(target, source);
      else this.learnMpd(target, parseMpd(source));
    } catch (error) {
      // Its files are left to the rule for URLs.
      if (!(error instanceof InputError)) throw error;
    }
  }

  positionOf(path: string): ManifestPosition | undefined {
    const listed = this.positions.get(path);
    if (listed) return listed;
    for (const { 0: digits, index } of [...path.matchAll(/\d+/g)].slice(-8)) {
      const position = this.positions.get(`${path.slice(0, index)}\n${path.slice(index + digits.length)}`);
      if (position) return { listed: position.listed, order: Number(digits) };
    }
    return undefined;
  }

  /** `references` lead from the manifest to a file, each from the one before. */
  private resolve(manifest: string, ...references: string[]): string | undefined {
    if (references.some((reference) => /^([a-z][a-z\d+.-]*:|\/)/i.test(reference))) this.onStray(manifest);
    const step = (from: string | undefined, reference: string) => from && this.upstream.targetOf(reference, from);
    return references.reduce(step, manifest);
  }

  private learnPlaylist(target: string, source: TextSource): void {
    const { variants, segments, isEnded } = parsePlaylist(source.path, new SegmentBudget(MOST_SEGMENTS), source);
    const videos = variants.filter(({ isAudio }) => !isAudio).sort((a, b) => a.peak - b.peak);
    const playlists = new Set(videos.flatMap(({ uri }) => this.resolve(target, uri) ?? []).map(pathOf));
    for (const [rendition, path] of [...playlists].entries())
      this.variants.set(path, { title: source.path, rendition });
    const sequence = Number(/^#EXT-X-MEDIA-SEQUENCE:\s*(\d{1,15})/m.exec(source.readManifest())?.[1] ?? 0);
    const own = this.variants.get(source.path) ?? { title: source.path, rendition: 0 };
    const files = segments.map(({ uri, seconds, isGap }) => ({
      target: (!isGap && this.resolve(target, uri)) || '',
      seconds,
    }));
    this.list(own, files, sequence, isEnded);
  }

  /** Segments that are ranges of one file count as that file. */
  private list(own: Pick<Listed, 'title' | 'rendition'>, segments: ListedFile[], firstOrder: number, isEnded: boolean) {
    const files: ListedFile[] = [];
    for (const segment of segments) {
      const last = files.at(-1);
      if (last?.target === segment.target) last.seconds += segment.seconds;
      else if (segment.target) files.push(segment);
    }
    const lastOrder = firstOrder + files.length - 1;
    const listed = { ...own, step: 1, onDemand: isEnded ? { firstOrder, lastOrder, files: () => files } : undefined };
    for (const [i, { target }] of files.entries())
      this.positions.set(pathOf(target), { listed, order: firstOrder + i });
  }

  /** The video of each period is a title, and so is each other representation. */
  private learnMpd(target: string, mpd: Element): void {
    const periods = mpd.all('Period');
    const budget = new SegmentBudget(MOST_SEGMENTS);
    for (const [i, period] of periods.entries()) {
      const title = pathOf(target) + (periods.length > 1 ? `#${period.get('id') ?? i}` : '');
      const sets = period.all('AdaptationSet');
      const bitrate = (element: Element): number => element.number('bandwidth', 0) ?? 0;
      // Tiles and layers are fetched side by side, so only a representation that is shown alone is a rendition.
      const alone = rungsOf(period, new Set()).flatMap(({ fetched }) =>
        fetched.length === 1 ? fetched[0].element : [],
      );
      const ladder = alone.sort((a, b) => bitrate(a) - bitrate(b));
      const total = period.seconds('duration') ?? (periods.length > 1 ? 0 : mpd.seconds('mediaPresentationDuration'));
      const length = mpd.get('type') === 'dynamic' ? undefined : total || undefined;
      for (const set of sets) {
        for (const element of set.all('Representation')) {
          const rendition = ladder.indexOf(element);
          const own = rendition < 0 ? { title: `${title}#${element.get('id')}`, rendition: 0 } : { title, rendition };
          budget.spend(1, element.place);
          this.learnRepresentation(target, [mpd, period, set, element], own, length, budget);
        }
      }
    }
  }

  /** `levels` go from the MPD down. `length` is in seconds, and undefined for a live stream. */
  private learnRepresentation(
    target: string,
    levels: Element[],
    own: Pick<Listed, 'title' | 'rendition'>,
    length: number | undefined,
    budget: SegmentBudget,
  ): void {
    const element = levels[levels.length - 1];
    const bases = levels.flatMap((level) => level.all('BaseURL')[0]?.text.trim() ?? []);
    const resolve = (reference: string): string => this.resolve(target, ...bases, reference) ?? '';
    const templates = levels.flatMap((level) => level.all('SegmentTemplate')).reverse();
    const having = (attribute: string) => templates.find((template) => template.get(attribute) !== undefined);
    const media = having('media')?.get('media');
    if (media === undefined) {
      const urls = levels
        .flatMap((level) => level.all('SegmentList'))
        .at(-1)
        ?.all('SegmentURL');
      const names = urls?.map((url) => url.get('media') ?? '') ?? (bases.length > 0 ? [''] : []);
      const files = names.map((name) => ({ target: resolve(name), seconds: (length ?? 0) / names.length }));
      this.list(own, files, 0, length !== undefined);
      return;
    }

    const values = { RepresentationID: element.get('id') ?? '', Bandwidth: element.get('bandwidth') ?? '' };
    const targetAt = (order: string | number): string =>
      resolve(fillTemplate(media, { ...values, Number: order, Time: order }));
    const timescale = having('timescale')?.number('timescale', 1) ?? 1;
    const [timeline] = templates.flatMap((template) => template.all('SegmentTimeline'));
    const ticks = timeline?.all('S')[0]?.number('d', 1) ?? having('duration')?.number('duration', 1e-3) ?? timescale;
    const isTimed = media.includes('$Time');
    const listed: Listed = { ...own, step: isTimed ? ticks : 1 };
    if (length !== undefined) {
      const offset = having('presentationTimeOffset')?.integer('presentationTimeOffset') ?? 0n;
      const start = Number(having('startNumber')?.integer('startNumber') ?? 1);
      const slots = timeline
        ? expandTimeline(timeline, { timescale, offset, length, span: () => length }, budget)
        : budget.fill(length, ticks / timescale, element.place).map((seconds, index) => ({ seconds, index, time: 0n }));
      const orders = slots.map(({ index, time }) => (isTimed ? Number(time) : start + index));
      const seconds = slots.map((slot) => slot.seconds);
      const files = () => orders.map((order, i) => ({ target: targetAt(order), seconds: seconds[i] }));
      if (orders.length > 0) listed.onDemand = { firstOrder: orders[0], lastOrder: orders[orders.length - 1], files };
    }
    const pattern = pathOf(targetAt(VARIABLE)).replace(VARIABLE, '\n');
    // What it keeps alive of the manifest is charged too.
    const size = pattern.length + 50 * (OVERHEAD + (listed.onDemand && length ? (length * timescale) / ticks : 0));
    this.positions.set(pattern, { listed, order: 0 }, { size: Math.ceil(size) });
  }
}
