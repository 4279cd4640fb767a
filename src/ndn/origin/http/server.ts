import { randomInt } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { Track } from '../../../video/layout.js';
import { DOCUMENT_VERSION, LISTING_VERSION, type Piece, type PlacedFile } from '../../content/documents.js';
import {
  forwardedHeaders,
  type HttpAnswer,
  headerText,
  type Question,
  questionSchema,
  seal,
} from '../../content/exchange.js';
import { encodePath } from '../../content/paths.js';
import { chunksIn, endOf, sizeAt } from '../../content/pieces.js';
import type { Found } from '../../content/repository.js';
import { CHUNK_BYTES, type ChunkAddress, parseStreamName, versionOf } from '../../wire/convention.js';
import type { Query } from '../../wire/interest.js';
import { type Name, parsePrefix } from '../../wire/name.js';
import { Publication, Unavailable } from '../publication.js';
import type { PrivateAnswers } from '../replies.js';
import { ASSUMED_BITRATE } from '../titles.js';
import type { Body } from './body.js';
import { Manifests, pathOf } from './manifests.js';
import { Placer } from './placer.js';
import { type Request, type Response, Responses } from './responses.js';
import { IDLE } from './spool.js';
import { parseBase, staysInside, Upstream, UpstreamError } from './upstream.js';

/** Responses for single viewers that are under way. */
const MOST_STREAMS = 10_000;
/** Asks for a file's size, and for as little else as can be. */
const FIRST_BYTE = 'bytes=0-0';

export interface ServerSettings {
  url: string;
  /** As users write it. */
  prefix: string;
  /** The key's fingerprint. It goes into every version, so that one name never has two signers. */
  fingerprint: string;
  onNote(note: string): void;
}

const failure = (status: number, problem: string): HttpAnswer => ({
  ...{ formatVersion: DOCUMENT_VERSION, status, problem },
  headers: {},
});

/** An HTTP server's folder, published as its files are asked for. */
export class Server extends Publication implements PrivateAnswers {
  readonly kind = 'http';
  readonly responses: Responses;
  private readonly prefix: Name;
  private readonly upstream: Upstream;
  private readonly placer = new Placer();
  private readonly streams = new LRUCache<number, { body: Body; key: string }>({
    ...{ max: MOST_STREAMS, ttl: IDLE, updateAgeOnGet: true },
  });

  constructor(private readonly settings: ServerSettings) {
    const { url, prefix, fingerprint, onNote } = settings;
    super({ formatVersion: LISTING_VERSION, prefixes: [prefix], titles: [] });
    this.prefix = parsePrefix(prefix, 'prefix');
    const upstream = new Upstream(parseBase(url));
    this.upstream = upstream;
    let hasNotedStray = false;
    const manifests = new Manifests(upstream, (manifest) => {
      const path = manifest.split('?')[0];
      if (!hasNotedStray) onNote(`${path} names files by absolute paths or URLs, which players do not ask /video/ for`);
      hasNotedStray = true;
    });
    let lastProblem: string | undefined;
    this.responses = new Responses({
      upstream,
      manifests,
      place: ({ target }, key, status, size, edition) => {
        const path = pathOf(target);
        const own = path + key.slice(target.split('?')[0].length);
        const versionAt = (first: number): number => versionOf(JSON.stringify([fingerprint, edition, first]));
        // An error's page is no segment, and must not take its place.
        const fullPath = status === 200 ? upstream.base.pathname + path : '/';
        const position = status === 200 ? manifests.positionOf(path) : undefined;
        return this.placer.place({ path, fullPath, key: own, size, position, versionAt });
      },
      onReach: (problem) => {
        if (problem !== lastProblem) onNote(`${upstream.base.href}: ${problem ?? 'the HTTP server answers again'}`);
        lastProblem = problem;
      },
    });
  }

  read(address: ChunkAddress): Found | undefined | Promise<Found | undefined> {
    const { title, rendition, version, index } = address;
    const response = this.responses.ofVersion(version);
    const place = response?.shared?.place;
    if (!response || place?.title !== title || place.rendition !== rendition) return undefined;
    if (index < place.first || index >= endOf(place)) return undefined;
    // Until its last file has been seen, no chunk of a video on demand may pass for the last.
    const { files = [], listed } = this.placer.run(title, rendition) ?? {};
    const goesOn = (files.at(-1)?.order ?? 0) < (listed?.onDemand?.lastOrder ?? 0);
    this.library.stretch(address, Math.max(endOf(place), endOf(files.at(-1)) + Number(goesOn)));
    const found = (content: Buffer | undefined) => content && { content, lastSegment: endOf(place) - 1 };
    const content = response.body.read(index - place.first);
    return content instanceof Promise ? content.then(found) : found(content);
  }

  /** For those who ask by path alone, and so can have only what is public and whole. */
  find(path: string): Promise<PlacedFile | null> {
    return this.placeOf({ target: encodePath(path), headers: {} });
  }

  async layout(title: number, rendition: number): Promise<Piece[] | undefined> {
    return this.placer.run(title, rendition)?.files;
  }

  async answerPrivately({ name, parameters }: Query): Promise<Buffer | undefined> {
    const asked = parseStreamName(name, this.prefix);
    if (asked) {
      const stream = this.streams.get(asked.stream);
      const content = await stream?.body.read(asked.segment);
      return stream && content && seal(content, stream.key);
    }
    const question = parseQuestion(parameters);
    if (!question) return undefined;
    const text = Buffer.from(JSON.stringify(await this.answer(question)));
    const tooLong = failure(502, 'the HTTP server sent more headers than fit in a packet');
    return seal(text.length <= CHUNK_BYTES ? text : Buffer.from(JSON.stringify(tooLong)), question.key);
  }

  override close(): void {
    this.responses.spool.close();
    this.upstream.close();
  }

  /** A metafile ranks all of a rendition's chunks, so the size of every file in it is asked for first. */
  protected async track(title: number, rendition: number): Promise<[Track, string] | undefined> {
    const { listed, isAlone, name = '' } = this.placer.run(title, rendition) ?? {};
    if (!listed?.onDemand && !isAlone) return undefined;
    const seconds = new Map<number, number>();
    for (const file of listed?.onDemand?.files() ?? []) {
      const place = await this.placeOf({ target: file.target, headers: {}, range: FIRST_BYTE });
      if (place?.title === title) seconds.set(place.first, file.seconds);
    }
    const { files = [] } = this.placer.run(title, rendition) ?? {};
    // Room that was left and never filled weighs next to nothing.
    const sizes = new Float64Array(endOf(files.at(-1))).fill(1);
    const starts = new Float64Array(sizes.length);
    let [time, bytes, index] = [0, 0, 0];
    for (const file of files) {
      const length = seconds.get(file.first) || (8 * file.size) / ASSUMED_BITRATE;
      for (; index < endOf(file); index++) {
        if (index >= file.first) sizes[index] = sizeAt(file, index);
        starts[index] =
          time + (files.length === 1 ? (length * Math.max(0, index - file.first)) / chunksIn(file.size) : 0);
      }
      [time, bytes] = [time + length, bytes + file.size];
    }
    return bytes > 0 ? [{ bitrate: (8 * bytes) / time, sizes, starts }, name] : undefined;
  }

  private async placeOf(request: Request): Promise<PlacedFile | null> {
    if (!staysInside(request.target)) return null;
    const response = await this.responses.to(request).catch((error) => {
      throw error instanceof UpstreamError ? new Unavailable() : error;
    });
    if (response.status >= 500) throw new Unavailable();
    return (response.status === 200 && this.fileOf(response)) || null;
  }

  private fileOf({ shared }: Response) {
    return shared && { prefix: this.settings.prefix, ...shared.place, edition: shared.edition };
  }

  /** Whoever can send an Interest can write a question, so it is checked here and not only at a gateway. */
  private async answer({ key, target, headers: given, range, ifRange, awaited }: Question): Promise<HttpAnswer> {
    if (!staysInside(target)) return failure(404, 'the path leads out of what is published');
    let response: Response;
    try {
      const begun = awaited === undefined ? undefined : this.responses.ofVersion(awaited);
      const isSound = begun?.request.target === target && !begun.body.isFailing;
      response = isSound
        ? begun
        : await this.responses.to({ target, headers: forwardedHeaders(given), range, ifRange });
    } catch (error) {
      if (error instanceof UpstreamError) return failure(error.status, error.message);
      throw error;
    }
    const { status, body, shared } = response;
    const location = headerText(response.headers.location);
    const headers = { ...response.headers, ...(location && { location: this.upstream.relocate(location, target) }) };
    const file = this.fileOf(response);
    if (file && shared) {
      const { vary, age, lifetime, mayBeStale } = shared.freshness;
      const terms = { file, vary, age: Math.floor(age), lifetime, mayBeStale };
      return { formatVersion: DOCUMENT_VERSION, status, headers, shared: terms };
    }
    const id = randomInt(2 ** 47);
    this.streams.set(id, { body, key });
    const size = body.size < Infinity ? body.size : null;
    return { formatVersion: DOCUMENT_VERSION, status, headers, stream: { id, size } };
  }
}

function parseQuestion(parameters: Buffer | undefined): Question | undefined {
  try {
    return questionSchema.parse(JSON.parse(String(parameters)));
  } catch {
    return undefined;
  }
}
