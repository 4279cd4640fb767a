import { statSync } from 'node:fs';
import { basename, dirname, extname, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError } from '../../core/errors.js';
import { toBitsPerSecond, toSeconds } from '../../core/units.js';
import type { VideoOptions } from '../../scenario/catalog.js';
import { readText } from '../text.js';

const MAX_MANIFEST_BYTES = 64e6;
const MEDIA_NAME = /\.(m3u8?|ts|m2ts|mp4|m4[sv]|cmfv|fmp4|ismv|dash|webm|mkv)$/i;

/** A file that a manifest names and that is on this machine. */
export interface LocalFile {
  path: string;
  size: number;
}

/** One video file being read: what the user said about it, and what reading it has found. */
export class Source {
  readonly name: string;
  readonly notes = new Set<string>();
  /** Every file that the result depends on. */
  readonly files: Set<string>;
  private readonly folder: string;
  private readonly used = new Set<string>();

  constructor(
    readonly path: string,
    private readonly options: VideoOptions,
  ) {
    this.name = basename(path, extname(path));
    this.files = new Set([resolve(path)]);
    this.folder = dirname(resolve(path)) + sep;
  }

  /** An option in seconds, bits a second or frames a second. */
  option(name: keyof VideoOptions): number | undefined {
    const value = this.options[name];
    this.used.add(name);
    if (value === undefined) return undefined;
    const amount = name === 'fps' ? Number(value) : (name === 'bitrate' ? toBitsPerSecond : toSeconds)(value, name);
    if (amount > 0) return amount;
    throw new InputError(name, 'it must be more than 0');
  }

  /** An option that no reader asked for would silently change nothing. */
  refuseUnusedOptions(): void {
    for (const [name, value] of Object.entries(this.options)) {
      if (value === undefined || this.used.has(name)) continue;
      throw new InputError(this.path, `\`${name}\` has no effect on this file`, 'leave it out');
    }
  }

  /** The text of this file, or of a playlist that it names. */
  readManifest(path = this.path): string {
    const notes = new Set<string>();
    const text = readText(path, MAX_MANIFEST_BYTES, notes);
    for (const note of notes) this.notes.add(path === this.path ? note : `in ${relative(this.folder, path)}, ${note}`);
    return text;
  }

  /**
   * The file that `reference` names, if it is here; other hosts are never asked. Found files are sent
   * to workers, so outside the manifest's folder only those named like media count.
   */
  locate(reference: string, base: URL | undefined): LocalFile | undefined {
    if (base?.protocol !== 'file:') return undefined;
    try {
      const path = fileURLToPath(new URL(reference, base));
      if (!path.startsWith(this.folder) && !MEDIA_NAME.test(path)) return undefined;
      const stats = statSync(path, { throwIfNoEntry: false });
      if (!stats?.isFile()) return undefined;
      this.files.add(path);
      return { path, size: stats.size };
    } catch {
      // Another host, or a name that no file can have.
      return undefined;
    }
  }
}

export const cutOff = (path: string, evidence: string): InputError =>
  new InputError(path, `the file is cut off: ${evidence}`, 'copy or download it again');

export const damaged = (path: string, evidence: string): InputError =>
  new InputError(path, `the file is damaged: ${evidence}`, 'copy or download it again');
