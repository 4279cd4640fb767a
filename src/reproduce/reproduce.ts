import { basename, join, resolve } from 'node:path';
import { didYouMean, InputError, quote } from '../core/errors.js';
import { type Keys, loadScenario } from '../experiment/load.js';
import type { Results } from '../experiment/results.js';
import { type RunOptions, run } from '../experiment/run.js';
import { checkOutput, PAGE_MARK } from '../experiment/store/output.js';
import { packagePath } from '../formats/package.js';
import { inspectTopology } from '../formats/topology/index.js';
import type { Cell } from '../report/page/table.js';
import { prepare } from '../sim/setup/setup.js';
import { type Claim, HOW_TO_READ, LEGEND, MAY_DIFFER, oursText, VERDICTS } from './claim.js';
import { INDEX_FILE, writeIndex } from './index-page.js';
import type { Paper, PaperRunner } from './paper.js';
import { cdavc } from './papers/cdavc.js';
import { dropAware } from './papers/drop-aware.js';
import { headToHead } from './papers/head-to-head.js';
import { ppcsa } from './papers/ppcsa.js';
import { progressive } from './papers/progressive.js';
import { wave } from './papers/wave.js';
import { type Reproduction, readVerdicts, VERDICTS_FILE, VERDICTS_MARK, writeVerdicts } from './reproduction.js';

const PAPERS = [ppcsa, wave, dropAware, progressive, cdavc];
const ALL = [...PAPERS, headToHead];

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

/** The five papers, or the one named. Flags that it would ignore are refused, and so is a user's file in the way. */
export async function choosePapers(
  name: string | undefined,
  { live, topology, out }: ReproduceOptions,
): Promise<Paper[]> {
  const chosen = name === undefined ? PAPERS : ALL.filter((paper) => paper.name === name.toLowerCase());
  if (chosen.length === 0) {
    const names = ALL.map((paper) => paper.name);
    throw new InputError('reproduce', `unknown paper ${quote(name)}`, didYouMean(name ?? '', names));
  }
  if (live && name?.toLowerCase() !== 'progressive')
    throw new InputError('--live', 'only one paper has a testbed', 'run `reproduce progressive --live`');
  if (topology !== undefined) {
    if (!chosen.includes(ppcsa))
      throw new InputError('--topology', 'only the ppcsa paper runs on GÉANT', 'leave it out');
    await inspectTopology(topology);
  }
  if (out !== undefined) {
    checkOutput(out && join(out, INDEX_FILE), PAGE_MARK);
    for (const paper of chosen) {
      checkOutput(join(out, paper.name, 'report.html'), PAGE_MARK);
      checkOutput(join(out, paper.name, VERDICTS_FILE), VERDICTS_MARK);
    }
  }
  return chosen;
}

const TONES = {
  holds: 'good',
  'holds in direction only': 'unsure',
  inconclusive: undefined,
  'does not hold': 'bad',
} as const;

function claimsTable(claims: Claim[]): { columns: string[]; rows: (Cell | string)[][] } {
  const rows = claims.map((claim) => [
    { text: claim.subject, aside: claim.reading },
    ...[claim.claimed, oursText(claim), claim.holdsIf],
    { text: claim.verdict, tone: TONES[claim.verdict] },
  ]);
  return { columns: ['claim', 'paper', 'ours (95% interval)', 'holds if', 'verdict'], rows };
}

const scenarioPath = (name: string): string => packagePath('examples', 'papers', `${name}.yaml`);

async function writePage(reproduction: Reproduction, results: Results, folder: string): Promise<string> {
  const { paper, citation, scaling, assumptions, claims, tables, figures, scenarios } = reproduction;
  const { writeReport } = await import('../report/html-report.js');
  const paragraphs = [`${citation}.`, ...(scaling ? [`Scaled down: ${scaling}. ${MAY_DIFFER}.`] : [])];
  const notes = [HOW_TO_READ, ...VERDICTS.map((verdict) => `${verdict}: ${LEGEND[verdict]}`)];
  const lead = [
    {
      heading: 'Claims',
      paragraphs,
      ...(claims.length > 0 && { table: claimsTable(claims), notes }),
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

  const runner: PaperRunner = {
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

  const findings = await paper.reproduce(runner);
  const { name, citation, scaling } = paper;
  const reproduction = {
    paper: name,
    citation,
    scaling: full || live ? null : (scaling ?? null),
    assumptions: paper.assumptions(runner),
    scenarios,
    ...findings,
  };
  if (folder === undefined || first === undefined) return reproduction;
  const report = await writePage(reproduction, first, folder);
  writeVerdicts(join(folder, VERDICTS_FILE), reproduction);
  return { ...reproduction, report };
}

/** Writes the index of every paper that `folder` holds, from this run or an earlier one. Returns its path. */
export function updateIndex(folder: string, onNote: (note: string) => void): Promise<string> {
  const papers = ALL.flatMap(({ name }) => readVerdicts(join(folder, name, VERDICTS_FILE), name, onNote) ?? []);
  return writeIndex(papers, folder);
}
