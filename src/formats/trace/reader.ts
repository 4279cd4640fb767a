import type { TraceConfig } from '../../scenario/trace.js';
import type { RequestBatch } from '../../workload/batch.js';
import type { ChunkIds } from './chunk-ids.js';
import type { Edges } from './edges.js';
import type { RowTally } from './tally.js';
import type { Window } from './window.js';

export type SizeRule = NonNullable<TraceConfig['sizeChanges']>;

/** What a reader works with. */
export interface Reading {
  readonly config: TraceConfig;
  readonly defaultSize: number;
  readonly edges: Edges;
  readonly ids: ChunkIds;
  readonly tally: RowTally;
}

/** Turns one format into requests, in the order and with the times of the file. */
export interface Reader {
  readonly format: TraceConfig['format'];
  /** What a change of size means in this format, unless the user says. */
  readonly sizeRule: SizeRule;
  /** True if the order of the file is the order of the requests, whatever their times. */
  readonly ordered: boolean;
  /** True if an object's id is all that is known of it, so that each is a title. */
  readonly idsAreTitles: boolean;
  /** The chunks of URLs can only be numbered after a survey of the whole file. */
  readonly hasUrls: boolean;
  readonly hasSizes: boolean;
  /** Begins a pass over `content`, and returns the window that `read` consumes. */
  begin(content: Window): Promise<Window>;
  /**
   * Adds requests, and their keys to `ChunkIds`, until the batch is full or the window has no whole row.
   * A row from before the time `earliest` can no longer be put in order.
   */
  read(batch: RequestBatch, earliest: number): void;
  /** Ends the survey. */
  settle?(): void;
  /** Names titles, once the trace has been read. */
  titleNames(): (title: number) => string;
}

/** Why a row cannot be read. No `Error`, because a dirty log may have millions. */
export class Fault {
  constructor(
    readonly problem: string,
    readonly remedy = 'mend the row',
  ) {}
}
