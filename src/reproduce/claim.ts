// From samples, one for each seed, to a verdict on what a paper says.
import { type Estimate, estimate } from '../experiment/statistics.js';

export type Verdict = 'holds' | 'holds in direction only' | 'does not hold';

export interface Claim {
  /** What is measured, and where. */
  subject: string;
  /** What the paper says of it. */
  claimed: string;
  /** Our figure, with the ends of its 95% interval. They are null if there was one seed. */
  ours: { mean: number; low: number | null; high: number | null; unit: 'share' | 'number' };
  verdict: Verdict;
}

const low = ({ mean, margin = 0 }: Estimate): number => mean - margin;
const high = ({ mean, margin = 0 }: Estimate): number => mean + margin;

/** With no interval nothing is beyond noise. */
const isPositive = (effect: Estimate): boolean => effect.margin !== undefined && low(effect) > 0;

function figure(value: Estimate, unit: Claim['ours']['unit']): Claim['ours'] {
  const hasInterval = value.margin !== undefined;
  return { mean: value.mean, low: hasInterval ? low(value) : null, high: hasInterval ? high(value) : null, unit };
}

/**
 * A claim that an effect is positive, and at least `size` if the paper gives one. The direction holds
 * if the interval is above zero, and the whole claim if the mean also reaches the size.
 */
export function effectClaim(subject: string, claimed: string, samples: number[], size = 0): Claim {
  const effect = estimate(samples);
  const verdict = !isPositive(effect) ? 'does not hold' : effect.mean >= size ? 'holds' : 'holds in direction only';
  return { subject, claimed, ours: figure(effect, 'share'), verdict };
}

/**
 * A claim that a value lies within `limits`, which holds if its mean does. `direction`
 * has samples of an effect that must be positive too, and that alone holds if the value is outside.
 */
export function valueClaim(
  subject: string,
  claimed: string,
  samples: number[],
  {
    least = -Infinity,
    most = Infinity,
    unit = 'share',
  }: { least?: number; most?: number; unit?: Claim['ours']['unit'] },
  direction?: number[],
): Claim {
  const value = estimate(samples);
  const isWithin = value.mean >= least && value.mean <= most;
  const pointsRight = direction && isPositive(estimate(direction));
  const fallback = pointsRight ? 'holds in direction only' : 'does not hold';
  const verdict = isWithin && pointsRight !== false ? 'holds' : fallback;
  return { subject, claimed, ours: figure(value, unit), verdict };
}

/** As in `12.3% (11.0 to 13.6)`. */
export function figureText({ mean, low, high, unit }: Claim['ours']): string {
  const text = (value: number): string => (unit === 'share' ? (100 * value).toFixed(1) : value.toFixed(2));
  const interval = low === null || high === null ? 'one seed' : `${text(low)} to ${text(high)}`;
  return `${text(mean)}${unit === 'share' ? '%' : ''} (${interval})`;
}
