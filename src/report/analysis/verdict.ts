// Which scheme is best, by how much and whether that is significant, in words.

import { distinct, groupBy } from '../../core/lists.js';
import { counted } from '../../core/units.js';
import { formatMetric, METRICS, type MetricKey } from '../../experiment/metrics.js';
import { type Estimate, type Group, isSignificant } from '../../experiment/statistics.js';
import { inSentence, listed } from '../text.js';
import { bestFirst, direction, isOffline, meanOf, type Ranking, rank } from './ranking.js';
import { describePoint, type Study } from './study.js';

const MOST_NAMED = 4;

export const names = (groups: Group[]): string =>
  listed(
    groups.map(({ label }) => label),
    MOST_NAMED,
  );

export const score = (key: MetricKey, group: Group): string => formatMetric(key, meanOf(group, key));

/** A difference. One between shares is in percentage points, without the word, and is never rounded to nothing. */
export function differenceText(key: MetricKey, amount: number): string {
  if (METRICS[key].unit !== 'share') return formatMetric(key, amount);
  return amount !== 0 && Math.abs(amount) < 5e-5 ? (100 * amount).toPrecision(1) : (100 * amount).toFixed(2);
}

export const signed = (key: MetricKey, amount: number): string => (amount > 0 ? '+' : '') + differenceText(key, amount);

const pointsWord = (key: MetricKey): string => (METRICS[key].unit === 'share' ? ' points' : '');

/** A difference without its sign. */
export const gap = (key: MetricKey, amount: number): string => differenceText(key, Math.abs(amount)) + pointsWord(key);

/** As in "2.00 points above a (95% interval 1.00 to 3.00, paired by seed)". */
function distance(key: MetricKey, { mean, margin }: Estimate, other: string): string {
  const text = `${gap(key, mean)} ${mean < 0 ? 'below' : 'above'} ${other}`;
  if (margin === undefined) return text;
  const [low, high] = [-margin, margin].map((end) => differenceText(key, Math.abs(mean) + end));
  return `${text} (95% interval ${low} to ${high}, paired by seed)`;
}

const doubt = (gain: Estimate): string => (isSignificant(gain) === false ? ', which is not significant' : '');

/** As in "highest hit ratio". */
const superlative = ({ rankBy, nameOf }: Study): string =>
  `${direction(rankBy) > 0 ? 'highest' : 'lowest'} ${inSentence(nameOf(rankBy))}`;

/** The lowest and the highest of some amounts, as in "1 to 3". */
export function span(amounts: number[], write: (amount: number) => string): string {
  const sorted = amounts.toSorted((a, b) => a - b);
  return distinct([write(sorted[0]), write(sorted[sorted.length - 1])]).join(' to ');
}

export const scores = (key: MetricKey, groups: Group[]): string =>
  span(
    groups.flatMap(({ metrics }) => metrics[key]?.mean ?? []),
    (mean) => formatMetric(key, mean),
  );

export const rankings = ({ points }: Study, key: MetricKey): Ranking[] =>
  points.flatMap(({ groups }) => rank(groups, key) ?? []);

function significanceText({ significance, close, rest, leaders }: Ranking): string {
  if (significance === 'significant')
    return rest.length > 1 ? 'The lead over each of the others is significant.' : 'The lead is significant.';
  if (significance === 'not significant')
    return `The lead over ${names(close)} is not significant, so there is no clear winner.`;
  return [...leaders, ...rest].every(({ runs }) => runs.length === 1)
    ? 'One replication cannot show whether that is significant.'
    : 'Too few runs finished to show whether that is significant.';
}

function atOnePoint(study: Study, ranking: Ranking): string[] {
  const { rankBy: key, groups, nameOf } = study;
  const { leaders, rest, lead } = ranking;
  const [best] = leaders;
  if (leaders.length === 1 && rest.length === 0) {
    const other = groups.some(isOffline) && groups.length > 1 ? 'online' : 'other';
    return [
      `The ${inSentence(nameOf(key))} of ${best.label} is ${score(key, best)}, and there is no ${other} scheme to compare with.`,
    ];
  }
  const opening = `${names(leaders)} ${leaders.length > 1 ? 'tie for' : 'has'} the ${superlative(study)}, ${score(key, best)}`;
  if (rest.length === 0) return [`${opening}.`];
  const margin = lead ? distance(key, lead, rest[0].label) : `ahead of ${rest[0].label}`;
  const sentences = [`${opening}: ${margin}. ${significanceText(ranking)}`];

  const baseline = rest.slice(1).find(({ isBaseline }) => isBaseline);
  const gain = best.differences[key];
  if (baseline && gain) {
    sentences.push(
      `The baseline, ${baseline.label}, has ${score(key, baseline)}. ${best.label} is ${distance(key, gain, 'it')}${doubt(gain)}.`,
    );
  }
  return sentences;
}

/** For each scheme that leads alone somewhere, the rankings in which it does; the scheme with most comes first. */
export function winsOf(all: Ranking[]): [string, Ranking[]][] {
  const won = all.filter(({ leaders, rest }) => leaders.length === 1 && rest.length > 0);
  const wins = groupBy(won, ({ leaders }) => leaders[0].label);
  return [...wins].sort((a, b) => b[1].length - a[1].length);
}

export const isSignificantLead = ({ significance }: Ranking): boolean => significance === 'significant';

/** How a scheme does at the settings where it leads. */
function leadText(label: string, own: Ranking[], study: Study): string {
  const { points, swept, rankBy: key } = study;
  const where = `${own.length === points.length ? 'all' : `${own.length} of`} ${points.length} settings`;
  const at = own.length === 1 ? ` (${describePoint(own[0].leaders[0], swept.keys())})` : '';
  const leads = own.flatMap(({ lead }) => (lead ? direction(key) * lead.mean : []));
  const size = leads.length > 0 && span(leads, (lead) => differenceText(key, lead)) + pointsWord(key);
  const by = size ? `, ${size} ${direction(key) > 0 ? 'above' : 'below'} the next best` : '';
  const text = `${label} has the ${superlative(study)} at ${where}${at}${by}.`;
  const sure = own.filter(isSignificantLead).length;
  if (sure === own.length) return `${text} The lead is significant${sure > 1 ? ' at each' : ''}.`;
  if (sure > 0) return `${text} The lead is significant at ${sure} of them.`;
  const isTested = own.every(({ significance }) => significance !== 'untested');
  return isTested ? `${text} The lead is not significant.` : text;
}

/** Over the whole sweep, since a scheme that is level with the next best may still be far ahead of the baseline. */
function overBaseline(label: string, { groups, results, rankBy: key }: Study): string[] {
  const gains = groups.flatMap((group) => (group.label === label ? (group.differences[key] ?? []) : []));
  if (gains.length === 0) return [];
  const range = span(
    gains.map(({ mean }) => mean),
    (gain) => signed(key, gain),
  );
  const sure = gains.filter((gain) => isSignificant(gain));
  const sides = [...groupBy(sure, ({ mean }) => (direction(key) * mean > 0 ? 'better' : 'worse'))].map(
    ([side, own]) => `significantly ${side} at ${own.length} of ${counted(gains.length, 'setting')}`,
  );
  const isTested = gains.every(({ margin }) => margin !== undefined);
  const test = sides.length > 0 ? `, and is ${listed(sides)}` : isTested ? ', which is not significant' : '';
  return [`${label} differs from the baseline, ${results.baseline}, by ${range}${pointsWord(key)}${test}.`];
}

function overSweep(study: Study, all: Ranking[]): string[] {
  const { points, groups, swept, rankBy: key, nameOf } = study;
  const total = counted(points.length, 'setting');
  if (all.every(({ leaders, rest }) => leaders.length + rest.length === 1)) {
    const lone = all.map(({ leaders }) => leaders[0]);
    const [best] = bestFirst(lone, key);
    return [
      `The ${inSentence(nameOf(key))} is ${scores(key, lone)}, and best for ${best.label} at ${describePoint(best, swept.keys())}. No setting has two online schemes to compare.`,
    ];
  }
  const wins = winsOf(all);
  const ties = all.filter(({ leaders }) => leaders.length > 1).length;
  const leading =
    wins.length > 0
      ? wins.map(([label]) => label)
      : distinct(all.flatMap(({ leaders }) => leaders.map(({ label }) => label)));
  const standings = leading.slice(0, MOST_NAMED).flatMap((label) => overBaseline(label, study));
  if (wins.length === 0)
    return [`No scheme leads alone: the ${superlative(study)} is a tie at ${ties} of ${total}.`, ...standings];

  const isSingle = groups.every(({ runs }) => runs.length === 1);
  const untested = all.filter(({ significance }) => significance === 'untested').length;
  const qualifiers = [
    ties > 0 && `There is a tie at ${counted(ties, 'setting')}.`,
    untested > 0 && isSingle && 'One replication cannot show whether a lead is significant.',
    untested > 0 && !isSingle && `At ${counted(untested, 'setting')}, too few runs finished to test the lead.`,
  ].filter((sentence) => sentence !== false);
  const leads = wins.slice(0, MOST_NAMED).map(([label, own]) => leadText(label, own, study));
  if (wins.length === 1) return [[...leads, ...qualifiers].join(' '), ...standings];

  const changes = wins.filter(([, own]) => own.some(isSignificantLead)).length > 1;
  const counts = listed(
    wins.map(([label, own]) => `${label} at ${counted(own.length, 'setting')}`),
    MOST_NAMED + 1,
  );
  const opening = changes ? 'The winner changes with the setting.' : 'No scheme leads throughout.';
  const sure = wins.flatMap(([, own]) => own).filter(isSignificantLead).length;
  const test =
    sure > 0 ? `The lead is significant at ${sure} of the ${total}.` : 'No lead over all the others is significant.';
  const tested = untested < all.length ? [test] : [];
  return [
    [opening, `The ${superlative(study)} goes to ${counts}.`, ...tested, ...qualifiers].join(' '),
    ...standings,
    ...leads,
  ];
}

/** How the user's own schemes stand against the baseline, whether or not they win. */
export function ownStandings(study: Study): string[] {
  const { highlight, groups, points, results, rankBy: key } = study;
  const own = highlight.slice(0, MOST_NAMED);
  if (points.length > 1) return own.flatMap((label) => overBaseline(label, study));
  const best = rank(groups, key)?.leaders[0].label;
  return groups.flatMap(({ label, differences: { [key]: gain } }) => {
    if (!gain || !own.includes(label) || label === best) return [];
    return `${label} is ${distance(key, gain, `the baseline, ${results.baseline}`)}${doubt(gain)}.`;
  });
}

/** The statement of which scheme is best comes first. */
export function verdict(study: Study): string[] {
  const { rankBy: key, groups, points, nameOf } = study;
  const all = rankings(study, key);
  if (all.length === 0) return [`No scheme can be ranked by ${inSentence(nameOf(key))}, since none has a value.`];
  if (groups.every((group) => meanOf(group, 'failed') === meanOf(group, 'requests')))
    return ['Every request failed, so no scheme is best.'];
  const sentences = points.length > 1 ? overSweep(study, all) : atOnePoint(study, all[0]);
  sentences.push(...ownStandings(study));
  const offline = groups.every(isOffline) ? [] : groups.filter((group) => isOffline(group) && group.metrics[key]);
  for (const [label, own] of groupBy(offline, (group) => group.label)) {
    sentences.push(
      `${label} knows the future, so it is shown for reference and not ranked. It reaches ${scores(key, own)}.`,
    );
  }
  return distinct(sentences);
}
