// Leaves one link between two routers, with a delay where the file implies one.
import { didYouMean, quote } from '../../core/errors.js';
import type { GraphLink } from '../../network/graph.js';
import type { Draft, DraftNode, LinkValues } from './draft.js';

const EARTH_RADIUS_KM = 6371;
/** Light in fibre, at two thirds of its speed in a vacuum. */
const KM_A_SECOND = 200_000;

export interface MergedLink extends GraphLink {
  /** How many links of the file it stands for. */
  bundle: number;
  /** Whether its two directions had different settings. */
  asymmetric: boolean;
  /** Whether its delay was worked out from a distance. */
  estimated: boolean;
}

/** By the haversine formula. */
function greatCircle(from: DraftNode, to: DraftNode): number | undefined {
  if (!from.onGlobe || !to.onGlobe || !from.position || !to.position) return undefined;
  const [x1, y1, x2, y2] = [from.position.x, from.position.y, to.position.x, to.position.y].map(
    (degrees) => (degrees * Math.PI) / 180,
  );
  const haversine = Math.sin((y2 - y1) / 2) ** 2 + Math.cos(y1) * Math.cos(y2) * Math.sin((x2 - x1) / 2) ** 2;
  return 2 * EARTH_RADIUS_KM * Math.asin(Math.min(1, Math.sqrt(haversine)));
}

type Rules = Record<keyof LinkValues, (a: number, b: number) => number>;
const { min, max } = Math;
const add = (a: number, b: number) => a + b;
const PARALLEL: Rules = { bandwidth: add, queue: add, delay: min, length: min, weight: min, loss: max };
const WORSE_DIRECTION: Rules = { bandwidth: min, queue: min, delay: max, length: max, weight: max, loss: max };
const VALUES = Object.keys(PARALLEL) as (keyof LinkValues)[];

function combine(links: LinkValues[], rules: Rules): LinkValues {
  const result: LinkValues = {};
  for (const link of links) {
    for (const name of VALUES) {
      const [before, value] = [result[name], link[name]];
      if (value !== undefined) result[name] = before === undefined ? value : rules[name](before, value);
    }
  }
  return result;
}

/** The links between different nodes, ordered by their ends, so that the order of the file's links does not matter. */
export function mergeLinks(draft: Draft): MergedLink[] {
  const nodes = [...draft.nodes.values()];
  const indexes = new Map(nodes.map(({ id }, index) => [id, index]));
  const pairs = new Map<number, [forth: LinkValues[], back: LinkValues[]]>();
  for (const link of draft.links) {
    const [from, to] = [link.from, link.to].map((id) => {
      const index = indexes.get(id);
      if (index !== undefined) return index;
      const problem = `this link leads to ${quote(id)}, which is not among the nodes`;
      throw draft.fault(link.line, problem, /^\d+$/.test(id) ? 'add that node' : didYouMean(id, indexes.keys()));
    });
    if (from === to) continue;
    const pair = min(from, to) * nodes.length + max(from, to);
    const directions = pairs.get(pair) ?? [[], []];
    directions[link.directed && from > to ? 1 : 0].push(link);
    pairs.set(pair, directions);
  }
  return [...pairs]
    .sort(([a], [b]) => a - b)
    .map(([pair, directions]) => {
      const [a, b] = [Math.floor(pair / nodes.length), pair % nodes.length];
      const [forth, back] = directions.map((links) => combine(links, PARALLEL));
      const { length, ...values } = combine([forth, back], WORSE_DIRECTION);
      const distance = values.delay === undefined ? (length ?? greatCircle(nodes[a], nodes[b])) : undefined;
      // Whole nanoseconds, since sines may differ in their last bit from one machine to another.
      if (distance !== undefined) values.delay = Math.round((distance / KM_A_SECOND) * 1e9) / 1e9;
      return {
        a,
        b,
        ...values,
        bundle: max(directions[0].length, directions[1].length),
        asymmetric: VALUES.some((name) => (forth[name] ?? back[name]) !== (back[name] ?? forth[name])),
        estimated: distance !== undefined,
      };
    });
}
