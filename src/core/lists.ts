// Small things that lists need everywhere outside the hot path.

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  // By index, since an iterator over a film's frames is several times slower until it has been optimised.
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

/** The sum of each item's `amount`. */
export const total = <T>(items: Iterable<T>, amount: (item: T) => number): number => sum(Array.from(items, amount));

export const mean = (values: readonly number[]): number => sum(values) / values.length;

/** Each value once, in the order of first appearance. */
export const distinct = <T>(values: Iterable<T>): T[] => [...new Set(values)];

/** 0, 1, … up to but not including `length`. */
export const range = (length: number): number[] => Array.from({ length }, (_, index) => index);

/** The items that share each key, in the order of first appearance. Node 20 has no `Map.groupBy`. */
export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}
