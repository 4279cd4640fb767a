import type { Catalog, Chunk } from '../core/chunk.js';
import { InputError } from '../core/errors.js';
import type { Forwarder } from '../core/forwarder.js';
import { total } from '../core/lists.js';
import type { Scheme } from '../core/scheme.js';
import { toSeconds } from '../core/units.js';
import type { TraceReport } from '../formats/trace/requests/statistics.js';
import { Routing } from '../network/routing.js';
import { InstantEngine } from './instant-engine.js';
import {
  checkNeeds,
  handedTo,
  type KnowledgeByRouter,
  popularityIn,
  provideKnowledge,
  provisioned,
} from './knowledge/knowledge.js';
import {
  counterResults,
  energyMetrics,
  linkResult,
  networkMetrics,
  routerResult,
  viewerMetrics,
} from './metrics/collect.js';
import { EventLog, type RunEvent } from './metrics/events.js';
import { holdings } from './metrics/holdings.js';
import { RequestCounters, type Warmup } from './metrics/request-counters.js';
import { demandByRendition, totalRequiredBandwidth } from './metrics/required-bandwidth.js';
import { StoreRecorder } from './metrics/store-history.js';
import { Timeline } from './metrics/timeline.js';
import { Deployment } from './network/deployment.js';
import { Failures } from './network/failures.js';
import type { Node } from './network/node.js';
import { PacketEngine } from './packet/packet-engine.js';
import { Players } from './player/players.js';
import type { Detail, Outcome } from './results.js';
import { Scheduler } from './scheduler.js';
import { openViews, relayRequests, warmupOf } from './setup/demand.js';
import { catalogOf, type Setup } from './setup/setup.js';
import { compareWithTrace, sizeNotes } from './setup/trace-source.js';

export interface SimulateOptions {
  /** The scenario key to blame if the scheme cannot run. */
  place?: string;
  /** Whether to gather what reports draw. It never changes the metrics. */
  detail?: boolean;
  /** Called before the first request, and then every few thousand, with the share done. The event loop may not turn in between. */
  onProgress?(share: number): void;
  /** Hears each event of the run, in order of time. It never changes the metrics. */
  onEvent?(event: RunEvent): void;
  /** Called before the first request, to set alarms or to keep the routers for a look afterwards. */
  observe?(deployment: Deployment): void;
}

const MOST_SAMPLES = 10_000;
const MOST_OUTAGES_LISTED = 1000;

/** What takes reading or waiting, and so is made before the simulation is. */
interface Prepared {
  knowledge: KnowledgeByRouter;
  warmup: Warmup;
  routing: Routing;
  /** Only for a run whose events are wanted. */
  catalog: Catalog | undefined;
}

const forwardersOf = (nodes: Node[]): Forwarder[] => nodes.map(({ forwarder }) => forwarder);

class Simulation {
  readonly deployment: Deployment;
  private readonly engine: InstantEngine | PacketEngine;
  readonly requestCounters: RequestCounters;
  private readonly timeline: Timeline | undefined;
  private readonly stores: StoreRecorder | undefined;
  private readonly failures: Failures;
  private readonly samples: NonNullable<Outcome['requiredBandwidth']> = [];
  private readonly notes: string[] = [];
  private players: Players | undefined;
  private readonly warmup: Warmup;
  private traceReport: TraceReport | undefined;

  constructor(
    private readonly setup: Setup,
    private readonly scheme: Scheme,
    private readonly seed: number,
    { knowledge, warmup, routing, catalog }: Prepared,
    private readonly options: SimulateOptions,
  ) {
    const { network, capacities, scenario } = setup;
    const { engine, viewer, cache, requiredBandwidth } = scenario;
    const scheduler = new Scheduler();
    // Set before the schemes' timers, so that a sample shows the period that ends and not a plan half carried out.
    if (requiredBandwidth) scheduler.every(toSeconds(requiredBandwidth), () => this.sample());
    const log = catalog && options.onEvent && new EventLog(scheduler, catalog, options.onEvent);
    const ttl = cache.ttl === undefined ? undefined : toSeconds(cache.ttl);
    const deployment = new Deployment({ scheduler, network, routing, capacities, ttl, scheme, seed, log, knowledge });
    const requestCounters = new RequestCounters(warmup, () => {
      this.stores?.beforeReset();
      deployment.resetCounters();
    });
    this.deployment = deployment;
    this.requestCounters = requestCounters;
    this.warmup = warmup;
    this.engine =
      engine === 'packet'
        ? new PacketEngine(deployment, requestCounters, viewer)
        : new InstantEngine(deployment, requestCounters);
    this.failures = new Failures(deployment, seed, () => this.engine.losePackets());
    if (!options.detail) return;
    this.timeline = new Timeline(deployment, requestCounters);
    this.stores = new StoreRecorder(scheduler, forwardersOf(deployment.routers));
  }

  async run(): Promise<void> {
    const { setup, seed, engine, requestCounters, scheme, options } = this;
    const { source, scenario } = setup;
    const stream = openViews(setup, seed);
    options.onProgress?.(0);
    if (engine instanceof PacketEngine && stream) {
      const { views, count, catalog } = stream;
      const recordFrom = options.detail ? Math.floor(count / 2) : Infinity;
      this.players = new Players(views, {
        ...{
          scheduler: this.deployment.scheduler,
          requestCounters,
          scheme,
          viewer: scenario.viewer,
          catalog,
          recordFrom,
        },
        connect: (view, owner) => engine.connect(view, owner, setup.bandwidthTraces),
        logOf: (view) => this.deployment.log?.ofView(view, this.deployment.edges[view.edge].node),
      });
      while (this.players.isBusy) {
        engine.play(this.players);
        options.onProgress?.(this.players.played / count);
      }
    } else {
      const trace = source.kind === 'trace' ? source.open(this.warmup) : undefined;
      const requests = trace ?? (await relayRequests(setup, seed));
      for await (const batch of requests.batches) {
        engine.feed(batch);
        options.onProgress?.(batch.progress);
      }
      this.notes.push(...requests.notes());
      this.traceReport = trace?.report();
    }
    engine.finish();
    if (requestCounters.requests === 0) {
      const problem = 'the workload ended before the warm-up did, so nothing was measured';
      throw new InputError('warmup', problem, 'shorten it, or give a share such as 20%');
    }
  }

  async outcome(): Promise<Outcome> {
    const { setup, deployment, players, timeline } = this;
    const { scenario, network } = setup;
    const routers = deployment.routers.map(({ forwarder }, i) =>
      routerResult(forwarder, network.routers[i].level, forwarder.pitCounts()),
    );
    const links = deployment.links.map(linkResult);
    const interDomainBytes = total(links.keys(), (i) => (deployment.links[i].crossesDomains ? links[i].bytes : 0));
    const metrics = networkMetrics(this.requestCounters, routers, links, interDomainBytes);
    if (players) Object.assign(metrics, viewerMetrics(players.experience, scenario.viewer.mode === 'player'));
    if (deployment.ttl !== undefined) metrics.expiredMisses = total(routers, (router) => router.expiredMisses);
    if (deployment.messages.isUsed) metrics.messageBytes = deployment.messages.bytes;
    if (scenario.energy) Object.assign(metrics, energyMetrics(scenario.energy, metrics, routers));
    if (this.traceReport) this.notes.push(...compareWithTrace(metrics, this.traceReport));
    if (this.traceReport && setup.capacities.some(({ unit }) => unit === 'bytes'))
      this.notes.push(...sizeNotes(this.traceReport));

    const knowledge = handedTo(this.scheme, setup);
    const outcome: Outcome = { knowledge, metrics, routers, links, notes: [...this.notes, ...this.caveats(knowledge)] };
    if (scenario.requiredBandwidth) {
      metrics.requiredBandwidth = this.requiredBandwidth();
      outcome.requiredBandwidth = this.samples;
    }
    const counters = counterResults(forwardersOf(deployment.routers), forwardersOf(deployment.origins));
    if (counters.length > 0) outcome.counters = counters;
    if (network.failures.length > 0) outcome.outages = this.failures.outages.slice(0, MOST_OUTAGES_LISTED);
    if (timeline) outcome.detail = await this.detail(timeline);
    return outcome;
  }

  private sample(): void {
    if (this.samples.push({ time: this.deployment.now, bandwidth: this.requiredBandwidth() }) > MOST_SAMPLES) {
      throw new InputError(
        'requiredBandwidth',
        `the run lasts more than ${MOST_SAMPLES} such periods`,
        'give a longer one',
      );
    }
  }

  private requiredBandwidth(): number {
    const { setup, deployment } = this;
    if (setup.source.kind === 'trace') return 0;
    const all = demandByRendition(setup.source, popularityIn(setup), setup.network.edges.length, deployment.now);
    return totalRequiredBandwidth(
      setup.network,
      deployment.routers.map(({ forwarder }) => forwarder.store),
      all,
    );
  }

  private *caveats(knowledge: string[]): Generator<string> {
    const { name } = this.scheme;
    const { longestPeriod, now } = this.deployment;
    if (longestPeriod > now)
      yield `${name} acts every ${longestPeriod} s, and the run ended sooner; shorten its period`;
    const late = this.setup.network.failures.findIndex(({ at }) => at > now);
    if (late >= 0)
      yield `the run ended before topology.failures[${late}] began; its times count from the start of the workload`;
    if (knowledge.includes('metafiles') && this.setup.source.kind === 'trace') {
      yield `a trace tells no frame sizes, so ${name} takes every title to have a constant bitrate`;
    }
  }

  private async detail(timeline: Timeline): Promise<Detail> {
    const { setup, deployment, players } = this;
    const stores = deployment.routers.map(({ forwarder: { store } }, i) => ({
      store,
      level: setup.network.routers[i].level,
    }));
    const catalog = await catalogOf(setup);
    const history = this.stores?.history(catalog);
    const detail = { ...timeline.finish(), holdings: holdings(stores, catalog), ...(history && { history }) };
    return players?.recorder ? { ...detail, buffer: players.recorder.log } : detail;
  }
}

/** One scheme on one setup with one seed. */
export async function simulate(
  given: Setup,
  scheme: Scheme,
  seed: number,
  options: SimulateOptions = {},
): Promise<Outcome> {
  const { place = 'schemes', onEvent } = options;
  checkNeeds(given, scheme, place);
  const setup = await provisioned(given, scheme);
  const routing = new Routing(setup.network);
  // A scheme may ask as it is created, when there is no simulation yet.
  let simulation: Simulation | undefined;
  const position = (): number => (simulation?.requestCounters.begun ?? 0) - 1;
  const holds = (id: number, chunk: Chunk): boolean =>
    simulation?.deployment.routers[id - 1]?.forwarder.holds(chunk.id) ?? false;
  const knowledge = await provideKnowledge(scheme, { setup, seed, place, position, routing, copies: { holds } });
  const [warmup, catalog] = [await warmupOf(setup, seed), onEvent && (await catalogOf(setup))];
  simulation = new Simulation(setup, scheme, seed, { knowledge, warmup, routing, catalog }, options);
  options.observe?.(simulation.deployment);
  await simulation.run();
  return simulation.outcome();
}
