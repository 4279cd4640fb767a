import { ChunkBuffer } from '../core/chunk.js';
import { type Leaving, reach } from '../core/leaving.js';
import { Random } from '../core/random.js';
import type { IndependentConfig } from '../scenario/workload.js';
import type { VideoCatalog } from '../video/catalog.js';
import { Arrivals, type Audience, leavingOf } from './arrivals.js';
import { BATCH_SIZE, RequestBatch } from './batch.js';

class Draws {
  private readonly arrivals: Arrivals;
  private readonly catalog: VideoCatalog;
  private readonly random: Random;
  private readonly leaving: Leaving | undefined;
  private readonly chunk = new ChunkBuffer();

  constructor(config: IndependentConfig, audience: Audience) {
    this.arrivals = new Arrivals(config, audience);
    this.catalog = audience.catalog;
    this.random = new Random(audience.seed, 'chunks');
    this.leaving = leavingOf(config);
  }

  addTo(batch: RequestBatch): void {
    const { arrivals, catalog } = this;
    arrivals.next();
    const index = catalog.totalChunks === catalog.titles ? 0 : this.drawIndex();
    catalog.describe(arrivals.title, arrivals.rendition, index, this.chunk);
    batch.add(arrivals, this.chunk);
  }

  private drawIndex(): number {
    const { arrivals, random, leaving } = this;
    const { tracks, durationSeconds } = this.catalog.layout(arrivals.title);
    const { starts } = tracks[arrivals.rendition];
    for (;;) {
      const index = random.below(starts.length);
      if (leaving === undefined || random.next() < reach(leaving, starts[index] / durationSeconds)) return index;
    }
  }
}

/** Single chunks, each drawn afresh: the title by its popularity, and the chunk by how many viewers would reach it. */
export function* independentRequests(config: IndependentConfig, audience: Audience): Generator<RequestBatch> {
  const draws = new Draws(config, audience);
  const batch = new RequestBatch();
  for (let done = 0; done < config.requests; ) {
    const count = Math.min(BATCH_SIZE, config.requests - done);
    fill(batch, draws, count);
    done += count;
    batch.progress = done / config.requests;
    yield batch;
  }
}

/** Apart from the generator, whose loops V8 is slow to optimise. */
function fill(batch: RequestBatch, draws: Draws, count: number): void {
  batch.length = 0;
  for (let i = 0; i < count; i++) draws.addTo(batch);
}
