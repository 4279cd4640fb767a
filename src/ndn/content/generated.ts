import { type Catalog, type Chunk, ChunkBuffer } from '../../core/chunk.js';
import { mix, Random } from '../../core/random.js';
import { MAX_CHUNK_BYTES } from '../wire/convention.js';
import type { Name } from '../wire/name.js';
import { Library } from './library.js';
import type { Repository } from './repository.js';

const OFFSETS = 1 << 16;

let noise: Buffer | undefined;

/** Bytes for a chunk of a scenario's catalogue, which has sizes only. A receiver can check them. */
export function generatedBytes({ id, size }: Chunk): Buffer {
  if (noise === undefined) {
    const random = new Random(1, 'content');
    noise = Buffer.from(Array.from({ length: OFFSETS + MAX_CHUNK_BYTES }, () => random.below(256)));
  }
  const offset = mix(id) & (OFFSETS - 1);
  return noise.subarray(offset, offset + size);
}

export const generatedLibrary = (catalog: Catalog, prefixes: Name[]): Library => new Library(catalog, prefixes);

export function generatedRepository(library: Library): Repository {
  const chunk = new ChunkBuffer();
  const lastSegment = (): number => library.catalog.chunks(chunk.title, chunk.rendition) - 1;
  return {
    library,
    read: (address) =>
      library.describe(address, chunk) ? { content: generatedBytes(chunk), lastSegment: lastSegment() } : undefined,
  };
}
