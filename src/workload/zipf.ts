import type { Random } from '../core/random.js';

/** Draws a rank from 0, with a chance in proportion to (rank + 1)^-exponent. */
export interface Zipf {
  draw(random: Random): number;
}

/** Walker's alias method: two draws and one look-up. */
class ZipfTable implements Zipf {
  /** For each rank: the chance of keeping it, then the rank to take instead. */
  private readonly table: Float64Array;

  constructor(
    private readonly count: number,
    exponent: number,
  ) {
    const table = new Float64Array(2 * count);
    let total = 0;
    for (let rank = 0; rank < count; rank++) {
      table[2 * rank] = (rank + 1) ** -exponent;
      table[2 * rank + 1] = rank;
      total += table[2 * rank];
    }
    for (let rank = 0; rank < count; rank++) table[2 * rank] *= count / total;
    // Weights fall with rank, so the light ranks are a suffix, which a donor joins when it has given enough.
    let donor = count - 1;
    for (let light = count - 1; light > 0; light--) {
      donor = Math.min(donor, light - 1);
      while (donor > 0 && table[2 * donor] <= 1) donor--;
      table[2 * light + 1] = donor;
      table[2 * donor] -= 1 - table[2 * light];
    }
    this.table = table;
  }

  draw(random: Random): number {
    const rank = random.below(this.count);
    // Arithmetic makes the choice, which no processor could predict.
    const isTaken = +(random.next() >= this.table[rank << 1]);
    return (rank + Math.imul(isTaken, this.table[(rank << 1) | 1] - rank)) | 0;
  }
}

/** Hörmann and Derflinger's rejection-inversion, which needs no table. */
class ZipfByRejection implements Zipf {
  private readonly low: number;
  private readonly high: number;
  /** A rank this close to the point drawn is always accepted. */
  private readonly squeeze: number;

  constructor(
    private readonly count: number,
    private readonly exponent: number,
  ) {
    this.low = this.integral(1.5) - 1;
    this.high = this.integral(count + 0.5);
    this.squeeze = 2 - this.inverse(this.integral(2.5) - 2 ** -exponent);
  }

  draw(random: Random): number {
    for (;;) {
      const area = this.low + random.fine() * (this.high - this.low);
      const point = this.inverse(area);
      const rank = Math.max(1, Math.min(this.count, Math.floor(point + 0.5)));
      if (rank - point <= this.squeeze || area >= this.integral(rank + 0.5) - rank ** -this.exponent)
        return (rank - 1) | 0;
    }
  }

  private integral(x: number): number {
    const power = 1 - this.exponent;
    return power === 0 ? Math.log(x) : Math.expm1(power * Math.log(x)) / power;
  }

  private inverse(area: number): number {
    const power = 1 - this.exponent;
    return Math.exp(power === 0 ? area : Math.log1p(Math.max(-1, power * area)) / power);
  }
}

/** Beyond this many ranks a table no longer fits the processor's cache, and computing is as fast. */
const LARGEST_TABLE = 1 << 18;

export const zipf = (count: number, exponent: number): Zipf =>
  count <= LARGEST_TABLE ? new ZipfTable(count, exponent) : new ZipfByRejection(count, exponent);
