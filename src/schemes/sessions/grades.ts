import { GRADES } from '../bucket-queue.js';

/** Eight grades to each doubling of value, from 2^-80 to 2^48. This is the first's exponent as a float has it, times eight. */
const LEAST = 376;

const float = new Float32Array(1);
const bits = new Int32Array(float.buffer);

/** A value's place on a logarithmic scale, read from its exponent and first three binary digits. */
export function gradeOf(value: number): number {
  float[0] = value;
  return Math.max(0, Math.min(GRADES - 1, (bits[0] >> 20) - LEAST));
}

/** The value in the middle of a grade. */
export function worthOf(grade: number): number {
  bits[0] = ((grade + LEAST) << 20) | (1 << 19);
  return float[0];
}
