import { sum } from '../core/lists.js';
import type { Deployment } from './deployment.js';
import type { TimelinePoint } from './results.js';
import { ratio, total } from './summary.js';
import { CACHE_HIT, ORIGIN, type Tally } from './tally.js';

const MOST_POINTS = 128;

/** Running totals at one time. */
interface Reading {
  time: number;
  ended: number;
  hits: number;
  fromOrigin: number;
  answered: number;
  hops: number;
  latency: number;
  originBytes: number;
}

/** Metrics over time. A run's length is not known ahead, so the step doubles whenever there are too many points. */
export class Timeline {
  private readings: Reading[];
  private step = 1 / 1024;

  constructor(
    private readonly deployment: Deployment,
    private readonly tally: Tally,
  ) {
    const { agenda } = deployment;
    this.readings = [this.read()];
    const alarm = agenda.alarm(() => {
      if (this.readings.push(this.read()) > MOST_POINTS) {
        this.readings = this.readings.filter((_, i) => i % 2 === 0);
        this.step *= 2;
      }
      agenda.set(alarm, this.readings.length * this.step);
    });
    agenda.set(alarm, this.step);
  }

  /** The steps in which some measured request ended. */
  points(): TimelinePoint[] {
    const readings = [...this.readings, { ...this.read(), time: this.readings.length * this.step }];
    return readings.slice(1).flatMap((now, i) => {
      const change = (field: keyof Reading): number => now[field] - readings[i][field];
      if (change('ended') === 0) return [];
      return {
        time: now.time,
        requests: change('ended'),
        hitRatio: change('hits') / change('ended'),
        originShare: change('fromOrigin') / change('ended'),
        meanHops: ratio(change('hops'), change('answered')),
        meanLatencyMs: 1000 * ratio(change('latency'), change('answered')),
        originBandwidth: (8 * change('originBytes')) / this.step,
      };
    });
  }

  private read(): Reading {
    const { tally, deployment } = this;
    return {
      time: deployment.now,
      ended: sum(tally.ended),
      hits: tally.ended[CACHE_HIT],
      fromOrigin: tally.ended[ORIGIN],
      answered: tally.latencies.count,
      hops: tally.hops,
      latency: tally.latencies.sum,
      originBytes: tally.isWarmingUp ? 0 : total(deployment.origins, ({ ports: [port] }) => port.link.meters[1].bytes),
    };
  }
}
