import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { loadScenario } from '../../src/experiment/load.js';
import { alwaysClaim, effectClaim, judged, oursText, readings, valueClaim } from '../../src/reproduce/claim.js';
import { cdavc, compactShares } from '../../src/reproduce/papers/cdavc.js';
import { steadyState } from '../../src/reproduce/papers/drop-aware.js';
import { ppcsa } from '../../src/reproduce/papers/ppcsa.js';
import { progressive } from '../../src/reproduce/papers/progressive.js';
import { wave } from '../../src/reproduce/papers/wave.js';
import { choosePapers, reproduce, updateIndex } from '../../src/reproduce/reproduce.js';
import { writeVerdicts } from '../../src/reproduce/reproduction.js';
import { lead, reduction } from '../../src/reproduce/samples.js';
import { closingText, paperText } from '../../src/reproduce/text.js';
import { prepare } from '../../src/sim/setup/setup.js';
import { reelcache } from '../support/cli.js';
import { root } from '../support/environment.js';
import { tempFolder } from '../support/files.js';

describe('verdicts', () => {
  // The mean is 0.2, and the interval 0.175 to 0.225.
  const samples = [0.19, 0.2, 0.21];
  // 17.7%, from -24% to 60%.
  const noisy = [0.008, 0.177, 0.346];

  it.each([
    [samples, {}, 'holds'],
    [samples, { over: 0.17 }, 'holds'],
    [samples, { about: 0.19 }, 'holds'],
    [samples, { over: 0.19 }, 'inconclusive'],
    [samples, { about: 0.24 }, 'inconclusive'],
    [samples, { over: 0.24 }, 'holds in direction only'],
    [noisy, { about: 0.18 }, 'inconclusive'],
    [noisy, {}, 'inconclusive'],
    [noisy, { about: 0.9 }, 'does not hold'],
    [[-0.19, -0.2, -0.21], {}, 'does not hold'],
    [[0, 0, 0], {}, 'does not hold'],
    [[0.5], { over: 0.1 }, 'inconclusive'],
  ])('a gain of %j against a claim of %j: %s', (effect, size, verdict) => {
    expect(effectClaim('', '', effect, size).verdict).toBe(verdict);
  });

  it.each([
    [samples, { most: 0.23 }, 'holds'],
    [samples, { most: 0.21 }, 'inconclusive'],
    [samples, { most: 0.23, doubt: 0.01 }, 'inconclusive'],
    [samples, { most: 0.05 }, 'does not hold'],
    [samples, { least: 0.17 }, 'holds'],
    [samples, { least: 0.3 }, 'does not hold'],
    [[0.01], { most: 0.05 }, 'inconclusive'],
  ])('a value of %j against the limit %j: %s', (values, limit, verdict) => {
    expect(valueClaim('', '', values, limit).verdict).toBe(verdict);
  });

  it('one seed refutes a claim of never', () => {
    const verdict = (rises) => alwaysClaim('', '', rises, 0, 'number').verdict;
    expect(
      [
        [0, 0, 0],
        [0, 0, 1],
        [4, 5, 5],
      ].map(verdict),
    ).toEqual(['holds', 'does not hold', 'does not hold']);
  });

  it('says in words which way a figure goes, and what it must reach', () => {
    const row = (claim) => [oursText(claim), claim.holdsIf];
    expect(row(effectClaim('', '', samples, { over: 0.15 }))).toEqual(['20.0% better (17.5 to 22.5)', '≥ 15% better']);
    expect(row(effectClaim('', '', [-0.19, -0.2, -0.21]))).toEqual(['20.0% worse (17.5 to 22.5)', 'better']);
    expect(oursText(effectClaim('', '', [0, -0.01, -0.02]))).toBe('1.0% worse (1.5 better to 3.5 worse)');
    expect(oursText(effectClaim('', '', [0, 0.01, 0.02]))).toBe('1.0% better (1.5 worse to 3.5 better)');
    expect(oursText(effectClaim('', '', samples, { unit: 'points' }))).toBe('20.0 points higher (17.5 to 22.5)');
    expect(row(effectClaim('', '', [-0.5]))).toEqual(['50.0% worse (one seed)', 'better']);
    expect(row(valueClaim('', '', samples, { most: 0.428 }))).toEqual(['20.0% (17.5 to 22.5)', '≤ 42.8%']);
    expect(row(alwaysClaim('', '', [0, 0, 3], 0, 'number'))).toEqual(['1.0 (range 0.0 to 3.0)', '0 for every seed']);
  });
});

it("pairs runs by seed, and takes a gain as a share of the rival's mean", () => {
  const run = (label, seed, stalls) => ({ label, seed, point: {}, metrics: { stalls } });
  const runs = [run('a', 1, 1), run('a', 2, 1), run('a', 3, 9), run('b', 2, 4), run('b', 1, 0)];
  expect(reduction(runs, 'a', 'b', 'stalls')).toEqual([-0.5, 1.5]);
  expect(lead(runs, 'a', 'b', 'stalls')).toEqual([1, -3]);
});

it("counts CDAVC's chunks with no anchor in the share of chunks, and not in that of runs", () => {
  const run = (last) => [3, 3, 3, 3, 3, 3, 3, 3, 3, last];
  expect(compactShares([10, 10, ...run(5), 10, 10, 10, ...run(10)], 10)).toEqual({ ofRuns: 0.5, ofChunks: 0.4 });
});

it("the closed form gives the known figures at the paper's size", () => {
  const round = ({ originShare, meanHops }) => [originShare.toFixed(4), meanHops.toFixed(4)];
  expect(round(steadyState('title-rank', 1, 690, 2e5))).toEqual(['0.1657', '2.1743']);
  expect(round(steadyState('drop-aware', 1, 690, 2e5))).toEqual(['0.1593', '2.1426']);
});

it("the papers' scenarios load, with the papers' numbers of routers, and PPCSA's producers at the edge", async () => {
  const folder = join(root, 'examples', 'papers');
  const networks = {};
  for (const name of readdirSync(folder).filter((file) => file.endsWith('.yaml'))) {
    const { points } = await loadScenario(join(folder, name));
    networks[name.slice(0, -5)] = (await prepare(points[0].scenario)).network;
  }
  const names = ['wave', 'ppcsa-tree', 'ppcsa-geant', 'progressive-asymmetric', 'progressive-symmetric'];
  expect(names.map((name) => networks[name].routers.length)).toEqual([55, 15, 320, 23, 25]);
  for (const { origins, edges } of [networks['ppcsa-tree'], networks['ppcsa-geant']]) {
    expect(origins.filter(({ router }) => edges.some((edge) => edge.router === router))).toHaveLength(25);
  }
});

const watch = (work) => work({});

/** A paper's own experiment, with these keys set over each of its scenarios. */
function shrunk(paper, keysOf) {
  const smaller = (runner) => ({
    ...runner,
    run: (name, set, variant) => runner.run(name, { ...set, ...keysOf(name, set) }, variant),
    prepare: (name, set) => runner.prepare(name, { ...set, ...keysOf(name, set) }),
  });
  return reproduce({ ...paper, reproduce: (runner) => paper.reproduce(smaller(runner)) }, { watch, workers: 1 });
}

const ofSubject = (claims, subject) => claims.filter((claim) => claim.subject === subject);

describe('where our reading decides, both ways are shown', () => {
  it("CDAVC keeps its runs together only as repaired, and only if chunks with no anchor don't count", async () => {
    const { claims } = await shrunk(cdavc, (name) => ({
      replications: 2,
      ...(name === 'cdavc-adaptive' && { 'workload.views': 4, 'catalog.duration': '40s' }),
    }));
    const [repaired, allChunks, printed] = claims;
    expect([repaired, allChunks, printed].map(({ verdict }) => verdict)).toEqual([
      'holds',
      'does not hold',
      'does not hold',
    ]);
    expect(allChunks.ours.mean).toBeCloseTo(0.83, 1);
    expect(printed.ours.mean).toBeLessThan(0.15);
    expect(judged(claims)[0].outcome).toBe('depends on our reading');
    expect(ofSubject(claims, 'Throughput player: fewer switches than bernoulli')).toHaveLength(4);
  });

  it("WAVE meets the CDN's server in both places, on another graph for each seed", async () => {
    const small = { 'workload.views': 100, 'catalog.titles': 200, 'catalog.chunks': 4, 'cache.capacity': 4 };
    const { claims, scenarios } = await shrunk(wave, () => small);
    const [linked, inRouter] = ofSubject(claims, 'Fewer hops than the CDN');
    expect(linked.ours.mean).toBeGreaterThan(inRouter.ours.mean);
    expect(scenarios.map(({ set }) => [set.seed, set['topology.seed']])).toEqual([
      [1, 1],
      [2, 2],
      [3, 3],
    ]);
    expect(claims.map(({ subject }) => subject).join()).toMatch(/hops than the best on-path.*Hit ratio.*replacements/);
  });

  it('PPCSA meets other timeouts and links, and has its energy figures', async () => {
    const small = (_, set) => ({
      'workload.views': 3,
      'catalog.chunks': 10,
      replications: Math.min(2, set.replications ?? 1),
    });
    const { claims, figures } = await shrunk(ppcsa, small);
    const tried = ofSubject(claims, 'Tree: earlier finish than LRU').map(({ reading }) => reading);
    expect(tried.join()).toMatch(/ndnSIM.*capped.*10 Mbps.*arrivals/);
    expect(figures[1].points.filter(({ series }) => series === 'the paper').map(({ y }) => y)).toEqual([34, 34, 60]);
  });

  it("progressive's fall is smaller with the clients' links, and its bound is below every scheme", async () => {
    const { claims, figures } = await shrunk(progressive, (name) => ({
      ...{ replications: 1, 'catalog.chunkSize': '400kB', 'cache.capacity': 3, 'workload.rate': 0.02 },
      ...{ topology: { kind: 'line', routers: 2 }, 'catalog.titles': 2, 'catalog.duration': '20s' },
      'workload.views': name.endsWith('testbed') ? 60 : 200,
    }));
    const [withClients, without] = claims;
    expect(withClients.ours.mean).toBeGreaterThan(0);
    expect(withClients.ours.mean).toBeLessThan(without.ours.mean);
    expect(ofSubject(claims, 'Trees: periods in which the total rises')).toHaveLength(2);
    for (const { points, references } of figures.slice(0, 4)) {
      const own = points.filter(({ series }) => series === 'progressive');
      expect(references[0].y).toBeLessThanOrEqual(Math.min(...own.map(({ y }) => y)) + 1e-9);
    }
  });
});

describe('the outcome', () => {
  const gain = (subject, samples) => effectClaim(subject, '20%', samples, { about: 0.2 });
  const claims = [
    gain(
      'A claim with so long a subject that it cannot be put on one line of a narrow terminal <b>',
      [0.29, 0.3, 0.31],
    ),
    ...readings('the links', [
      ['slow links', gain('Fewer hops', [0.29, 0.3, 0.31])],
      ['fast links', gain('Fewer hops', [-0.01, 0, 0.01])],
    ]),
    gain('Fewer stalls', [-0.5, 0, 0.5]),
  ];
  const paperNamed = (name) => ({
    ...{ name, citation: 'None', scaling: 'two views', assumptions: () => [] },
    async reproduce(runner) {
      for (const variant of ['a', 'b'])
        await runner.run('cdavc-line', { replications: 1, schemes: ['none'], 'catalog.chunks': 2 }, variant);
      return { claims, tables: [], figures: [] };
    },
  });

  it('fits the terminal, and ends with one legend and a scoreboard that counts each claim once', async () => {
    const one = await reproduce(paperNamed('wave'), { watch, workers: 1 });
    vi.stubEnv('COLUMNS', '80');
    const [text, closing] = [paperText(one), closingText([one, { ...one, paper: 'cdavc' }])];
    vi.unstubAllEnvs();
    const lines = `${text}\n${closing}`.split('\n').filter((line) => !line.includes(root));
    expect(Math.max(...lines.map(({ length }) => length))).toBeLessThanOrEqual(80);
    expect(text).toContain('So it depends on the links.');
    expect(text).not.toContain('whole interval');
    expect(closing).toMatch(/all +6 +2 +0 +2 +0 +2\n/);
    expect(closing.replaceAll('\n', ' ')).toContain(
      'Of 6 claims, 2 hold, 2 are inconclusive and 2 depend on our reading.',
    );
  });

  it('is kept as a report, and in an index of every paper in the folder', async () => {
    const [out, titles, notes] = [tempFolder(), [], []];
    const watch = (work, title) => titles.push(title) && work({});
    const reproduction = await reproduce(paperNamed('wave'), { watch, workers: 1, out });
    expect(titles).toEqual(['part 1, cdavc-line.yaml', 'part 2, cdavc-line.yaml']);
    expect(readFileSync(reproduction.report, 'utf8')).toContain('Scaled down: two views. Verdicts can differ');

    for (const name of ['cdavc', 'ppcsa'])
      writeVerdicts(join(out, name, 'verdicts.json'), { ...reproduction, paper: name });
    writeFileSync(join(out, 'ppcsa', 'verdicts.json'), '{ "format": "reelcache-verdicts", "version": 2 }');
    const page = readFileSync(await updateIndex(out, (note) => notes.push(note)), 'utf8');
    expect(page).toContain('Of 6 claims, 2 hold');
    expect(page).toContain('href="cdavc/report.html"');
    expect(page).not.toContain('<b>');
    expect(notes).toEqual([expect.stringMatching(/leaves out ppcsa/)]);
    // On an axis from 0 to our upper end of 32.5%, the paper's 20% and our mean of 30%.
    expect(page).toMatch(/class="paper" x="60.2%"[\s\S]*?<circle cx="87.3%"/);
  });

  it("never replaces a user's own index", async () => {
    const out = tempFolder();
    writeFileSync(join(out, 'index.html'), '<p>Mine</p>');
    await expect(choosePapers('cdavc', { out, force: true })).rejects.toThrow(/index.html: .*not replaced/);
  });
});

it.each([
  [['wav'], /did you mean "wave"/],
  [['wave', '--live'], /--live/],
  [['ppcsa', '--topology', 'missing.graphml'], /missing.graphml: no such file/],
])('refuses %j at once', async (args, message) => {
  const { status, stderr } = await reelcache(['reproduce', ...args]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});
