import { LRUCache } from 'lru-cache';
import type { Track } from '../../video/layout.js';
import { LISTING_VERSION, type Piece, type PlacedFile } from '../content/documents.js';
import { chunksIn, endOf, endToEnd, fileAt, sizeAt } from '../content/pieces.js';
import type { Found } from '../content/repository.js';
import { CHUNK_BYTES, type ChunkAddress, nextTitleId, titleId, versionOf } from '../wire/convention.js';
import { fromUtf8 } from '../wire/tlv.js';
import { digestOf, Files, readPart, type Snapshot } from './files.js';
import { Publication, Unavailable } from './publication.js';
import { findTitles, type Title, trackOf } from './titles.js';

/** Files that have come since the start. Beyond this many, the one asked for longest ago is forgotten. */
const MOST_LATE_FILES = 50_000;
/** How often a file that changes while it is hashed is begun again. */
const ATTEMPTS = 3;

/** A file's place in a rendition, and what was there when it was last looked at. */
interface Slot extends Pick<PlacedFile, 'prefix' | 'title' | 'rendition' | 'first'> {
  path: string;
  /** The chunks that the file must have to stay here. A rendition's last file may have any number. */
  chunks?: number;
  seen?: { file: Snapshot; hashing: Promise<PlacedFile | undefined>; place?: PlacedFile };
}

export interface FolderSettings {
  path: string;
  /** As users write them. A title goes under the prefix of its id modulo their number, and late files under the first. */
  prefixes: string[];
  /** The key's fingerprint. It goes into every version, so that one name never has two signers. */
  fingerprint: string;
  onNote(note: string): void;
}

function freeId(name: string, isStream: boolean, taken: Map<number, unknown>): number {
  let id = titleId(name, isStream);
  while (taken.has(id)) id = nextTitleId(id);
  return id;
}

/**
 * A published folder. A title's number follows from its name, and a file's version from its path and bytes, which are
 * hashed when it is first asked for. So every origin with these files and this key gives them the same names.
 */
export class Folder extends Publication {
  readonly kind = 'folder';
  /** By title and rendition, in playing order. */
  private readonly slots = new Map<number, Slot[][]>();
  private readonly listed = new Map<string, Slot>();
  private readonly late = new LRUCache<string, Slot>({
    max: MOST_LATE_FILES,
    dispose: ({ title }) => this.slots.delete(title),
  });

  static async open(settings: FolderSettings): Promise<Folder> {
    const files = new Files(settings.path);
    const titles = new Map<number, Title>();
    for (const title of await findTitles(files.list(), settings.onNote)) {
      titles.set(freeId(title.name, title.timings !== undefined, titles), title);
    }
    return new Folder(settings, files, titles);
  }

  private constructor(
    private readonly settings: FolderSettings,
    private readonly files: Files,
    private readonly titles: Map<number, Title>,
  ) {
    const { prefixes } = settings;
    const listed = Array.from(titles, ([id, { name, renditions, timings }]) => {
      const sizes = renditions.map((own) => own.map(({ size }) => size));
      return { id, name, isStream: timings !== undefined, renditions: sizes };
    });
    super({ formatVersion: LISTING_VERSION, prefixes, titles: listed });
    for (const [title, { renditions }] of titles) {
      const prefix = prefixes[title % prefixes.length];
      const slots = renditions.map((own, rendition) =>
        endToEnd(own.map(({ size }) => size)).map(({ first, size }, i): Slot => {
          const chunks = i < own.length - 1 ? chunksIn(size) : undefined;
          return { path: own[i].path, prefix, title, rendition, first, chunks };
        }),
      );
      this.slots.set(title, slots);
      for (const slot of slots.flat()) this.listed.set(slot.path, slot);
    }
  }

  override get isAvailable(): boolean {
    return this.files.isThere;
  }

  read(address: ChunkAddress): Found | undefined | Promise<Found | undefined> {
    const slot = fileAt(this.slots.get(address.title)?.[address.rendition] ?? [], address.index);
    if (!slot) return undefined;
    // The file may not have been hashed yet, or may have been written again with the same bytes.
    return this.readFrom(slot, address) ?? this.find(slot.path).then(() => this.readFrom(slot, address));
  }

  async find(path: string): Promise<PlacedFile | null> {
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const file = this.files.inspect(path);
      if (!this.isAvailable) break;
      if (!file) return null;
      const place = await this.examine(this.slotFor(file), file);
      if (place) return place;
    }
    throw new Unavailable();
  }

  async layout(title: number, rendition: number): Promise<Piece[] | undefined> {
    const pieces: Piece[] = [];
    for (const { path } of this.slots.get(title)?.[rendition] ?? []) {
      const place = await this.find(path);
      if (place?.title === title) pieces.push(place);
    }
    return pieces.length > 0 ? pieces : undefined;
  }

  /** A file that came later has none: it is most likely a segment of a live stream, which no plan would live to see. */
  protected async track(id: number, rendition: number): Promise<[Track, string] | undefined> {
    const title = this.titles.get(id);
    return title?.renditions[rendition] && [await trackOf(title, rendition), title.name];
  }

  private readFrom({ seen }: Slot, address: ChunkAddress): Found | undefined {
    const { version, index } = address;
    if (seen?.place?.version !== version || index >= endOf(seen.place)) return undefined;
    const { file, place } = seen;
    const content = readPart(file, (index - place.first) * CHUNK_BYTES, sizeAt(place, index));
    this.library.stretch(address, endOf(place));
    return content && { content, lastSegment: endOf(place) - 1 };
  }

  /** A file that is new, or no longer fits between its neighbours, is a title of its own. */
  private slotFor({ path, size }: Snapshot): Slot {
    const listed = this.listed.get(path);
    if (listed && (listed.chunks ?? chunksIn(size)) === chunksIn(size)) return listed;
    let slot = this.late.get(path);
    if (!slot) {
      const title = freeId(fromUtf8(path), false, this.slots);
      slot = { path, prefix: this.settings.prefixes[0], title, rendition: 0, first: 0 };
      this.late.set(path, slot);
      this.slots.set(title, [[slot]]);
    }
    return slot;
  }

  /** Undefined if the file changed meanwhile. */
  private examine(slot: Slot, file: Snapshot): Promise<PlacedFile | undefined> {
    if (slot.seen?.file.identity === file.identity && slot.seen.file.real === file.real) return slot.seen.hashing;
    const { path, prefix, title, rendition, first } = slot;
    const hashing = digestOf(file).then((digest) => {
      if (digest === undefined) {
        if (slot.seen === seen) slot.seen = undefined;
        return undefined;
      }
      const version = versionOf(JSON.stringify([this.settings.fingerprint, path, digest, first]));
      seen.place = { prefix, title, rendition, version, first, size: file.size, edition: versionOf(digest) };
      return seen.place;
    });
    const seen: Slot['seen'] & object = { file, hashing };
    slot.seen = seen;
    return hashing;
  }
}
