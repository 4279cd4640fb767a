// Which Data answers an Interest at an origin.
import { LRUCache } from 'lru-cache';
import type { PlacedFile } from '../content/documents.js';
import type { KeySigner } from '../content/keys.js';
import { chunksIn } from '../content/pieces.js';
import type { Found, Repository } from '../content/repository.js';
import {
  CHUNK_BYTES,
  type ChunkAddress,
  chunkName,
  isPrivate,
  parseAboutName,
  parseChunkName,
  parseChunkPrefix,
  parsePathName,
  pathName,
  recordName,
  versioned,
  versionOf,
  withoutSegment,
} from '../wire/convention.js';
import { type DataFields, KEY_CONTENT, REFUSAL } from '../wire/data.js';
import type { Query } from '../wire/interest.js';
import { NAME, type Name } from '../wire/name.js';
import { element, toBuffer } from '../wire/tlv.js';
import { Publication } from './publication.js';

/** Milliseconds. A chunk's name stands for its bytes for ever. */
const CHUNK_FRESHNESS = 365 * 86_400_000;
/** So that whoever wants the present document gets it from here. To ndn-cxx 0.7 and 0.8, none at all is never fresh. */
const DOCUMENT_FRESHNESS = 1;
const MOST_REMEMBERED = 20_000;

export interface Reply extends DataFields {
  /** For a chunk of video, which the scheme is shown. */
  address?: ChunkAddress;
}

type Answered = Reply | undefined;

/** A publication that also answers single viewers, under the private name. */
export interface PrivateAnswers {
  answerPrivately(query: Query): Promise<Buffer | undefined>;
}

/** NFD stores a refusal like any Data. So only a name that is discovered, or is never asked for again, may get one. */
const refusal = (name: Name): Reply => ({ name, contentType: REFUSAL, freshness: DOCUMENT_FRESHNESS });

/** Each method gives undefined for what the origin lacks, which a replica may have, or may come later. */
export class Replies {
  private readonly versions = new WeakMap<Buffer, number>();
  /** The latest record of each file, and since when it has been so. */
  private readonly records = new LRUCache<string, { text: string; time: number }>({ max: MOST_REMEMBERED });
  /** By name and version, so that a file is not looked for again at each segment. */
  private readonly discovered = new LRUCache<string, PlacedFile>({ max: MOST_REMEMBERED });
  private latest = 0;

  constructor(
    private readonly prefix: Name,
    private readonly repository: Repository | (Publication & Partial<PrivateAnswers>),
    private readonly signer: KeySigner,
  ) {}

  /** The query's name is without an implicit digest. Throws, or rejects with, `Unavailable`. */
  to(query: Query): Answered | Promise<Answered> {
    const { prefix, repository, signer } = this;
    const { name, canBePrefix } = query;
    const address = parseChunkName(name);
    if (address) return address.prefix === prefix ? this.chunk(address, name) : undefined;
    if (name === signer.keyName) {
      return { name, contentType: KEY_CONTENT, freshness: CHUNK_FRESHNESS, content: signer.publicKey };
    }
    if (!(repository instanceof Publication) || !repository.isAvailable) return undefined;
    if (isPrivate(name)) return this.privateReply(query, repository);
    const about = parseAboutName(name, prefix);
    if (about) return about.segment !== undefined || canBePrefix ? this.document(about, query, repository) : undefined;
    const start = parseChunkPrefix(name, prefix);
    if (start) return canBePrefix ? this.firstChunk(start, repository) : undefined;
    const asked = parsePathName(name, prefix);
    return asked && (asked.segment !== undefined || canBePrefix) ? this.byPath(asked, name, repository) : undefined;
  }

  private chunk(address: ChunkAddress, name: Name): Answered | Promise<Answered> {
    const reply = (found: Found | undefined): Answered =>
      found && { name, address, freshness: CHUNK_FRESHNESS, ...found };
    const found = this.repository.read(address);
    return found instanceof Promise ? found.then(reply) : reply(found);
  }

  private async firstChunk(start: NonNullable<ReturnType<typeof parseChunkPrefix>>, repository: Publication) {
    const { title, rendition } = start;
    const file = (await repository.layout(title, rendition))?.find(
      ({ version }) => version === (start.version ?? version),
    );
    const address = file && { prefix: this.prefix, title, rendition, version: file.version, index: file.first };
    return address && this.chunk(address, chunkName(address));
  }

  private async byPath(asked: NonNullable<ReturnType<typeof parsePathName>>, name: Name, repository: Publication) {
    const { path, segment = 0 } = asked;
    const file = this.discovered.get(`${asked.version} ${path}`) ?? (await repository.find(path));
    if (!file || file.version !== (asked.version ?? file.version)) return undefined;
    const { title, rendition, version, first, size } = file;
    this.discovered.set(`${version} ${path}`, file);
    const address = { prefix: this.prefix, title, rendition, version, index: first + segment };
    const own = versioned(pathName(this.prefix, path), version, segment);
    if (asked.isDiscovery) {
      // Where the segments are numbered alike, a stock consumer shares the gateways' chunks, and the scheme sees it.
      const target = withoutSegment(first === 0 && size > 0 ? chunkName(address) : own);
      const content = toBuffer(element(NAME, target));
      return { name: versioned(name, this.tick(), 0), freshness: DOCUMENT_FRESHNESS, lastSegment: 0, content };
    }
    const lastSegment = Math.max(0, chunksIn(size) - 1);
    const found = segment > lastSegment ? undefined : size === 0 ? {} : await repository.read(address);
    return found && { ...found, name: own, freshness: CHUNK_FRESHNESS, lastSegment };
  }

  private async document(asked: NonNullable<ReturnType<typeof parseAboutName>>, query: Query, repository: Publication) {
    const { document, topic, subject, segment = 0 } = asked;
    const text = await repository.document(topic, subject, asked.version !== undefined);
    if (!text) return asked.version === undefined && query.mustBeFresh ? refusal(query.name) : undefined;
    const name =
      topic === 'file'
        ? recordName(document, this.since(document, text))
        : versioned(document, this.hash(text), segment);
    const lastSegment = chunksIn(text.length) - 1;
    if (!name.startsWith(query.name) || segment > lastSegment) return undefined;
    const content = text.subarray(segment * CHUNK_BYTES, (segment + 1) * CHUNK_BYTES);
    return { name, freshness: DOCUMENT_FRESHNESS, lastSegment, content };
  }

  private async privateReply(query: Query, repository: Partial<PrivateAnswers>): Promise<Reply> {
    const content = await repository.answerPrivately?.(query);
    return content ? { name: query.name, content } : refusal(query.name);
  }

  /** The version of a document that may have several segments, on which replicas must agree. */
  private hash(text: Buffer): number {
    const version = this.versions.get(text) ?? versionOf(text);
    this.versions.set(text, version);
    return version;
  }

  private since(document: Name, bytes: Buffer): number {
    const text = bytes.toString('latin1');
    const earlier = this.records.get(document);
    const time = earlier?.text === text ? earlier.time : this.tick();
    this.records.set(document, { text, time });
    return time;
  }

  /** The time in milliseconds, which never stands still or goes back. */
  private tick(): number {
    this.latest = Math.max(this.latest + 1, Date.now());
    return this.latest;
  }
}
