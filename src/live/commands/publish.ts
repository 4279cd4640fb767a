import { counted, formatBytes } from '../../core/units.js';
import { loadScheme } from '../../experiment/schemes.js';
import { KeySigner, keyIn, newKey } from '../../ndn/content/keys.js';
import { parseAddress } from '../../ndn/link/address.js';
import { checkLiveNeeds, publishedKnowledge } from '../../ndn/needs.js';
import { openPublication } from '../../ndn/origin/open.js';
import { Origin } from '../../ndn/origin/origin.js';
import { UNANSWERED } from '../../ndn/origin/registration.js';
import { nodeId } from '../../ndn/router/steering.js';
import { parsePrefix } from '../../ndn/wire/name.js';
import { warn } from '../../report/terminal.js';
import { note, schemeErrorReporter } from '../notes.js';
import { parseSchemeFlag, stopOnSignal } from './shared.js';

/** Milliseconds without a route before that is remarked on. */
const PATIENCE = 3000;
const NAME = 'origin';
const NFD_OVER_UDP =
  'NFD takes no UDP face for a local one: use its unix:// or tcp:// address, or set rib.localhop_security in nfd.conf';

export interface PublishFlags {
  router: string;
  prefix: string;
  scheme: string;
  key?: string;
}

export async function publishCommand(source: string, flags: PublishFlags): Promise<void> {
  const address = parseAddress(flags.router, '--router');
  const prefix = parsePrefix(flags.prefix, '--prefix');
  const scheme = await loadScheme(await parseSchemeFlag(flags.scheme), '--scheme');
  checkLiveNeeds(scheme, ['centrality'], '--scheme');
  const signer = new KeySigner(flags.key === undefined ? newKey() : keyIn(flags.key), prefix);
  const { fingerprint } = signer;
  const repository = await openPublication(source, { prefixes: [flags.prefix], fingerprint, onNote: note });
  const { catalog } = repository.library;

  let told = '';
  const tell = (problem: string | undefined): void => {
    const remedy = problem === UNANSWERED && address.kind === 'udp' ? `\n  ${NFD_OVER_UDP}` : '';
    const state = problem
      ? `${flags.prefix} has no route yet: ${problem}${remedy}`
      : `${flags.prefix} is registered at ${flags.router}`;
    if (state !== told) warn(state);
    told = state;
  };
  const onError = schemeErrorReporter(NAME, scheme);
  const identity = { name: NAME, id: nodeId(fingerprint), seed: 1 };
  const origin = new Origin({
    ...identity,
    prefix,
    repository,
    signer,
    scheme,
    onRegister: tell,
    onNote: note,
    onError,
  });
  origin.startScheme({ centrality: 0, ...publishedKnowledge(scheme, repository.library) });
  stopOnSignal(() => origin.close());
  const size = `${counted(catalog.titles, 'title')}, ${formatBytes(catalog.titles > 0 ? catalog.totalBytes : 0)}`;
  warn(`${repository.kind === 'http' ? 'files are fetched as they are asked for' : size}; give this key to --trust:`);
  console.log(fingerprint);
  origin.dial(address);
  setTimeout(() => told || tell(`nothing listens at ${flags.router}`), PATIENCE);
}
