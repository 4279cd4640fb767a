// The HTTP side of `live`: a gateway at each edge, and the page that shows the network.

import { readFile } from 'node:fs/promises';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { createRequire } from 'node:module';
import { setTimeout as sleep } from 'node:timers/promises';
import { total } from '../../core/lists.js';
import { Random } from '../../core/random.js';
import type { Scheme } from '../../core/scheme.js';
import { packagePath } from '../../formats/package.js';
import { FetchError } from '../../ndn/client/session.js';
import { Clock } from '../../ndn/clock.js';
import type { Listing } from '../../ndn/content/documents.js';
import { decodePath, isManifest } from '../../ndn/content/paths.js';
import { chunksIn } from '../../ndn/content/pieces.js';
import type { AccessLog } from '../../ndn/gateway/access-log.js';
import { Gateway, type GatewayOptions } from '../../ndn/gateway/gateway.js';
import { sendJson, sendText } from '../../ndn/gateway/http.js';
import { Stats } from '../../ndn/gateway/stats.js';
import { Shaper } from '../../ndn/link/shaper.js';
import { isUrl } from '../../ndn/origin/open.js';
import { titleId } from '../../ndn/wire/convention.js';
import { fromUtf8 } from '../../ndn/wire/tlv.js';
import { schemeErrorReporter } from '../notes.js';
import type { NodeProcess } from './calls.js';
import { prefixNamesOf, trustOf } from './spec.js';
import type { Testbed } from './testbed.js';

const MOST_DELIVERIES = 4096;
/** Milliseconds after which a router that has not answered is shown as down. */
const ANSWER_TIMEOUT = 2000;

const POLICY = "default-src 'self'; img-src 'self' data:; media-src 'self' blob:; worker-src blob:";

const asset = (name: string) => () => packagePath('assets', 'live', name);
const ASSETS = new Map<string, [type: string, path: () => string]>([
  ['/', ['text/html', asset('index.html')]],
  ['/page.css', ['text/css', asset('page.css')]],
  ['/page.js', ['text/javascript', asset('page.js')]],
  ['/drawing.js', ['text/javascript', asset('drawing.js')]],
  ['/hls.js', ['text/javascript', () => createRequire(import.meta.url).resolve('hls.js/dist/hls.light.min.js')]],
]);

/** A chunk that a gateway has received. */
type Delivery = [serial: number, title: number, rendition: number, index: number, source: string];

export class Site {
  /** The HTTP server's, if the origin pulls from one. */
  readonly url: string | undefined;
  private readonly stats = new Stats();
  private readonly gateways: Gateway[];
  private readonly deliveries: Delivery[] = [];
  private serial = 0;

  constructor(
    private readonly testbed: Testbed,
    private readonly scheme: Scheme,
    log?: AccessLog,
  ) {
    const { network, emulates, seed, content } = testbed.spec;
    this.url = 'source' in content && isUrl(content.source) ? content.source : undefined;
    const clock = new Clock();
    const shared: Omit<GatewayOptions, 'endpoint'> = {
      ...{ scheme, log, stats: this.stats, trust: trustOf(testbed.spec) },
      prefix: prefixNamesOf(network)[0],
      onSchemeError: schemeErrorReporter('the gateway', scheme),
      onChunk: ({ title, rendition, index }, { source }) => {
        const count = this.deliveries.push([++this.serial, title, rendition, index, fromUtf8(source?.name ?? '')]);
        if (count > 2 * MOST_DELIVERIES) this.deliveries.splice(0, MOST_DELIVERIES);
      },
    };
    this.gateways = network.edges.map(({ link, name }, edge) => {
      const shaping = { link, clock, loss: new Random(seed, `loss at ${name}`) };
      const access = emulates ? { up: new Shaper(shaping), down: new Shaper(shaping) } : undefined;
      return new Gateway({ ...shared, access, endpoint: testbed.endpoints[edge] });
    });
  }

  async handle(path: string, request: IncomingMessage, response: ServerResponse): Promise<boolean> {
    const [, edge, file] = /^(?:\/edge\/(\d+))?\/video\/(.*)$/s.exec(path) ?? [];
    const gateway = file === undefined ? undefined : this.gateways[Number(edge ?? 0)];
    const query = (): URLSearchParams => new URLSearchParams(request.url?.split('?')[1]);
    const [type, locate] = ASSETS.get(path) ?? [];
    if (gateway) {
      // The page plays from an edge's address, and its second viewing must reach the routers too.
      await gateway.serve(file, request, response, edge !== undefined);
    } else if (locate) {
      const headers = { 'Content-Type': `${type}; charset=utf-8`, 'Content-Security-Policy': POLICY };
      response.writeHead(200, headers).end(await readFile(locate()));
    } else if (path === '/stats') {
      sendJson(response, this.stats);
    } else if (path === '/page/network') {
      await this.sendNetwork(response);
    } else if (path === '/page/state') {
      sendJson(response, await this.state(query()));
    } else if (path === '/page/title') {
      const name = decodePath(query().get('path') ?? '');
      sendJson(response, { id: titleId(name, isManifest(name)), isStream: /\.m3u8?$/i.test(name) });
    } else {
      return false;
    }
    return true;
  }

  /** The folder's catalogue, as a viewer gets it. */
  listing(): Promise<Listing> {
    return this.gateways[0].listing();
  }

  private async sendNetwork(response: ServerResponse): Promise<void> {
    const { routers, links, origins, edges } = this.testbed.spec.network;
    try {
      const titles = (await this.listing()).titles.map(({ id, name, isStream, renditions }) => {
        return { id, name, isStream, chunks: renditions.map((sizes) => total(sizes, chunksIn)) };
      });
      sendJson(response, { scheme: this.scheme.name, url: this.url, routers, links, origins, edges, titles });
    } catch (error) {
      if (!(error instanceof FetchError)) throw error;
      sendText(response, 504, `The catalogue cannot be had: ${error.message}.`);
    }
  }

  private async state(query: URLSearchParams) {
    const { routers, nodes, addresses } = this.testbed;
    const [title, since] = [Number(query.get('title')), Number(query.get('since') ?? Infinity)];
    const ask = async (node: NodeProcess) => {
      const [{ router }, contents] = await Promise.all([node.call('report'), node.call('contents', title)]);
      return { counters: router, contents };
    };
    const late = sleep(ANSWER_TIMEOUT, undefined, { ref: false });
    const answers = await Promise.all(routers.map((node) => Promise.race([ask(node).catch(() => undefined), late])));
    return {
      stats: this.stats,
      nodes: nodes.map(({ name, pid }, i) => ({ name, pid, address: addresses[i], ...answers[i] })),
      serial: this.serial,
      deliveries: this.deliveries.filter((delivery) => delivery[0] > since && delivery[1] === title),
    };
  }
}
