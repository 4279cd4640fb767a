import { describe, expect, it } from 'vitest';
import { studyOf } from '../../src/report/analysis/study.js';
import { verdict } from '../../src/report/analysis/verdict.js';
import { outcomeSection } from '../../src/report/sections/outcome.js';

/** Takes one mapping for each point of a sweep, from a scheme to its hit ratio at each seed. */
function resultsOf(...points) {
  const runs = points.flatMap((ratios, size) =>
    Object.entries(ratios).flatMap(([label, values]) =>
      values.flatMap((hitRatio, seed) => {
        const knowledge = label === 'belady' ? ['future'] : [];
        return hitRatio === undefined ? [] : { label, point: { size }, seed, knowledge, metrics: { hitRatio } };
      }),
    ),
  );
  return { runs, failures: [], scenario: {}, baseline: runs[0].label };
}

const said = (...points) => verdict(studyOf(resultsOf(...points))).join('\n');

describe('the verdict at one setting', () => {
  it('pairs seeds, so a steady lead shows through a large spread', () => {
    // The differences are 1, 2 and 3 points: 2 ± 4.303 / √3 is not significant. With 4, 5 and 6 it is.
    expect(said({ a: [0.1, 0.5, 0.9], b: [0.11, 0.52, 0.93] })).toBe(
      'b has the highest hit ratio, 52.00%: 2.00 points above a (95% interval -0.48 to 4.48, paired by seed). ' +
        'The lead over a is not significant, so there is no clear winner.',
    );
    expect(said({ a: [0.1, 0.5, 0.9], b: [0.14, 0.55, 0.96] })).toBe(
      'b has the highest hit ratio, 55.00%: 5.00 points above a (95% interval 2.52 to 7.48, paired by seed). ' +
        'The lead is significant.',
    );
  });

  it('names no winner while a scheme further down may be as good', () => {
    const text = said({ wild: [0.1, 0.7], steady: [0.49, 0.49], top: [0.5, 0.5] });
    expect(text).toContain('The lead over wild is not significant');
    expect(text).toContain('The baseline, wild, has 40.00%. top is 10.00 points above it');
  });

  it('claims nothing about significance from one replication', () => {
    expect(said({ a: [0.1], b: [0.9] })).toMatch(/^b has the highest .* 80.00 points above a\. One replication cannot/);
  });

  it('tells ties, lone schemes and tiny leads', () => {
    expect(said({ a: [0.2, 0.3], b: [0.2, 0.3] })).toBe('a and b tie for the highest hit ratio, 25.00%.');
    expect(said({ a: [0.2] })).toContain('no other scheme to compare with');
    expect(said({ a: [0.2], b: [0.20001] })).toContain('0.001 points above a');
  });

  it('does not let an offline bound win', () => {
    expect(said({ a: [0.2], b: [0.3], belady: [0.6] })).toMatch(/^b has the highest.*belady knows the future.*60.00%/s);
  });

  it('is not fooled by failed runs that leave a scheme its easy seeds', () => {
    const text = said({ a: [0.1, 0.8, 0.8], b: [undefined, 0.7, 0.7] });
    expect(text).toContain('10.00 points below a');
    expect(text).toContain('no clear winner');
    expect(said({ a: [0.1, 0.2], b: [undefined, 0.7] })).toContain('Too few runs finished');
  });
});

describe('the verdict over a sweep', () => {
  const low = [0.1, 0.2];
  const high = [0.3, 0.4];
  const wild = [0, 0.4];

  it('tells a winner throughout', () => {
    expect(said({ a: low, b: high }, { a: low, b: high })).toBe(
      'b has the highest hit ratio at all 2 settings, 20.00 points above the next best. The lead is significant at each.\n' +
        'b differs from the baseline, a, by +20.00 points, and is significantly better at 2 of 2 settings.',
    );
  });

  it('says that the winner changes only if both leads are significant', () => {
    expect(said({ a: low, b: high }, { a: high, b: low })).toMatch(/^The winner changes.*\(size = 1\)/s);
    expect(said({ a: low, b: high }, { a: wild, b: low })).toMatch(
      /^No scheme leads throughout.*significant at 1 of the 2 settings/,
    );
    expect(said({ a: wild, b: low }, { a: low, b: wild })).toContain('No lead over all the others is significant.');
  });

  it('sets each leader against the baseline, however close the leaders are', () => {
    const near = [0.32, 0.39];
    const text = said({ a: low, b: high, c: near }, { a: low, b: near, c: high });
    expect(text).toMatch(/No lead over all the others is significant\.\nc differs from the baseline, a,/);
    expect(text).toContain('by +20.00 to +20.50 points, and is significantly better at 2 of 2 settings.');
    expect(said({ a: low, b: high }, { a: high, b: low })).toMatch(/better at 1 .* significantly worse at 1/);
    expect(said({ a: wild, b: low }, { a: low, b: wild })).toContain(
      '-5.00 to +5.00 points, which is not significant.',
    );
    expect(said({ a: low, b: high, c: high }, { a: low, b: high, c: high })).toMatch(/a tie.*b differs.*c differs/s);
  });

  it('counts ties, and copes with one scheme', () => {
    expect(said({ a: low, b: low }, { a: low, b: high })).toContain('There is a tie at 1 setting.');
    expect(said({ a: low }, { a: high })).toContain('15.00% to 35.00%, and best for a at size = 1');
  });
});

it('says in a row whom the lead is sure against, when the doubt is about another scheme', () => {
  const results = resultsOf({ wild: [0.1, 0.7], steady: [0.49, 0.49], top: [0.5, 0.5] });
  expect(JSON.stringify(outcomeSection(studyOf(results)))).toContain(
    'significant against steady, but not against wild',
  );
});

it("says how the user's own scheme stands against the baseline, although it does not win", () => {
  const point = { lru: [0.2, 0.3], mine: [0.1, 0.2], top: [0.5, 0.6] };
  const text = (...points) => verdict(studyOf(resultsOf(...points), { highlight: ['mine'] })).join('\n');
  expect(text(point)).toContain('mine is 10.00 points below the baseline, lru');
  expect(text(point, point)).toContain(
    'mine differs from the baseline, lru, by -10.00 points, and is significantly worse',
  );
});
