import type * as z from 'zod/mini';
import type { Metafile } from '../../core/knowledge.js';
import { withPriorities } from '../../video/metafile/metafile.js';
import { type Channel, fetchDocument } from '../client/documents.js';
import { FetchError } from '../client/session.js';
import { layoutSchema, metafileSchema, type Piece } from '../content/documents.js';
import type { MetadataSource } from '../content/growing-library.js';
import { aboutName, renditionSubject } from '../wire/convention.js';
import type { Name } from '../wire/name.js';

/** An origin's layouts and metafiles, fetched over NDN. */
export class RemoteMetadata implements MetadataSource {
  constructor(
    private readonly channel: Channel,
    private readonly prefix: Name,
  ) {}

  async layout(title: number, rendition: number): Promise<Piece[] | undefined> {
    return (await this.fetch(aboutName(this.prefix, 'layout', renditionSubject(title, rendition)), layoutSchema))
      ?.files;
  }

  async metafile(title: number, rendition: number): Promise<Metafile | undefined> {
    const stored = await this.fetch(
      aboutName(this.prefix, 'metafile', renditionSubject(title, rendition)),
      metafileSchema,
    );
    if (!stored) return undefined;
    const { uncachedBandwidth, entries } = stored;
    const order = Int32Array.from(entries, ({ chunk }) => chunk);
    if (order.toSorted().some((chunk, i) => chunk !== i)) return undefined;
    return withPriorities(order, Float64Array.from([uncachedBandwidth, ...entries.map((entry) => entry.bandwidth)]));
  }

  private async fetch<T>(name: Name, schema: z.ZodMiniType<T>): Promise<T | undefined> {
    try {
      return await fetchDocument(this.channel, name, schema);
    } catch (error) {
      if (error instanceof FetchError) return undefined;
      throw error;
    }
  }
}
