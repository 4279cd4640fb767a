// Parsing a log, and working out a capacity that is a share of its catalogue, each take a pass over the whole of it.
// This keeps them to one pass, however many points of a sweep and threads need the answer.
import type { ParsedTrace } from '../../formats/trace/requests/parsed.js';
import { needsCatalogSize } from '../../network/capacity.js';
import type { Network } from '../../network/network.js';
import type { Scenario } from '../../scenario/scenario.js';
import { warmupOf } from '../../sim/setup/demand.js';
import { prepare, type Setup } from '../../sim/setup/setup.js';
import type { TraceSource } from '../../sim/setup/trace-source.js';

/** A worker on a queue lives long, and must not keep every trace that it has seen. */
const MOST_KNOWN = 8;

/** What a thread is told of a trace: its parsed form, and the stores and the warm-up with no share left in them. */
export type SharedTrace = { parsed: ParsedTrace | undefined } & Partial<
  Pick<Setup, 'capacities'> & Pick<Scenario, 'warmup'>
>;

const hasShares = ({ workload, cache }: Scenario): boolean => workload.kind === 'trace' && needsCatalogSize(cache);

/** Undefined if the workload is no trace. */
export async function sharedTraceOf(setup: Setup): Promise<SharedTrace | undefined> {
  if (setup.source.kind !== 'trace') return undefined;
  const parsed = await setup.source.parsed();
  if (!hasShares(setup.scenario)) return { parsed };
  const { requests, seconds } = await warmupOf(setup, setup.scenario.seed);
  return { parsed, capacities: setup.capacities, warmup: seconds > 0 ? setup.scenario.warmup : requests };
}

/** The traces of earlier setups. */
export class KnownTraces {
  private readonly parsed = new Map<string, TraceSource['parsed']>();
  /** A catalogue is large, so only the last is kept. */
  private last: { key: string; profile: TraceSource['profile'] } | undefined;

  /** As `prepare`, but makes no pass for what is known already. */
  async prepare(setting: Scenario, sharedTrace: SharedTrace | undefined): Promise<Setup> {
    const setup = await prepare(setting, {
      capacities: sharedTrace?.capacities,
      onTrace: (source, network) => this.share(setting, network, source, sharedTrace),
    });
    return sharedTrace?.warmup === undefined
      ? setup
      : { ...setup, scenario: { ...setting, warmup: sharedTrace.warmup } };
  }

  private share(scenario: Scenario, network: Network, source: TraceSource, sharedTrace: SharedTrace | undefined): void {
    const key = JSON.stringify([scenario.workload, scenario.catalog]);
    if (this.last?.key === key) source.profile = this.last.profile;
    this.last = { key, profile: source.profile };
    // Parsing attaches the clients, so it holds for one list of edge routers.
    const attached = JSON.stringify([key, network.edges.map(({ router }) => network.routers[router].name)]);
    source.parsed = sharedTrace ? async () => sharedTrace.parsed : (this.parsed.get(attached) ?? source.parsed);
    this.parsed.set(attached, source.parsed);
    if (this.parsed.size > MOST_KNOWN) this.parsed.delete(this.parsed.keys().next().value as string);
  }
}
