// A shared cache of what an HTTP server has said (RFC 9111). It keeps headers and names; the routers keep the bodies.
import { hash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { Place } from '../../content/documents.js';
import { type Headers, headerText, type Question } from '../../content/exchange.js';
import { isManifest } from '../../content/paths.js';
import { parseRange } from '../../content/ranges.js';
import { Variants, variantOf } from '../../content/variants.js';
import { CHUNK_BYTES, versionOf } from '../../wire/convention.js';
import { Body, type BodySource } from './body.js';
import { Download, MOST_WHOLE_BYTES } from './download.js';
import { Freshness, isSettled, strongValidator } from './freshness.js';
import { type Manifests, pathOf } from './manifests.js';
import { Spool } from './spool.js';
import { type Upstream, UpstreamError } from './upstream.js';

const MOST_BYTES = 128_000_000;
/** What a response takes in memory beside its text. */
const OVERHEAD = 2500;
/** Milliseconds after which a server that has not answered counts as out of reach, and the wait while it does. */
const PATIENCE = 1500;
const GRACE = 20;
/** How many fetches by others a request waits for, before it makes its own. */
const MOST_ROUNDS = 3;

export type Request = Pick<Question, 'target' | 'headers' | 'range' | 'ifRange'>;

export interface Response {
  status: number;
  headers: Headers;
  body: Body;
  /** The latest that it answered. Its bytes are fetched again with the same headers. */
  request: Request;
  /** Undefined if it is for one viewer alone. */
  shared?: { freshness: Freshness; place: Omit<Place, 'prefix'>; edition: number };
}

export interface ResponsesOptions {
  upstream: Upstream;
  manifests: Manifests;
  /** Names a body that routers may store. `key` is its target and variant, and `edition` stands for its bytes. */
  place(request: Request, key: string, status: number, size: number, edition: number): Omit<Place, 'prefix'>;
  /** Hears when the server stops answering, and when it answers again. */
  onReach(problem: string | undefined): void;
}

/** The viewer's range, widened to whole chunks. Undefined if it is the whole body, or none that can be used. */
function widened(range: string | undefined): string | undefined {
  const asked = parseRange(range, Number.MAX_SAFE_INTEGER);
  if (!asked || asked.start >= asked.end) return undefined;
  if (/=\s*-/.test(range as string)) return `bytes=-${asked.end - asked.start + CHUNK_BYTES - 1}`;
  const start = asked.start - (asked.start % CHUNK_BYTES);
  if (asked.end < 2 ** 50) return `bytes=${start}-${Math.ceil(asked.end / CHUNK_BYTES) * CHUNK_BYTES - 1}`;
  return start > 0 ? `bytes=${start}-` : undefined;
}

const isPlaylist = ({ target }: Request, headers: Headers = {}): boolean =>
  isManifest(pathOf(target)) || /mpegurl|dash\+xml/i.test(headerText(headers['content-type']) ?? '');

function conditionsFor({ status, headers, request }: Response): Headers {
  if (status !== 200) return {};
  if (headers.etag) return { 'if-none-match': headers.etag };
  // A live playlist may well be written twice in one second.
  const isTelling = headers['last-modified'] && (isSettled(headers) || !isPlaylist(request, headers));
  return isTelling ? { 'if-modified-since': headers['last-modified'] } : {};
}

export class Responses {
  readonly spool = new Spool();
  private readonly current = new Variants<Response>();
  /** Also those that have been replaced, for viewers who are part of the way through them. */
  private readonly byVersion = new LRUCache<number, Response>({ maxSize: MOST_BYTES });
  private readonly fetches = new Map<string, Promise<Response>>();
  private isOutOfReach = false;

  constructor(private readonly options: ResponsesOptions) {}

  ofVersion(version: number): Response | undefined {
    return this.byVersion.get(version);
  }

  /** Rejects with an `UpstreamError`. */
  async to(request: Request): Promise<Response> {
    const coming = this.obtain(request, performance.now());
    const stale = this.current.get(request);
    if (stale?.status !== 200 || !stale.shared?.freshness.mayBeStale || stale.body.isFailing) return coming;
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise<undefined>((resolve) => {
      timer = setTimeout(() => resolve(undefined), this.isOutOfReach ? GRACE : PATIENCE);
    });
    const present = await Promise.race([coming.catch(unlessUpstream), late]).finally(() => clearTimeout(timer));
    if (!present) this.isOutOfReach = true;
    return !present || (present.status >= 500 && stale.shared.freshness.outlastsErrors) ? stale : present;
  }

  private async obtain(request: Request, arrivedAt: number): Promise<Response> {
    const { current, fetches } = this;
    for (let round = 0; ; round++) {
      const stored = current.get(request);
      if (stored?.shared?.freshness.suits(request.headers, arrivedAt) && !stored.body.isFailing) {
        this.byVersion.get(stored.shared.place.version) ?? this.keep(stored);
        return Object.assign(stored, { request });
      }
      const running = fetches.get(current.keyOf(request));
      if (!running || round === MOST_ROUNDS || !(await running.catch(unlessOwn))?.shared) break;
    }
    const key = current.keyOf(request);
    const fetch = this.fetch(request, current.get(request));
    if (fetches.has(key)) return fetch;
    const shared = fetch.finally(() => fetches.delete(key));
    fetches.set(key, shared);
    return shared;
  }

  private async get(request: Request, more: Headers): Promise<Download> {
    const { upstream, onReach } = this.options;
    try {
      const download = new Download(await upstream.get(request.target, { ...request.headers, ...more }));
      this.isOutOfReach = false;
      onReach(undefined);
      return download;
    } catch (error) {
      if (error instanceof UpstreamError && error.status !== 400) onReach(error.message);
      throw error;
    }
  }

  private async fetch(request: Request, stored: Response | undefined, usesRange = true): Promise<Response> {
    const range = usesRange && !isPlaylist(request) ? widened(request.range) : undefined;
    const conditions = stored ? conditionsFor(stored) : {};
    const requestedAt = performance.now();
    const ranges = range && { range, ...(request.ifRange && { 'if-range': request.ifRange }) };
    const download = await this.get(request, { ...conditions, ...ranges });
    const { status, headers } = download;
    if (status === 304) {
      download.discard();
      if (!stored?.shared || Object.keys(conditions).length === 0) {
        throw new UpstreamError(502, 'the HTTP server answered 304 to a request without a condition');
      }
      return this.refresh(stored, request, headers, requestedAt) ?? this.fetch(request, undefined, usesRange);
    }
    const freshness = new Freshness(request.headers, status, headers, requestedAt);
    const mustBeWhole = freshness.isShared && !strongValidator(headers) && download.size <= MOST_WHOLE_BYTES;
    if (range && (status === 416 || (download.isPartial && mustBeWhole))) {
      download.discard();
      return this.fetch(request, stored, false);
    }
    return this.receive(request, download, freshness);
  }

  /** Undefined if the 304 is about another version, or forbids sharing. */
  private refresh(stored: Response, request: Request, update: Headers, requestedAt: number): Response | undefined {
    const { age: _, ...kept } = stored.headers;
    const { 'content-encoding': __, ...changed } = update;
    const headers = { ...kept, ...changed };
    const freshness = new Freshness(request.headers, stored.status, headers, requestedAt);
    const [before, after] = [stored.headers, headers].map(({ etag }) => headerText(etag)?.replace(/^W\//, ''));
    if (!stored.shared || !freshness.isShared || (before ?? after) !== after) return void this.current.delete(request);
    Object.assign(stored, { headers, request });
    stored.shared.freshness = freshness;
    return this.keep(stored);
  }

  private async receive(request: Request, download: Download, freshness: Freshness): Promise<Response> {
    const { manifests, place } = this.options;
    const { headers } = download;
    const status = download.status === 206 ? 200 : download.status;
    const isListing = status === 200 && isPlaylist(request, headers);
    const validator = status === 200 && download.size < Infinity && !isListing ? strongValidator(headers) : undefined;
    const whole = !validator && (freshness.isShared || isListing) ? await download.readWhole() : undefined;
    if (whole && isListing) manifests.learn(request.target, whole);
    const digest = whole && hash('sha256', whole);
    const { size } = download;
    const access = digest ? 'whole' : download.acceptsRanges ? 'ranges' : 'start';
    const identity = digest ?? validator;
    const source: BodySource | undefined =
      identity && (freshness.isShared || validator)
        ? { access, fetch: (start, end) => this.fetchAgain(response, identity, access, start, end) }
        : undefined;
    const response: Response = { status, headers, request, body: new Body(this.spool, size, source) };
    const isRanged = status === 200 && size < Infinity && !whole && !request.ifRange;
    const range = isRanged ? parseRange(request.range, size) : undefined;
    if (range && range.start >= range.end) download.discard();
    else response.body.take(download, Math.floor((range?.start ?? 0) / CHUNK_BYTES));
    if (!freshness.isShared || !identity) {
      // What was stored has been superseded, unless this response says more of the request than of the resource.
      if (status < 400 || status === 404 || status === 410) this.current.delete(request);
      return response;
    }
    const key = request.target + variantOf(freshness.vary, request.headers);
    const edition = versionOf(JSON.stringify([key, identity, size, headers['content-encoding']]));
    response.shared = { freshness, edition, place: place(request, key, status, size, edition) };
    return this.keep(response);
  }

  private async fetchAgain(
    response: Response,
    identity: string,
    access: BodySource['access'],
    start: number,
    end: number,
  ) {
    const { request, body, status } = response;
    const download = await this.get(request, access === 'whole' ? {} : { range: `bytes=${start}-${end - 1}` });
    const isAlike = (download.status === 206 ? 200 : download.status) === status;
    const whole = isAlike && access === 'whole' ? await download.readWhole() : undefined;
    const found = whole ? hash('sha256', whole) : strongValidator(download.headers);
    if (isAlike && found === identity && download.size === body.size) return download;
    download.discard();
    if (download.status < 500 && this.current.get(request) === response) this.current.delete(request);
    throw new UpstreamError(502, 'the HTTP server has another version now');
  }

  private keep(response: Response): Response {
    const { request, headers, shared } = response;
    if (!shared) return response;
    const bytes = JSON.stringify([request, headers]).length;
    this.current.set(request, shared.freshness.vary, response, bytes);
    this.byVersion.set(shared.place.version, response, { size: bytes + OVERHEAD });
    return response;
  }
}

function unlessUpstream(error: unknown): undefined {
  if (error instanceof UpstreamError && error.status !== 400) return undefined;
  throw error;
}

/** A server that is down is so for all who wait, but a bad request is its sender's alone. */
function unlessOwn(error: unknown): undefined {
  if (error instanceof UpstreamError && error.status === 400) return undefined;
  throw error;
}
