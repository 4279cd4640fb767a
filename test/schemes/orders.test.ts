import fc from 'fast-check';
import { expect, it } from 'vitest';
import { NONE } from '../../src/core/structures/column.js';
import { BucketQueue, GRADES } from '../../src/schemes/bucket-queue.js';
import { CountOrder } from '../../src/schemes/count-order.js';

/** Slots that are given a value, or with null are taken out. */
function check(values, property) {
  const move = fc.tuple(fc.nat(12), fc.option(values, { freq: 2 }));
  fc.assert(fc.property(fc.array(move, { maxLength: 200, size: 'max' }), property), { seed: 7 });
}

/** A Map keeps the order of insertion, and sorting is stable. */
const inOrder = (values) => [...values.keys()].sort((a, b) => values.get(a) - values.get(b));

it('BucketQueue orders slots as a stable sort by grade does', () =>
  check(fc.oneof(fc.nat(2), fc.nat(70), fc.nat(GRADES - 1)), (moves) => {
    const [queue, grades] = [new BucketQueue(), new Map()];
    for (const [slot, grade] of moves) {
      if (grades.delete(slot)) queue.remove(slot);
      if (grade !== null) {
        queue.add(slot, grade);
        grades.set(slot, grade);
      }
      const [first, second = NONE] = inOrder(grades);
      expect([queue.isEmpty, queue.grade(slot)]).toEqual([grades.size === 0, grade ?? NONE]);
      if (queue.isEmpty) continue;
      expect([queue.first, queue.second, queue.lowestGrade]).toEqual([first, second, grades.get(first)]);
    }
  }));

it('CountOrder does so on both sides of the last grade', () =>
  check(fc.integer({ min: GRADES - 2, max: GRADES + 3 }), (moves) => {
    const [order, counts] = [new CountOrder(), new Map()];
    for (const [slot, count] of moves) {
      if (counts.has(slot)) order.remove(slot, counts.get(slot));
      counts.delete(slot);
      if (count !== null) {
        order.add(slot, count);
        counts.set(slot, count);
      }
      const [first = NONE, second = NONE] = inOrder(counts);
      expect([order.firstBut(99), order.firstBut(first)]).toEqual([first, second]);
    }
  }));
