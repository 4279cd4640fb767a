import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Random } from '../../src/core/random.js';
import { NONE } from '../../src/core/structures/column.js';
import { AHEAD, Announcement, FIELDS, hasAnnouncement, Outbox } from '../../src/schemes/playhead/announcements.js';
import { Announcer } from '../../src/schemes/playhead/announcer.js';
import { Audience, Follower } from '../../src/schemes/playhead/audience.js';
import { Forecast } from '../../src/schemes/playhead/forecast.js';
import { Holdings } from '../../src/schemes/playhead/holdings.js';
import { exp2, log2 } from '../../src/schemes/playhead/logarithm.js';
import { Model } from '../../src/schemes/playhead/model.js';
import { SIGNALS, Signals } from '../../src/schemes/playhead/signals.js';
import { extended, Sources } from '../../src/schemes/playhead/sources.js';
import { keyOf, Tallies } from '../../src/schemes/playhead/tallies.js';
import { Traffic } from '../../src/schemes/playhead/traffic.js';
import { Appraisals } from '../../src/schemes/sessions/appraisals.js';
import { gradeOf, worthOf } from '../../src/schemes/sessions/grades.js';
import { Playheads } from '../../src/schemes/sessions/playheads.js';
import { range } from '../support/simulate.js';

const check = (arbitrary, predicate) => fc.assert(fc.property(arbitrary, predicate), { seed: 7 });
const steps = (...parts) => fc.array(fc.tuple(...parts), { maxLength: 200, size: 'max' });

describe('grades', () => {
  it('are eight to a doubling, and keep any number in range', () => {
    expect([1, 1.125, 1.99, 2, 0.5].map((value) => gradeOf(value) - gradeOf(1))).toEqual([0, 1, 7, 8, -8]);
    expect([0, -1, 1e-300, 1e300, Infinity].map(gradeOf)).toEqual([0, 0, 0, 1023, 1023]);
    expect([1, 0.5].map((value) => worthOf(gradeOf(value)))).toEqual([1.0625, 0.53125]);
  });
});

describe('appraisals', () => {
  const filled = (worths) => {
    const appraisals = new Appraisals({ worth: (slot) => worths[slot] });
    for (const [slot, worth] of worths.entries()) appraisals.add(slot, worth);
    return appraisals;
  };

  it('spare chunks that have gained since they were filed, however many', () => {
    const worths = [...range(0, 50).map(() => 1), 4];
    const appraisals = filled(worths);
    worths.fill(16, 0, 50);
    expect([appraisals.hasCheaper(2), appraisals.hasCheaper(8), appraisals.cheapest()]).toEqual([false, true, 50]);
  });

  it('find a chunk that has lost its worth within one round', () => {
    const worths = [1, 8, 8, 8];
    const appraisals = filled(worths);
    worths[2] = 0;
    for (const _ of worths) appraisals.review();
    expect(appraisals.cheapest()).toBe(2);
  });
});

it('holdings end a run where a walk over the chunks would', () => {
  check(steps(fc.nat(1), fc.nat(150), fc.nat(70), fc.boolean()), (changes) => {
    const holdings = new Holdings();
    const held = [new Set(), new Set()];
    for (const [rendition, from, length, adds] of changes.slice(0, 20)) {
      for (const index of range(from, from + length)) {
        holdings[adds ? 'add' : 'remove'](3, rendition, index);
        held[rendition][adds ? 'add' : 'delete'](index);
      }
      let end = length;
      while (held[0].has(end + 1)) end++;
      expect(holdings.runEnd(3, 0, length)).toBe(end);
    }
  });
});

it('playheads stay in order, wherever they move', () => {
  check(steps(fc.nat(30), fc.nat(40)), (moves) => {
    const playheads = new Playheads();
    const indexes = [];
    for (const [which, index] of moves) {
      const place = which < indexes.length ? which : playheads.add(0, 0);
      expect(playheads.index(playheads.move(place, index, 0, 0))).toBe(index);
      indexes[place] = index;
      indexes.sort((a, b) => a - b);
      expect(playheads.behind(20, which)).toBe(indexes.filter((other) => other < 20).length - 1);
    }
    expect(range(0, playheads.count).map((place) => playheads.index(place))).toEqual(indexes);
  });
});

it('a copy covers the sources behind the highest router that keeps it', () => {
  const sources = new Sources();
  const [a, b, c] = [
    [0, 2, 2],
    [0, 3, 2],
    [0, 2, 3],
  ].map((faces) => sources.of(faces.reduce(extended, 0)));
  expect([0b00, 0b10, 0b01, 0b11].map((keepers) => sources.coveredBy(a, keepers))).toEqual([0, 0b001, 0b011, 0b011]);
  expect([sources.coveredBy(b, 0b10), sources.coveredBy(c, 0b01)]).toEqual([0b010, 0b100]);
  expect(sources.shareOutside(0b011)).toBeCloseTo(1 / 3);
});

it('routes beyond the thirtieth count as their nearest neighbour', () => {
  const sources = new Sources();
  const of = (near, far) => sources.of([0, far, near].reduce(extended, 0));
  for (const i of range(0, 30)) of(1 + (i % 10), 1 + Math.floor(i / 10));
  expect([of(7, 9), of(7, 9), of(3, 4)]).toEqual([of(7, 1), of(7, 1), of(3, 2)]);
});

it('an announcement crosses between clocks as a duration', () => {
  const facts = { title: 0, rendition: 2, route: 18, was: NONE, until: 40 };
  const outbox = new Outbox();
  const header = new Float64Array(FIELDS.length);
  const heard = new Announcement();
  expect(hasAnnouncement(header)).toBe(false);
  outbox.add({ ...facts, time: 107 });
  outbox.send(header, 100);
  expect(hasAnnouncement(header)).toBe(true);
  heard.read(header, 5000);
  expect({ ...heard }).toEqual({ ...facts, time: 5007 });
});

it("a router announces where and when a viewer's run of hits will end", () => {
  const router = idleRouter();
  const signals = new Signals(router);
  const announcer = new Announcer(signals);
  /** Returns the header with which a miss goes up. */
  function ask(time, title, index) {
    const [chunk, header] = [{ title, rendition: 0, index }, new Float64Array(FIELDS.length)];
    router.now = time;
    signals.traffic.onRequest(chunk);
    signals.onRequest(chunk, signals.sources.of(extended(0, 1)), 0, 0);
    if (announcer.holdings.runEnd(title, 0, index - 1) >= index) announcer.onHit(chunk);
    else announcer.onMiss(chunk, header);
    return header;
  }
  for (const index of range(20, 30)) announcer.holdings.add(0, 0, index);
  for (const index of range(0, 21)) ask(2 * index, 0, index);
  const heard = new Announcement();
  heard.read(ask(41, 1, 0), 41);
  expect(heard).toMatchObject({ title: 0, was: 19, until: 29, time: expect.closeTo(2 * 29) });
  // It is said once, and the viewer then comes just where it is expected.
  for (const index of range(21, 30)) ask(2 * index, 0, index);
  const next = ask(60, 0, 30);
  expect([hasAnnouncement(next), next[AHEAD]]).toEqual([false, 0]);
});

it('the quick logarithm is within 0.09 of the true one, and has an inverse', () => {
  check(fc.double({ min: 1e-15, max: 1e15, noNaN: true }), (value) => {
    expect(Math.abs(log2(value) - Math.log2(value))).toBeLessThan(0.09);
    expect(exp2(log2(value)) / value).toBeCloseTo(1, 5);
  });
});

/** A router with an empty store of ten chunks, whose clock the test sets. */
const idleRouter = () => ({ now: 0, store: { capacity: 10, count: 0, used: 0, unit: 'chunks', weigh: () => 1 } });

describe('an audience', () => {
  /** Takes requests of `[time, index]` up to the time `end`. */
  function watched(requests, end) {
    const router = idleRouter();
    const traffic = new Traffic(router);
    const audience = new Audience(traffic);
    const moveTo = (time) => {
      router.now = time;
      traffic.onRequest({});
    };
    for (const [time, index] of requests.filter(([time]) => time <= end).sort((a, b) => a[0] - b[0])) {
      moveTo(time);
      audience.onRequest(index, 0, 0, 0);
    }
    function follower(index, covered = 0) {
      const found = new Follower();
      return audience.findFollower(index, NONE, covered, found) ? found : undefined;
    }
    return { audience, follower, moveTo };
  }
  const viewer = (start, from, to) => range(from, to).map((index) => [start + 2 * (index - from), index]);
  const pair = [...viewer(0, 0, 200), ...viewer(101, 0, 200)];

  it('finds the viewer behind a chunk, and the time until it comes', () => {
    const { follower } = watched(pair, 141);
    expect(follower(30)).toMatchObject({ distance: 10, run: 20, wait: expect.closeTo(20), chance: 1 });
    expect([follower(10), follower(30, 1)]).toEqual([undefined, undefined]);
  });

  it('doubts a follower who has gone silent', () => {
    const { follower, moveTo } = watched(pair, 141);
    moveTo(155);
    expect(follower(30).chance).toBeLessThan(0.05);
  });

  it('keeps its pace through a long pause', () => {
    const { audience } = watched([...viewer(0, 0, 100), ...viewer(3000, 100, 200)], Infinity);
    expect(audience.pace).toBeCloseTo(2, 1);
  });

  it('expects an announced viewer at the time that was announced', () => {
    const { audience, follower } = watched(viewer(0, 0, 200), 140);
    audience.onAnnouncement(NONE, 40, 170, 0);
    expect([follower(40), follower(45).wait]).toEqual([undefined, expect.closeTo(30 + 10)]);
  });

  it('follows nobody where requests have no order', () => {
    const random = new Random(1, 'no order');
    const { audience, follower } = watched(
      range(0, 2000).map((time) => [time, random.below(500)]),
      Infinity,
    );
    expect([audience.isWatched, follower(499)]).toEqual([false, undefined]);
    expect(audience.playheads.count).toBeLessThan(20);
  });
});

it('tallies count at three speeds, and keep a regular through a long scan in bounded room', () => {
  const traffic = new Traffic(idleRouter());
  const tallies = new Tallies(traffic);
  for (let i = 1; i <= 50_000; i++) {
    traffic.onRequest({});
    tallies.add(keyOf(i % 10 === 0 ? 0 : i, 0, 0));
  }
  // It comes once a round, so each count settles where a round's fading takes away one.
  expect([tallies.long, tallies.medium, tallies.short]).toEqual(
    [257, 1.105 / 0.105, 2.5 / 1.5].map((count) => expect.closeTo(count, 1)),
  );
  expect(range(1, 50_000).filter((title) => tallies.read(keyOf(title, 0, 0)) !== NONE).length).toBeLessThanOrEqual(
    4096,
  );
});

it('the model learns what no straight line fits, with a different answer for each output', () => {
  const random = new Random(1, 'model');
  const model = new Model(random);
  const signals = new Float32Array(SIGNALS);
  const wanted = (x) => [Math.abs(x), Math.abs(x) + 1, x];
  const predict = (x) => {
    signals.set([1, x]);
    model.predict(signals, 0);
    return [...model.outputs];
  };
  expect(predict(1)).toEqual([0, 0, 0]);
  for (let i = 0; i < 20_000; i++) {
    const x = 4 * random.next() - 2;
    model.errors.set(predict(x).map((output, k) => output - wanted(x)[k]));
    model.learn(signals, 0);
  }
  for (const x of [-1.5, 0.7]) expect(predict(x)).toEqual(wanted(x).map((value) => expect.closeTo(value, 0.7)));
});

it('a forecast learns the rate of requests that its first guess has wrong', () => {
  const random = new Random(1, 'forecast');
  const traffic = new Traffic(idleRouter());
  const signals = {
    traffic,
    values: new Float32Array(SIGNALS),
    guess: 0,
    mayBeAwaited: true,
    describe() {},
    markAwaited() {},
  };
  signals.kindOf = ({ id }) => (id < 10 ? 0 : -1);
  const forecast = new Forecast(signals, random);
  const density = (id) => {
    signals.values.set([1, id < 10 ? 1 : -1]);
    forecast.value({ id });
    return forecast.lasting;
  };
  // Ten chunks share half the requests, and a hundred the rest: 0.5 and 0.05 each in a round of ten.
  for (let i = 0; i < 30_000; i++) {
    const id = random.below(2) === 0 ? random.below(10) : 10 + random.below(100);
    traffic.onRequest({});
    forecast.onRequest(id);
    density(id);
  }
  expect([density(0) / 0.5, density(10) / 0.05]).toEqual([expect.closeTo(1, 0.3), expect.closeTo(1, 0.3)]);
});
