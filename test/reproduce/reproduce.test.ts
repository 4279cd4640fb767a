import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { loadScenario } from '../../src/experiment/load.js';
import { effectClaim, oursText, valueClaim } from '../../src/reproduce/claim.js';
import { steadyState } from '../../src/reproduce/papers/drop-aware.js';
import { reproduce } from '../../src/reproduce/reproduce.js';
import { prepare } from '../../src/sim/setup.js';
import { reelcache } from '../support/cli.js';
import { root } from '../support/environment.js';
import { tempFolder } from '../support/files.js';

describe('verdicts', () => {
  // The mean is 0.2, and the interval 0.175 to 0.225.
  const samples = [0.19, 0.2, 0.21];

  it.each([
    [samples, 0.19, 'holds'],
    [samples, 0.21, 'holds in direction only'],
    [[-0.1, 0.2, 0.5], 0.1, 'does not hold'],
    [[-0.19, -0.2, -0.21], 0, 'does not hold'],
    [[0.5], 0.1, 'does not hold'],
  ])('an effect of %j against a claim of %f %s', (effect, size, verdict) => {
    expect(effectClaim('', '', effect, size).verdict).toBe(verdict);
  });

  it('says in words which way a figure goes, and what it must reach', () => {
    const row = (claim) => [oursText(claim), claim.holdsIf];
    expect(row(effectClaim('', '', samples, 0.15))).toEqual(['20.0% better (17.5 to 22.5)', '≥ 15% better']);
    expect(row(effectClaim('', '', [-0.19, -0.2, -0.21]))).toEqual(['20.0% worse (17.5 to 22.5)', 'better']);
    expect(oursText(effectClaim('', '', [0, -0.01, -0.02]))).toBe('1.0% worse (1.5 better to 3.5 worse)');
    expect(oursText(effectClaim('', '', [0, 0.01, 0.02]))).toBe('1.0% better (1.5 worse to 3.5 better)');
    expect(row(effectClaim('', '', [-0.5]))).toEqual(['50.0% worse (one seed)', 'better']);
    expect(row(valueClaim('', '', samples, { most: 0.428 }))).toEqual(['20.0% (17.5 to 22.5)', '≤ 42.8%']);
  });

  it('a value outside its limit holds at most in direction', () => {
    expect(valueClaim('', '', samples, { most: 0.21 }, samples).verdict).toBe('holds');
    expect(valueClaim('', '', samples, { most: 0.19 }, samples).verdict).toBe('holds in direction only');
    expect(valueClaim('', '', samples, { least: 0.3 }).verdict).toBe('does not hold');
    expect(valueClaim('', '', samples, { most: 0.3 }, [-1, 0, 1]).verdict).toBe('does not hold');
  });
});

it("the closed form gives the known figures at the paper's size", () => {
  const round = ({ originShare, meanHops }) => [originShare.toFixed(4), meanHops.toFixed(4)];
  expect(round(steadyState('title-rank', 1, 690, 2e5))).toEqual(['0.1657', '2.1743']);
  expect(round(steadyState('drop-aware', 1, 690, 2e5))).toEqual(['0.1593', '2.1426']);
});

it("the papers' scenarios load, with the papers' numbers of routers", async () => {
  const folder = join(root, 'examples', 'papers');
  const routers = {};
  for (const name of readdirSync(folder).filter((file) => file.endsWith('.yaml'))) {
    const { points } = await loadScenario(join(folder, name));
    routers[name.slice(0, -5)] = (await prepare(points[0].scenario)).network.routers.length;
  }
  expect(routers).toMatchObject({
    wave: 55,
    'ppcsa-tree': 15,
    'ppcsa-geant': 320,
    'progressive-asymmetric': 23,
    'progressive-symmetric': 25,
  });
});

it('reproduces a paper, with its claims, assumptions and figures', () => {
  const out = tempFolder();
  const { status, stdout } = reelcache(['reproduce', 'cdavc', '--json', '--out', out]);
  expect(status).toBe(0);
  const [{ claims, assumptions, report }] = JSON.parse(stdout).papers;
  expect(claims[0]).toMatchObject({ ours: { mean: 1 }, verdict: 'holds' });
  expect(assumptions.length).toBeGreaterThan(0);
  expect(existsSync(report)).toBe(true);
  expect(readdirSync(join(out, 'cdavc', 'figures')).join()).toMatch(/switches-of-rendition/);
});

it.each([
  [['wav'], /did you mean "wave"/],
  [['wave', '--live'], /--live/],
  [['ppcsa', '--topology', 'missing.graphml'], /missing.graphml: no such file/],
])('refuses %j at once', (args, message) => {
  const { status, stderr } = reelcache(['reproduce', ...args]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});

it('names each part in its progress, and warns that a scaled-down verdict may differ', async () => {
  const paper = {
    name: 'small',
    citation: 'None',
    scaling: 'two views',
    assumptions: () => [],
    async reproduce(lab) {
      for (const variant of ['a', 'b']) await lab.run('cdavc-line', { 'workload.views': 2, replications: 1 }, variant);
      return { claims: [], tables: [], figures: [] };
    },
  };
  const titles = [];
  const watch = (work, title) => titles.push(title) && work({});
  const { report } = await reproduce(paper, { watch, workers: 1, out: tempFolder() });
  expect(titles).toEqual(['part 1, cdavc-line.yaml', 'part 2, cdavc-line.yaml']);
  expect(readFileSync(report, 'utf8')).toContain('Scaled down: two views. Verdicts can differ');
});
