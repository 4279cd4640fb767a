// Logarithms to base 2, read from a float's bits. They are straight between powers of two, wrong by at most 0.09,
// and several times as fast as those of Math.
const float = new Float32Array(1);
const bits = new Int32Array(float.buffer);

export function log2(value: number): number {
  float[0] = value;
  return bits[0] / 8388608 - 127;
}

/** The whole part of the logarithm, plus 127. */
export function exponent(value: number): number {
  float[0] = value;
  return bits[0] >> 23;
}

/** The inverse of `log2`, for powers from -60 to 60. */
export function exp2(power: number): number {
  bits[0] = (Math.max(-60, Math.min(power, 60)) + 127) * 8388608;
  return float[0];
}
