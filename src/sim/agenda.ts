import { FRACTION } from '../core/layout.js';
import { SlotHeap } from '../core/structures/slot-heap.js';

/** Handed over in place of the time itself, since V8 boxes each fraction that a call takes. */
export interface Clock {
  readonly now: number;
}

/** Simulated time, and the tasks that wait for it. */
export class Agenda {
  /** Seconds since the workload began. */
  now = FRACTION;
  /** When the first alarm rings; Infinity if none is set. */
  due = Infinity;
  private readonly times = new SlotHeap();
  private readonly tasks: (() => void)[] = [];
  private readonly free: number[] = [];

  constructor() {
    this.now = 0;
  }

  /** A new alarm, not yet set. It can be set any number of times until it is discarded. */
  alarm(task: () => void): number {
    const alarm = this.free.pop() ?? this.tasks.length;
    this.tasks[alarm] = task;
    return alarm;
  }

  /** Alarms set for the same time ring in the order in which they were set. */
  set(alarm: number, time: number): void {
    this.times.set(alarm, time);
    this.due = this.times.lowest;
  }

  /** Sets an alarm unless it will ring by then anyway. */
  setNoLaterThan(alarm: number, time: number): void {
    if (!this.times.has(alarm) || time < this.times.priority(alarm)) this.set(alarm, time);
  }

  discard(alarm: number): void {
    if (this.times.has(alarm)) this.times.remove(alarm);
    this.due = this.times.lowest;
    this.free.push(alarm);
  }

  /** Runs `task` at each multiple of `seconds` from now. */
  every(seconds: number, task: () => void): void {
    const start = this.now;
    let turns = 1;
    const alarm = this.alarm(() => {
      this.set(alarm, start + ++turns * seconds);
      task();
    });
    this.set(alarm, start + seconds);
  }

  /** Rings every alarm up to `time`, and then makes that the present. */
  moveTo(time: number): void {
    while (this.due <= time) this.ring();
    this.now = time;
  }

  /** Moves to the first alarm's time, and rings it. */
  ring(): void {
    const alarm = this.times.first;
    this.now = this.due;
    this.times.remove(alarm);
    this.due = this.times.lowest;
    this.tasks[alarm]();
  }
}
