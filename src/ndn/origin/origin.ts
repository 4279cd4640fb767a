import { ChunkBuffer } from '../../core/chunk.js';
import { Forwarder, type NodeSettings } from '../../core/forwarder.js';
import type { Knowledge } from '../../core/knowledge.js';
import type { Header, Scheme } from '../../core/scheme.js';
import { Endpoint } from '../client/endpoint.js';
import type { KeySigner } from '../content/keys.js';
import type { Repository } from '../content/repository.js';
import type { Face } from '../link/face.js';
import { Prober } from '../link/prober.js';
import type { Shaper } from '../link/shaper.js';
import type { Transport } from '../link/transport.js';
import { type Timing, WallTiming } from '../timing.js';
import { type ChunkAddress, isPrivate } from '../wire/convention.js';
import { DIGEST_COMPONENT_BYTES, encodeData, implicitDigest } from '../wire/data.js';
import { encodeSource, HeaderCodec } from '../wire/fields.js';
import { Interest } from '../wire/interest.js';
import { CONGESTION, type Envelope, NO_ROUTE } from '../wire/lp.js';
import type { Name } from '../wire/name.js';
import { detached, MAX_PACKET, utf8 } from '../wire/tlv.js';
import { Publication, Unavailable } from './publication.js';
import { Registration } from './registration.js';
import { Replies, type Reply } from './replies.js';

/** Milliseconds between registrations. Over UDP nothing else tells that the router has restarted. */
const REGISTER_PERIOD = 10_000;
const RETRY_PERIOD = 250;
const MOST_WAITING = 16_384;
const ROUTER_FACE = 1;
const GONE = 'the folder is gone, so its route is withdrawn until it is back';

/** An Interest that is still to be answered. */
interface Asked extends Pick<Envelope, 'token' | 'header' | 'source'> {
  face: Face;
  interest: Interest;
}

export interface OriginOptions extends Pick<NodeSettings, 'name' | 'id' | 'seed'> {
  prefix: Name;
  repository: Repository;
  signer: KeySigner;
  scheme: Scheme;
  /** Hears each attempt to register the prefix, with why it failed. */
  onRegister?(problem: string | undefined): void;
  onNote?(note: string): void;
  onError(error: unknown): void;
  /** For an emulated network, as for a router. */
  timing?: Timing;
  shaper?: Shaper;
  delay?(measured: number): number;
}

/** Answers a router's Interests from a repository, and runs the scheme's part at an origin. */
export class Origin extends Endpoint {
  isRegistered = false;
  forwarder: Forwarder | undefined = undefined;
  private prober: Prober | undefined = undefined;
  private timer: NodeJS.Timeout | undefined = undefined;
  private renew: (() => void) | undefined = undefined;
  private hasNotedForeigner = false;
  /** By name and selector. A retransmission takes the place of the Interest before it. */
  private readonly waiting = new Map<string, Asked>();
  private readonly replies: Replies;
  private readonly timing: Timing;
  private readonly codec: HeaderCodec;
  private readonly header: Header;
  private readonly source: string;
  private readonly chunk = new ChunkBuffer();

  constructor(readonly options: OriginOptions) {
    super();
    this.replies = new Replies(options.prefix, options.repository, options.signer);
    this.timing = options.timing ?? new WallTiming();
    this.codec = new HeaderCodec(options.scheme.fields);
    this.header = this.codec.create();
    this.source = encodeSource({ name: utf8(options.name), isOrigin: true, joined: false, hops: 1 });
  }

  /** Throws what the scheme's `create` throws. */
  startScheme(knowledge: Partial<Knowledge>): void {
    const { timing } = this;
    const { name, id, seed, scheme, delay = (measured) => measured } = this.options;
    const settings = { name, id, seed, knowledge, isOrigin: true, capacity: { amount: 0, unit: 'chunks' as const } };
    this.forwarder = new Forwarder(settings, scheme, {
      get now() {
        return timing.now;
      },
      delay: () => delay(this.prober?.delay ?? 0),
      every: (seconds, task) => timing.every(seconds, () => this.guard(task)),
      prefetch() {},
    });
  }

  override attach(transport: Transport): this {
    const face = super.attach(transport).face as Face;
    face.shaper = this.options.shaper;
    this.prober = new Prober(face, { name: utf8(this.options.name), isOrigin: true });
    this.prober.start();
    void this.keepRegistered(face, new Registration(this, this.options.prefix));
    return this;
  }

  override onClose(): void {
    this.isRegistered = false;
    this.renew = undefined;
    clearTimeout(this.timer);
    super.onClose();
  }

  override close(): void {
    this.timing.stop();
    if (this.options.repository instanceof Publication) this.options.repository.close();
    super.close();
  }

  onProbe(_face: Face, probe: string): void {
    this.prober?.receive(probe);
  }

  onInterest(face: Face, interest: Interest, { token, header, source }: Envelope): void {
    const { waiting } = this;
    const asked = { face, interest, token, header, source };
    const key = interest.name + Number(interest.canBePrefix);
    if (waiting.has(key)) this.wait(key, asked);
    else if (waiting.size >= MOST_WAITING) this.turnAway(asked, CONGESTION);
    // Data under such a name would not fit in a packet.
    else if (interest.name.length >= MAX_PACKET / 2) this.turnAway(asked, NO_ROUTE);
    else this.reply(key, asked);
  }

  private wait(key: string, asked: Asked): void {
    this.waiting.set(key, { ...asked, interest: new Interest(detached(asked.interest.wire)) });
  }

  private reply(key: string, asked: Asked): void {
    const { name: whole, canBePrefix, mustBeFresh, hasDigest, parameters } = asked.interest;
    const name = hasDigest ? whole.slice(0, -DIGEST_COMPONENT_BYTES) : whole;
    const reply = this.replies.to({ name, canBePrefix, mustBeFresh, parameters });
    if (!(reply instanceof Promise)) {
      this.answer(asked, reply);
      return;
    }
    this.wait(key, asked);
    void reply
      .catch((error) => void (error instanceof Unavailable || console.error(error)))
      .then((late) => {
        const latest = this.waiting.get(key) as Asked;
        this.waiting.delete(key);
        this.answer(latest, late);
      });
  }

  private get isAvailable(): boolean {
    const { repository } = this.options;
    return !(repository instanceof Publication) || repository.isAvailable;
  }

  private answer(asked: Asked, reply: Reply | undefined): void {
    const { face, interest, token } = asked;
    const wire = reply && encodeData(reply, this.options.signer);
    if (
      !wire ||
      wire.length > MAX_PACKET ||
      (interest.hasDigest && interest.name !== reply.name + implicitDigest(wire))
    ) {
      this.turnAway(asked, NO_ROUTE);
    } else if (reply.address) {
      face.send(wire, { token, header: this.serve(reply.address, asked), source: this.source }, reply.content?.length);
    } else if (isPrivate(reply.name)) {
      face.send(wire, { token, noCache: true, source: this.source }, reply.content?.length);
    } else {
      face.send(wire, { token });
    }
  }

  /** Unlike Data, a Nack is stored nowhere, and sends the router on to a replica. */
  private turnAway({ face, interest, token }: Asked, nack: number): void {
    face.send(detached(interest.wire), { token, nack });
    if (this.isRegistered && !this.isAvailable) this.renew?.();
  }

  /** The header for a chunk's Data. */
  private serve(address: ChunkAddress, asked: Asked): string | undefined {
    const { codec, header, chunk } = this;
    const { repository, scheme, onNote } = this.options;
    if (asked.source === undefined && header.length > 0 && !this.hasNotedForeigner) {
      this.hasNotedForeigner = true;
      onNote?.(`the origin's router drops the header of ${scheme.name}, as NFD does, so its part here has no effect`);
    }
    if (!repository.library.describe(address, chunk)) return undefined;
    codec.decode(asked.header, header);
    return this.guard(() => this.forwarder?.produce(chunk, header, ROUTER_FACE)) ? codec.encode(header) : undefined;
  }

  private guard(task: () => void): boolean {
    try {
      task();
      return true;
    } catch (error) {
      this.options.onError(error);
      return false;
    }
  }

  /** NFD tries no other route after a Nack, so an origin that can answer nothing gives its own up. */
  private async keepRegistered(face: Face, registration: Registration): Promise<void> {
    this.renew = undefined;
    clearTimeout(this.timer);
    const { isAvailable } = this;
    if (!isAvailable && this.isRegistered) await registration.unregister();
    const problem = isAvailable ? await registration.register() : GONE;
    if (!face.isOpen) return;
    this.isRegistered = problem === undefined;
    this.options.onRegister?.(problem);
    this.renew = () => this.keepRegistered(face, registration);
    this.timer = setTimeout(this.renew, problem ? RETRY_PERIOD : REGISTER_PERIOD);
  }
}
