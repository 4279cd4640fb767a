/** How many lookups to prefetch together: few enough for their pages to stay mapped in the processor. */
export const STRIDE = 256;

/** Keeps the reads from being optimised away. */
const sink = new Int32Array(1);

/**
 * Draws `table[places[i]]` into the processor's cache, for `i` from `from` up to `to`. A lookup in a
 * large table mostly waits for memory, and the barer this loop, the more of those waits overlap.
 */
export function prefetch(table: Int32Array, places: Int32Array, from: number, to: number): void {
  let seen = 0;
  for (let i = from; i + 8 <= to; i += 8) {
    seen ^= table[places[i]] ^ table[places[i + 1]] ^ table[places[i + 2]] ^ table[places[i + 3]];
    seen ^= table[places[i + 4]] ^ table[places[i + 5]] ^ table[places[i + 6]] ^ table[places[i + 7]];
  }
  sink[0] = seen;
}
