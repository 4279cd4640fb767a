import type { Chunk } from '../../core/chunk.js';
import type { Routers } from '../../core/knowledge.js';
import { sum } from '../../core/lists.js';
import { mix } from '../../core/random.js';
import { NONE } from '../../core/structures/column.js';
import { Homes } from '../homes.js';

/** The turns of a router with the mean share. More would follow unequal shares more closely. */
const MEAN_TURNS = 32;
/** Distances are averaged over at most this many routers, and over the origins of this many titles. */
const MOST_SAMPLES = 64;
const TITLES = 12;
/** The share of the Interests that are taken to go on from a home to the origin. */
const USUAL_MISSES = 0.4;

/** All routers come to the same rota, so those of one process need not each work it out. */
const rotas = new WeakMap<Routers['all'], Map<number, Int32Array>>();

function meanOfFinite(values: number[]): number {
  const finite = values.filter(Number.isFinite);
  return sum(finite) / Math.max(1, finite.length);
}

/** The mean hops of an Interest that goes to the router `id`, and perhaps on to the origin. */
function hopsVia(routers: Routers, id: number): number {
  const { length } = routers.all;
  const samples = Math.min(length, MOST_SAMPLES);
  const there = Array.from({ length: samples }, (_, i) => routers.hops(id, 1 + Math.floor((i * length) / samples)));
  const onwards = Array.from({ length: TITLES }, (_, title) => routers.originHops(id, title));
  return meanOfFinite(there) + USUAL_MISSES * meanOfFinite(onwards);
}

/**
 * The ids of the routers with a store, evenly spread, each as often as its capacity and its place deserve. A central
 * router gets more chunks than a remote one: the hops fall in proportion to `bias`, and the hits only with its square.
 */
function rotaOf(routers: Routers, bias: number): Int32Array {
  const members = routers.all.filter(({ capacity }) => capacity > 0);
  const hops = members.map(({ id }) => hopsVia(routers, id));
  const usual = meanOfFinite(hops) || 1;
  const shares = members.map(({ capacity }, i) => capacity * Math.exp(bias * (1 - hops[i] / usual)));
  const mean = meanOfFinite(shares);
  const turns = members.flatMap(({ id }, i) => {
    const length = Math.round(MEAN_TURNS * (mean > 0 && shares[i] < Infinity ? shares[i] / mean : 1));
    return Array.from({ length }, (_, turn) => ({ id, time: (turn + 0.5) / length }));
  });
  return Int32Array.from(
    turns.sort((a, b) => a.time - b.time),
    ({ id }) => id,
  );
}

/**
 * Deals each file's chunks out to their homes in turn. A hash of each chunk would give some homes more than their share
 * of a popular stretch, and would show each home a viewer at uneven intervals, so that it could not tell who has left.
 */
export class Stripes {
  private readonly rota: Int32Array;
  /** For the chunks of a router that cannot be reached. */
  private readonly substitutes: Homes;
  /** A router asks about one chunk several times in a row. */
  private latest = NONE;
  private latestHome = 0;

  /** The rota follows the routes as they are at the start, so that a failure moves no other router's chunks. */
  constructor(
    private readonly routers: Routers,
    private readonly self: number,
    bias: number,
  ) {
    const known = rotas.get(routers.all) ?? new Map<number, Int32Array>();
    this.rota = known.get(bias) ?? rotaOf(routers, bias);
    rotas.set(routers.all, known.set(bias, this.rota));
    this.substitutes = new Homes(routers, self);
  }

  /** The id of the chunk's home, or 0 if no store can be reached. */
  of({ id, title, rendition, index }: Chunk): number {
    const { rota } = this;
    if (rota.length === 0) return 0;
    if (id !== this.latest) {
      this.latest = id;
      this.latestHome = rota[((mix(title ^ (rendition << 24)) + index) & 0x3fffffff) % rota.length];
    }
    return this.routers.reaches(this.self, this.latestHome) ? this.latestHome : this.substitutes.of(id);
  }
}
