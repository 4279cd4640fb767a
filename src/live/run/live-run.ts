import { monitorEventLoopDelay } from 'node:perf_hooks';
import { AnonymousViews } from '../../core/anonymous-views.js';
import { type Catalog, ChunkBuffer } from '../../core/chunk.js';
import { InputError } from '../../core/errors.js';
import type { Forwarder } from '../../core/forwarder.js';
import { total } from '../../core/lists.js';
import type { Scheme } from '../../core/scheme.js';
import { toSeconds } from '../../core/units.js';
import { Clock } from '../../ndn/clock.js';
import { generatedLibrary } from '../../ndn/content/generated.js';
import { handedTo, popularityIn } from '../../sim/knowledge/knowledge.js';
import { counterResults, energyMetrics, networkMetrics, viewerMetrics } from '../../sim/metrics/collect.js';
import { holdings } from '../../sim/metrics/holdings.js';
import { RequestCounters, type Warmup } from '../../sim/metrics/request-counters.js';
import { demandByRendition, totalRequiredBandwidth } from '../../sim/metrics/required-bandwidth.js';
import type { Owner } from '../../sim/player/connection.js';
import { Players } from '../../sim/player/players.js';
import type { Outcome, RouterResult } from '../../sim/results.js';
import { openRequests, openViews } from '../../sim/setup/demand.js';
import type { Setup, VideoSource } from '../../sim/setup/setup.js';
import type { ViewStream } from '../../workload/views.js';
import { lagOf } from '../testbed/lag.js';
import { prefixNamesOf } from '../testbed/spec.js';
import type { Testbed } from '../testbed/testbed.js';
import { Lockstep } from './lockstep.js';
import { linkResults, storeCopy } from './outcome.js';
import { Pacer } from './pacer.js';
import { type Request, Viewers } from './viewers.js';

/** Real milliseconds between looks at the nodes. */
const WATCH_PERIOD = 500;
/** Seconds of the scenario's time by which timers may be late before results are said to suffer. */
const TOLERATED_LAG = 0.1;

export interface RunSettings {
  setup: Setup;
  catalog: Catalog;
  scheme: Scheme;
  warmup: Warmup;
  detail: boolean;
  onProgress(share: number): void;
}

/** One scheme's workload, through a testbed that has just been started. */
export class LiveRun {
  private readonly pacer: Pacer;
  private readonly requestCounters: RequestCounters;
  private readonly viewers: Viewers;
  private readonly lag = monitorEventLoopDelay();
  private readonly samples: Promise<{ time: number; bandwidth: number }>[] = [];
  private readonly notes: string[] = [];
  private players: Players | undefined;
  private progress = (): number => 0;

  constructor(
    private readonly testbed: Testbed,
    private readonly settings: RunSettings,
  ) {
    const { setup, scheme, catalog, warmup } = settings;
    const { speed, isStepped } = testbed.spec;
    const prefixes = prefixNamesOf(setup.network);
    this.pacer = new Pacer(new Clock(speed), isStepped);
    this.requestCounters = new RequestCounters(warmup, () => {
      for (const linkCounters of this.viewers.directions.flat()) linkCounters.reset();
      this.viewers.hold = this.everywhere('reset');
    });
    this.viewers = new Viewers(
      setup,
      testbed,
      scheme,
      generatedLibrary(catalog, prefixes),
      this.pacer,
      this.requestCounters,
    );
  }

  async perform(): Promise<Outcome> {
    const { pacer, viewers } = this;
    const { scenario } = this.settings.setup;
    const watch = setInterval(() => {
      void this.everywhere('check');
      this.settings.onProgress(this.progress());
    }, WATCH_PERIOD);
    this.lag.enable();
    this.testbed.supervise((note) => this.notes.push(`${note}; what it had stored and counted is lost`));
    try {
      if (scenario.requiredBandwidth) pacer.scheduler.every(toSeconds(scenario.requiredBandwidth), () => this.sample());
      const stream = scenario.engine === 'packet' && openViews(this.settings.setup, this.testbed.spec.seed);
      await (stream ? this.play(stream) : this.feed());
      await this.everywhere('check');
      await pacer.until(() => viewers.open === 0);
      pacer.fail(new Error('the run is over'));
      return await this.outcome();
    } finally {
      clearInterval(watch);
      this.lag.disable();
      pacer.fail(new Error('the run has failed'));
      viewers.close();
    }
  }

  private everywhere(method: 'reset' | 'check'): Promise<unknown> {
    return this.testbed.askAll((node) => node.call(method)).catch(this.pacer.fail);
  }

  private async play({ views, count, catalog }: ViewStream): Promise<void> {
    const { setup, scheme, detail } = this.settings;
    const players = new Players(views, {
      ...{
        scheduler: this.pacer.scheduler,
        requestCounters: this.requestCounters,
        scheme,
        viewer: setup.scenario.viewer,
        catalog,
      },
      recordFrom: detail ? Math.floor(count / 2) : Infinity,
      connect: (view, owner) => this.viewers.connect(view.edge, owner, view),
    });
    this.players = players;
    this.progress = () => players.played / count;
    await this.pacer.until(() => !players.isBusy);
  }

  /** Requests that belong to no view: each at its own time, or with stepped time one after another. */
  private async feed(): Promise<void> {
    const { pacer, viewers, testbed } = this;
    const { setup, scheme } = this.settings;
    const lockstep = testbed.spec.isStepped ? new Lockstep(testbed) : undefined;
    const anonymous = scheme.viewer && new AnonymousViews(scheme.viewer, scheme.fields.length);
    const owner: Owner<Request> = {
      onInterest: (request) => anonymous?.onInterest(request.tag, request, request.header, request.memory),
      onEnd: (request, header) => header && anonymous?.onData(request.tag, request, header, request.memory),
    };
    const crowds = setup.network.edges.map((_, edge) => viewers.connect(edge, owner));
    const requests = openRequests(setup, testbed.spec.seed);
    const chunk = new ChunkBuffer();
    let done = 0;
    for await (const batch of requests.batches) {
      for (let i = 0; i < batch.length; i++) {
        const [time, edge] = [batch.time[i], batch.edge[i]];
        this.progress = () => done + ((batch.progress - done) * i) / batch.length;
        if (lockstep) pacer.moveTo(time);
        await (lockstep ? lockstep.moveTo(time) : pacer.reach(time));
        batch.read(i, chunk);
        pacer.act(() => crowds[edge].request(chunk, edge));
        if (lockstep) await pacer.until(() => viewers.open === 0);
      }
      done = batch.progress;
    }
    this.notes.push(...requests.notes());
  }

  private async stores() {
    const contents = await this.testbed.askAll((node) => node.call('contents'));
    return this.testbed.spec.capacities.map(({ amount }, i) => storeCopy(contents[i], amount));
  }

  private async requiredBandwidth(): Promise<{ time: number; bandwidth: number }> {
    const { setup } = this.settings;
    const time = this.pacer.scheduler.now;
    const all = demandByRendition(setup.source as VideoSource, popularityIn(setup), setup.network.edges.length, time);
    return { time, bandwidth: totalRequiredBandwidth(setup.network, await this.stores(), all) };
  }

  private sample(): void {
    const sample = this.requiredBandwidth();
    sample.catch(this.pacer.fail);
    this.samples.push(sample);
  }

  private async outcome(): Promise<Outcome> {
    const { requestCounters, players, testbed, notes } = this;
    const { setup, scheme, catalog, detail } = this.settings;
    const { scenario, network } = setup;
    if (requestCounters.requests === 0) {
      const problem = 'the workload ended before the warm-up did, so nothing was measured';
      throw new InputError('warmup', problem, 'shorten it, or give a share such as 20%');
    }
    const reports = await testbed.askAll((node) => node.call('report'));
    const routers = network.routers.map((_, i) => reports[i].router as RouterResult);
    const links = linkResults(network, reports, this.viewers.directions);
    const crossing = network.links.map(({ a, b }) => network.routers[a].domain !== network.routers[b].domain);
    requestCounters.prefetches = total(reports, ({ prefetches }) => prefetches);
    const interDomainBytes = total(links.keys(), (i) => (crossing[i] ? links[i].bytes : 0));
    const metrics = networkMetrics(requestCounters, routers, links, interDomainBytes);
    if (players) Object.assign(metrics, viewerMetrics(players.experience, scenario.viewer.mode === 'player'));
    if (scenario.cache.ttl !== undefined) metrics.expiredMisses = total(routers, (router) => router.expiredMisses);
    const messageBytes = total(reports, (report) => report.messageBytes);
    if (messageBytes > 0) metrics.messageBytes = messageBytes;
    if (scenario.energy) Object.assign(metrics, energyMetrics(scenario.energy, metrics, routers));

    const { speed, isStepped } = testbed.spec;
    if (isStepped)
      notes.push('with engine: instant, live links are not slowed, so latencies and peaks are those of loopback');
    else if (speed * Math.max(lagOf(this.lag), ...reports.map(({ lag }) => lag)) > TOLERATED_LAG) {
      notes.push(
        `this machine fell behind the clock under ${scheme.name}, which adds latency and stalls; lower the speed`,
      );
    }
    const outcome: Outcome = { knowledge: handedTo(scheme, setup), metrics, routers, links, notes };
    const nodes = reports.map(({ counters }, i) => ({ name: testbed.nodes[i].name, counters }) as Forwarder);
    const counters = counterResults(nodes.slice(0, routers.length), nodes.slice(routers.length));
    if (counters.length > 0) outcome.counters = counters;
    if (scenario.requiredBandwidth) {
      metrics.requiredBandwidth = (await this.requiredBandwidth()).bandwidth;
      outcome.requiredBandwidth = await Promise.all(this.samples);
    }
    if (detail) {
      const stores = (await this.stores()).map((store, i) => ({ store, level: routers[i].level }));
      outcome.detail = { timeline: [], holdings: holdings(stores, catalog), buffer: players?.recorder?.log };
    }
    return outcome;
  }
}
