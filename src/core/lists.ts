// Small things that lists need everywhere outside the hot path.

export function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

export const mean = (values: readonly number[]): number => sum(values) / values.length;

/** Each value once, in the order of first appearance. */
export const distinct = <T>(values: Iterable<T>): T[] => [...new Set(values)];

/** 0, 1, … up to but not including `length`. */
export const range = (length: number): number[] => Array.from({ length }, (_, index) => index);
