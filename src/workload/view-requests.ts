import { ChunkBuffer } from '../core/chunk.js';
import { SlotHeap } from '../core/structures/slot-heap.js';
import type { ViewsConfig } from '../scenario/workload.js';
import type { VideoCatalog } from '../video/catalog.js';
import type { Track } from '../video/layout.js';
import type { Audience } from './arrivals.js';
import { RequestBatch } from './batch.js';
import { chunksBefore, groupAt, nextGroup, playableBefore } from './media-time.js';
import { type View, views } from './views.js';

/** A viewer who never waits: each chunk is asked for at the moment when it is played. */
class Playhead {
  /** When `index` is asked for. */
  time: number;
  index = 0;
  readonly edge: number;
  private readonly track: Track;
  private stretch = -1;
  private end = 0;
  private pause = 0;
  /** The time of day minus the media time. */
  private offset = 0;

  constructor(readonly view: View) {
    this.track = view.layout.tracks[view.rendition];
    this.edge = view.edge;
    this.time = view.time;
    this.enterStretch();
  }

  /** Moves to the next chunk. False if the view is over. */
  advance(): boolean {
    if (++this.index < this.end) {
      this.schedule();
      return true;
    }
    const { stretches } = this.view;
    if (this.stretch === stretches.length - 1) return false;
    const { to } = stretches[this.stretch];
    this.takePauses(to);
    this.time = Math.max(this.time, this.offset + to);
    this.enterStretch();
    return true;
  }

  private enterStretch(): void {
    const { from, to } = this.view.stretches[++this.stretch];
    this.index = groupAt(this.track, from);
    this.end = chunksBefore(this.track, to);
    this.pause = 0;
    this.offset = this.time - from;
    this.schedule();
  }

  private takePauses(until: number): void {
    const { pauses } = this.view.stretches[this.stretch];
    while (this.pause < pauses.length && pauses[this.pause].at < until) this.offset += pauses[this.pause++].seconds;
  }

  private schedule(): void {
    const { track, view, index } = this;
    this.takePauses(track.starts[index]);
    this.time = Math.max(this.time, this.offset + track.starts[index]);
    if (!view.isLive) return;
    this.time = Math.max(this.time, playableBefore(track, nextGroup(track, index), view.layout.durationSeconds));
  }
}

/** Merges the requests of all the views in progress, in order of time. */
class MergedViews {
  finished = 0;
  private readonly playheads: Playhead[] = [];
  private readonly freeSlots: number[] = [];
  private readonly byTime = new SlotHeap();
  private readonly chunk = new ChunkBuffer();
  private coming: View | undefined;

  constructor(
    private readonly arrivals: Iterator<View>,
    private readonly catalog: VideoCatalog,
  ) {
    this.coming = arrivals.next().value;
  }

  fill(batch: RequestBatch): void {
    const { byTime, playheads, chunk } = this;
    batch.length = 0;
    while (!batch.full) {
      if (this.coming !== undefined && this.coming.time <= byTime.lowest) {
        this.admit(this.coming);
        continue;
      }
      if (byTime.size === 0) return;
      const slot = byTime.first;
      const playhead = playheads[slot];
      const { view } = playhead;
      this.catalog.describe(view.title, view.rendition, playhead.index, chunk);
      batch.add(playhead, chunk);
      if (playhead.advance()) {
        byTime.set(slot, playhead.time);
      } else {
        byTime.remove(slot);
        this.freeSlots.push(slot);
        this.finished++;
      }
    }
  }

  private admit(view: View): void {
    const slot = this.freeSlots.pop() ?? this.playheads.length;
    this.playheads[slot] = new Playhead(view);
    this.byTime.set(slot, this.playheads[slot].time);
    this.coming = this.arrivals.next().value;
  }
}

/** Views as the instant engine takes them. */
export function* viewRequests(config: ViewsConfig, audience: Audience): Generator<RequestBatch> {
  const merged = new MergedViews(views(config, audience), audience.catalog);
  const batch = new RequestBatch();
  for (merged.fill(batch); batch.length > 0; merged.fill(batch)) {
    batch.progress = merged.finished / config.views;
    yield batch;
  }
}

/** How many chunks viewers who do not adapt will ask for. */
export function countViewRequests(config: ViewsConfig, audience: Audience): number {
  let count = 0;
  for (const { layout, rendition, stretches } of views(config, audience)) {
    const track = layout.tracks[rendition];
    for (const { from, to } of stretches) count += chunksBefore(track, to) - groupAt(track, from);
  }
  return count;
}
