import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { BuildFailure, Plugin } from 'esbuild';
import type { Definition } from '../../core/definition.js';
import { InputError } from '../../core/errors.js';
import { readText, SCRIPT } from '../../formats/text.js';
import * as api from './api.js';

const MOST_BYTES = 10_000_000;

/** A plug-in with all that it imports, as one CommonJS text. Threads and queue workers get this, and not its files. */
export interface Bundle {
  path: string;
  code: string;
  /** The source map, with paths relative to the plug-in's folder. */
  map: string;
  /** What went into it. */
  files: string[];
  /** In place of code, from a program that calls the library. It cannot leave that program's thread. */
  definition?: Definition;
}

const plugin: Plugin = {
  name: 'reelcache',
  setup(build) {
    // A module that names each export lets the compiler refuse a misspelt import.
    build.onResolve({ filter: /^reelcache$/ }, ({ path, namespace }) =>
      namespace === 'api' ? { path, external: true } : { path, namespace: 'api' },
    );
    build.onLoad({ filter: /^/, namespace: 'api' }, () => ({
      contents: `export const { ${Object.keys(api).join(', ')} } = require('reelcache');`,
    }));
    // The compiler itself reads only UTF-8.
    build.onLoad({ filter: SCRIPT, namespace: 'file' }, ({ path }) => ({
      contents: readText(path, MOST_BYTES),
      loader: /ts$/i.test(path) ? 'ts' : 'js',
    }));
  },
};

/** `path` is absolute. */
export async function compile(path: string): Promise<Bundle> {
  readText(path, MOST_BYTES);
  const folder = dirname(path);
  const { build } = await import('esbuild');
  try {
    const { outputFiles, metafile } = await build({
      entryPoints: [path],
      absWorkingDir: folder,
      outfile: 'plug-in.js',
      write: false,
      bundle: true,
      format: 'cjs',
      platform: 'node',
      target: 'node20',
      sourcemap: 'external',
      sourcesContent: false,
      metafile: true,
      logLevel: 'silent',
      // The same code must come out wherever the plug-in lies, whatever tsconfig.json is above it.
      tsconfigRaw: {},
      banner: { js: "'use strict';" },
      define: { 'import.meta.url': JSON.stringify(pathToFileURL(path)) },
      plugins: [plugin],
    });
    const [map, code] = outputFiles.map(({ text }) => text);
    const files = Object.keys(metafile.inputs).filter((name) => !/^(api:|<)/.test(name));
    return { path, code, map, files: files.map((name) => resolve(folder, name)) };
  } catch (error) {
    const [first] = (error as BuildFailure).errors ?? [];
    if (!first) throw error;
    if (first.detail instanceof InputError) throw first.detail;
    const { location, text, notes } = first;
    const place = location ? `${resolve(folder, location.file)}:${location.line}` : path;
    const hint = notes.find((note) => note.text.startsWith('Did you mean'))?.text;
    const problem = `the plug-in does not compile: ${text.replace('"api:reelcache"', 'reelcache')}`;
    throw new InputError(place, problem, hint ?? location?.lineText.trim().slice(0, 100));
  }
}
