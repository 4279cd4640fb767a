import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { checkScheme, definePlacement } from '../../src/index.js';
import { BUILT_IN } from '../../src/schemes/built-in.js';
import { root } from '../support/environment.js';

describe('the conformance checks', () => {
  const examples = readdirSync(join(root, 'examples', 'plugins')).map((name) => [
    name,
    join(root, 'examples', 'plugins', name),
  ]);
  it.each([...BUILT_IN.map((definition) => [definition.name, definition]), ...examples])(
    'pass %s',
    async (name, scheme) => {
      const unpassed = (await checkScheme(scheme)).filter(({ verdict }) => verdict !== 'passed');
      if (name === 'belady') expect(unpassed.map(({ verdict }) => verdict)).toEqual(Array(18).fill('skipped'));
      else expect(unpassed).toEqual([]);
    },
  );

  const failures = async (declaration) =>
    (await checkScheme(definePlacement({ name: 'bad', ...declaration }))).filter(({ verdict }) => verdict === 'failed');

  it('catch chance from outside the seed', async () => {
    const [first] = await failures({ create: () => ({ onData: () => Math.random() < 0.5 }) });
    expect(first.message).toMatch(/scheme bad: .*a seed repeats exactly/);
  });

  it('catch a scheme that cannot do without its header', async () => {
    const onServe = (_, header) => header.fill(1);
    const onData = (_, header) => header.fill(1 / header[0]).length > 0;
    const failed = await failures({ fields: ['x'], create: () => ({ onServe, onData }) });
    expect(failed.map(({ name }) => name)).toEqual(
      ['instant', 'packet'].map((engine) => `neighbours that drop the header (${engine})`),
    );
  });

  const firstMetafile = ({ knowledge }) => knowledge.metafiles.of(0, 0);
  it.each([
    [({ store }) => Object.assign(store, { used: 0 }), /may only read/],
    [({ store }) => Object.assign(store, { fits: () => true }), /may only read/],
    [({ store }) => store.chunks.giveBack(0), /does not throw/],
    [(router) => Object.assign(router, { id: 1 }), /may only read/],
    [(_, params) => params.p++, /may only read/],
    [(_, _params, chunk) => Object.assign(chunk, { face: 1 }), /may only read/],
    [({ knowledge }) => knowledge.catalog.titles++, /only read\n.*changes knowledge\.catalog\.titles/],
    [(router) => firstMetafile(router).order.reverse(), /only read\n.*order\.reverse; copy it/],
    [(router) => firstMetafile(router).order.subarray(1)[0]++, /only read/],
    [(_, _params, _chunk, _header, asked) => asked.x++, /`asked` is only read/],
    [(_, _params, _chunk, header) => header[1]++, /reads header\[1\]; `fields` is \["x"\]/],
    [(_, _params, _chunk, header) => header.hops > 0, /reads header\.hops/],
    [(router, _params, chunk) => router.prefetch(chunk, { y: 1 }), /gives header\.y/],
  ])('catch a change to what is only read, or a field that does not exist: %s', async (slip, message) => {
    const failed = await failures({
      fields: ['x'],
      params: { p: { default: 1, about: '' } },
      needs: ['catalog', 'metafiles'],
      create: (router, params) => ({ onData: (...given) => slip(router, params, ...given) !== null }),
    });
    expect(failed).toHaveLength(19);
    expect(failed[0].message).toMatch(message);
  });

  it("let a scheme sort its own copy of knowledge, and keep a view's memory by name", async () => {
    const seen = new Set();
    const failed = await failures({
      fields: ['buffer'],
      needs: ['metafiles'],
      viewer: () => ({ onInterest: (_, header, memory) => header.fill(memory.buffer++), onData() {} }),
      create(router) {
        expect(firstMetafile(router).order.slice().sort()[0]).toBe(0);
        return { onInterest: (_, header) => seen.add(header.buffer), onData: () => true };
      },
    });
    expect(failed).toEqual([]);
    expect(seen).toContain(29);
  });
});
