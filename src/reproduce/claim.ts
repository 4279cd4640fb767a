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
  /** Whether our figure is a gain over a rival, which is better the higher it is, or a value as it was measured. */
  kind: 'gain' | 'value';
  /** What our mean must be for the claim to hold. */
  holdsIf: string;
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

const boundText = (bound: number, unit: Claim['ours']['unit']): string =>
  unit === 'share' ? `${Number((100 * bound).toFixed(1))}%` : `${Number(bound.toFixed(2))}`;

/**
 * A claim that an effect is positive, and at least `size` if the paper gives one. The direction holds
 * if the interval is above zero, and the whole claim if the mean also reaches the size.
 */
export function effectClaim(subject: string, claimed: string, samples: number[], size = 0): Claim {
  const effect = estimate(samples);
  const verdict = !isPositive(effect) ? 'does not hold' : effect.mean >= size ? 'holds' : 'holds in direction only';
  const holdsIf = size > 0 ? `≥ ${boundText(size, 'share')} better` : 'better';
  return { subject, claimed, ours: figure(effect, 'share'), kind: 'gain', holdsIf, verdict };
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
  const limits = [least > -Infinity && `≥ ${boundText(least, unit)}`, most < Infinity && `≤ ${boundText(most, unit)}`];
  const holdsIf = least === most ? boundText(least, unit) : limits.filter(Boolean).join(', ');
  return { subject, claimed, ours: figure(value, unit), kind: 'value', holdsIf, verdict };
}

const digits = (value: number, unit: Claim['ours']['unit']): string =>
  unit === 'share' ? (100 * value).toFixed(1) : value.toFixed(2);

/** As in `12.3% (11.0 to 13.6)`. */
export function figureText({ mean, low, high, unit }: Claim['ours']): string {
  const text = (value: number): string => digits(value, unit);
  const interval = low === null || high === null ? 'one seed' : `${text(low)} to ${text(high)}`;
  return `${text(mean)}${unit === 'share' ? '%' : ''} (${interval})`;
}

/**
 * A gain is put in words, as in `9.8% worse (9.5 to 10.1)`, since a minus after "fewer hops" reads as fewer still.
 * So are the ends of an interval that spans zero: `0.2% worse (0.8 better to 1.1 worse)`.
 */
export function oursText({ ours, kind }: Claim): string {
  if (kind === 'value') return figureText(ours);
  const { mean, low, high, unit } = ours;
  const [side, other] = mean >= 0 ? ['better', 'worse'] : ['worse', 'better'];
  const size = mean >= 0 ? ours : { unit, mean: -mean, low: high && -high, high: low && -low };
  const text = figureText(size).replace(' ', ` ${side} `);
  if (size.low === null || size.high === null || size.low >= 0) return text;
  return text.replace(/\(.*/, `(${digits(-size.low, unit)} ${other} to ${digits(size.high, unit)} ${side})`);
}

export const MAY_DIFFER = "Verdicts can differ from the full run's";

export const LEGEND = [
  "Better and worse set the paper's scheme against what the claim names, seed by seed. Other figures are plain values.",
  'holds: our mean is as "holds if" says, and any lead that the claim implies is beyond noise.',
  "holds in direction only: the paper's scheme leads beyond noise, but our mean misses the paper's figure.",
  'does not hold: there is no lead beyond noise, or a value that implies none misses its limit.',
];
