import { expect, it } from 'vitest';
import { TimeLeft } from '../../src/report/time-left.js';

/** For work that ends after 100 s, each estimate beside the truth. */
function forecasts(shareAt) {
  const left = new TimeLeft();
  return Array.from({ length: 100 }, (_, second) => {
    left.record(second, shareAt(second));
    return { told: left.seconds, truth: 100 - second };
  }).filter(({ told }) => told !== undefined);
}

it('is not misled by a long wait before anything is done', () => {
  const all = forecasts((second) => Math.max(0, (second - 40) / 60));
  expect(all[0].truth).toBeGreaterThan(45);
  for (const { told, truth } of all) expect(told).toBeCloseTo(truth);
});

it('is out by no more than a run where pairs of runs end together', () => {
  const ends = [20, 21, 40, 41, 60, 61, 80, 81, 99, 100];
  const all = forecasts((second) => ends.filter((end) => end <= second).length / ends.length);
  expect(all[0].truth).toBe(60);
  for (const { told, truth } of all) expect(Math.abs(told - truth)).toBeLessThan(20);
});
