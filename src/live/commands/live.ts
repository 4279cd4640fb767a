import { resolve } from 'node:path';
import { InputError } from '../../core/errors.js';
import { sum, total } from '../../core/lists.js';
import { counted } from '../../core/units.js';
import { readEntry } from '../../experiment/input/scheme-names.js';
import { type Keys, loadScenario } from '../../experiment/load.js';
import { loadScheme } from '../../experiment/schemes.js';
import { packagePath } from '../../formats/package.js';
import { loadNetwork } from '../../formats/topology/index.js';
import { FetchError } from '../../ndn/client/session.js';
import { newKey } from '../../ndn/content/keys.js';
import { chunksIn } from '../../ndn/content/pieces.js';
import { serveHttp } from '../../ndn/gateway/http.js';
import { checkLiveNeeds } from '../../ndn/needs.js';
import { Files } from '../../ndn/origin/files.js';
import { parseBase } from '../../ndn/origin/http/upstream.js';
import { isUrl } from '../../ndn/origin/open.js';
import { capacities, needsCatalogSize } from '../../network/capacity.js';
import { warn } from '../../report/terminal.js';
import type { ScenarioInput } from '../../scenario/scenario.js';
import { note } from '../notes.js';
import { Site } from '../testbed/site.js';
import type { TestbedSpec } from '../testbed/spec.js';
import { checkNetwork, Testbed } from '../testbed/testbed.js';
import { tellPlayable } from './playable.js';
import { parseServingFlags, type ServingFlags } from './serving.js';
import { stopOnSignal } from './shared.js';

/** Stores take memory only as they fill. */
const PLAIN: ScenarioInput = {
  topology: { kind: 'line', routers: 3 },
  cache: { capacity: '512MB' },
  schemes: ['lce+lru'],
};
/** The paper's ten minutes would leave the stores empty for longer than anybody watches the page. */
const PROGRESSIVE_PERIOD = '5s';

export interface LiveOptions extends ServingFlags {
  scenario?: string;
  set: Keys;
  /** Whether a scenario's links are emulated. */
  emulation: boolean;
}

function sizeOf(files: Files | URL) {
  if (files instanceof URL) {
    throw new InputError('cache.capacity', "a share of an HTTP server's files has no size", 'give one, such as 2GB');
  }
  const sizes = files.list().map(({ size }) => size);
  return { totalChunks: total(sizes, chunksIn), totalBytes: sum(sizes), uniformSize: 0 };
}

async function specify(source: string, { scenario: path, set, emulation }: LiveOptions) {
  const files = isUrl(source) ? parseBase(source) : new Files(source);
  const { points, bundles, locate, notes: remarks } = await loadScenario(path ?? PLAIN, { set });
  if (path !== undefined) for (const text of remarks) note(text);
  try {
    const { topology, cache, schemes, seed } = points[0].scenario;
    const { name, given } = readEntry(schemes[0]);
    const isHastened = name.toLowerCase() === 'progressive' && given.period === undefined;
    const entry = { name, ...given, ...(isHastened && { period: PROGRESSIVE_PERIOD }) };
    const place = 'schemes[0]';
    const scheme = await loadScheme(entry, place, bundles);
    checkLiveNeeds(scheme, ['centrality', 'routers'], place);
    const { network, notes } = await loadNetwork(topology);
    checkNetwork(network);
    for (const text of notes) note(text);
    if (schemes.length > 1) note(`this runs the scenario's first scheme, ${scheme.name}; --scheme chooses another`);
    if (points.length > 1) note("this runs the first point of the scenario's sweep");
    if (isHastened)
      note(`progressive plans every ${PROGRESSIVE_PERIOD} here, and stores nothing before its first plan`);
    const hasLinks = path !== undefined || Object.keys(set).some((key) => /^topology\..*(link|access)/i.test(key));
    const content = { source: files instanceof URL ? files.href : resolve(source) };
    const spec: TestbedSpec = {
      ...{ network, entry, place, seed, plugins: [...bundles], content, key: newKey() },
      capacities: capacities(network, cache, needsCatalogSize(cache) ? sizeOf(files) : undefined),
      ttl: cache.ttl,
      ...{ emulates: emulation && hasLinks, speed: 1, isStepped: false },
    };
    return { spec, scheme };
  } catch (error) {
    const isFlag = error instanceof InputError && error.place.startsWith('schemes[') && 'schemes' in set;
    throw isFlag ? new InputError('--scheme', error.problem, error.remedy) : locate(error);
  }
}

export async function liveCommand(source: string | undefined, options: LiveOptions): Promise<void> {
  const { spec, scheme } = await specify(source ?? packagePath('assets', 'clip'), options);
  const { cors, log } = parseServingFlags(options);
  // The port comes first, so that a taken one is refused at once. Early requests wait for the network.
  let open: (site: Site) => void = () => {};
  const site = new Promise<Site>((ready) => {
    open = ready;
  });
  const server = await serveHttp(
    '127.0.0.1',
    options.port,
    async (...request) => (await site).handle(...request),
    cors,
  );
  const testbed = new Testbed(spec);
  let isStopping = false;
  const stop = (): Promise<void> => {
    isStopping = true;
    server.close();
    log?.flush();
    return testbed.stop();
  };
  stopOnSignal(stop);
  try {
    await testbed.start();
  } catch (error) {
    if (isStopping) return;
    await stop();
    throw error;
  }
  testbed.supervise(note);
  const opened = new Site(testbed, scheme, log);
  open(opened);
  console.log(server.address);
  warn(
    `${scheme.name} runs on ${counted(spec.network.routers.length, 'router')}. Open the address above; Ctrl-C stops everything.`,
  );
  if (opened.url) return warn(`For another player, ${opened.url}<path> is at ${server.address}video/<path>`);
  try {
    tellPlayable((await opened.listing()).titles, source ?? '', server.address);
  } catch (error) {
    // The links may be too lossy for it, which the page will say.
    if (!(error instanceof FetchError) && !isStopping) throw error;
  }
}
