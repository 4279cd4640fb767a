import { ChunkBuffer } from '../../core/chunk.js';
import { newHeader } from '../../core/header.js';
import type { Header, ViewerPart } from '../../core/scheme.js';
import type { VideoCatalog } from '../../video/catalog.js';
import type { Track } from '../../video/layout.js';
import { KeptRanges } from '../../workload/kept-ranges.js';
import { groupAt, nextGroup, playableBefore } from '../../workload/media-time.js';
import type { View } from '../../workload/views.js';
import type { ViewLog } from '../metrics/events.js';
import type { Scheduler } from '../scheduler.js';
import { type Adaptation, type Situation, ThroughputEstimate } from './adaptation.js';
import type { Connection, Owner, Pending } from './connection.js';
import type { BufferRecorder, Experience } from './experience.js';
import { EPSILON, Playback } from './playback.js';
import { Window } from './window.js';

/** What all the players of a run share. Times are in seconds. */
export interface PlayerSettings {
  scheduler: Scheduler;
  catalog: VideoCatalog;
  part: ViewerPart | undefined;
  fields: number;
  /** False for a plain download, which never waits for a playhead. */
  plays: boolean;
  adaptation: Adaptation | undefined;
  maxBuffer: number;
  startup: number;
  overfetch: boolean;
  keep: boolean;
  window: number;
  jump: number;
  connect(view: View, owner: Owner): Connection;
  onLeave(): void;
}

/** One view: decides what to ask for and when, and feeds the playback. */
export class Player implements Owner, Situation {
  rendition: number;
  segmentDuration = 0;
  readonly tracks: Track[];
  readonly maxBuffer: number;

  private readonly connection: Connection;
  private readonly playback = new Playback();
  private readonly window: Window;
  private readonly adaptation: Adaptation | undefined;
  private readonly estimate = new ThroughputEstimate();
  private readonly kept: KeptRanges | undefined;
  private readonly memory: Header;
  private readonly chunk = new ChunkBuffer();
  private readonly alarm: number;
  private stretch = 0;
  /** The next chunk to ask for, and the first chunk after its group. */
  private index = 0;
  private groupEnd = 0;
  /** The media time up to which groups have been begun, and beyond which none will be. */
  private asked = 0;
  private limit = 0;
  /** Where the stretch's first group starts. */
  private firstStart = 0;
  private groupAskedAt = 0;
  private groupBytes = 0;
  private groups = 0;
  private isGone = false;

  constructor(
    private readonly settings: PlayerSettings,
    private readonly view: View,
    private readonly experience: Experience,
    private readonly recorder: BufferRecorder | undefined,
    private readonly log?: ViewLog,
  ) {
    this.tracks = view.layout.tracks;
    this.maxBuffer = settings.plays ? settings.maxBuffer : Infinity;
    this.adaptation = this.tracks.length > 1 ? settings.adaptation : undefined;
    this.rendition = this.adaptation ? 0 : view.rendition;
    this.connection = settings.connect(view, this);
    this.window = new Window(settings.window, settings.jump);
    this.kept = settings.keep && view.stretches.length > 1 ? new KeptRanges() : undefined;
    this.memory = newHeader(settings.fields);
    this.alarm = settings.scheduler.alarm(() => this.update());
    this.enterStretch();
    this.update();
  }

  get throughput(): number {
    return this.estimate.value;
  }

  get level(): number {
    return this.playback.level;
  }

  private get now(): number {
    return this.settings.scheduler.now;
  }

  private get isAllAsked(): boolean {
    return this.index === this.groupEnd && this.asked >= this.limit;
  }

  private get isStretchOver(): boolean {
    return this.settings.plays ? this.playback.state === 'over' : this.isAllAsked && this.window.isEmpty;
  }

  onInterest(request: Pending): void {
    this.settings.part?.onInterest(request, request.header, this.memory);
  }

  onRetry(request: Pending): void {
    this.window.backOff(request.tag);
  }

  onReady(): void {
    if (!this.isGone) this.update();
  }

  /** A chunk that has failed for good is skipped, as a player skips a damaged picture. */
  onEnd(request: Pending, header: Header | undefined): void {
    const { now, window, playback } = this;
    if (this.isGone || !window.has(request.tag)) return;
    if (header !== undefined) this.settings.part?.onData(request, header, this.memory);
    playback.advance(now);
    this.record();
    playback.buffered = Math.max(playback.buffered, window.settle(request.tag, now - request.askedAt));
    if (this.adaptation !== undefined && window.isEmpty && this.index === this.groupEnd) {
      this.estimate.add(this.groupBytes, now - this.groupAskedAt);
    }
    this.update();
  }

  private update(): void {
    const { now, playback, settings } = this;
    playback.advance(now);
    let wanted = -Infinity;
    // A download gets through a stretch at once if it has kept all of it.
    do {
      if (this.isStretchOver) {
        if (!this.leaveStretch()) return;
        this.enterStretch();
      }
      wanted = this.fill();
    } while (this.isStretchOver);
    // A buffer that cannot grow any further must start, however little it holds.
    const isFull = this.window.isEmpty && (this.isAllAsked || wanted > playback.position + EPSILON);
    if (
      settings.plays &&
      playback.isWaiting &&
      this.level > 0 &&
      (isFull || this.level >= settings.startup - EPSILON)
    ) {
      playback.play(now);
    }
    this.record();

    let wake = playback.nextChange;
    if (wanted > playback.position + EPSILON) wake = Math.min(wake, playback.reaches(wanted));
    else if (this.view.isLive && wanted > -Infinity) wake = Math.min(wake, this.nextGroupEnd());
    if (wake < Infinity) settings.scheduler.setNoLaterThan(this.alarm, wake);
  }

  /**
   * Asks for all that the window and the buffer allow. If the next group must wait for room or for
   * the broadcast, returns the playhead's position at which it has room; otherwise -Infinity.
   */
  private fill(): number {
    const { window, view, chunk, settings, playback } = this;
    while (!window.isFull && !this.connection.isBusy) {
      if (this.index === this.groupEnd) {
        // An adaptive player sees how one segment went before it chooses the next.
        if (this.asked >= this.limit || (this.adaptation !== undefined && !window.isEmpty)) break;
        const end = this.nextGroupEnd();
        const wanted = Math.min(end - this.maxBuffer, this.asked);
        if (wanted > playback.position + EPSILON || (view.isLive && end > this.now)) return wanted;
        if (this.takeKept(end)) continue;
        this.beginGroup(end);
      }
      settings.catalog.describe(view.title, this.rendition, this.index++, chunk);
      this.groupBytes += chunk.size;
      this.log?.onRequest();
      this.connection.request(chunk, window.add(this.index === this.groupEnd ? this.asked : 0));
    }
    return -Infinity;
  }

  /** Where the next group of the present rendition ends, in media time. */
  private nextGroupEnd(): number {
    const track = this.tracks[this.rendition];
    return playableBefore(track, nextGroup(track, this.index), this.view.layout.durationSeconds);
  }

  /** Passes over the next group if it was fetched earlier in this view. */
  private takeKept(end: number): boolean {
    const track = this.tracks[this.rendition];
    if (!this.kept?.covers(track.starts[this.index], end)) return false;
    this.index = this.groupEnd = nextGroup(track, this.index);
    this.asked = end;
    if (this.window.isEmpty) this.playback.buffered = end;
    else this.window.extend(end);
    return true;
  }

  private beginGroup(end: number): void {
    const { experience, asked } = this;
    const { to } = this.view.stretches[this.stretch];
    if (this.adaptation !== undefined && this.groups > 0) {
      this.segmentDuration = end - asked;
      const choice = this.adaptation(this);
      if (choice !== this.rendition) {
        if (asked < to) experience.switches++;
        this.rendition = choice;
        // Renditions' segments may begin a hair apart, which must not cost a segment fetched twice.
        this.index = groupAt(this.tracks[choice], asked + Math.min(0.05, (end - asked) / 4));
      }
    }
    const track = this.tracks[this.rendition];
    this.groupEnd = nextGroup(track, this.index);
    this.asked = playableBefore(track, this.groupEnd, this.view.layout.durationSeconds);
    this.groupAskedAt = this.now;
    this.groupBytes = 0;
    this.groups++;
    const watched = Math.max(0, Math.min(this.asked, to) - asked);
    experience.watchedSeconds += watched;
    experience.watchedBits += watched * track.bitrate;
  }

  private enterStretch(): void {
    const { view, settings } = this;
    const stretch = view.stretches[this.stretch];
    this.playback.begin(stretch, this.now);
    this.window.clear();
    this.index = this.groupEnd = groupAt(this.tracks[this.rendition], stretch.from);
    this.firstStart = this.tracks[this.rendition].starts[this.index];
    this.asked = stretch.from;
    this.limit = settings.overfetch && settings.plays ? view.layout.durationSeconds : stretch.to;
  }

  /** False if that was the last. */
  private leaveStretch(): boolean {
    const { experience, playback, settings } = this;
    this.record();
    if (this.stretch === 0) {
      experience.startupSeconds += playback.startDelay;
    } else {
      experience.seeks++;
      experience.seekSeconds += playback.startDelay;
    }
    if (playback.buffered > this.view.stretches[this.stretch].from) this.kept?.add(this.firstStart, playback.buffered);
    if (++this.stretch < this.view.stretches.length) return true;

    experience.views++;
    experience.stalls += playback.stalls;
    experience.stalledSeconds += playback.stalledSeconds;
    experience.stalledViews += Math.min(1, playback.stalls);
    experience.roundTripJumps += this.window.jumps;
    this.isGone = true;
    settings.scheduler.discard(this.alarm);
    settings.onLeave();
    return false;
  }

  private record(): void {
    const { playback } = this;
    if (this.settings.plays) this.log?.onPlayback(playback);
    this.recorder?.add(
      this.now - this.view.time,
      playback.level,
      this.tracks[this.rendition].bitrate,
      playback.state === 'stalled',
    );
  }
}
