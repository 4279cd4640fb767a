import type { Chunk, ChunkBuffer } from '../../core/chunk.js';
import type { Metafile } from '../../core/knowledge.js';
import type { ChunkAddress } from '../wire/convention.js';
import type { Piece } from './documents.js';
import { GrowingCatalog, Rendition } from './growing-catalog.js';
import { MOST_PREFIX_BYTES, type Numbering } from './numbering.js';
import { endOf, fileAt } from './pieces.js';

/** Milliseconds after which an origin is asked again for a layout, or for a metafile that it did not give. */
const ASK_PERIOD = 10_000;
/** Renditions that an Interest alone can add to a title, since each takes memory. */
const MOST_UNLISTED = 32;

/** What an origin tells of a rendition when it is asked. Undefined if it has nothing to tell. */
export interface MetadataSource {
  layout(title: number, rendition: number): Promise<Piece[] | undefined>;
  metafile(title: number, rendition: number): Promise<Metafile | undefined>;
}

/** Does a task for each rendition when it is wanted, one at a time and at most once in a period. */
class Throttle {
  private readonly begun = new WeakMap<Rendition, { done: Promise<void>; again: number }>();

  run(rendition: Rendition, task: () => Promise<void>): Promise<void> {
    const earlier = this.begun.get(rendition);
    if (earlier && performance.now() < earlier.again) return earlier.done;
    const end = (): void => {
      attempt.again = performance.now() + ASK_PERIOD;
    };
    const attempt = { done: task().then(end, end), again: Infinity };
    this.begun.set(rendition, attempt);
    return attempt.done;
  }
}

/** The names of a growing catalogue's chunks, and its metafiles. A scheme cannot wait, so these come in the background. */
export class GrowingLibrary implements Numbering {
  readonly knowsSizes = false;
  readonly catalog = new GrowingCatalog();
  private readonly layouts = new Throttle();
  private readonly metafiles = new Throttle();

  /** With `isPlanned`, for a scheme that goes by metafiles, a rendition grows only by getting one. */
  constructor(
    private readonly metadata: MetadataSource,
    private readonly isPlanned = false,
  ) {}

  describe(address: ChunkAddress, out: ChunkBuffer): boolean {
    if (address.prefix.length > MOST_PREFIX_BYTES) return false;
    const { catalog } = this;
    const { prefix, title: id, rendition } = address;
    if (rendition >= MOST_UNLISTED && rendition >= catalog.renditions(catalog.numberOf(prefix, id))) return false;
    const title = this.stretch(address, this.isPlanned ? 0 : address.index + 1);
    if (this.isPlanned) this.of(title, rendition);
    return catalog.describe(title, rendition, address.index, out);
  }

  /** Notes that the rendition has at least `chunks`. Returns the title's number. */
  stretch({ prefix, title: id, rendition }: ChunkAddress, chunks: number): number {
    const title = this.catalog.numberOf(prefix, id);
    const { renditions } = this.catalog.byNumber[title];
    renditions[rendition] ??= new Rendition();
    renditions[rendition].chunks = Math.max(renditions[rendition].chunks, chunks);
    return title;
  }

  locate({ title, rendition, index }: Chunk, then: (address: ChunkAddress) => void): void {
    const known = this.catalog.byNumber[title]?.renditions[rendition];
    if (!known) return;
    const { prefix, id } = this.catalog.byNumber[title];
    void this.layouts
      .run(known, () => this.lay(id, rendition, known))
      .then(() => {
        const file = fileAt(known.files, index);
        if (file?.version !== undefined && index < endOf(file)) {
          then({ prefix, title: id, rendition, version: file.version, index });
        }
      });
  }

  /** A metafile that is not here yet is asked for, and is there for a later call. */
  of(title: number, rendition: number): Metafile | undefined {
    const metafile = this.catalog.byNumber[title]?.renditions[rendition]?.metafile;
    if (!metafile) void this.load(title, rendition);
    return metafile;
  }

  load(title: number, rendition: number): Promise<void> | undefined {
    const known = this.catalog.byNumber[title]?.renditions[rendition];
    if (!known || known.metafile) return undefined;
    const { id } = this.catalog.byNumber[title];
    return this.metafiles.run(known, async () => {
      const metafile = await this.metadata.metafile(id, rendition);
      if (metafile && metafile.order.length !== endOf(known.files.at(-1))) await this.lay(id, rendition, known);
      if (metafile?.order.length !== endOf(known.files.at(-1))) return;
      known.metafile = metafile;
      known.chunks = metafile.order.length;
    });
  }

  private async lay(id: number, rendition: number, known: Rendition): Promise<void> {
    known.files = (await this.metadata.layout(id, rendition)) ?? known.files;
  }
}
