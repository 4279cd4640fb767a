import fc from 'fast-check';
import { expect, it } from 'vitest';
import { ContentStore } from '../../src/core/content-store.js';
import { Lru } from '../../src/schemes/replacement/lru.js';

// Ids that are far apart share buckets, and 0 is also what the blank record holds.
const ids = fc.oneof(
  fc.nat(40),
  fc.nat(40).map((n) => n * 65_537),
  fc.constant(2 ** 31 - 1),
);
const chunkOf = (id) => ({ id, title: id % 7, rendition: id % 5, index: id % 11, size: 1 + (id % 3) });
const steps = fc.array(fc.record({ id: ids, drops: fc.nat(5).map((n) => n === 0) }), { maxLength: 400, size: 'max' });

it.each(['chunks', 'bytes'])('an LRU store of %s behaves as a Map in order of use', (unit) => {
  const weigh = (id) => (unit === 'bytes' ? chunkOf(id).size : 1);
  const property = fc.property(fc.integer({ min: 1, max: 60 }), steps, (amount, script) => {
    const store = new ContentStore({ amount, unit }, 'lru');
    store.policy = new Lru();
    const wasRead = new Map();
    const used = () => [...wasRead.keys()].reduce((sum, id) => sum + weigh(id), 0);
    let evictedUnread = 0;
    const drop = (id) => {
      if (!wasRead.get(id)) evictedUnread++;
      wasRead.delete(id);
    };
    for (const { id, drops } of script) {
      expect(store.find(id) >= 0).toBe(wasRead.has(id));
      if (drops && wasRead.has(id)) {
        store.evict(store.find(id));
        drop(id);
      } else if (store.read(chunkOf(id)) >= 0) {
        wasRead.delete(id);
        wasRead.set(id, true);
      } else {
        store.insert(chunkOf(id));
        if (weigh(id) > amount) continue;
        while (used() + weigh(id) > amount) drop(wasRead.keys().next().value);
        wasRead.set(id, false);
      }
    }
    const fields = Object.keys(chunkOf(0));
    const held = store.slots().map((slot) => Object.fromEntries(fields.map((field) => [field, store[field](slot)])));
    expect(held.sort((a, b) => a.id - b.id)).toEqual([...wasRead.keys()].sort((a, b) => a - b).map(chunkOf));
    expect(store).toMatchObject({ count: wasRead.size, used: used(), evictedUnread });
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});
