import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { InputError } from '../core/errors.js';
import { makeFolder, writing } from '../experiment/store/files.js';
import { packagePath } from '../formats/package.js';
import { printable } from '../report/terminal.js';

const SCENARIO_NAME = 'scenario.yaml';
const PLUGIN_NAME = 'my-scheme.ts';

const example = (...parts: string[]): string => readFileSync(packagePath('examples', ...parts), 'utf8');

/** Relative where the package is installed in the same project, so that the line survives a move. */
function schemaLine(folder: string): string {
  const schema = packagePath('dist', 'scenario.schema.json');
  const near = relative(folder, schema).split(sep).join('/');
  return `# yaml-language-server: $schema=${/^(\.\.\/)*node_modules\/reelcache\//.test(near) ? near : pathToFileURL(schema)}\n`;
}

export function initCommand(given: string, { plugin, force = false }: { plugin?: string; force?: boolean }): void {
  const isFolder = /[/\\]$/.test(given) || (existsSync(given) && statSync(given).isDirectory());
  const path = isFolder ? join(given, SCENARIO_NAME) : given;
  if (/\.(json|[cm]?[jt]s)$/i.test(path)) {
    throw new InputError(path, 'init writes a scenario in YAML', 'name a .yaml file, and add --plugin for a plug-in');
  }
  const folder = dirname(path);
  const pluginPath = join(folder, PLUGIN_NAME);
  const scenario = schemaLine(folder) + example(SCENARIO_NAME);
  const keepsScenario = plugin !== undefined && !force && existsSync(path);

  const files = new Map<string, string>();
  if (!keepsScenario)
    files.set(path, plugin ? scenario.replace(`# - ./${PLUGIN_NAME}`, `- ./${PLUGIN_NAME}  `) : scenario);
  if (plugin) files.set(pluginPath, example('plugins', `${plugin}.ts`));
  const taken = force ? undefined : [...files.keys()].find((name) => existsSync(name));
  if (taken)
    throw new InputError(
      taken,
      'this file exists already',
      'choose another name or folder, or add --force to replace it',
    );
  for (const [name, text] of files) {
    writing(name, () => {
      makeFolder(folder);
      writeFileSync(name, text, { flag: force ? 'w' : 'wx' });
    });
    console.log(printable(`wrote ${name}`));
  }
  if (keepsScenario) console.log(printable(`${path} is left as it is: add ./${PLUGIN_NAME} to its schemes`));
  const schemes = keepsScenario ? ` --set "schemes=[lce+lru, ./${PLUGIN_NAME}]"` : '';
  console.log(printable(`next: reelcache run ${/\s/.test(path) ? `"${path}"` : path}${schemes}`));
}
