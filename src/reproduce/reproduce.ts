import { basename, join, resolve } from 'node:path';
import { didYouMean, InputError, quote } from '../core/errors.js';
import { type Keys, loadScenario } from '../experiment/load.js';
import type { Results } from '../experiment/results.js';
import { type RunOptions, run } from '../experiment/run.js';
import { packagePath } from '../formats/package.js';
import { inspectTopology } from '../formats/topology/index.js';
import { prepare } from '../sim/setup.js';
import { LEGEND, MAY_DIFFER, oursText } from './claim.js';
import type { Findings, Lab, Paper, Table } from './paper.js';
import { cdavc } from './papers/cdavc.js';
import { dropAware } from './papers/drop-aware.js';
import { headToHead } from './papers/head-to-head.js';
import { ppcsa } from './papers/ppcsa.js';
import { progressive } from './papers/progressive.js';
import { wave } from './papers/wave.js';

const PAPERS = [ppcsa, wave, dropAware, progressive, cdavc];

export interface ReproduceOptions extends Pick<RunOptions, 'workers' | 'out' | 'force'> {
  full?: boolean;
  live?: boolean;
  topology?: string;
  /** Wraps each scenario's run, to show its progress under `title`. */
  watch(
    work: (listeners: Pick<RunOptions, 'onProgress' | 'onNote'>) => Promise<Results>,
    title: string,
  ): Promise<Results>;
}

export interface Reproduction extends Findings {
  paper: string;
  citation: string;
  /** How the run was scaled down; null at the paper's size. */
  scaling: string | null;
  assumptions: string[];
  /** The files, each with the keys that were set over it. */
  scenarios: { path: string; set: Keys }[];
  report?: string;
}

/** The five papers, or the one named. Flags that it would ignore are refused. */
export async function choosePapers(name: string | undefined, { live, topology }: ReproduceOptions): Promise<Paper[]> {
  const all = [...PAPERS, headToHead];
  const chosen = name === undefined ? PAPERS : all.filter((paper) => paper.name === name.toLowerCase());
  if (chosen.length === 0) {
    const names = all.map((paper) => paper.name);
    throw new InputError('reproduce', `unknown paper ${quote(name)}`, didYouMean(name ?? '', names));
  }
  if (live && name?.toLowerCase() !== 'progressive')
    throw new InputError('--live', 'only one paper has a testbed', 'run `reproduce progressive --live`');
  if (topology !== undefined) {
    if (!chosen.includes(ppcsa))
      throw new InputError('--topology', 'only the ppcsa paper runs on GÉANT', 'leave it out');
    await inspectTopology(topology);
  }
  return chosen;
}

export const claimsTable = ({ claims }: Findings): Table => ({
  heading: 'Claims',
  columns: ['claim', 'paper', 'ours (95% interval)', 'holds if', 'verdict'],
  rows: claims.map((claim) => [claim.subject, claim.claimed, oursText(claim), claim.holdsIf, claim.verdict]),
});

const scenarioPath = (name: string): string => packagePath('examples', 'papers', `${name}.yaml`);

async function writePage(reproduction: Reproduction, results: Results, folder: string): Promise<string> {
  const { paper, citation, scaling, assumptions, claims, tables, figures, scenarios } = reproduction;
  const { writeReport } = await import('../report/html-report.js');
  const paragraphs = [`${citation}.`, ...(scaling ? [`Scaled down: ${scaling}. ${MAY_DIFFER}.`] : [])];
  const lead = [
    {
      heading: 'Claims',
      paragraphs,
      ...(claims.length > 0 && { table: claimsTable(reproduction), notes: LEGEND }),
      figures,
    },
    ...tables.map((table) => ({ heading: table.heading, table })),
    { heading: 'What we assumed', paragraphs: assumptions },
    {
      heading: 'The runs in detail',
      paragraphs: [`The sections below are the usual report on the scenario ${basename(scenarios[0].path)}.`],
    },
  ];
  return writeReport(results, folder, { title: `Reproducing ${paper}`, lead });
}

/** With `out`, a folder named after the paper gets its report and each scenario's results. */
export async function reproduce(paper: Paper, options: ReproduceOptions): Promise<Reproduction> {
  const { full = false, live = false, workers, force, watch } = options;
  const folder = options.out === undefined ? undefined : join(options.out, paper.name);
  const scenarios: Reproduction['scenarios'] = [];
  let first: Results | undefined;

  async function perform(
    name: string,
    set: Keys,
    work: (path: string, options: RunOptions) => Promise<Results>,
  ): Promise<Results> {
    const path = scenarioPath(name);
    const results = await watch(
      (listeners) => work(path, { ...listeners, set }),
      `part ${scenarios.length + 1}, ${name}.yaml`,
    );
    if (results.failures.length > 0) throw new Error(`a run of ${path} failed: ${results.failures[0].message}`);
    scenarios.push({ path, set });
    first ??= results;
    return results;
  }

  const lab: Lab = {
    isFull: full,
    isLive: live,
    topology: options.topology && resolve(options.topology),
    run(name, set = {}, variant) {
      const out = folder && join(folder, variant ? `${name}-${variant}` : name);
      return perform(name, set, (path, given) => run(path, { ...given, workers, force, out }));
    },
    async runLive(name, set, speed) {
      const { runLive } = await import('../live/drive.js');
      return perform(name, set, (path, given) => runLive(path, { ...given, speed }));
    },
    async prepare(name, set) {
      return prepare((await loadScenario(scenarioPath(name), { set: { ...set, sweep: {} } })).scenario);
    },
  };

  const findings = await paper.reproduce(lab);
  const { name, citation, scaling } = paper;
  const reproduction = {
    paper: name,
    citation,
    scaling: full || live ? null : (scaling ?? null),
    assumptions: paper.assumptions(lab),
    scenarios,
    ...findings,
  };
  if (folder === undefined || first === undefined) return reproduction;
  const report = await writePage(reproduction, first, folder);
  return { ...reproduction, report };
}
