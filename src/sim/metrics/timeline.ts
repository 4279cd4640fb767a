import { sum, total } from '../../core/lists.js';
import type { Deployment } from '../network/deployment.js';
import type { Detail, TimelinePoint } from '../results.js';
import { ratio } from './collect.js';
import { CACHE_HIT, ORIGIN, type RequestCounters } from './request-counters.js';
import { Samples } from './samples.js';

const MOST_POINTS = 128;

/** Running totals at one time. */
interface Reading {
  ended: number;
  hits: number;
  fromOrigin: number;
  answered: number;
  hops: number;
  latency: number;
  originBytes: number;
}

/** Metrics over time. */
export class Timeline {
  private readonly samples: Samples<Reading>;

  constructor(
    private readonly deployment: Deployment,
    private readonly requestCounters: RequestCounters,
  ) {
    this.samples = new Samples(deployment.scheduler, MOST_POINTS, () => this.read());
  }

  finish(): Pick<Detail, 'timeline' | 'originTraffic'> {
    const steps = this.steps();
    const first = steps.findIndex(({ requests, originBandwidth }) => requests + originBandwidth > 0);
    return {
      timeline: steps.filter(({ requests }) => requests > 0),
      originTraffic: steps.slice(first).map(({ time, originBandwidth }) => ({ time, originBandwidth })),
    };
  }

  private steps(): TimelinePoint[] {
    const { step } = this.samples;
    const readings = this.samples.finish();
    return readings.slice(1).map((now, i) => {
      const change = (field: keyof Reading): number => now[field] - readings[i][field];
      return {
        time: (i + 1) * step,
        requests: change('ended'),
        hitRatio: ratio(change('hits'), change('ended')),
        originShare: ratio(change('fromOrigin'), change('ended')),
        meanHops: ratio(change('hops'), change('answered')),
        meanLatencyMs: 1000 * ratio(change('latency'), change('answered')),
        originBandwidth: (8 * change('originBytes')) / step,
      };
    });
  }

  private read(): Reading {
    const { requestCounters, deployment } = this;
    return {
      ended: sum(requestCounters.ended),
      hits: requestCounters.ended[CACHE_HIT],
      fromOrigin: requestCounters.ended[ORIGIN],
      answered: requestCounters.latencies.count,
      hops: requestCounters.hops,
      latency: requestCounters.latencies.sum,
      originBytes: requestCounters.isWarmingUp
        ? 0
        : total(deployment.origins, ({ ports: [port] }) => port.link.directions[1].bytes),
    };
  }
}
