import type { Random } from '../../core/random.js';
import { SIGNALS } from './signals.js';

/** Hidden units. All are rectified but the last, which lets a signal count in plain proportion. */
const UNITS = 8;
export const OUTPUTS = 3;
/** The units' weights come first, then for each output one for each rectified unit, and a bias. */
const FIRST_OUTPUT_WEIGHT = UNITS * SIGNALS;
const WEIGHTS = FIRST_OUTPUT_WEIGHT + OUTPUTS * UNITS;
const BATCH = 16;
/** The learning rate falls from the first to the last, on a scale of this many batches. It never stops, as traffic changes. */
const FIRST_RATE = 0.06;
const LAST_RATE = 0.005;
const SETTLING = 400;
/** The share of a batch's gradient that is carried over to the next. */
const MOMENTUM = 0.5;
/** Keeps a weight with a small gradient from taking full steps, by which it could run away. */
const DAMPING = 8;

/**
 * A neural network with one hidden layer, trained by RMSProp with momentum. Its outputs start at 0, and the later ones are
 * learnt as differences from the first, so that they follow it until they have evidence of their own.
 */
export class Model {
  readonly outputs = new Float64Array(OUTPUTS);
  /** For `learn`: the slope of the loss in each output. */
  readonly errors = new Float64Array(OUTPUTS);
  private readonly units = new Float64Array(UNITS);
  private readonly weights = new Float64Array(WEIGHTS);
  private readonly gradient = new Float64Array(WEIGHTS);
  private readonly meanSquares = new Float64Array(WEIGHTS);
  private inBatch = 0;
  private batches = 0;

  constructor(random: Random) {
    for (let i = 0; i < (UNITS - 1) * SIGNALS; i++) this.weights[i] = random.next() - 0.5;
  }

  /** Sets `outputs` for the signals that begin at `start`. */
  predict(signals: Float32Array, start: number): void {
    const { weights, units, outputs } = this;
    // Four sums at once keep the processor busy, and read each signal a quarter as often.
    for (let unit = 0; unit < UNITS; unit += 4) {
      let a = 0;
      let b = 0;
      let c = 0;
      let d = 0;
      for (let i = 0, at = unit * SIGNALS; i < SIGNALS; i++, at++) {
        const signal = signals[start + i];
        a += weights[at] * signal;
        b += weights[at + SIGNALS] * signal;
        c += weights[at + 2 * SIGNALS] * signal;
        d += weights[at + 3 * SIGNALS] * signal;
      }
      units[unit] = rectified(a);
      units[unit + 1] = rectified(b);
      units[unit + 2] = rectified(c);
      units[unit + 3] = unit + 4 < UNITS ? rectified(d) : d;
    }
    for (let output = 0, at = FIRST_OUTPUT_WEIGHT; output < OUTPUTS; output++, at += UNITS) {
      let sum = (output === 0 ? units[UNITS - 1] : outputs[0]) + weights[at + UNITS - 1];
      for (let unit = 0; unit < UNITS - 1; unit++) sum += weights[at + unit] * units[unit];
      outputs[output] = sum;
    }
  }

  /** Learns from `errors`, just after `predict` for the same signals. */
  learn(signals: Float32Array, start: number): void {
    const { weights, gradient, units, errors } = this;
    for (let output = 1; output < OUTPUTS; output++) errors[0] += errors[output];
    for (let unit = 0; unit < UNITS; unit++) {
      const isRectified = unit < UNITS - 1;
      if (isRectified && units[unit] === 0) continue;
      let blame = 0;
      for (let output = 0, at = FIRST_OUTPUT_WEIGHT + unit; output < OUTPUTS; output++, at += UNITS) {
        gradient[at] += errors[output] * (isRectified ? units[unit] : 1);
        blame += errors[output] * weights[at];
      }
      if (!isRectified) blame = errors[0];
      for (let i = 0; i < SIGNALS; i++) gradient[unit * SIGNALS + i] += blame * signals[start + i];
    }
    if (++this.inBatch === BATCH) this.descend();
  }

  private descend(): void {
    const { weights, gradient, meanSquares } = this;
    const rate = Math.max(LAST_RATE, FIRST_RATE / Math.sqrt(1 + this.batches / SETTLING));
    const fresh = Math.max(0.01, 1 / ++this.batches);
    for (let i = 0; i < WEIGHTS; i++) {
      meanSquares[i] += fresh * (gradient[i] * gradient[i] - meanSquares[i]);
      weights[i] -= (rate * gradient[i]) / (Math.sqrt(meanSquares[i]) + DAMPING);
      gradient[i] *= MOMENTUM;
    }
    this.inBatch = 0;
  }
}

/** Without a branch, which the processor could not predict. */
function rectified(sum: number): number {
  return (sum + Math.abs(sum)) / 2;
}
