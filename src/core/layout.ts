// V8 lays an object out by the first values of its fields, and discards compiled code when a layout has to change.

/** The first value of a field that is set once its object exists. */
export const later = <T>(): T => undefined as T;

/** The first value of a field that will hold fractions, or numbers past 2^31. The constructor or its first user overwrites it. */
export const FRACTION = 0.5;
