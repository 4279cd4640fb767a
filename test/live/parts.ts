// Origins, gateways and HTTP servers in this process.
import { once } from 'node:events';
import { createServer, request as send } from 'node:http';
import { onTestFinished } from 'vitest';
import { loadScheme } from '../../src/experiment/schemes.js';
import { Endpoint } from '../../src/ndn/client/endpoint.js';
import { KeySigner, newKey } from '../../src/ndn/content/keys.js';
import { Gateway } from '../../src/ndn/gateway/gateway.js';
import { serveHttp } from '../../src/ndn/gateway/http.js';
import { Stats } from '../../src/ndn/gateway/stats.js';
import { parseAddress } from '../../src/ndn/link/address.js';
import { publishedKnowledge } from '../../src/ndn/needs.js';
import { openPublication } from '../../src/ndn/origin/open.js';
import { Origin } from '../../src/ndn/origin/origin.js';
import { CatalogSync } from '../../src/ndn/router/catalog-sync.js';
import { parsePrefix } from '../../src/ndn/wire/name.js';
import { startRouter, until } from './support.js';

export const prefix = parsePrefix('/v', 'prefix');
const key = newKey();
export const { fingerprint, publicKey } = new KeySigner(key, prefix);

const rethrow = (error) => {
  throw error;
};

export async function startOrigin(source, { address }, { scheme: name = 'lce+lru', waits = true } = {}) {
  const [notes, problems] = [[], []];
  const onNote = (note) => notes.push(note);
  const repository = await openPublication(source, { prefixes: ['/v'], fingerprint, onNote });
  const scheme = await loadScheme(name, 'scheme');
  const origin = new Origin({
    ...{
      name: 'o',
      id: 2,
      seed: 1,
      prefix,
      signer: new KeySigner(key, prefix),
      scheme,
      repository,
      onNote,
      onError: rethrow,
    },
    onRegister: (problem) => problems.push(problem),
  });
  onTestFinished(() => origin.close());
  origin.startScheme(publishedKnowledge(scheme, repository.library));
  origin.dial(parseAddress(address, 'router'));
  if (waits) await until(() => origin.isRegistered);
  return Object.assign(origin, { repository, notes, problems });
}

/** `open` and `get` send their path as it is written. */
export async function startGateway({ address }, { scheme = 'lce+lru', cors = [], log = undefined } = {}) {
  const [endpoint, stats, notes, chunks] = [new Endpoint().dial(parseAddress(address, 'router')), new Stats(), [], []];
  const gateway = new Gateway({
    ...{ endpoint, prefix, trust: fingerprint, scheme: await loadScheme(scheme, 'scheme'), stats, log },
    ...{ onSchemeError: rethrow, onNote: (note) => notes.push(note), onChunk: (chunk) => chunks.push(chunk) },
  });
  const handle = async (path, ...rest) => path.startsWith('/video/') && !(await gateway.serve(path.slice(7), ...rest));
  const server = await serveHttp('127.0.0.1', 0, handle, cors);
  onTestFinished(() => {
    server.close();
    gateway.close();
  });
  await until(() => endpoint.face);
  const open = async (path, headers = {}, { method = 'GET', root = '/video/' } = {}) =>
    (await once(send(server.address, { path: root + path, headers, method, agent: false }).end(), 'response'))[0];
  const get = async (...args) => {
    const response = await open(...args);
    const body = Buffer.concat(await response.toArray());
    return { status: response.statusCode, headers: response.headers, body, text: body.toString() };
  };
  return Object.assign(gateway, { stats, notes, chunks, open, get, url: server.address });
}

/** One router with its scheme running, between an origin and a gateway. */
export async function startNetwork(source, { scheme = 'lce+lru', capacity = 10_000, otherBytes = 1e6, ...more } = {}) {
  const knowledge = { catalog: { totalBytes: 1, totalChunks: 1 } };
  const loaded = await loadScheme(scheme, 'scheme');
  const router = await startRouter({ scheme: loaded, capacity, otherBytes, knowledge, ignoresSilence: true });
  const origin = await startOrigin(source, router, { scheme });
  router.stores.stop();
  const catalogSync = new CatalogSync(router, prefix, fingerprint, {});
  onTestFinished(() => catalogSync.close());
  await until(() => router.stores.video);
  const gateway = await startGateway(router, { scheme, ...more });
  return { router, origin, gateway, get: gateway.get, stats: gateway.stats };
}

/** An HTTP server on loopback, which notes what it is asked. */
export async function startServer(handle) {
  const asked = [];
  const server = createServer((request, response) => {
    asked.push(request);
    handle(request, response);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const stop = () => void server.close().closeAllConnections();
  onTestFinished(stop);
  return { asked, stop, url: `http://127.0.0.1:${server.address().port}` };
}

/** Answers as a file server does: with ranges, and with 304 for its ETag. */
export function sendFile(request, response, body, headers = {}) {
  const all = { 'accept-ranges': 'bytes', ...headers };
  if (headers.etag && request.headers['if-none-match'] === headers.etag) return response.writeHead(304, all).end();
  const [, first, last] = /^bytes=(\d*)-(\d*)$/.exec(request.headers.range ?? '') ?? [];
  if (first === undefined) return response.writeHead(200, { ...all, 'content-length': body.length }).end(body);
  const start = first ? Number(first) : Math.max(0, body.length - Number(last));
  const end = first && last ? Math.min(body.length, Number(last) + 1) : body.length;
  if (start >= end) return response.writeHead(416).end();
  const range = { 'content-range': `bytes ${start}-${end - 1}/${body.length}`, 'content-length': end - start };
  return response.writeHead(206, { ...all, ...range }).end(body.subarray(start, end));
}
