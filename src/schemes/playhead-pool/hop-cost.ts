import type { Routers } from '../../core/knowledge.js';
import { FRACTION } from '../../core/layout.js';
import { mix } from '../../core/random.js';

/** The origin's share of the requests is taken to be this at first, and is then averaged over this many. */
const FIRST_SHARE = 0.2;
const MEMORY = 512;
/** A higher share counts as this. Otherwise misses would make routers skip the homes, and so cause more misses. */
const MOST_SHARE = 0.3;
/** The mean distance is that of this many pairs of routers, which are the same for every router. */
const PAIRS = 128;

/**
 * What a hop costs, if a request to the origin costs 1. `weight` sets a share of the hops against a share of the
 * origin's load, so that it means the same in a large network as in a small one, and with much room as with little.
 */
export class HopCost {
  value = FRACTION;
  private originShare = FRACTION;
  private weightPerHop = FRACTION;
  private version = -1;

  constructor(
    private readonly routers: Routers,
    private readonly weight: number,
  ) {
    this.originShare = FIRST_SHARE;
    this.update();
  }

  onAnswer(isFromOrigin: boolean): void {
    this.originShare += ((isFromOrigin ? 1 : 0) - this.originShare) / MEMORY;
    this.update();
  }

  private update(): void {
    if (this.version !== this.routers.version) this.measureDistance();
    this.value = this.weightPerHop * Math.min(this.originShare, MOST_SHARE);
  }

  private measureDistance(): void {
    const { routers } = this;
    const anyRouter = (key: number): number => 1 + ((mix(key) >>> 0) % routers.all.length);
    let [sum, pairs] = [0, 0];
    for (let i = 1; i <= PAIRS; i++) {
      const hops = routers.hops(anyRouter(i), anyRouter(-i));
      if (hops === Infinity) continue;
      sum += hops;
      pairs++;
    }
    this.version = routers.version;
    this.weightPerHop = this.weight / (sum > pairs ? sum / pairs : 1);
  }
}
