import type { Header } from './scheme.js';

const NO_FIELDS = new Float64Array(0);

/** Most schemes have no fields. Their packets share one header, which then stays in the processor's cache. */
export const newHeader = (fields: number): Header => (fields === 0 ? NO_FIELDS : new Float64Array(fields));

/** For a few numbers a loop is several times faster than `set`, which is a call into the runtime. */
export function copyHeader(from: Header, to: Header): void {
  for (let i = 0; i < to.length; i++) to[i] = from[i];
}

export function clearHeader(header: Header): void {
  for (let i = 0; i < header.length; i++) header[i] = 0;
}
