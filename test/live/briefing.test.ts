import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { range } from '../../src/core/lists.js';
import { KeySigner, newKey } from '../../src/live/content/keys.js';
import { parseAddress } from '../../src/live/link/address.js';
import { Folder } from '../../src/live/origin/folder.js';
import { Origin } from '../../src/live/origin/origin.js';
import { Briefing } from '../../src/live/router/briefing.js';
import { aboutName, versioned, versionOf } from '../../src/live/wire/convention.js';
import { parsePrefix } from '../../src/live/wire/name.js';
import { tempFolder } from '../support/files.js';
import { startRouter, until } from './support.js';

const prefix = parsePrefix('/videos', 'prefix');

/** A router with `wave`, which needs the catalogue, and an origin whose catalogue takes several segments. */
async function published() {
  const path = tempFolder();
  for (const i of range(300)) writeFileSync(join(path, `${i}.bin`), 'bytes');
  const router = await startRouter({ scheme: 'wave' });
  const signer = new KeySigner(newKey(), prefix);
  const open = () => Folder.open({ path, prefixes: ['/videos'], fingerprint: signer.fingerprint, onNote() {} });
  const { scheme } = router.options;
  const origin = new Origin({ name: 'o', id: 2, seed: 1, prefix, signer, scheme, shelf: await open(), onError() {} });
  onTestFinished(() => origin.close());
  origin.dial(parseAddress(router.address, 'router'));
  await until(() => origin.isRegistered);
  const starts = vi.spyOn(router, 'startScheme');
  const briefing = new Briefing(router, prefix, signer.fingerprint, {});
  onTestFinished(() => briefing.close());
  await until(() => starts.mock.calls.length > 0);
  return { path, open, origin, briefing, starts };
}

it('keeps its store when a later segment of the same catalogue answers, as one that another router asked for can', async () => {
  const { origin, briefing, starts } = await published();
  const version = versionOf(await origin.options.shelf.document('catalog', undefined));
  const name = versioned(aboutName(prefix, 'catalog'), version, 1);
  const answer = origin.onInterest.bind(origin);
  vi.spyOn(origin, 'onInterest').mockImplementationOnce((face, _interest, envelope) =>
    answer(face, { name }, envelope),
  );
  await briefing.check();
  expect(starts).toHaveBeenCalledTimes(1);
});

it('starts the scheme again with a catalogue that has changed', async () => {
  const { path, open, origin, briefing, starts } = await published();
  writeFileSync(join(path, 'new.bin'), 'bytes');
  origin.options.shelf = await open();
  await briefing.check();
  expect(starts.mock.calls.map(([{ catalog }]) => catalog.titles)).toEqual([300, 301]);
});
