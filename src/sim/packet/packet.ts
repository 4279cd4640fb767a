import { ChunkBuffer } from '../../core/chunk.js';
import { copyHeader, newHeader } from '../../core/header.js';
import { FRACTION } from '../../core/layout.js';
import type { Data, Interest } from '../../core/pit.js';
import type { Header } from '../../core/scheme.js';
import { SlotHeap } from '../../core/structures/slot-heap.js';
import type { Node } from '../network/node.js';

/** An Interest, which turns into the Data that answers it. */
export class Packet extends ChunkBuffer implements Interest, Data {
  isData = false;
  /** When it arrives, where (undefined for a viewer) and on which face. */
  time = FRACTION;
  node: Node | undefined = undefined;
  face = 0;
  course = 0;
  expiry = FRACTION;
  /** The request that sent the Interest. Data that reaches any other was aggregated. */
  cause = 0;
  sentAt = FRACTION;
  /** On a viewer's own link: the request that it comes from or goes to. */
  requester = 0;
  lifetime = FRACTION;
  isRetry = false;
  isFromOrigin = false;
  /** Links that the Data has crossed. */
  hops = 0;
  /** The next packet in the lane, or in the pool. */
  next: Packet | undefined = undefined;

  constructor(
    readonly slot: number,
    readonly header: Header,
  ) {
    super();
  }

  copyData(from: Packet): void {
    this.copy(from);
    copyHeader(from.header, this.header);
    this.isData = true;
    this.cause = from.cause;
    this.sentAt = from.sentAt;
    this.isFromOrigin = from.isFromOrigin;
    this.hops = from.hops;
    this.expiry = from.expiry;
  }
}

/**
 * The packets under way, by time of arrival, and a pool of spare ones. Where links have similar
 * delays nearly every packet arrives after all those sent before it; these wait in a lane, first
 * in, first out, and only the others pay for a heap.
 */
export class InFlight {
  /** The packet that arrives next. */
  first: Packet | undefined = undefined;
  private laneFirst: Packet | undefined = undefined;
  private laneLast: Packet | undefined = undefined;
  private readonly heap = new SlotHeap();
  private readonly packets: Packet[] = [];
  private spare: Packet | undefined = undefined;

  constructor(private readonly fields: number) {}

  create(): Packet {
    const packet = this.spare ?? this.grow();
    this.spare = packet.next;
    return packet;
  }

  recycle(packet: Packet): void {
    packet.next = this.spare;
    this.spare = packet;
  }

  /** Sets off a packet whose `time` has been set. */
  launch(packet: Packet): void {
    const last = this.laneLast;
    packet.next = undefined;
    if (last !== undefined && packet.time >= last.time) {
      last.next = packet;
      this.laneLast = packet;
      return;
    }
    if (last === undefined) this.laneFirst = this.laneLast = packet;
    else this.heap.set(packet.slot, packet.time);
    this.chooseFirst();
  }

  /** Takes out `first`. */
  land(packet: Packet): void {
    if (packet === this.laneFirst) {
      this.laneFirst = packet.next;
      if (packet.next === undefined) this.laneLast = undefined;
    } else {
      this.heap.remove(packet.slot);
    }
    if (this.heap.size === 0) this.first = this.laneFirst;
    else this.chooseFirst();
  }

  /** Takes out the packets that are lost, and returns them for recycling. */
  extract(isLost: (packet: Packet) => boolean): Packet[] {
    const all: Packet[] = [];
    for (let packet = this.first; packet !== undefined; packet = this.first) {
      all.push(packet);
      this.land(packet);
    }
    for (const packet of all) if (!isLost(packet)) this.launch(packet);
    return all.filter(isLost);
  }

  private chooseFirst(): void {
    const { heap, laneFirst } = this;
    const isHeaps = heap.size > 0 && (laneFirst === undefined || heap.lowest <= laneFirst.time);
    this.first = isHeaps ? this.packets[heap.first] : laneFirst;
  }

  private grow(): Packet {
    const packet = new Packet(this.packets.length, newHeader(this.fields));
    this.packets.push(packet);
    return packet;
  }
}
