import { type AddressInfo, isIP, type Server } from 'node:net';
import { InputError, quote } from '../../core/errors.js';

export type Address = { kind: 'tcp' | 'udp' | 'ws' | 'http'; host: string; port: number; path: string };
export type UnixAddress = { kind: 'unix'; path: string };

/** The kernel cuts longer paths short without a word. */
const MOST_PATH_BYTES = 103;

export function parseAddress(text: string, place: string): Address | UnixAddress {
  const path = /^unix:(?:\/\/)?(.+)$/.exec(text)?.[1];
  if (path !== undefined) {
    if (Buffer.byteLength(path) <= MOST_PATH_BYTES) return { kind: 'unix', path };
    throw new InputError(place, `a socket's path has at most ${MOST_PATH_BYTES} bytes`, 'choose a shorter one');
  }
  const [, kind, host, port, rest] =
    /^(tcp|udp|ws)[46]?:\/\/([\w.-]+|\[[\da-f:.]+\]):(\d{1,5})(\/\S*)?$/i.exec(text) ?? [];
  if (kind !== undefined && Number(port) <= 65_535) {
    const bare = host.replace(/^\[|\]$/g, '');
    return { kind: kind.toLowerCase() as Address['kind'], host: bare, port: Number(port), path: rest ?? '' };
  }
  const remedy = 'write tcp://host:port, udp://host:port, ws://host:port or unix:///path';
  throw new InputError(place, `${quote(text)} is not an address`, remedy);
}

export function formatAddress(address: Address | UnixAddress): string {
  if (address.kind === 'unix') return `unix://${address.path}`;
  const { kind, host, port, path } = address;
  return `${kind}://${host.includes(':') ? `[${host}]` : host}:${port}${path}`;
}

/** One end of a socket as NFD writes it, which is how `nfdc` looks for a face. */
export function faceUri(kind: Address['kind'], address = '', port = 0): string {
  const host = address.replace(/^::ffff:(?=\d+\.)/, '');
  const family = kind === 'ws' || !isIP(host) ? '' : isIP(host);
  return formatAddress({ kind, host, port, path: '' }).replace(kind, kind + family);
}

export const isLoopback = (host: string | undefined): boolean =>
  /^((::ffff:)?127(\.\d+){3}|\[?::1\]?|([\w-]+\.)*localhost)$/i.test(host ?? '');

/** Whether a URL leads to this machine. A browser names in `Origin` and `Host` the site that it acts for. */
export const isLoopbackUrl = (url: string): boolean => URL.canParse(url) && isLoopback(new URL(url).hostname);

const CAUSES: Record<string, [string, string]> = {
  EADDRINUSE: ['the address is in use', 'stop what listens there, or choose another; port 0 picks a free one'],
  EACCES: ['listening there is not permitted', 'choose a port above 1023, or a folder that you can write to'],
  EADDRNOTAVAIL: ['this machine has no such address', 'give one of its own, such as 127.0.0.1'],
  ENOTFOUND: ['the host is unknown', 'give an address of this machine, such as 127.0.0.1'],
  ENOENT: ['its folder does not exist', 'create it'],
};

/** `flag` is the one that chooses the port. */
export function cannotListen(address: Address | UnixAddress, error: NodeJS.ErrnoException, flag?: string): InputError {
  const [problem, remedy] = CAUSES[error.code ?? ''] ?? [error.message, 'choose another address'];
  return new InputError(formatAddress(address), problem, flag ? `${remedy}; ${flag} sets the port` : remedy);
}

/** Makes a TCP, Unix or HTTP server listen. Returns its address, with the port that was picked. */
export function bind(server: Server, address: Address | UnixAddress, flag?: string): Promise<string> {
  return new Promise((resolve, reject) => {
    // It stays, so that a failed `accept` does not end the process.
    server.on('error', (error) => reject(cannotListen(address, error, flag)));
    if (address.kind === 'unix') {
      server.listen(address.path, () => resolve(formatAddress(address)));
    } else {
      const port = (): number => (server.address() as AddressInfo).port;
      server.listen(address.port, address.host, () => resolve(formatAddress({ ...address, port: port() })));
    }
  });
}
