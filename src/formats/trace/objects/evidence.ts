// What a name does not tell, the requests may: that numbered files are segments, or that a playlist is live.
import { mix } from '../../../core/random.js';
import { withRoom } from '../../../core/structures/column.js';
import { FileType } from './url-rule.js';
import { WideKeyTable } from './wide-key-table.js';

/** A player asks for the next segment, or reloads a playlist, within this many seconds. */
const SOON = 60;
/** Clients' last requests are kept in a table of at most this size, where a newer one pushes an older one out. */
const RECENT = 262_144;
/** So many rows show well enough whether players move between renditions. */
const SWITCH_ROWS = 20_000;
const SEGMENT_SAMPLING = 7;
/** A larger response that falls short was more likely cut off than changed. */
const LARGEST_CHANGING = 256_000;

enum OfTemplate {
  Requests,
  Follows,
  Highest,
  GrewAt,
  Width,
}
enum OfFile {
  Requests,
  Reloads,
  FirstTime,
  LastTime,
  Size,
  SizeBefore,
  Changes,
  Forced,
  Width,
}
enum OfClient {
  Key,
  Time,
  Number,
  Step,
  Width,
}

/** The request that is being looked at. It is one object, since V8 would box the fractions in a call. */
export class ObservedRequest {
  template = 0;
  number = 0;
  type = FileType.Other;
  time = 0.5;
  size = 0.5;
  /** The first byte asked for, or -1 for the whole file. */
  offset = 0.5;
  /** A hash of the client's name. */
  client = 0;
}

export class Evidence {
  /** How often a client went on to the next number, by the two templates, in the first rows. */
  readonly steps = new Map<string, number>();
  /** Sizes that differ by no more than this are taken for the same. */
  sizeTolerance = 0;
  /** How many requests for segments `steps` comes from. */
  stepRows = 0;
  private templates = new Float64Array(16 * OfTemplate.Width);
  private readonly fileNumbers = new WideKeyTable();
  private files = new Float64Array(16 * OfFile.Width);
  private recent = new Float64Array(1024 * OfClient.Width);
  private visits = 0;
  private segments = 0;
  private readonly lastSegments = new Map<number, [template: number, number: number]>();

  /** Most requests are for segments, and then it does not matter who asked. */
  needsClient(type: FileType): boolean {
    return type !== FileType.Segment || this.stepRows < SWITCH_ROWS;
  }

  add(seen: ObservedRequest): void {
    // Of segments it only matters roughly when new ones came, which a sample tells.
    if (!this.needsClient(seen.type) && ++this.segments % SEGMENT_SAMPLING !== 0) return;
    const at = seen.template * OfTemplate.Width;
    if (at >= this.templates.length) this.templates = withRoom(this.templates, 2 * at);
    const { templates } = this;
    const position = seen.number * 2 ** 32 + seen.offset;
    if (templates[at + OfTemplate.Requests]++ === 0 || position > templates[at + OfTemplate.Highest]) {
      templates[at + OfTemplate.Highest] = position;
      templates[at + OfTemplate.GrewAt] = seen.time;
    }
    if (seen.type === FileType.Segment) {
      if (this.stepRows < SWITCH_ROWS) this.addStep(seen);
    } else if (seen.offset < 0) {
      if (seen.type !== FileType.Playlist && this.follows(seen)) templates[at + OfTemplate.Follows]++;
      if (seen.type === FileType.Playlist || (seen.type === FileType.Other && seen.size <= LARGEST_CHANGING))
        this.addFile(seen);
    }
  }

  /** The user has said that this file is new at each request. */
  markChanging({ template, number }: ObservedRequest): void {
    const at = this.placeOf(template, number);
    this.files[at + OfFile.Forced] = 1;
  }

  requests(template: number): number {
    return this.templates[template * OfTemplate.Width + OfTemplate.Requests];
  }

  /** How many of them came soon after the same client's request for the number before. */
  followers(template: number): number {
    return this.templates[template * OfTemplate.Width + OfTemplate.Follows];
  }

  /** When a higher number than any before was last asked for. */
  grewAt(template: number): number {
    return this.templates[template * OfTemplate.Width + OfTemplate.GrewAt] ?? 0;
  }

  /** What is known of a file that is no segment, if anything. */
  file(template: number, number: number) {
    const found = this.fileNumbers.numberAt(this.fileNumbers.find(number, template));
    if (found < 0) return undefined;
    const of = (field: OfFile): number => this.files[found * OfFile.Width + field];
    const repeats = of(OfFile.Requests) - 1;
    return {
      isForced: of(OfFile.Forced) === 1,
      isReloaded: of(OfFile.Reloads) >= Math.max(2, repeats / 2) && of(OfFile.LastTime) > of(OfFile.FirstTime),
      /** Two sizes may be those with and without compression, so it takes a third. */
      keepsResizing: of(OfFile.Changes) >= Math.max(2, repeats / 3),
      midTime: (of(OfFile.FirstTime) + of(OfFile.LastTime)) / 2,
    };
  }

  private placeOf(template: number, number: number): number {
    const at = this.fileNumbers.number(number, template) * OfFile.Width;
    this.files = withRoom(this.files, at + OfFile.Width);
    return at;
  }

  private addFile(seen: ObservedRequest): void {
    const at = this.placeOf(seen.template, seen.number);
    const { files, sizeTolerance } = this;
    const { time, size } = seen;
    if (files[at + OfFile.Requests]++ === 0) {
      files[at + OfFile.FirstTime] = files[at + OfFile.LastTime] = time;
      files[at + OfFile.Size] = files[at + OfFile.SizeBefore] = size;
    }
    files[at + OfFile.FirstTime] = Math.min(files[at + OfFile.FirstTime], time);
    files[at + OfFile.LastTime] = Math.max(files[at + OfFile.LastTime], time);
    if (Math.abs(size - files[at + OfFile.Size]) > sizeTolerance) {
      // A transfer that is cut short may end anywhere, while new content has about the old size.
      const isNear = size < 2 * files[at + OfFile.Size] && files[at + OfFile.Size] < 2 * size;
      if (isNear && Math.abs(size - files[at + OfFile.SizeBefore]) > sizeTolerance) files[at + OfFile.Changes]++;
      files[at + OfFile.SizeBefore] = files[at + OfFile.Size];
      files[at + OfFile.Size] = size;
    }
    if (seen.type === FileType.Playlist && this.revisit(mix(mix(seen.template) + seen.number), seen) >= 0) {
      files[at + OfFile.Reloads]++;
    }
  }

  /** Notes the request, and gives its place: as it is if the client asked for `subject` lately, or else as -1 - place. */
  private revisit(subject: number, { client, time }: ObservedRequest): number {
    // A short log is spared the large table. What the small one held is soon learnt again.
    if (++this.visits === 256) this.recent = new Float64Array(RECENT * OfClient.Width);
    const { recent } = this;
    const key = mix(subject ^ client);
    const at = (key & (recent.length / OfClient.Width - 1)) * OfClient.Width;
    const isRecent = recent[at + OfClient.Key] === key + 0.5 && Math.abs(time - recent[at + OfClient.Time]) <= SOON;
    // The half keeps any key from matching an empty record.
    recent[at + OfClient.Key] = key + 0.5;
    recent[at + OfClient.Time] = time;
    return isRecent ? at : -1 - at;
  }

  private follows(seen: ObservedRequest): boolean {
    const found = this.revisit(mix(seen.template), seen);
    const { recent } = this;
    const at = found < 0 ? -1 - found : found;
    const step = found < 0 ? 0 : seen.number - recent[at + OfClient.Number];
    // Segments that are named by their time go up in even steps.
    const follows = step === 1 || (step > 100 && Math.abs(step - recent[at + OfClient.Step]) <= step / 20);
    recent[at + OfClient.Number] = seen.number;
    recent[at + OfClient.Step] = step;
    return follows;
  }

  private addStep({ client, template, number }: ObservedRequest): void {
    this.stepRows++;
    const last = this.lastSegments.get(client);
    if (last?.[1] === number - 1)
      this.steps.set(`${last[0]} ${template}`, (this.steps.get(`${last[0]} ${template}`) ?? 0) + 1);
    this.lastSegments.set(client, [template, number]);
  }
}
