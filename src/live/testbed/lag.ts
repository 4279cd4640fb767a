import type { IntervalHistogram } from 'node:perf_hooks';

/** The real seconds by which one in a hundred timers was late, or more. Samples include the 10 ms between them. */
export const lagOf = (delays: IntervalHistogram): number => Math.max(0, delays.percentile(99) / 1e9 - 0.01);
