// One router or origin of a local network, in a process of its own. The testbed calls these methods.
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Knowledge } from '../../core/knowledge.js';
import { Random } from '../../core/random.js';
import { type Scheme, VIEWER_FACE } from '../../core/scheme.js';
import { toSeconds } from '../../core/units.js';
import { loadScheme } from '../../experiment/schemes.js';
import { Clock } from '../../ndn/clock.js';
import { generatedLibrary, generatedRepository } from '../../ndn/content/generated.js';
import { KeySigner } from '../../ndn/content/keys.js';
import type { Library } from '../../ndn/content/library.js';
import type { Repository } from '../../ndn/content/repository.js';
import { OTHER_BYTES } from '../../ndn/defaults.js';
import { parseAddress } from '../../ndn/link/address.js';
import { Shaper, UNLIMITED } from '../../ndn/link/shaper.js';
import { publishedKnowledge, wants } from '../../ndn/needs.js';
import type { Origin } from '../../ndn/origin/origin.js';
import { CatalogSync } from '../../ndn/router/catalog-sync.js';
import type { RouterFace } from '../../ndn/router/faces.js';
import { LiveRouter } from '../../ndn/router/router.js';
import { SteppedTiming, WallTiming } from '../../ndn/timing.js';
import { CHUNK_BYTES } from '../../ndn/wire/convention.js';
import type { Name } from '../../ndn/wire/name.js';
import { utf8 } from '../../ndn/wire/tlv.js';
import { inOneUnit } from '../../network/capacity.js';
import { betweenness } from '../../network/centrality.js';
import { knownRouters } from '../../network/known-routers.js';
import { Routing } from '../../network/routing.js';
import { provideKnowledge } from '../../sim/knowledge/knowledge.js';
import { routerResult } from '../../sim/metrics/collect.js';
import type { LinkCounters } from '../../sim/metrics/link-counters.js';
import type { RouterResult } from '../../sim/results.js';
import { catalogOf, prepare } from '../../sim/setup/setup.js';
import { note, schemeErrorReporter } from '../notes.js';
import { lagOf } from './lag.js';
import { Routes } from './routes.js';
import { neighboursOf, nodeNames, prefixesOf, prefixNamesOf, type TestbedSpec, trustOf } from './spec.js';

export interface NodeReport {
  /** Undefined for an origin, and while the scheme is not running. */
  router: RouterResult | undefined;
  prefetches: number;
  messageBytes: number;
  /** The scheme's own. */
  counters: Map<string, number>;
  /** What it has sent to each neighbour, in the order of `neighboursOf`. */
  sent: Pick<LinkCounters, 'packets' | 'bytes' | 'dropped' | 'peak'>[];
  /** As `lagOf` gives it. */
  lag: number;
}

export class Agent {
  private spec!: TestbedSpec;
  private node = 0;
  private prefixes: Name[] = [];
  private timing!: WallTiming | SteppedTiming;
  private shapers: Shaper[] = [];
  private router: LiveRouter | undefined;
  private routes: Routes | undefined;
  /** To the neighbouring routers, by face number less one. */
  private uplinks: RouterFace[] = [];
  private origin: Origin | undefined;
  private library: Library | undefined;
  private knowledge: Partial<Knowledge> = {};
  /** The first that the scheme threw. */
  private error: unknown;
  private readonly lag = monitorEventLoopDelay();

  /** Returns a router's address, which has `port` unless that is 0. */
  async open(spec: TestbedSpec, node: number, port: number): Promise<string> {
    const { network, content, seed, place, emulates, speed, isStepped } = spec;
    const scheme = await loadScheme(spec.entry, place, new Map(spec.plugins));
    const isRouter = node < network.routers.length;
    const names = nodeNames(network);
    const neighbours = neighboursOf(network, node);
    const clock = new Clock(speed);
    Object.assign(this, { spec, node });
    this.prefixes = prefixNamesOf(network);
    this.timing = isStepped ? new SteppedTiming() : new WallTiming(speed);
    this.shapers = neighbours.map(({ link, node: other }) => {
      const loss = new Random(seed, `loss from node ${node} to ${other}`);
      return new Shaper({ link: emulates ? link : UNLIMITED, clock, loss });
    });
    this.routes = isRouter ? new Routes(network, node) : undefined;
    const routing = this.routes?.routing ?? new Routing(network);
    if ('setting' in content) {
      const setup = await prepare(content.setting);
      this.library = generatedLibrary(await catalogOf(setup), this.prefixes);
      this.knowledge = (await provideKnowledge(scheme, { setup, seed, place, routing }))(isRouter ? node : undefined);
    } else {
      const { amounts } = inOneUnit(spec.capacities, CHUNK_BYTES);
      this.knowledge = {
        ...(wants(scheme, 'centrality') && { centrality: isRouter ? betweenness(network)[node] : 0 }),
        ...(wants(scheme, 'routers') && { routers: knownRouters(network, routing, amounts) }),
      };
    }

    const accessDelay =
      emulates || isStepped ? (network.edges.find(({ router }) => router === node)?.link.delay ?? 0) : 0;
    const delay = (face: number, measured: number): number => {
      if (face === VIEWER_FACE) return accessDelay;
      return isStepped ? neighbours[face - 1].link.delay : measured * speed;
    };
    const report = schemeErrorReporter(names[node], scheme);
    const onError = (error: unknown): void => {
      this.error ??= error;
      if ('source' in content) report(error);
    };
    const shared = { name: names[node], id: node + 1, seed, scheme, timing: this.timing };
    if (!isRouter) {
      await this.openOrigin(
        { ...shared, onError, shaper: this.shapers[0], delay: (measured) => delay(1, measured) },
        scheme,
      );
      return '';
    }
    const capacity = spec.capacities[node];
    const otherBytes = capacity.amount > 0 ? OTHER_BYTES : 0;
    this.router = new LiveRouter({
      ...shared,
      capacity,
      otherBytes,
      delay,
      ttl: spec.ttl === undefined ? undefined : toSeconds(spec.ttl),
      view: this.routes,
      onSchemeError: onError,
      ignoresSilence: 'setting' in content,
    });
    for (const [i, other] of neighbours.entries()) this.router.faces.expect(utf8(names[other.node]), this.shapers[i]);
    return this.router.listen({ kind: 'tcp', host: '127.0.0.1', port, path: '' });
  }

  /** Dials its neighbours, given every router's address. With `waits`, returns only once they are up. */
  async connect(addresses: string[], waits: boolean): Promise<void> {
    const { router, origin, node } = this;
    const { network } = this.spec;
    const addressOf = (other: number) => parseAddress(addresses[other], 'address');
    const others = neighboursOf(network, node).flatMap(({ node }) => (node < network.routers.length ? node : []));
    origin?.dial(addressOf(others[0]));
    if (router)
      this.uplinks = others.map((other) => router.faces.dial(addressOf(other), utf8(network.routers[other].name)));
    this.reroute([]);
    if (waits) await this.until(() => origin?.isRegistered ?? this.uplinks.every(({ prober }) => prober.delay > 0));
  }

  /** Has the routes go round the routers that are `down`. */
  reroute(down: number[]): void {
    if (this.router) this.routes?.update(down, this.router.forwarding.fib, this.uplinks);
  }

  /** Starts the scheme, and its clock from 0, or stepped time from `time`. */
  async start(time = 0): Promise<void> {
    const { router, library, knowledge, prefixes } = this;
    if (this.timing instanceof WallTiming) this.timing.restart();
    else this.timing.moveTo(time);
    this.reset();
    this.lag.enable();
    this.origin?.startScheme(knowledge);
    if (!router) return;
    if (library) router.startScheme(knowledge, library);
    else new CatalogSync(router, prefixes[0], trustOf(this.spec), knowledge);
    await this.until(() => router.stores.video !== undefined);
  }

  /** Forgets what was counted during the warm-up. */
  reset(): void {
    this.router?.counters.reset();
    this.router?.stores.video?.forwarder.resetCounters();
    for (const { linkCounters } of this.shapers) linkCounters.reset();
  }

  /** Moves stepped time on. Returns when the next timer rings, and whether prefetches wait for `drain`. */
  step(time: number): { due: number; isWaiting: boolean } {
    const timing = this.timing as SteppedTiming;
    timing.moveTo(time);
    this.check();
    return { due: timing.due, isWaiting: this.router?.prefetcher.isWaiting ?? false };
  }

  async drain(): Promise<void> {
    await this.router?.prefetcher.drain();
  }

  /** Throws what the scheme has thrown. */
  check(): void {
    if (this.error !== undefined) throw this.error;
  }

  report(): NodeReport {
    const { router, node } = this;
    const sent = this.shapers.map(({ linkCounters: { packets, bytes, dropped, peak } }) => ({
      packets,
      bytes,
      dropped,
      peak,
    }));
    const lag = lagOf(this.lag);
    const forwarder = router?.stores.video?.forwarder;
    const counters = (forwarder ?? this.origin?.forwarder)?.counters ?? new Map();
    if (!router || !forwarder) return { router: undefined, prefetches: 0, messageBytes: 0, counters, sent, lag };
    const { video, dropped, prefetches, messageBytes } = router.counters;
    const result = routerResult(forwarder, this.spec.network.routers[node].level, {
      ...{ aggregated: video.aggregated, expired: video.expired, unsolicited: dropped.unsolicited },
      pending: router.forwarding.pit.all().filter(({ outcomes }) => outcomes === video).length,
    });
    return { router: result, prefetches, messageBytes, counters, sent, lag };
  }

  /** The chunks in the scheme's store, of one title or of all. */
  contents(only?: number): [title: number, rendition: number, index: number][] {
    const { video } = this.router?.stores ?? {};
    if (!video) return [];
    const { store } = video.forwarder;
    const held = [...video.packets.values()].filter(({ title }) => title === (only ?? title));
    return held.map(({ title, slot }) => [title, store.rendition(slot), store.index(slot)]);
  }

  private async openOrigin(options: Omit<Origin['options'], 'prefix' | 'repository' | 'signer'>, scheme: Scheme) {
    const { network, content, key } = this.spec;
    const place = this.node - network.routers.length;
    const prefix = this.prefixes[place % this.prefixes.length];
    const signer = new KeySigner(key, this.prefixes[0]);
    let repository = this.library && generatedRepository(this.library);
    if ('source' in content) {
      const { openPublication } = await import('../../ndn/origin/open.js');
      const onNote = (text: string): void => void (place === 0 && note(text));
      const { fingerprint } = signer;
      const published = await openPublication(content.source, { prefixes: prefixesOf(network), fingerprint, onNote });
      Object.assign(this.knowledge, publishedKnowledge(scheme, published.library));
      repository = published;
    }
    const { Origin } = await import('../../ndn/origin/origin.js');
    this.origin = new Origin({ ...options, prefix, signer, repository: repository as Repository });
  }

  private async until(isDone: () => boolean): Promise<void> {
    for (this.check(); !isDone(); this.check()) await sleep(5);
  }
}
