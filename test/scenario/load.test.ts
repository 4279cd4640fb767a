import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import * as z from 'zod';
import { InputError } from '../../src/core/errors.js';
import { loadScenario } from '../../src/experiment/load.js';
import { root } from '../support/environment.js';
import { tempFile } from '../support/files.js';
import { mutations } from '../support/mutate.js';

const example = readFileSync(join(root, 'examples', 'scenario.yaml'), 'utf8');
const swept = `${example}sweep:\n  cache.capacity: [1%, 2GB]\n  bernoulli.p: [0.1]\n`;
const load = async (text, options) => (await loadScenario(tempFile('s.yaml', text), options)).scenario;

it('reads a scenario however it was saved', async () => {
  const forms = [
    swept.replaceAll('\n', '\r\n'),
    `\ufeff${swept}`,
    swept.replace(/ /g, '\u00a0'),
    Buffer.from(`\ufeff${swept}`, 'utf16le'),
    JSON.stringify(parse(swept), null, '\t'),
  ];
  for (const form of forms) expect(await load(form)).toEqual(await load(swept));
});

it('gives an empty file the defaults, and reads numbers as people write them', async () => {
  const { scenario, notes } = await loadScenario(tempFile('s.yaml', '# nothing\n'));
  expect([scenario, notes]).toEqual([(await loadScenario()).scenario, [expect.stringMatching(/sets no key/)]]);
  expect(await load('cache:\nsweep:\nworkload: { requests: 1_000, zipf: "0.5" }')).toMatchObject({
    workload: { kind: 'independent', requests: 1000, zipf: 0.5 },
  });
});

it('takes a number for a name, and keeps the no-break spaces inside one', async () => {
  const { schemes, baseline } = await load(
    'baseline: 2024\nschemes: [{ name: wave, label: 2024 }, { name: lru, label: A\u00a0B }, { name: lfu, label: "C:\u00a0D" }]',
  );
  expect([baseline, ...schemes.map(({ label }) => label)]).toEqual(['2024', '2024', 'A\u00a0B', 'C:\u00a0D']);
});

it('takes a key in braces with nothing after its colon as left out', async () => {
  expect(await load('workload: { zipf: , views: 7, rate:, }')).toEqual(await load('workload: { views: 7 }'));
});

it('sets keys inside lists and defaults, and blames the flag for them', async () => {
  const { schemes } = await load('', { set: { 'schemes[1]': 'bernoulli', 'bernoulli.p': 0.2 } });
  expect(schemes.slice(0, 2)).toEqual(['lce+lru', { name: 'bernoulli', p: 0.2 }]);
  await expect(load(example, { set: { 'cache.capacity': 'x' } })).rejects.toThrow(/^--set cache\.capacity: /);
  await expect(load(example, { set: { replicatoins: 2 } })).rejects.toThrow(
    /^--set replicatoins: .*\n.*"replications"/,
  );
  await expect(load('', { set: { '__proto__.x': 1 } })).rejects.toThrow(InputError);
  await expect(load('', { set: { 'cache.__proto__.x': 1 } })).rejects.toThrow(InputError);
  expect({}.x).toBeUndefined();
});

it.each([
  ['seed: 1\ntopolgy: {}', /:2: topolgy: unknown key.*\n.*"topology"/],
  ['topology:\n  link:\n    delay: 10', /:3: topology\.link\.delay: 10 is not a time/],
  ['topology:\n  kind: tre', /:2: topology\.kind: .*\n.*"tree"/],
  ['topology:\n  kind: line\n  depth: 3', /:3: .*\n.*belongs to kind tree/],
  ['topology: { path: a.gml, orgins: 2 }', /topology\.orgins: unknown key.*\n.*"origins"/],
  ['workload: { path: a.csv, fromat: csv }', /workload\.fromat: unknown key.*\n.*"format"/],
  ['seed: 1\nworkload: { zipf: 0,8 }', /:2: "8" stands where a key.*\n.*decimals with a point/],
  ['workload: { views: 1,000 }', /:1: "000" stands where a key/],
  ['cache: { capacity:5% }', /:1: "capacity:5%" stands where a key.*\n.*a space after the colon/],
  ['schemes: [{ name: bernoulli, p:0.3 }]', /"p:0.3" stands where a key/],
  ['seed: 1\nseed: 2', /:2: this key is given twice/],
  ['cache:\n\tcapacity: 1', /:2: .*\n.*indent with spaces/],
  ['- lru', /s\.yaml: .*is not a mapping/],
  ['version: 2', /upgrade reelcache/],
  ['a: &a [*a]', /alias/],
  [`a: ${'['.repeat(5000)}`, /nested more than 32 deep/],
  [`sweep: {${[...'abcde'].map((key) => `${key}: [1,2,3,4,5,6,7]`)}}`, /more than 10,000 combinations/],
])('refuses %#', (text, message) => expect(load(text)).rejects.toThrow(message));

it.each([
  ['YAML', swept.replace(/ *#.*/g, '')],
  ['JSON', JSON.stringify(parse(swept))],
])('reads or refuses damaged %s', async (_, text) => {
  const path = tempFile('s', '');
  let refused = 0;
  for (const bytes of mutations(text, 400)) {
    writeFileSync(path, bytes);
    await loadScenario(path).catch((error) => {
      expect(error, String(bytes)).toBeInstanceOf(InputError);
      refused++;
    });
  }
  expect(refused).toBeGreaterThan(200);
});

it('ships a JSON Schema that takes scenarios and refuses slips', async () => {
  const schema = z.fromJSONSchema(JSON.parse(readFileSync(join(root, 'dist', 'scenario.schema.json'), 'utf8')));
  const scenarios = [
    parse(swept),
    await load(swept),
    { topology: { routers: 3 } },
    { engine: 'fast' },
    { cache: { size: 1 } },
  ];
  expect(scenarios.map((scenario) => schema.safeParse(scenario).success)).toEqual([true, true, true, false, false]);
});
