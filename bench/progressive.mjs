// progressive's plans grow with the titles times the store, which the small catalogue of the other jobs hides.
import { millions, table, timeScenario } from './measure.mjs';

const JOB = {
  engine: 'instant',
  cache: { capacity: 1000 },
  catalog: { titles: 250 },
  workload: { views: 15_000, drop: 'power-law' },
};

export function progressive({ repeats = 3 }) {
  const row = table('250 titles and stores of 1,000 on the default tree.', ['scheme', 'requests a second', 'share']);
  const names = ['lce+lru', 'progressive'];
  const rates = names.map((name) => timeScenario({ ...JOB, schemes: [name] }, repeats).rate);
  for (const [i, name] of names.entries()) row(name, millions(rates[i]), (rates[i] / rates[0]).toFixed(2));
}
