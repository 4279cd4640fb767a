// What a grouped log shows: which objects change, whether the grouping looks wrong, and examples for the user.
import { quote } from '../../../core/errors.js';
import { counted } from '../../../core/units.js';
import type { TraceConfig } from '../../../scenario/trace.js';
import type { TraceNotes } from '../notes.js';
import { foldersAbove, type Grouping, WHOLE_VIDEO } from './grouping.js';
import { ChunkWord, type TraceChunks } from './trace-chunks.js';
import { FileType } from './url-rule.js';
import type { UrlColumns } from './urls.js';

const MOST_EXAMPLES = 8;
/** A ladder with its audio, subtitles and playlists stays well below this. */
const MOST_RENDITIONS = 100;
/** So many objects show well enough whether their URLs hold a token. */
const TOKEN_SAMPLE = 20_000;
const TOKEN = /\/(?=[^/]*\d)[^/.]{20,}(?=\/)/;
const REMEDY = 'urlPattern says where title, rendition and chunk stand in a URL';

/** When a request finds its object to be a new one. */
export enum Change {
  Never,
  Always,
  WithSize,
}

export interface UrlExample {
  url: string;
  title: string;
  rendition: number;
  /** What the URLs of the rendition's chunks share. Empty for an object that stands alone. */
  renditionName: string;
  chunk: number;
}

/** A long URL by its end, which says more than its start. */
const shown = (url: string): string => quote(url.length > 60 ? `...${url.slice(-56)}` : url.trim());

/** When a new segment last came, for each title and for each folder. */
function lastGrowth({ evidence, templates }: UrlColumns, { types, titleOfTemplate }: Grouping) {
  const grewAt = new Map<number | string, number>();
  for (const [template, title] of titleOfTemplate.entries()) {
    if (types[template] !== FileType.Segment) continue;
    for (const key of [title, ...foldersAbove(templates.url(template, 0))]) {
      grewAt.set(key, Math.max(grewAt.get(key) ?? 0, evidence.grewAt(template)));
    }
  }
  return grewAt;
}

/** Whether two titles differ in just one word. */
function areSiblings(a: string, b: string): boolean {
  const [first, second] = [a.split(/[/_]/), b.split(/[/_]/)];
  return first.length === second.length && first.filter((word, i) => word !== second[i]).length === 1;
}

/** A `Change` for each slot. */
export function findChanging(urls: UrlColumns, grouping: Grouping, config: TraceConfig, notes: TraceNotes): Uint8Array {
  const { evidence, templates } = urls;
  const { types, titleOfTemplate } = grouping;
  const changes = new Uint8Array(grouping.template.length);
  if (config.changing === false) return changes;
  let grewAt: Map<number | string, number> | undefined;
  const isAuto = config.changing === undefined;
  for (let slot = 0; slot < changes.length; slot++) {
    const [template, number] = [grouping.template[slot], grouping.number[slot]];
    const file = isAuto && types[template] === FileType.Segment ? undefined : evidence.file(template, number);
    if (!file) continue;
    let isLive = file.isReloaded;
    if (isLive) {
      // Many viewers behind one address ask again for a finished playlist too, but then no new segments keep coming.
      grewAt ??= lastGrowth(urls, grouping);
      const [folder] = foldersAbove(templates.url(template, number));
      isLive = (grewAt.get(titleOfTemplate[template]) ?? grewAt.get(folder) ?? Infinity) > file.midTime;
    }
    if (isAuto ? isLive : file.isForced) changes[slot] = Change.Always;
    else if (isAuto && file.keepsResizing && !config.sizeChanges) changes[slot] = Change.WithSize;
    else continue;
    const kind = !isAuto ? 'one' : isLive ? 'one, a live playlist,' : 'one, whose size keeps changing,';
    notes.details.changed ??= `${kind} is ${shown(templates.url(template, number))}; see the keys changing and exclude`;
  }
  return changes;
}

/** A URL from a log in which many objects have the same size and name as another, but for one long folder. */
function urlWithToken({ templates }: UrlColumns, grouping: Grouping, table: TraceChunks): string | undefined {
  const folders = new Map<string, string>();
  const sizes = new Set<number>();
  const count = Math.min(table.length, TOKEN_SAMPLE);
  const masked = new Map<number, [rest: string, folder?: string]>();
  let [twins, example] = [0, 0];
  for (let slot = 0; slot < count; slot++) {
    const template = grouping.template[slot];
    if (!masked.has(template)) {
      const url = templates.url(template, 0);
      masked.set(template, [url.replace(TOKEN, '/'), TOKEN.exec(url)?.[0]]);
    }
    const [rest, folder] = masked.get(template) ?? [];
    if (!folder) continue;
    const key = `${rest} ${grouping.number[slot]} ${table.size(slot)}`;
    if ((folders.get(key) ?? folder) === folder) {
      folders.set(key, folder);
    } else {
      [twins, example] = [twins + 1, slot];
      sizes.add(table.size(slot));
    }
  }
  // Segments of different titles may well share one or two sizes.
  if (twins < count / 10 || sizes.size < 3) return undefined;
  return templates.url(grouping.template[example], grouping.number[example]);
}

/** Says so if titles seem to be cut too fine, or not fine enough. */
export function checkGrouping(urls: UrlColumns, grouping: Grouping, table: TraceChunks, notes: TraceNotes): void {
  const { evidence, templates } = urls;
  const { types, titleOfTemplate, titles } = grouping;
  const files = new Int32Array(types.length);
  for (let slot = 0; slot < table.length; slot++) if (grouping.number[slot] > 0) files[grouping.template[slot]]++;
  const isSequence = (template: number): boolean =>
    types[template] >= FileType.Media &&
    (evidence.followers(template) >= Math.max(3, evidence.requests(template) / 3) ||
      (types[template] === FileType.Media && files[template] >= 20)) &&
    !WHOLE_VIDEO.test(templates.url(template, 1)) &&
    !/^\n|\.(?:jpe?g|png|webp|gif)$/i.test(templates.url(template, 1));
  const sequence = types.findIndex((_, template) => files[template] >= 3 && isSequence(template));
  if (sequence >= 0) {
    const url = shown(templates.url(sequence, grouping.number[grouping.template.indexOf(sequence)]));
    notes.add(`took numbered files like ${url} each for a title, though they may be segments; ${REMEDY}`);
  }

  let [steps, strays, example] = [0, 0, ''];
  for (const [pair, count] of evidence.steps) {
    const [from, to] = pair.split(' ').map((template) => titleOfTemplate[+template]);
    steps += count;
    if (from === to || from < 0 || to < 0 || !areSiblings(titles.name(from), titles.name(to))) continue;
    strays += count;
    example ||= `${shown(titles.name(from))} to ${shown(titles.name(to))}`;
  }
  // Players switch now and then, but mostly stay.
  if (strays >= Math.max(2, steps / 20) && strays <= 0.7 * steps && steps >= evidence.stepRows / 3) {
    notes.add(
      `players go on from one title to another, as from ${example}, so these may be renditions of one; ${REMEDY}`,
    );
  }

  const signed = urlWithToken(urls, grouping, table);
  if (signed) {
    const problem = `objects of the same size and name differ only in a folder like ${shown(TOKEN.exec(signed)?.[0] ?? '')}`;
    notes.add(`${problem}; if that is a viewer's token, hits are lost until urlPattern leaves it out`);
  }

  for (let slot = 0; slot < table.length; slot++) {
    if (table.get(slot, ChunkWord.Rendition) !== MOST_RENDITIONS || table.get(slot, ChunkWord.Id) !== slot) continue;
    const title = shown(titles.name(table.get(slot, ChunkWord.Title)));
    const problem = `the title ${title} has more than ${counted(MOST_RENDITIONS, 'rendition')}`;
    notes.add(`${problem}, so it may be several titles, or its URLs may hold a viewer's token; ${REMEDY}`);
    break;
  }
}

/** A few URLs with their places: some of the first title, and one each of others. */
export function examplesOf({ examples }: UrlColumns, grouping: Grouping, table: TraceChunks): UrlExample[] {
  const chosen: UrlExample[] = [];
  const waiting = new Map(examples);
  for (let slot = 0; slot < table.length && chosen.length < MOST_EXAMPLES && waiting.size > 0; slot++) {
    const example = waiting.get(grouping.template[slot]);
    if (example?.number !== grouping.number[slot]) continue;
    waiting.delete(grouping.template[slot]);
    const title = grouping.titles.name(table.get(slot, ChunkWord.Title));
    if (chosen.filter((other) => other.title === title).length >= (title === chosen[0]?.title ? 4 : 1)) continue;
    const [rendition, chunk] = [table.get(slot, ChunkWord.Rendition), table.get(slot, ChunkWord.Index)];
    chosen.push({ url: example.url, title, rendition, renditionName: grouping.renditionName(slot), chunk });
  }
  return chosen;
}
