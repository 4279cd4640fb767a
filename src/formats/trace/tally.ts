import { formatCount } from '../../core/units.js';

const noCounts = () => ({
  badRows: 0,
  skippedMethod: 0,
  skippedStatus: 0,
  skippedEmpty: 0,
  reordered: 0,
  timesRaised: 0,
  resized: 0,
  unmatchedUrls: 0,
  unknownRanges: 0,
});

export type Counts = ReturnType<typeof noCounts>;

const SENTENCES: Record<keyof Counts, string> = {
  badRows: 'skipped # row(s) that could not be read',
  skippedMethod: 'skipped # row(s) with a method other than GET',
  skippedStatus: 'skipped # row(s) with a status other than 200 or 206',
  skippedEmpty: 'skipped # row(s) of no bytes',
  reordered: 'sorted # late request(s) into place',
  timesRaised: 'kept the order of the file, and gave # late request(s) the time of the one before',
  resized: 'found another size for a known object in # request(s)',
  unmatchedUrls: 'read # URL(s) by the built-in rule, since urlPattern does not match them',
  unknownRanges: 'told # partial response(s) apart by length alone, since the log has no byte range for them',
};

/** What was skipped, reordered or assumed while a trace was read. */
export class RowTally {
  counts = noCounts();
  /** Added to the sentence about a count. */
  details: Partial<Record<keyof Counts, string>> = {};
  /** By topic, so that a later remark replaces an earlier one. */
  readonly remarks = new Map<string, string>();

  restart(): void {
    this.counts = noCounts();
    this.details = {};
  }

  notes(): string[] {
    const counted = (Object.keys(SENTENCES) as (keyof Counts)[]).filter((name) => this.counts[name] > 0);
    const sentences = counted.map((name) => {
      const count = this.counts[name];
      const sentence = SENTENCES[name].replace('#', formatCount(count)).replace('(s)', count === 1 ? '' : 's');
      return this.details[name] ? `${sentence}; ${this.details[name]}` : sentence;
    });
    return [...this.remarks.values(), ...sentences];
  }
}
