import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { ChunkBuffer } from '../../src/core/chunk.js';
import { range } from '../../src/core/lists.js';
import { GrowingLibrary } from '../../src/ndn/content/growing-library.js';
import { KeySigner, newKey } from '../../src/ndn/content/keys.js';
import { parseAddress } from '../../src/ndn/link/address.js';
import { Folder } from '../../src/ndn/origin/folder.js';
import { Origin } from '../../src/ndn/origin/origin.js';
import { CatalogSync } from '../../src/ndn/router/catalog-sync.js';
import { aboutName, versioned, versionOf } from '../../src/ndn/wire/convention.js';
import { encodeInterest, Interest } from '../../src/ndn/wire/interest.js';
import { parsePrefix } from '../../src/ndn/wire/name.js';
import { tempFolder } from '../support/files.js';
import { startRouter, until } from './support.js';

const NO_TITLES = { totalBytes: 1, totalChunks: 1 };
const prefix = parsePrefix('/videos', 'prefix');

/** A router whose scheme needs the catalogue, and an origin whose catalogue takes several segments. */
async function published(name = 'wave') {
  const path = tempFolder();
  for (const i of range(300)) writeFileSync(join(path, `${i}.bin`), 'bytes');
  const router = await startRouter({ scheme: name, knowledge: { catalog: NO_TITLES } });
  const signer = new KeySigner(newKey(), prefix);
  const open = () => Folder.open({ path, prefixes: ['/videos'], fingerprint: signer.fingerprint, onNote() {} });
  const { scheme } = router.options;
  const origin = new Origin({
    name: 'o',
    id: 2,
    seed: 1,
    prefix,
    signer,
    scheme,
    repository: await open(),
    onError() {},
  });
  onTestFinished(() => origin.close());
  origin.dial(parseAddress(router.address, 'router'));
  await until(() => origin.isRegistered);
  const starts = vi.spyOn(router, 'startScheme');
  const catalogSync = new CatalogSync(router, prefix, signer.fingerprint, {});
  onTestFinished(() => catalogSync.close());
  await until(() => starts.mock.calls.length > 0);
  return { path, open, origin, catalogSync, starts };
}

it('keeps its store when a later segment of the same catalogue answers, as one that another router asked for can', async () => {
  const { origin, catalogSync, starts } = await published();
  const version = versionOf(await origin.options.repository.document('catalog'));
  const name = versioned(aboutName(prefix, 'catalog'), version, 1);
  const answer = origin.onInterest.bind(origin);
  vi.spyOn(origin, 'onInterest').mockImplementationOnce((face, _interest, envelope) =>
    answer(face, new Interest(encodeInterest({ name }, 1, 1000)), envelope),
  );
  await catalogSync.check();
  expect(starts).toHaveBeenCalledTimes(1);
});

it('adds to the catalogue when the origin has more, and lets the scheme run on', async () => {
  const { path, open, origin, catalogSync, starts } = await published();
  const [[{ catalog }]] = starts.mock.calls;
  const before = range(300).map((title) => catalog.titleName(title));
  writeFileSync(join(path, '0-new.bin'), 'bytes');
  origin.replies.repository = await open();
  await catalogSync.check();
  expect(starts).toHaveBeenCalledTimes(1);
  expect(range(catalog.titles).map((title) => catalog.titleName(title))).toEqual([...before, '0-new.bin']);
});

it('has the first metafiles when the scheme starts, and fetches others once they are wanted', async () => {
  const { starts } = await published('progressive');
  const [[{ metafiles }]] = starts.mock.calls;
  expect([0, 299].map((title) => metafiles.of(title, 0)?.order)).toEqual([Int32Array.of(0), undefined]);
  await until(() => metafiles.of(299, 0));
  expect(metafiles.load(300, 0)).toBeUndefined();
});

it('asks for a metafile once, and again only a while after a failure', async () => {
  const metafile = vi
    .fn()
    .mockRejectedValueOnce(new Error('no answer'))
    .mockResolvedValue({ order: [0] });
  const library = new GrowingLibrary({ metafile, layout: async () => [{ first: 0, size: 5, version: 7 }] }, true);
  const [address, chunk] = [{ prefix, title: 12_345, rendition: 0, version: 7, index: 0 }, new ChunkBuffer()];
  expect(library.describe(address, chunk)).toBe(false);
  await library.load(0, 0);
  expect([library.describe(address, chunk), metafile.mock.calls.length]).toEqual([false, 1]);
  const later = vi.spyOn(performance, 'now').mockReturnValue(performance.now() + 60_000);
  const loading = library.load(0, 0);
  later.mockRestore();
  await loading;
  expect([library.describe(address, chunk), chunk.size, metafile.mock.calls.length]).toEqual([true, 5, 2]);
  expect(await new Promise((resolve) => library.locate(chunk, resolve))).toEqual(address);
});

it('reads the catalogue of an origin of release 0.1', async () => {
  const library = new GrowingLibrary({ layout: async () => undefined });
  const title = { name: 'a', isStream: false, version: 9, renditions: [[8001]] };
  library.catalog.list({ formatVersion: 1, prefixes: ['/videos'], titles: [title, { ...title, version: 8 }] });
  const address = await new Promise((resolve) => library.locate({ title: 1, rendition: 0, index: 1 }, resolve));
  expect(address).toEqual({ prefix, title: 1, rendition: 0, version: 8, index: 1 });
});
