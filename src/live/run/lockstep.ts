import type { NodeProcess } from '../testbed/calls.js';

/** Moves the time of all nodes together, with their timers and prefetches in the order of the instant engine. */
export class Lockstep {
  private now = 0;

  constructor(private readonly nodes: NodeProcess[]) {}

  async moveTo(time: number): Promise<void> {
    // The first step stays where it is, for the prefetches that the last request gave rise to.
    for (let due = await this.step(this.now); this.now < time; ) due = await this.step(Math.min(due, time));
  }

  /** Returns when the next timer rings. */
  private async step(time: number): Promise<number> {
    this.now = time;
    const states = await Promise.all(this.nodes.map((node) => node.call('step', time)));
    const waiting = this.nodes.filter((_, i) => states[i].isWaiting);
    for (const node of waiting) await node.call('drain');
    return waiting.length > 0 ? this.step(time) : Math.min(...states.map(({ due }) => due));
  }
}
