// The parts of HTTP that a file server needs.
import { createServer, type IncomingMessage, type OutgoingHttpHeaders, type ServerResponse } from 'node:http';
import { bind, isLoopback, isLoopbackUrl } from '../link/address.js';
import type { Listener } from '../link/transport.js';

const MOST_CONNECTIONS = 4096;
/** Milliseconds. Node's 5 s would end a player's connection between two segments, or just as it asks for one. */
const KEEP_ALIVE = 75_000;

const METHODS = 'GET, HEAD, OPTIONS';
/** Seconds for which a browser may remember a preflight. */
const PREFLIGHT_LIFETIME = 600;

export function sendText(response: ServerResponse, status: number, text: string, more?: OutgoingHttpHeaders): void {
  response.writeHead(status, { 'Content-Type': 'text/plain; charset=utf-8', ...more }).end(`${text}\n`);
}

export function sendJson(response: ServerResponse, value: unknown): void {
  response.writeHead(200, { 'Content-Type': 'application/json' }).end(`${JSON.stringify(value)}\n`);
}

/** `path` is still encoded. Returns false if there is nothing there. */
export type Handler = (path: string, request: IncomingMessage, response: ServerResponse) => Promise<boolean>;

/** Lets the pages of the web origins in `cors`, or with `*` of all, read the response. */
function allowReading(cors: string[], { method, headers }: IncomingMessage, response: ServerResponse): void {
  const allowed = cors.includes('*') ? '*' : cors.find((origin) => origin === headers.origin);
  if (cors.length > 0 && allowed !== '*') response.setHeader('Vary', 'Origin');
  if (allowed === undefined) return;
  response.setHeader('Access-Control-Allow-Origin', allowed);
  if (allowed !== '*') response.setHeader('Access-Control-Allow-Credentials', 'true');
  response.setHeader('Access-Control-Expose-Headers', 'Accept-Ranges, Age, Content-Range, Date, ETag');
  if (method !== 'OPTIONS') return;
  response.setHeader('Access-Control-Allow-Methods', METHODS).setHeader('Access-Control-Max-Age', PREFLIGHT_LIFETIME);
  response.setHeader('Access-Control-Allow-Headers', headers['access-control-request-headers'] ?? 'Range');
}

export async function serveHttp(host: string, port: number, handle: Handler, cors: string[] = []): Promise<Listener> {
  const server = createServer(async (request, response) => {
    // With a browser's own cache in the way, routers would never see a second viewing.
    response.setHeader('Cache-Control', 'no-store').setHeader('X-Content-Type-Options', 'nosniff');
    const { method, url = '', headers } = request;
    // A target that is a whole URL names the host in place of the Host header (RFC 9112, 3.2.2).
    const [, named = headers.host ?? 'localhost', path] = /^(?:https?:\/\/([^/?#]*))?([^?]*)/i.exec(url) ?? [];
    try {
      allowReading(cors, request, response);
      // A site can point its own name at loopback, and would then be let read the folder.
      if (isLoopback(host) && !isLoopbackUrl(`http://${named}`)) {
        sendText(response, 403, 'This server answers to localhost only.');
      } else if (method === 'OPTIONS') {
        response.writeHead(204, { Allow: METHODS }).end();
      } else if (method !== 'GET' && method !== 'HEAD') {
        sendText(response, 405, 'Only GET and HEAD are supported.', { Allow: METHODS });
      } else if (!(await handle(path || '/', request, response))) {
        sendText(response, 404, 'There is no such file.');
      }
    } catch (error) {
      console.error(error);
      response.destroy();
    }
  });
  server.maxConnections = MOST_CONNECTIONS;
  server.keepAliveTimeout = KEEP_ALIVE;
  const address = await bind(server, { kind: 'http', host, port, path: '' }, '--port');
  return { address: `${address}/`, close: () => server.close().closeAllConnections() };
}
