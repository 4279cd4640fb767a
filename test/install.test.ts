import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { root } from './support/environment.js';

const GUIDE = join('guides', 'evaluate-a-scheme.md');
const INSTALL_MS = 600_000;
const NPM_INSTALL = 'npm install --prefer-offline --no-audit --no-fund';

let home = '';
let source = '';
let folder = '';

/** As a user's shell would, who has the project's commands on the path and is not inside `npm test`. */
function shell(cwd, command) {
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local)/.test(name)),
  );
  env.NODE_EXTRA_CA_CERTS = command.startsWith('npm ') ? env.NPM_CA_CERTS : '';
  env.PATH = join(cwd, 'node_modules', '.bin') + delimiter + env.PATH;
  return execFileSync('sh', ['-ec', command], { cwd, env, encoding: 'utf8', stdio: 'pipe', maxBuffer: 2 ** 26 });
}

const install = (dependency) => shell(folder, `${NPM_INSTALL} 'reelcache@${dependency}'`);

/** A lock without addresses has npm ask the registry about each package, which takes longer than to unpack it. */
function lockWithAddresses() {
  const registry = process.env.npm_config_registry ?? shell(source, 'npm config get registry').trim();
  const lock = JSON.parse(readFileSync(join(root, 'package-lock.json'), 'utf8'));
  for (const [path, entry] of Object.entries(lock.packages).filter(([path]) => path)) {
    const name = entry.name ?? path.split('node_modules/').at(-1);
    entry.resolved ??= `${registry.replace(/\/$/, '')}/${name}/-/${basename(name)}-${entry.version}.tgz`;
  }
  return lock;
}

/** Hard links, or a copy where the two are on different disks. npm's hidden files stay out, since it writes into them. */
const linkPackages = (from, to) =>
  shell(home, `mkdir '${to}'; cp -al '${from}'/* '${to}' || { rm -rf '${to}'/*; cp -a '${from}'/* '${to}'; }`);

const firstBlock = (page, language) =>
  new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 's').exec(readFileSync(join(root, 'docs', page), 'utf8'))[1];

// Packing builds dist/, which other tests are running, so it is done in a copy.
beforeAll(() => {
  home = mkdtempSync(join(tmpdir(), 'reelcache-install-'));
  source = join(home, 'source');
  const parts = ['package.json', 'package-lock.json', 'tsconfig.json', '.gitignore', 'LICENSE'];
  for (const part of [...parts, 'src', 'scripts', 'assets', 'docs', 'examples']) {
    cpSync(join(root, part), join(source, part), { recursive: true });
  }
  // In a clone npm installs the development tools too, which `npm ci` has shown to work.
  const { devDependencies: _, ...manifest } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  writeFileSync(join(source, 'package.json'), JSON.stringify(manifest));
  writeFileSync(join(source, 'package-lock.json'), JSON.stringify(lockWithAddresses()));
  shell(
    source,
    'git init -q && git add . && git -c user.name=test -c user.email=test@localhost -c commit.gpgsign=false commit -qm copy',
  );
  symlinkSync(join(root, 'node_modules'), join(source, 'node_modules'));

  folder = join(home, 'project');
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  // npm keeps of these what the package declares, and removes the rest.
  cpSync(join(source, 'package-lock.json'), join(folder, 'package-lock.json'));
  linkPackages(join(root, 'node_modules'), join(folder, 'node_modules'));
});

afterAll(() => rmSync(home, { recursive: true, force: true }));

it('installs from a git URL', { timeout: INSTALL_MS }, () => {
  install(`git+${pathToFileURL(source)}`);
  expect(existsSync(join(folder, 'node_modules', 'vitest'))).toBe(false);
  const { runs } = JSON.parse(shell(folder, 'reelcache run --json --workers 2 --set workload.views=2'));
  expect(runs.map(({ metrics }) => metrics.requests)).toEqual(runs.map(() => 1600));
  expect(runs.length).toBeGreaterThan(1);
});

describe('the packed package', () => {
  beforeAll(() => {
    rmSync(join(folder, 'node_modules', 'reelcache'), { recursive: true, force: true });
    const tarball = shell(source, 'npm pack --silent').trim().split('\n').at(-1);
    install(join(source, tarball));
  }, INSTALL_MS);

  it('runs the built-in comparison', () => {
    expect(shell(folder, 'reelcache run')).toMatch(/^wave +\d+\.\d\d%/m);
  });

  it("runs the guide's scheme, which is what init writes, and draws a report", () => {
    shell(folder, 'reelcache init --plugin');
    expect(readFileSync(join(folder, 'my-scheme.ts'), 'utf8')).toBe(firstBlock(GUIDE, 'ts'));
    const [, schema] = /\$schema=(.*)/.exec(readFileSync(join(folder, 'scenario.yaml'), 'utf8'));
    expect(existsSync(join(folder, schema))).toBe(true);

    writeFileSync(join(folder, 'compare.yaml'), firstBlock(GUIDE, 'yaml'));
    const smaller = '--set workload.views=20 --set cache.capacity=20';
    expect(shell(folder, `reelcache run compare.yaml --out results ${smaller}`)).toMatch(
      /^vs LRU.*^Openings +[+-]?\d/ms,
    );
    expect(readFileSync(join(folder, 'results', 'report.html'), 'utf8')).toContain('Openings');
  });

  it("has declarations that the manual's examples compile against, and a library that runs", () => {
    cpSync(join(root, 'examples', 'plugins'), join(folder, 'code'), { recursive: true });
    const wrong = "// @ts-expect-error\nexport const wrong = () => run({ engine: 'fast' });\n";
    writeFileSync(join(folder, 'code', 'consumer.ts'), firstBlock('library.md', 'ts') + wrong);
    const compilerOptions = { strict: true, module: 'nodenext', target: 'es2023', rootDir: 'code', outDir: 'built' };
    writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, include: ['code'] }));
    shell(folder, `node '${join(root, 'node_modules', 'typescript', 'bin', 'tsc')}' >&2`);
    expect(shell(folder, 'node built/consumer.js')).toMatch(/^lce\+lru 0\.\d+ undefined\nlcd\+sieve 0\.\d+ 0\.\d+\n$/);
  });
});
