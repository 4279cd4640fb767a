import { formatCount } from '../../core/units.js';

const SENTENCES = {
  badRows: 'skipped # row(s) that could not be read',
  otherLines: 'skipped # line(s) of other messages',
  skippedMethod: 'skipped # row(s) with a method other than GET',
  skippedStatus: 'skipped # row(s) with a status other than 200 or 206',
  skippedEmpty: 'skipped # row(s) of no bytes',
  skippedUrl: 'skipped # row(s) that include or exclude leaves out',
  reordered: 'sorted # late request(s) into place',
  timesRaised: 'kept the order of the file, and gave # late request(s) the time of the one before',
  rounded: 'rounded # size(s) to whole bytes',
  resized: 'found another size for a known object in # request(s)',
  changed: 'assumed that the object had changed for # request(s), so none of them can be a hit',
  unmatchedUrls: 'read # URL(s) by the built-in rule, since urlPattern does not match them',
  unknownRanges: 'distinguished # partial response(s) only by their length, since the log has no byte range for them',
};

export type Counts = Record<keyof typeof SENTENCES, number>;

const NAMES = Object.keys(SENTENCES) as (keyof Counts)[];

/** What was skipped, reordered or assumed while a trace was read. */
export class TraceNotes {
  readonly counts = Object.fromEntries(NAMES.map((name) => [name, 0])) as Counts;
  /** Added to the sentence about a count. */
  readonly details: Partial<Record<keyof Counts, string>> = {};
  /** How late the latest request came, in seconds. */
  longestLag = 0;
  private readonly remarks = new Map<string, string>();

  /** A later remark on the same topic replaces an earlier one. */
  add(remark: string, topic = remark): void {
    this.remarks.set(topic, remark);
  }

  list(): string[] {
    const sentences = NAMES.filter((name) => this.counts[name] > 0).map((name) => {
      const count = this.counts[name];
      const sentence = SENTENCES[name].replace('#', formatCount(count)).replace('(s)', count === 1 ? '' : 's');
      return this.details[name] ? `${sentence}; ${this.details[name]}` : sentence;
    });
    return [...this.remarks.values(), ...sentences];
  }
}

export const NO_SIZES =
  'the log has no sizes, so every object counts as catalog.chunkSize, and figures in bytes mean little; if a field has them, name it as columns.size';
