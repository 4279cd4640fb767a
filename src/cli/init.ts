import { existsSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { didYouMean, InputError, quote } from '../core/errors.js';
import { makeFolder, writing } from '../experiment/store/files.js';
import { packagePath } from '../formats/package.js';
import { SCRIPT } from '../formats/text.js';
import { printable } from '../report/terminal.js';

const SCENARIO_NAME = 'scenario.yaml';
const PLUGIN_NAME = 'my-scheme.ts';
const KINDS = ['replacement', 'placement', 'scheme'];

interface InitFlags {
  /** Its kind, its file, or both. */
  plugin?: string[];
  force?: boolean;
}

const example = (...parts: string[]): string => readFileSync(packagePath('examples', ...parts), 'utf8');
const slashed = (path: string): string => path.split(sep).join('/');

/** The way from `folder` to a file of the package, if it is installed in the same project, so that it survives a move. */
function nearPath(folder: string, path: string): string | undefined {
  const near = slashed(relative(folder, path));
  return /^(\.\.\/)*node_modules\/reelcache\//.test(near) ? near : undefined;
}

function schemaLine(folder: string): string {
  const schema = packagePath('dist', 'scenario.schema.json');
  return `# yaml-language-server: $schema=${nearPath(folder, schema) ?? pathToFileURL(schema)}\n`;
}

/** Lets an editor check the plug-in's types, even where the package is not installed beside it. */
function tsconfig(folder: string): string {
  const types = packagePath('dist', 'types', 'index.d.ts');
  const compilerOptions = {
    ...{ strict: true, noEmit: true, target: 'es2023', module: 'preserve', allowJs: true, skipLibCheck: true },
    ...(!nearPath(folder, types) && { paths: { reelcache: [slashed(types)] } }),
  };
  return `${JSON.stringify({ compilerOptions }, null, 2)}\n`;
}

function schemeEntry(path: string): string {
  const name = `./${slashed(path)}`;
  return /[^\w./ -]/.test(name) ? `'${name.replaceAll("'", "''")}'` : name;
}

function readPluginFlag(words: string[]): { kind: string; name: string } {
  const [names, kinds] = [words.filter((word) => SCRIPT.test(word)), words.filter((word) => !SCRIPT.test(word))];
  const unknown = kinds.find((kind) => !KINDS.includes(kind));
  if (unknown !== undefined) {
    const problem = `${quote(unknown)} is neither a kind of plug-in nor a file ending in .ts or .js`;
    throw new InputError('--plugin', problem, didYouMean(unknown, KINDS));
  }
  if (names.length > 1 || kinds.length > 1)
    throw new InputError('--plugin', 'init writes one plug-in', 'give one kind and one file at most');
  return { kind: kinds[0] ?? KINDS[0], name: names[0] ?? PLUGIN_NAME };
}

/** What `--force` replaces may be a user's work, so it is kept under another name. */
function setAside(path: string): void {
  let kept = `${path}.old`;
  for (let copy = 2; existsSync(kept); copy++) kept = `${path}.old${copy}`;
  writing(path, () => renameSync(path, kept));
  console.log(printable(`kept the earlier ${path} as ${kept}`));
}

export function initCommand(argument: string, { plugin: words, force = false }: InitFlags): void {
  const namesPlugin = words !== undefined && SCRIPT.test(argument);
  const plugin = words && readPluginFlag([...words.filter(Boolean), ...(namesPlugin ? [argument] : [])]);
  const given = namesPlugin ? '.' : argument;
  const isFolder = /[/\\]$/.test(given) || (existsSync(given) && statSync(given).isDirectory());
  const path = isFolder ? join(given, SCENARIO_NAME) : given;
  if (/\.json$/i.test(path) || SCRIPT.test(path))
    throw new InputError(path, 'init writes a scenario in YAML', 'name a .yaml file, and add --plugin for a plug-in');
  const folder = dirname(path);
  const keepsScenario = plugin !== undefined && !force && existsSync(path);

  const files = new Map<string, string>();
  const pluginPath = plugin && (isAbsolute(plugin.name) ? plugin.name : join(folder, plugin.name));
  const entry = pluginPath && schemeEntry(relative(folder, pluginPath));
  const scenario = schemaLine(folder) + example(SCENARIO_NAME);
  if (!keepsScenario)
    files.set(path, entry ? scenario.replace(`# - ./${PLUGIN_NAME}`, () => `- ${entry}  `) : scenario);
  if (plugin && pluginPath) {
    const source = example('plugins', `${plugin.kind}.ts`);
    files.set(pluginPath, /ts$/i.test(pluginPath) ? source : source.replaceAll(': number', ''));
    const config = join(dirname(pluginPath), 'tsconfig.json');
    if (!existsSync(config)) files.set(config, tsconfig(dirname(pluginPath)));
  }

  for (const name of [...files.keys()].filter((name) => existsSync(name))) {
    if (!statSync(name).isFile()) throw new InputError(name, 'this is not an ordinary file', 'choose another name');
    if (!force)
      throw new InputError(
        name,
        'this file exists already',
        'choose another name or folder, or add --force to replace it',
      );
  }
  for (const [name, text] of files) {
    makeFolder(dirname(name));
    if (existsSync(name) && writing(name, () => readFileSync(name, 'utf8')) !== text) setAside(name);
    if (!existsSync(name)) writing(name, () => writeFileSync(name, text, { flag: 'wx' }));
    console.log(printable(`wrote ${name}`));
  }
  if (keepsScenario) console.log(printable(`${path} is left as it is: add ${entry} to its schemes`));
  if (pluginPath) console.log(printable(`after each edit of ${pluginPath}, test it with reelcache check`));
  const schemes = keepsScenario ? ` --set "schemes=[lce+lru, ${entry}]"` : '';
  console.log(printable(`next: reelcache run ${/\s/.test(path) ? `"${path}"` : path}${schemes}`));
}
