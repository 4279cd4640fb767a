// Tells what a file of unknown kind holds.
import { statSync } from 'node:fs';
import { InputError } from '../core/errors.js';
import { looksLikeBandwidths } from './bandwidth.js';
import { decodeText, HEAD_BYTES, readHead, SCRIPT } from './text.js';
import { looksLikeTopology } from './topology/index.js';
import { namesSeveral } from './trace/bytes/paths.js';
import { looksLikeVideo } from './video/index.js';

type FileKind = 'video' | 'topology' | 'bandwidth' | 'trace';

/** Traces come in so many forms that whatever is nothing else is taken for one. */
function kindByHead(path: string, head: Buffer): FileKind {
  if (looksLikeVideo(path, head)) return 'video';
  const text = decodeText(head);
  if (looksLikeTopology(path, text)) return 'topology';
  return looksLikeBandwidths(text, path) ? 'bandwidth' : 'trace';
}

export const fileKind = (path: string): FileKind =>
  namesSeveral(path) ? 'trace' : kindByHead(path, readHead(path, HEAD_BYTES));

const USES: Record<FileKind | 'plugin', [what: string, key: string, isList?: boolean]> = {
  video: ['a video', 'catalog.files', true],
  topology: ['a topology', 'topology.path'],
  bandwidth: ["a link's bandwidth trace", 'viewer.bandwidthTrace'],
  trace: ['a log or a trace', 'workload.path'],
  plugin: ['a plug-in', 'schemes', true],
};

/** How a scenario starts: with nothing, a brace, a document's mark, or a key. */
const MAPPING = /^(?:$|\{|---|["'$\w.-]+ *:(?:\s|$))/;

/** For a file that was refused as a scenario: the error to give instead, if it is some other input. */
export function notAScenario(path: string): InputError | undefined {
  let kind: keyof typeof USES;
  let head: Buffer;
  try {
    // A pipe has been read once already.
    if (/\.ya?ml$/i.test(path) || !statSync(path).isFile()) return undefined;
    head = readHead(path, HEAD_BYTES);
    kind = kindByHead(path, head);
  } catch {
    // The scenario's reader has said why it cannot be read.
    return undefined;
  }
  const text = decodeText(head);
  if (SCRIPT.test(path) && !text.includes('\0')) kind = 'plugin';
  // A Sabre movie is a mapping too.
  if (kind !== 'video' && MAPPING.test(text.replace(/#.*/g, '').trim())) return undefined;
  if (kind === 'trace' && /\.json$/i.test(path)) return undefined;
  const [what, key, isList] = USES[kind];
  const assignment = `${key}=${isList ? `[${path}]` : path}`;
  const argument = /^[\w.=/-]+$/.test(assignment) ? assignment : `"${assignment}"`;
  return new InputError(path, `this is not a scenario, and looks like ${what}`, `give it as --set ${argument}`);
}
