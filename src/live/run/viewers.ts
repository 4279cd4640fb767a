// A scenario's viewers, as NDN consumers.

import { type Chunk, ChunkBuffer } from '../../core/chunk.js';
import { total } from '../../core/lists.js';
import { Random } from '../../core/random.js';
import type { Header, Scheme } from '../../core/scheme.js';
import { toSeconds } from '../../core/units.js';
import { type Answer, Session } from '../../ndn/client/session.js';
import { generatedBytes } from '../../ndn/content/generated.js';
import type { Library } from '../../ndn/content/library.js';
import { Shaper, UNLIMITED } from '../../ndn/link/shaper.js';
import { chunkName } from '../../ndn/wire/convention.js';
import { HeaderCodec } from '../../ndn/wire/fields.js';
import type { LinkSettings, Network } from '../../network/network.js';
import { pathToOrigin } from '../../network/routes.js';
import { LinkCounters } from '../../sim/metrics/link-counters.js';
import { AGGREGATED, CACHE_HIT, FAILED, ORIGIN, type RequestCounters } from '../../sim/metrics/request-counters.js';
import { TracePosition } from '../../sim/network/wire.js';
import type { Connection, Owner } from '../../sim/player/connection.js';
import type { Setup } from '../../sim/setup/setup.js';
import type { View } from '../../workload/views.js';
import type { Testbed } from '../testbed/testbed.js';
import type { Pacer } from './pacer.js';

/** With stepped time nothing is lost, so only a machine that stands still makes a viewer wait this many seconds. */
const STEPPED_TIMEOUT = 30;
const DOUBLINGS = 4;

export class Request extends ChunkBuffer {
  constructor(
    chunk: Chunk,
    readonly tag: number,
    readonly askedAt: number,
    readonly header: Header,
    readonly memory: Header,
  ) {
    super();
    this.copy(chunk);
  }
}

/** The links from an edge's router to an origin. */
function linksOnPath(network: Network, router: number, origin: number): LinkSettings[] {
  return pathToOrigin(network, router, origin).map(
    (at) => network.links[network.routes[origin][at]] ?? network.origins[origin].link,
  );
}

export class Viewers {
  /** Requests that have not ended. */
  open = 0;
  /** For each edge: what viewers have sent, and what they have received. */
  readonly directions: [up: LinkCounters, down: LinkCounters][];
  /** A request waits for this before it is sent, if it is set. */
  hold: Promise<unknown> | undefined = undefined;
  private readonly codec: HeaderCodec;
  private readonly losses: Random[];
  private readonly busy = new Set<Session>();

  constructor(
    private readonly setup: Setup,
    private readonly testbed: Testbed,
    scheme: Scheme,
    private readonly library: Library,
    private readonly pacer: Pacer,
    private readonly requestCounters: RequestCounters,
  ) {
    const { edges } = setup.network;
    this.codec = new HeaderCodec(scheme.fields);
    this.directions = edges.map(() => [new LinkCounters(), new LinkCounters()]);
    this.losses = edges.map(({ name }) => new Random(testbed.spec.seed, `loss at ${name}`));
  }

  /** A viewer with an access link of its own. It waits for answers as long as a simulated one would. */
  connect(edge: number, owner: Owner<Request>, view?: View): Connection {
    const { network, scenario, bandwidthTraces: traces } = this.setup;
    const { emulates, isStepped } = this.testbed.spec;
    const { clock } = this.pacer;
    const { router, link } = network.edges[edge];
    const [up, down] = this.directions[edge].map((linkCounters) => {
      const isTraced = view && emulates && traces.length > 0;
      const trace = isTraced ? new TracePosition(traces[view.number % traces.length], view.time) : undefined;
      return new Shaper({ link: emulates ? link : UNLIMITED, clock, linkCounters, trace, loss: this.losses[edge] });
    });
    const paths = network.origins.map((_, origin) => linksOnPath(network, router, origin));
    const slowPath = 2 * (link.delay + Math.max(...paths.map((path) => total(path, ({ delay }) => delay))));
    const slowByte = Math.max(...paths.map((path) => total(path, ({ bandwidth }) => 8 / bandwidth)));
    const least = isStepped ? STEPPED_TIMEOUT : toSeconds(scenario.viewer.timeout);
    const awaited = { bytes: 0 };
    const session = new Session(this.testbed.endpoints[edge], {
      ...{ clock, access: { up, down }, retries: scenario.viewer.retries, doublings: DOUBLINGS, patience: Infinity },
      timeout: () => Math.max(least, 3 * (slowPath + awaited.bytes * slowByte)),
      onRetransmit: () => this.requestCounters.retransmissions++,
    });
    return { request: (chunk, tag) => void this.request(session, awaited, owner, chunk, tag).catch(this.pacer.fail) };
  }

  close(): void {
    for (const session of this.busy) session.close();
  }

  private async request(
    session: Session,
    awaited: { bytes: number },
    owner: Owner<Request>,
    chunk: Chunk,
    tag: number,
  ) {
    const { codec, requestCounters, pacer } = this;
    const request = new Request(chunk, tag, pacer.scheduler.now, codec.create(), codec.create());
    const isMeasured = requestCounters.begin({ now: request.askedAt });
    this.open++;
    awaited.bytes += request.size;
    owner.onInterest(request);
    if (this.hold) await this.hold;
    this.busy.add(session);
    const name = chunkName(this.library.address(request));
    const answer = await session.fetch({ name }, codec.encode(request.header)).catch(() => undefined);
    if (session.open.size === 0) this.busy.delete(session);
    if (answer && !answer.data.content.equals(generatedBytes(request))) {
      throw new Error(`chunk ${request.index} of title ${request.title} came with wrong bytes`);
    }
    pacer.act(() => {
      this.open--;
      awaited.bytes -= request.size;
      if (isMeasured) this.count(request, answer);
      const header = answer && codec.create();
      if (header) codec.decode(answer.header, header);
      owner.onEnd(request, header);
    });
  }

  private count({ size }: Request, answer: Answer | undefined): void {
    const { now } = this.pacer.scheduler;
    if (answer?.source) {
      const { joined, isOrigin, hops } = answer.source;
      const outcome = joined ? AGGREGATED : isOrigin ? ORIGIN : CACHE_HIT;
      this.requestCounters.answer({ outcome, size, hops, latency: answer.latency, time: now });
    } else {
      this.requestCounters.end(FAILED, size, now);
    }
  }
}
