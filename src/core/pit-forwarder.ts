import { type Driver, Forwarder, type NodeSettings, OWN_FACE } from './forwarder.js';
import { copyHeader } from './header.js';
import { type Data, type Interest, Pit, type PitRecord } from './pit.js';
import { type Scheme, VIEWER_FACE } from './scheme.js';
import { NONE } from './structures/column.js';

/** What is to be done with an Interest. */
export const ANSWER = 0;
export const FORWARD = 1;
export const WAIT = 2;
export type Verdict = typeof ANSWER | typeof FORWARD | typeof WAIT;

/** A forwarder with the simulator's PIT, whose Interests have only an integer for a name. */
export class PitForwarder extends Forwarder {
  readonly pit: Pit;
  /** Misses that joined a pending Interest. */
  aggregated = 0;
  /** Data that nothing was waiting for. */
  unsolicited = 0;

  constructor(settings: NodeSettings, scheme: Scheme, driver: Driver) {
    super(settings, scheme, driver);
    this.pit = new Pit(scheme.fields.length, driver);
  }

  /**
   * An Interest has come in. `isRetry` says that a viewer is asking again, which spares a search among a crowd.
   * If it is to be forwarded, its `course` says where to.
   */
  onInterest(interest: Interest, isRetry: boolean): Verdict {
    const { header, face } = interest;
    if (face !== OWN_FACE && this.lookUp(interest, header, face) !== NONE) return ANSWER;
    const course = this.route(interest, header, face, interest.course);
    const { pit } = this;
    const pending = pit.find(interest.id, course);
    if (pending !== undefined && pit.join(pending, interest, isRetry || face !== VIEWER_FACE) && !pending.isDoubtful) {
      this.aggregated++;
      return WAIT;
    }
    // A party that asks twice has given up on the first Interest, so the second goes upstream too.
    const entry = pending ?? pit.open(interest, course);
    copyHeader(header, entry.asked);
    entry.isDoubtful = false;
    interest.course = course;
    return FORWARD;
  }

  /** Data has come in. Returns the first of the parties that get it, each of which the driver must release to the PIT. */
  onData(data: Data): PitRecord | undefined {
    const entry = this.pit.find(data.id, data.course);
    if (entry === undefined) {
      this.unsolicited++;
    } else {
      this.offer(data, data.header, entry.asked, data.face, data);
      this.pit.close(entry);
    }
    return entry;
  }

  override stop(): void {
    super.stop();
    this.pit.sweep(Infinity);
  }

  override resetCounters(): void {
    super.resetCounters();
    this.aggregated = this.unsolicited = this.pit.expired = 0;
  }

  pitCounts(): PitCounts {
    const { aggregated, unsolicited, pit } = this;
    return { aggregated, unsolicited, expired: pit.expired, pending: pit.size };
  }
}

export type PitCounts = Record<'aggregated' | 'unsolicited' | 'expired' | 'pending', number>;
