import type { Keys } from '../experiment/load.js';
import type { Results, Run } from '../experiment/results.js';
import type { Figure } from '../report/charts/figure.js';
import type { Setup } from '../sim/setup/setup.js';
import type { Claim } from './claim.js';

/** What a paper's experiment may ask for. Scenarios are named by their files in examples/papers. */
export interface PaperRunner {
  readonly isFull: boolean;
  /** The user's file for GÉANT. */
  readonly topology: string | undefined;
  readonly isLive: boolean;
  /** `variant` names a second run of one scenario. */
  run(scenario: string, set?: Keys, variant?: string): Promise<Results>;
  runLive(scenario: string, set: Keys, speed: number): Promise<Results>;
  prepare(scenario: string, set?: Keys): Promise<Setup>;
}

export interface Table {
  heading: string;
  columns: string[];
  rows: string[][];
}

export interface Findings {
  claims: Claim[];
  tables: Table[];
  figures: Figure[];
}

export interface Paper {
  name: string;
  citation: string;
  /** How the default run differs from the paper's size, if it does. */
  scaling?: string;
  assumptions(runner: PaperRunner): string[];
  reproduce(runner: PaperRunner): Promise<Findings>;
}

/** Runs a scenario once for each of `seeds` seeds, with keys of that seed's own, such as another graph. */
export async function runEach(
  runner: PaperRunner,
  scenario: string,
  seeds: number,
  keysOf: (seed: number) => Keys,
): Promise<Run[]> {
  const runs: Run[] = [];
  for (let seed = 1; seed <= seeds; seed++) {
    runs.push(...(await runner.run(scenario, { seed, replications: 1, ...keysOf(seed) }, `seed-${seed}`)).runs);
  }
  return runs;
}
