/** A variable's number, with its coefficient. */
export type Term = [variable: number, coefficient: number];

export const plus = (variable: number, times = 1): Term => [variable, times];
export const minus = (variable: number, times = 1): Term => [variable, -times];

/** A mixed-integer program to be minimised, written out in the LP file format. */
export class Program {
  private readonly costs: number[] = [];
  private readonly bounds: string[] = [];
  private readonly integers: string[] = [];
  private readonly rows: string[] = [];

  get size(): number {
    return this.costs.length;
  }

  /** A variable from 0 to `most`. */
  variable(most: number, kind: 'integer' | 'real', cost = 0): number {
    const variable = this.costs.push(cost) - 1;
    this.bounds.push(` 0 <= x${variable} <= ${most}`);
    if (kind === 'integer') this.integers.push(` x${variable}`);
    return variable;
  }

  /** Keeps the sum of the terms from exceeding `bound`. */
  atMost(bound: number, terms: Term[]): void {
    this.rows.push(` c${this.rows.length}: ${sumOf(terms)} <= ${bound}`);
  }

  /** Every variable is named in the objective, in order, which makes its number its column. */
  toString(): string {
    const objective = ` cost: ${sumOf(this.costs.map((cost, variable) => [variable, cost]))}`;
    return ['Minimize', objective, 'Subject To', this.rows, 'Bounds', this.bounds, 'General', this.integers, 'End']
      .flat()
      .join('\n');
  }
}

const sumOf = (terms: Term[]): string =>
  terms
    .map(([variable, coefficient]) => `${coefficient < 0 ? '-' : '+'} ${Math.abs(coefficient)} x${variable}`)
    .join('\n  ');
