import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Random } from '../../src/core/random.js';
import { KeyTable } from '../../src/core/structures/key-table.js';
import { Queue } from '../../src/core/structures/queue.js';
import { RecentKeys } from '../../src/core/structures/recent-keys.js';
import { SlotBag } from '../../src/core/structures/slot-bag.js';
import { SlotHeap } from '../../src/core/structures/slot-heap.js';
import { Ghosts } from '../../src/schemes/replacement/ghosts.js';
import { TitleHeaps } from '../../src/schemes/title-heaps.js';

const steps = fc.array(fc.tuple(fc.boolean(), fc.nat(60), fc.nat(5)), { maxLength: 400, size: 'max' });
const check = (property) => fc.assert(fc.property(steps, property), { seed: 1, numRuns: 60 });

it('KeyTable behaves as a Map from pairs to distinct slots', () =>
  check((operations) => {
    const [table, map] = [new KeyTable(), new Map()];
    for (const [removes, n, subkey] of operations) {
      const [key, name] = [(n * 0x10000000) | n, `${n}/${subkey}`];
      expect(table.find(key, subkey)).toBe(map.get(name) ?? -1);
      if (!map.has(name)) map.set(name, table.add(key, subkey));
      else if (removes) {
        table.remove(map.get(name));
        expect(table.holds(map.get(name))).toBe(false);
        map.delete(name);
      }
    }
    expect(new Set(map.values()).size).toBe(table.size);
  }));

it('SlotHeap orders by priority, then by the time of setting', () =>
  check((operations) => {
    const [heap, map] = [new SlotHeap(), new Map()];
    for (const [removes, slot, priority] of operations) {
      if (map.delete(slot) && removes) heap.remove(slot);
      else {
        heap.set(slot, priority);
        map.set(slot, priority);
      }
      const sorted = [...map].sort((a, b) => a[1] - b[1]);
      expect([heap.first, heap.second]).toEqual([sorted[0]?.[0] ?? -1, sorted[1]?.[0] ?? -1]);
    }
  }));

it('TitleHeaps finds the lowest rank of each title, and SlotBag lists every slot', () =>
  check((operations) => {
    const [heaps, bag, titles] = [new TitleHeaps(), new SlotBag(), new Map()];
    const rank = (slot) => (slot * 37) % 61;
    for (const [, slot, wanted] of operations) {
      const title = titles.get(slot) ?? wanted % 2;
      if (titles.delete(slot)) {
        expect(heaps.remove(slot)).toBe(title);
        bag.remove(slot);
      } else {
        heaps.add(title, slot, rank(slot));
        bag.add(slot);
        titles.set(slot, title);
      }
      const slots = [...titles.keys()].filter((other) => titles.get(other) === title);
      expect(heaps.first(title)).toBe(slots.sort((a, b) => rank(a) - rank(b))[0] ?? -1);
    }
    expect(new Set(Array.from({ length: bag.size }, (_, i) => bag.at(i)))).toEqual(new Set(titles.keys()));
  }));

it('Queue is first in, first out', () =>
  check((operations) => {
    const [queue, array] = [new Queue(), []];
    for (const [, value, choice] of operations) {
      if (choice < 2 && array.length > 0) expect(queue.shift()).toBe(array.shift());
      else {
        queue.push(value);
        array.push(value);
      }
    }
    expect(queue.length).toBe(array.length);
  }));

it('RecentKeys forgets the key used longest ago', () => {
  const keys = new RecentKeys();
  for (const key of [1, 2, 1, 3]) keys.touch(key, 0, 2);
  expect([1, 2, 3].map((key) => keys.find(key) >= 0)).toEqual([true, false, true]);
});

it('Ghosts behaves as a Map in order of insertion, while its ring turns, fills with gaps and grows', () => {
  const random = new Random(1, 'ghosts');
  const [ghosts, map] = [new Ghosts(), new Map()];
  let [total, wrong] = [0, 0];
  const forget = (id) => {
    total -= map.get(id)?.weight ?? 0;
    return map.delete(id);
  };
  for (let step = 1; step <= 40_000; step++) {
    const id = random.below(300) * 7_000_003;
    if (ghosts.lastUse(id) !== (map.get(id)?.step ?? 0) || ghosts.take(id) !== forget(id)) wrong++;
    const weight = 1 + random.below(3);
    ghosts.add(id, weight, step);
    map.set(id, { weight, step });
    total += weight;
    const limit = [20, 1000, 100, 0][Math.floor(step / 1000) % 4];
    ghosts.trim(limit);
    while (total > limit) forget(map.keys().next().value);
    if (ghosts.weight !== total) wrong++;
  }
  expect(wrong).toBe(0);
});
