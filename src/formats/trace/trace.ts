import { InputError } from '../../core/errors.js';
import type { TraceConfig } from '../../scenario/trace.js';
import { RequestBatch } from '../../workload/batch.js';
import { ChunkIds } from './chunk-ids.js';
import { HEAD_SIZE, isOracleGeneral } from './detect.js';
import type { Edges } from './edges.js';
import { TraceFile } from './file.js';
import { OracleGeneralReader } from './oracle-general.js';
import type { Reader, Reading, SizeRule } from './reader.js';
import { RowTally } from './tally.js';
import { TimeOrder } from './time-order.js';
import type { Window } from './window.js';

const SIZE_RULES: Record<SizeRule, string> = {
  separate: 'each size counts as an object of its own (sizeChanges: separate)',
  first: 'the first size is kept (sizeChanges: first)',
  largest: 'the largest size is used (sizeChanges: largest)',
};

/** One replay of a trace: bytes become rows, rows get chunk ids, and then they are put in order of time. */
export class Trace implements Reading {
  readonly ids = new ChunkIds();
  readonly tally = new RowTally();
  /** Known once the first batch has come. */
  reader!: Reader;

  constructor(
    readonly config: TraceConfig,
    readonly edges: Edges,
    readonly defaultSize: number,
  ) {}

  async *batches(): AsyncGenerator<RequestBatch> {
    const file = new TraceFile(this.config.path);
    try {
      let window = await this.begin(file);
      const { reader, ids } = this;
      ids.rule = this.config.sizeChanges ?? reader.sizeRule;
      const surveyed = reader.hasUrls || ids.rule === 'largest';
      if (surveyed) {
        await this.survey(window);
        await file.close();
        window = await this.begin(file);
      }
      this.tally.details.resized = SIZE_RULES[ids.rule];
      const order = new TimeOrder(reader.ordered ? 0 : this.config.reorderWindow, this.tally);
      for (let last = false; !last; ) {
        const batch = order.emptyBatch();
        await this.fill(batch, window, order.earliest);
        last = !batch.full;
        this.tally.counts.resized += ids.assign(batch, reader.idsAreTitles);
        if (ids.objects.size === 0) throw this.noRequests();
        batch.progress = file.progress;
        for (const ready of order.pass(batch, last)) yield ready;
      }
    } catch (error) {
      if (error instanceof InputError) await file.checkArchive();
      if (!(error instanceof RangeError && /allocation failed|typed array length/.test(error.message))) throw error;
      throw new InputError(file.path, 'its distinct objects do not fit in memory', 'replay a part or a sample of it');
    } finally {
      await file.close();
    }
  }

  private async begin(file: TraceFile): Promise<Window> {
    const { format, path } = this.config;
    const content = await file.open();
    await content.need(HEAD_SIZE);
    if (content.end === 0) throw this.noRequests();
    if (format === 'auto' ? isOracleGeneral(content.unread, path) : format === 'oracleGeneral') {
      this.reader ??= new OracleGeneralReader(this);
    } else {
      this.reader ??= new (await import('./text-reader.js')).TextReader(this);
    }
    return this.reader.begin(content);
  }

  private async fill(batch: RequestBatch, window: Window, earliest: number): Promise<void> {
    this.reader.read(batch, earliest);
    while (!batch.full && !window.ended) {
      await window.extend();
      this.reader.read(batch, earliest);
    }
  }

  /** A first pass, to learn each object's largest size and its place in its rendition. */
  private async survey(window: Window): Promise<void> {
    const batch = new RequestBatch();
    do {
      batch.length = 0;
      await this.fill(batch, window, -Infinity);
      if (this.ids.rule === 'largest') this.ids.assign(batch, false);
    } while (batch.full);
    this.reader.settle?.();
    this.edges.restart();
    this.tally.restart();
  }

  private noRequests(): InputError {
    const notes = this.tally.notes().join('; ');
    return new InputError(this.config.path, 'the trace has no requests', notes || 'check that it is the right file');
  }
}
