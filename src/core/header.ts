import type { Header } from './scheme.js';

/** For a few numbers a loop is several times faster than `set`, which is a call into the runtime. */
export function copyHeader(from: Header, to: Header): void {
  for (let i = 0; i < to.length; i++) to[i] = from[i];
}

export function clearHeader(header: Header): void {
  for (let i = 0; i < header.length; i++) header[i] = 0;
}
