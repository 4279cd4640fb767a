import { formatMetric, METRICS, type MetricKey } from '../../experiment/metrics.js';
import { estimate } from '../../experiment/statistics.js';
import type { Paper } from '../paper.js';
import { labelsOf, samples } from '../samples.js';

const KEYS: MetricKey[] = ['originLoad', 'meanHops', 'meanStartupMs', 'stallSecondsPerView'];

export const headToHead: Paper = {
  name: 'head-to-head',
  citation: 'All five schemes and the strongest baselines on the same videos and viewers, which no paper has',
  scaling: '3 seeds instead of 5, and 600 views instead of 1,200',
  assumptions: () => [
    'Oracles give drop-aware the true popularity, and progressive the metafiles. WAVE grows at each view, since viewers leave early.',
  ],
  async reproduce(runner) {
    const { runs } = await runner.run('head-to-head', runner.isFull ? {} : { replications: 3, 'workload.views': 600 });
    const rows = labelsOf(runs).map((label) => [
      label,
      ...KEYS.map((key) => {
        const { mean, margin = 0 } = estimate(samples(runs, label, key));
        return `${formatMetric(key, mean)} ± ${formatMetric(key, margin).replace(/%| .*/, '')}`;
      }),
    ]);
    const columns = ['scheme', ...KEYS.map((key) => METRICS[key].name.toLowerCase())];
    return { claims: [], tables: [{ heading: 'Means with 95% intervals', columns, rows }], figures: [] };
  },
};
