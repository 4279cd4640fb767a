// Builds dist/: the library as ES modules, and the command as one script with a code cache.
// With --types it also writes the declarations.
import { execFileSync, spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const { build } = await import('esbuild').catch((error) => {
  if (error.code !== 'ERR_MODULE_NOT_FOUND') throw error;
  console.error('error: reelcache cannot be built, because its dependencies are not installed\n  run `npm ci` first');
  process.exit(1);
});

const root = fileURLToPath(new URL('..', import.meta.url));
const dist = (name) => `${root}dist/${name}`;
const { dependencies } = JSON.parse(readFileSync(`${root}package.json`, 'utf8'));

// Bundled because every command loads them and one file loads faster than hundreds, or, for
// NDNts, because its published form warns on newer versions of Node.
const isBundled = (name) => ['commander', 'yaml', 'zod'].includes(name) || name.startsWith('@ndn/');

// A bundle's constants become variables, which V8 loads at each use. esbuild writes a number into
// the code instead only if its module imports nothing, so each is given a module of its own.
const inlineConstants = {
  name: 'inline-constants',
  setup(builder) {
    const declaration = /^(export )?const ([A-Z][A-Z_\d]*) = (-?[\d_.e-]+);$/gm;
    builder.onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const contents = readFileSync(path, 'utf8').replace(declaration, (_, exported, name, value) => {
        return `import { value as ${name} } from 'constant:${value}';${exported ? ` export { ${name} };` : ''}`;
      });
      return { contents, loader: 'ts' };
    });
    builder.onResolve({ filter: /^constant:/ }, ({ path }) => ({
      path: path.slice('constant:'.length),
      namespace: 'constant',
    }));
    builder.onLoad({ filter: /./, namespace: 'constant' }, ({ path }) => ({
      contents: `export const value = ${path};`,
    }));
  },
};

const common = {
  absWorkingDir: root,
  bundle: true,
  platform: 'node',
  target: 'node20.19',
  external: Object.keys(dependencies).filter((name) => !isBundled(name)),
  minifySyntax: true,
  plugins: [inlineConstants],
  logLevel: 'warning',
};

async function buildLibrary() {
  const banner = "import { createRequire as __req } from 'node:module'; const require = __req(import.meta.url);";
  await build({
    ...common,
    entryPoints: ['src/index.ts'],
    outdir: 'dist',
    format: 'esm',
    splitting: true,
    banner: { js: banner },
  });
}

async function buildCommand() {
  const options = {
    entryPoints: ['src/cli/entry.ts'],
    format: 'cjs',
    define: { 'import.meta.url': '__url' },
    minifyWhitespace: true,
    lineLimit: 200,
    write: false,
  };
  const [{ text }] = (await build({ ...common, ...options })).outputFiles;
  // Pure ASCII is read and kept at one byte a character. esbuild leaves other characters only in patterns and comments.
  const body = text
    // Node's own modules can be required, which spares starting the loader of ES modules.
    .replace(/\bimport\(("node:\w+")\)/g, 'Promise.resolve(require($1))')
    .replace(/\bimport\((?="[\w@:/.-]+"\))/g, '__import(')
    .replace(/[\u0080-\uffff]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
  writeFileSync(dist('bundle.js'), `(function (module, require, __import, __url) {${body}\n})`);
  copyFileSync(`${root}scripts/launch.cjs`, dist('launch.cjs'));
  writeFileSync(dist('cli.cjs'), "#!/usr/bin/env node\nrequire('./launch.cjs').entry.cli();\n", { mode: 0o755 });
  // For `node dist/cli.js`. The bin is CommonJS because Node starts that sooner.
  writeFileSync(dist('cli.js'), "import './cli.cjs';\n");
  writeFileSync(dist('thread.cjs'), "require('./launch.cjs').entry.thread();\n");
}

async function buildRelay() {
  const entryPoints = ['src/sim/setup/relay-thread.ts'];
  await build({
    ...common,
    entryPoints,
    outfile: dist('relay.cjs'),
    format: 'cjs',
    define: { 'import.meta.url': '""' },
  });
}

/** The cache holds the functions that have been compiled, so a small scenario is run before it is saved. */
function writeCodeCache() {
  const program = `
    const { entry, saveCache } = require('./launch.cjs');
    process.on('exit', saveCache);
    entry.cli();`;
  const keys = ['workload={ requests: 300 }', 'replications=1', 'schemes=[lce+lru]'].flatMap((key) => ['--set', key]);
  writeFileSync(dist('warm.cjs'), program);
  execFileSync(process.execPath, [dist('warm.cjs'), 'run', `${root}examples/scenario.yaml`, '--json', ...keys]);
  rmSync(dist('warm.cjs'));
}

rmSync(dist(''), { recursive: true, force: true });
await buildLibrary();
await buildCommand();
await buildRelay();
writeCodeCache();
writeFileSync(dist('scenario.schema.json'), execFileSync(process.execPath, [dist('cli.cjs'), 'schema']));

// A global install from git builds without the development dependencies, and needs no types.
const tsc = `${root}node_modules/typescript/bin/tsc`;
if (process.argv.includes('--types') && existsSync(tsc)) {
  const { status } = spawnSync(process.execPath, [tsc, '-p', 'scripts/tsconfig.declarations.json'], {
    cwd: root,
    stdio: 'inherit',
  });
  process.exitCode = status ?? 1;
}
