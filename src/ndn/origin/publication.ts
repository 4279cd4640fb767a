import { LRUCache } from 'lru-cache';
import type { Metafile } from '../../core/knowledge.js';
import { metafileText, storeMetafile } from '../../formats/metafile.js';
import type { Track } from '../../video/layout.js';
import { makeMetafile } from '../../video/metafile/metafile.js';
import { scheduleOf } from '../../video/metafile/schedule.js';
import { DOCUMENT_VERSION, type Listing, type OriginKind, type Piece, type PlacedFile } from '../content/documents.js';
import { GrowingLibrary, type MetadataSource } from '../content/growing-library.js';
import type { Found, Repository } from '../content/repository.js';
import { CHUNK_BYTES, type ChunkAddress, renditionSubject } from '../wire/convention.js';

/** A text is kept only while routers fetch its segments. */
const MOST_TEXTS = 16;

/** The origin cannot answer now. It may later, and a replica may. */
export class Unavailable extends Error {}

const json = (value: unknown): Buffer => Buffer.from(JSON.stringify(value));

/** Files that an origin publishes by their paths, and the documents that describe them. */
export abstract class Publication implements Repository, MetadataSource {
  abstract readonly kind: OriginKind;
  readonly library = new GrowingLibrary(this);
  private readonly catalog: Buffer;
  private readonly texts = new LRUCache<string, Buffer>({ max: MOST_TEXTS });

  constructor(listing: Listing) {
    this.catalog = json(listing);
    this.library.catalog.list(listing);
  }

  /** False while it can answer nothing, so that its route should go. */
  get isAvailable(): boolean {
    return true;
  }

  abstract read(address: ChunkAddress): Found | undefined | Promise<Found | undefined>;

  /** Where the file is now, or null if there is none. `path` has one character for each byte. Throws `Unavailable`. */
  abstract find(path: string): Promise<PlacedFile | null>;

  abstract layout(title: number, rendition: number): Promise<Piece[] | undefined>;

  /** A rendition's chunks with their times, and its title's name. */
  protected abstract track(title: number, rendition: number): Promise<[Track, string] | undefined>;

  close(): void {}

  async metafile(title: number, rendition: number): Promise<Metafile | undefined> {
    const [track] = (await this.track(title, rendition)) ?? [];
    return track && makeMetafile(scheduleOf(track));
  }

  /** With `isBegun`, for a later segment, the text that was last made will do. */
  async document(topic: string, subject?: string, isBegun = false): Promise<Buffer | undefined> {
    const { kind, texts } = this;
    if (subject === undefined) {
      if (topic === 'origin') return json({ formatVersion: DOCUMENT_VERSION, kind });
      return topic === 'catalog' ? this.catalog : undefined;
    }
    if (topic === 'file') return json({ formatVersion: DOCUMENT_VERSION, kind, file: await this.find(subject) });
    const [title, rendition] = subject.split('.').map(Number);
    if (subject !== renditionSubject(title, rendition)) return undefined;
    const key = `${topic} ${subject}`;
    const text = (isBegun ? texts.get(key) : undefined) ?? (await this.write(topic, title, rendition));
    if (text) texts.set(key, text);
    return text;
  }

  private async write(topic: string, title: number, rendition: number): Promise<Buffer | undefined> {
    if (topic === 'layout') {
      const files = (await this.layout(title, rendition))?.map(({ first, size, version }) => ({
        first,
        size,
        version,
      }));
      return files && json({ formatVersion: DOCUMENT_VERSION, files });
    }
    const found = topic === 'metafile' ? await this.track(title, rendition) : undefined;
    if (!found) return undefined;
    const [track, name] = found;
    const stored = storeMetafile(makeMetafile(scheduleOf(track)), track, { name, rendition }, CHUNK_BYTES);
    return Buffer.from([...metafileText(stored)].join(''));
  }
}
