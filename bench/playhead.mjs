// The tables and the picture of docs/schemes/playhead.md: node bench/playhead.mjs FOLDER [PART[:FILTER]]...
// FOLDER holds viewing/{lectures,shorts}.csv.gz, requests/adaptsize.tr.gz and topologies/Geant2012.graphml.
// The parts are real, tree, bytes, steady, pool, picture and memory. A filter picks the rows whose names contain it.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { build } from 'esbuild';
import { table } from './measure.mjs';

const [folder, ...wanted] = process.argv.slice(2);
if (folder === undefined) throw new Error('name the folder with viewing/, requests/ and topologies/');
const root = fileURLToPath(new URL('..', import.meta.url));

/** From the source, so that a trace can be read once for all the schemes that run on it. */
async function internals() {
  const modules = [
    ...['scenario/check', 'sim/setup/setup', 'sim/simulate', 'schemes/built-in', 'schemes/compose'],
    ...['workload/batch', 'report/charts/svg'],
  ];
  const contents = modules.map((path) => `export * from './src/${path}.ts';`).join('\n');
  const options = { bundle: true, format: 'esm', platform: 'node', packages: 'external', minifySyntax: true };
  const outfile = `${root}dist/bench-playhead-${process.pid}.js`;
  await build({ ...options, stdin: { contents, resolveDir: root }, outfile });
  return import(outfile).finally(() => rmSync(outfile));
}
const { checkScenario, prepare, simulate, BUILT_IN, builtIn, compose, RequestBatch, renderChart } = await internals();

const SEED = 301;
const WARMUP = '25%';

const one = { kind: 'line', routers: 1 };
const tree = { kind: 'tree', arity: 2, depth: 4 };
const geant = { kind: 'file', path: resolve(folder, 'topologies/Geant2012.graphml') };

const views = (count, zipf, rate, more) => ({ kind: 'views', views: count, zipf, rate, drop: 'power-law', ...more });
const independent = (zipf) => ({ kind: 'independent', requests: 80_000, zipf, rate: 50 });
const clips = { catalog: { titles: 30, chunks: 500 }, workload: views(200, 1.1, 2.5) };
const quiet = { catalog: { titles: 30, chunks: 300 }, workload: views(300, 1.1, 0.5, { drop: 'none' }) };
const films = { catalog: { titles: 60, chunks: 150, chunkSize: '500kB' }, workload: views(600, 1, 0.15) };
const ladder = {
  engine: 'packet',
  catalog: { titles: 30, bitrates: ['400kbps', '1200kbps', '3Mbps'], duration: '6min', vbr: { videos: 4 } },
  workload: views(400, 1, 0.4, { seeks: 0.3, pauses: 0.3 }),
  viewer: { adaptation: 'throughput' },
};
const played = {
  engine: 'packet',
  catalog: { titles: 30, chunks: 500, chunkSize: '16kB' },
  workload: views(100, 1.1, 1.5),
};
const narrow = (topology, bandwidth) => ({ ...topology, originLink: { bandwidth } });
const mesh = {
  ...{ kind: 'file', path: `${root}test/fixtures/topologies/mesh.csv`, routing: 'delay', origins: ['r0'] },
  ...{ originLink: { delay: '34ms' }, access: { delay: '1ms' } },
};
const recorded = (...path) => ({ workload: { kind: 'trace', path: resolve(...path) } });
const viewingTrace = recorded(root, 'test/fixtures/viewing-trace.csv.gz');
const [lectures, shorts] = ['lectures', 'shorts'].map((name) => recorded(folder, `viewing/${name}.csv.gz`));
const webLog = recorded(folder, 'requests/adaptsize.tr.gz');

const settings = (name, topology, capacities, scenario) =>
  capacities.map((capacity) => ({
    name: `${name}, ${capacity}`,
    scenario: { engine: 'instant', topology, cache: { capacity }, ...scenario },
  }));
const real = (topology, capacities) =>
  Object.entries({ lectures, shorts }).flatMap(([name, trace]) =>
    settings(name, topology, capacities, { ...trace, warmup: WARMUP }),
  );

const GENERAL = [
  ...['lru', 'fifo', 'lfu', 'clock', 'slru', 'sieve', 's3fifo', 'arc', 'wtinylfu', 'gdsf', 'lirs'],
  ...['lhd', 'lhd fitEvery=8192'],
];
const PLACEMENTS = ['lce', 'lcd', 'edge', 'bernoulli', 'random-one', 'probcache', 'cl4m', 'mpc'];

/** `label` is a scheme's name with perhaps one parameter. */
function schemeOf(label) {
  const [name, option] = label.split(' ');
  const [key, value] = option?.split('=') ?? [];
  const parts = name.split('+').map((part) => builtIn(part, label));
  return compose(name, parts, key ? { [key]: Number.isNaN(Number(value)) ? value : Number(value) } : {}, label);
}

async function keepInMemory(source) {
  const batches = [];
  const pass = source.open();
  for await (const batch of pass.batches) {
    const copy = Object.assign(new RequestBatch(), { length: batch.length });
    copy.copy(batch);
    batches.push(copy);
  }
  source.open = () => ({ ...pass, batches });
}

/** Runs schemes on one setting, each once. Besides the metrics it gives `fromCold`, the hit ratio with the warm-up counted. */
async function trial(scenario) {
  const setup = await prepare(checkScenario(scenario));
  if (setup.source.kind === 'trace') await keepInMemory(setup.source);
  const done = new Map();
  async function run(label) {
    if (done.has(label)) return done.get(label);
    let [earlyHits, earlyMisses] = [0, 0];
    const observe = (deployment) => {
      const reset = deployment.resetCounters.bind(deployment);
      const hitsAt = (nodes) => nodes.reduce((sum, { forwarder }) => sum + forwarder.hits, 0);
      deployment.resetCounters = () => {
        [earlyHits, earlyMisses] = [deployment.routers, deployment.origins].map(hitsAt);
        reset();
      };
    };
    const { metrics } = await simulate(setup, schemeOf(label), SEED, { observe });
    const fromCold = (metrics.cacheHits + earlyHits) / (metrics.requests + earlyHits + earlyMisses);
    done.set(label, { label, fromCold, ...metrics });
    return done.get(label);
  }
  async function best(labels, key = 'hitRatio') {
    for (const label of labels) await run(label);
    return labels.map((label) => done.get(label)).sort((a, b) => b[key] - a[key])[0];
  }
  /** Seeks the best placement for ARC, the best policy for that, and so on while it gains. Returns the pairs tried. */
  async function searchPairs() {
    for (let label = 'lce+arc'; ; ) {
      const [placement] = (await best(PLACEMENTS.map((rule) => label.replace(/^[^+]+/, rule)))).label.split('+');
      const found = await best(GENERAL.map((policy) => `${placement}+${policy}`));
      if (found.hitRatio <= (await run(label)).hitRatio) return [...done.keys()];
      label = found.label;
    }
  }
  return { run, best, searchPairs };
}

const percent = (share) => (100 * share).toFixed(1);
const named = (result, key = 'hitRatio') => `${percent(result[key])} \`${result.label}\``;

/** A part that prints a table with a row for each setting. */
const rows = (title, columns, items, cells) => async (filter) => {
  const row = table(title, columns);
  for (const { name, scenario } of items.filter(({ name }) => name.includes(filter))) {
    row(name, await cells(await trial(scenario)));
  }
};

async function warmAndCold({ run, best }, rivals) {
  const [own, warm, cold] = [await run('playhead'), await best(rivals), await best(rivals, 'fromCold')];
  return [named(warm), percent(own.hitRatio), named(cold, 'fromCold'), percent(own.fromCold)];
}

const REAL_COLUMNS = ['trace, store', 'best general', '`playhead`', 'best general, from cold', '`playhead`, from cold'];
const HASHED = GENERAL.map((policy) => `hash+${policy}`);

const PARTS = {
  real: rows('Hit ratios on one cache.', REAL_COLUMNS, real(one, ['1%', '2%', '5%', '10%', '15%']), (runs) =>
    warmAndCold(runs, GENERAL),
  ),

  tree: rows('Hit ratios on a tree of 15.', REAL_COLUMNS, real(tree, ['1%', '5%', '15%']), async (runs) =>
    warmAndCold(runs, await runs.searchPairs()),
  ),

  bytes: rows(
    'A web log on one cache.',
    ['store', 'bytes: best general', '`playhead`', 'requests: best general', '`save: requests`'],
    settings('adaptsize', one, ['5MB', '20MB', '100MB'], webLog),
    async ({ run, best }) => [
      named(await best(GENERAL, 'byteHitRatio'), 'byteHitRatio'),
      percent((await run('playhead')).byteHitRatio),
      named(await best(GENERAL)),
      percent((await run('playhead save=requests')).hitRatio),
    ],
  ),

  steady: rows(
    'Hit ratios with generated viewers.',
    ['setting', '`lce+wtinylfu`', '`lce+avic`', '`playhead`'],
    [
      ...Object.entries({ clips, films, quiet }).flatMap(([name, scenario]) =>
        settings(name, one, ['1%', '3%', '10%'], scenario),
      ),
      ...settings('viewing trace', one, [50, 150, 500], viewingTrace),
      ...settings('independent', one, ['4%'], { ...clips, workload: independent(1.1) }),
      ...settings('25 seeks a view', one, ['6%'], { ...films, workload: views(600, 1, 0.15, { seeks: 25 }) }),
      ...settings('tree, clips', tree, ['1.5%', '8%'], clips),
      ...settings('tree, films', tree, ['4%'], films),
      ...settings('tree, quiet', tree, ['4%'], quiet),
      ...settings('tree, players', narrow(tree, '30Mbps'), ['4%'], played),
      ...settings('tree, ladder', narrow(tree, '100Mbps'), ['4%'], ladder),
      ...settings('GÉANT, clips', geant, ['1.5%'], clips),
      ...settings('GÉANT, films', geant, ['8%'], films),
    ],
    async ({ run }) =>
      [await run('wtinylfu'), await run('avic'), await run('playhead')].map(({ hitRatio }) => percent(hitRatio)),
  ),

  pool: rows(
    'Origin load and mean hops.',
    ['setting', 'best `hash`', 'hops', '`playhead-pool`', 'hops', 'fewer hops, %'],
    [
      ...settings('mesh, viewing trace', mesh, [100, 200], viewingTrace),
      ...settings('GÉANT, viewing trace', geant, [20, 40, 100], viewingTrace),
      ...Object.entries({ mesh, GÉANT: geant }).flatMap(([name, topology]) => [
        ...settings(`${name}, lectures`, topology, ['0.5%'], { ...lectures, warmup: WARMUP }),
        ...settings(`${name}, shorts`, topology, ['0.5%'], { ...shorts, warmup: WARMUP }),
      ]),
    ],
    async ({ run, best }) => {
      const [hash, own] = [await best(HASHED), await run('playhead-pool')];
      return [
        ...[named(hash, 'originLoad'), hash.meanHops.toFixed(2), percent(own.originLoad), own.meanHops.toFixed(2)],
        percent(1 - own.meanHops / hash.meanHops),
      ];
    },
  ),

  async picture() {
    const { run, best } = await trial(settings('', mesh, [100], viewingTrace)[0].scenario);
    const kinds = (kind) => BUILT_IN.filter((definition) => definition.kind === kind).map(({ name }) => name);
    const points = [];
    const add = (name, group, { originLoad, meanHops }) => points.push({ name, group, originLoad, meanHops });
    // Some schemes must be told what a trace does not hold.
    const unlessRefused = (error) => {
      if (error.name !== 'InputError') throw error;
      console.error(`left out: ${error.message.split('\n')[0]}`);
    };
    for (const name of [...kinds('placement'), ...kinds('scheme'), 'ppcsa', 'interval', 'avic']) {
      if (name === 'none' || name === 'cdn' || name === 'playhead-pool') continue;
      const labels = kinds('placement').includes(name)
        ? ['lru', 'wtinylfu'].map((policy) => `${name}+${policy}`)
        : [name];
      const result = await best(labels).catch(unlessRefused);
      if (result) add(name, name === 'playhead' ? name : 'others', result);
    }
    for (const weight of [0, 0.2, 0.5, 1, 2]) {
      add(`pool, ${weight}`, 'playhead-pool', await run(`playhead-pool hopWeight=${weight}`));
    }
    console.table(points);
    mkdirSync(`${root}docs/images`, { recursive: true });
    const chart = { title: 'Origin load against hops', spec: () => scatter(points) };
    writeFileSync(`${root}docs/images/origin-against-hops.svg`, await renderChart(chart));
  },

  async memory() {
    setFlagsFromString('--expose-gc');
    const collect = runInNewContext('gc');
    const used = () => {
      collect();
      collect();
      return process.memoryUsage().heapUsed + process.memoryUsage().arrayBuffers;
    };
    const capacity = 20_000;
    const row = table('Bytes that a scheme adds for each stored chunk, after a million requests.', [
      'scheme',
      'viewers',
      'bare ids',
    ]);
    const workloads = [
      { catalog: { titles: 50_000, chunks: 50 }, workload: views(20_000, 0.7, 5, { drop: 'none' }) },
      { catalog: { titles: 2e6, chunks: 1 }, workload: { ...independent(0.7), requests: 1e6 } },
    ];
    for (const label of ['lce+lru', 'playhead', 'playhead-pool']) {
      const cells = [];
      for (const workload of workloads) {
        const setup = await prepare(checkScenario(settings('', one, [capacity], workload)[0].scenario));
        const kept = [];
        await simulate(setup, schemeOf(label), SEED, { observe: (deployment) => kept.push(deployment) });
        const withRouter = used();
        kept[0].routers[0].forwarder.stop();
        kept[0].routers[0].forwarder.store.policy = undefined;
        cells.push(((withRouter - used()) / capacity).toFixed(0));
      }
      row(label, cells);
    }
  },
};

/** Our schemes are labelled below their points. The others' labels stand to the right, with a line where they had to move. */
function scatter(points) {
  const isOurs = ({ group }) => group !== 'others';
  const areClose = (a, b) => Math.abs(a.meanHops - b.meanHops) < 0.15 && Math.abs(a.originLoad - b.originLoad) < 0.025;
  const crowd = points.filter((a) => !isOurs(a) && points.some((b) => b !== a && !isOurs(b) && areClose(a, b)));
  crowd.sort((a, b) => b.originLoad - a.originLoad);
  const column = Math.max(...crowd.map(({ meanHops }) => meanHops)) + 0.2;
  const values = points.map((point) => {
    const row = crowd.indexOf(point);
    if (row < 0) return { ...point, labelX: point.meanHops, labelY: point.originLoad };
    return { ...point, labelX: column, labelY: crowd[0].originLoad + 0.01 - 0.02 * row };
  });
  const axis = (field, title) => ({ field, title, type: 'quantitative', scale: { zero: false, padding: 30 } });
  const x = { ...axis('meanHops', 'mean hops'), axis: { tickCount: 8 } };
  const y = { ...axis('originLoad', 'origin load'), axis: { format: '%', tickCount: 8 } };
  const scale = { domain: ['playhead-pool', 'playhead', 'others'], range: ['#0072b2', '#d55e00', '#57606a'] };
  const labels = (filter, mark) => ({
    mark: { type: 'text', fontSize: 11, ...mark },
    transform: [{ filter }],
    encoding: { text: { field: 'name' }, x: { ...x, field: 'labelX' }, y: { ...y, field: 'labelY' } },
  });
  return {
    ...{ width: 560, height: 460, data: { values } },
    encoding: { x, y, color: { field: 'group', scale, title: null } },
    layer: [
      { mark: { type: 'rule', opacity: 0.3 }, encoding: { x2: { field: 'labelX' }, y2: { field: 'labelY' } } },
      { mark: 'line', transform: [{ filter: "datum.group === 'playhead-pool'" }] },
      { mark: { type: 'circle', size: 50, opacity: 1 } },
      labels("datum.group === 'others'", { align: 'left', dx: 7 }),
      labels("datum.group === 'playhead-pool'", { align: 'right', dx: -2, dy: 13 }),
      labels("datum.group === 'playhead'", { align: 'center', dy: -12 }),
    ],
  };
}

for (const word of wanted.length > 0 ? wanted : Object.keys(PARTS)) {
  const [name, filter = ''] = word.split(':');
  if (!Object.hasOwn(PARTS, name))
    throw new Error(`no part is named ${name}: choose from ${Object.keys(PARTS).join(', ')}`);
  await PARTS[name](filter);
}
