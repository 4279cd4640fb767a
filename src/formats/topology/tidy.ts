// Makes a connected, simple graph of what a file holds, and says what that took.

import { InputError } from '../../core/errors.js';
import { sum } from '../../core/lists.js';
import { counted } from '../../core/units.js';
import { type Graph, largestPart, mesh } from '../../network/graph.js';
import { uniqueName } from '../../network/names.js';
import type { NetworkRouter } from '../../network/network.js';
import type { LinkConfig } from '../../scenario/topology.js';
import type { Draft, DraftNode } from './draft.js';
import { type MergedLink, mergeLinks } from './merge.js';

const oneLine = (text = ''): string =>
  text
    .normalize()
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();
const labelOf = ({ label, id }: DraftNode): string => oneLine(label) || oneLine(id) || 'node';

/** A node's name is its label, or else its id. A label that several share has the id added. */
function nameNodes(nodes: DraftNode[]): string[] {
  const labels = nodes.map(labelOf);
  const uses = new Map<string, number>();
  for (const label of labels) uses.set(label, (uses.get(label) ?? 0) + 1);
  const taken = new Set(labels);
  return labels.map((label, i) =>
    uses.get(label) === 1 ? label : uniqueName(`${label}#${oneLine(nodes[i].id)}`, taken),
  );
}

/** `overridden` holds the settings that the scenario gives to every link, so that nothing is said of them. */
export function tidy(draft: Draft, overridden: LinkConfig): { graph: Graph; changes: string[] } {
  const nodes = [...draft.nodes.values()];
  if (nodes.length === 0) throw new InputError(draft.path, 'the file has no nodes', 'check that it is the right file');
  const merged = mergeLinks(draft);
  const names = nameNodes(nodes);
  const kept = largestPart({ routers: nodes, links: merged });
  const indexes = new Map(kept.map((node, router) => [node, router]));

  const domains = new Map<string | undefined, number>();
  const routers = kept.map((node): NetworkRouter => {
    const { id, domain, position } = nodes[node];
    if (!domains.has(domain)) domains.set(domain, domains.size);
    return { name: names[node], id, domain: domains.get(domain) as number, level: 0, ...(position && { position }) };
  });
  const links = merged.filter(({ a }) => indexes.has(a));
  for (const link of links) [link.a, link.b] = [indexes.get(link.a) as number, indexes.get(link.b) as number];
  const dropped = nodes.flatMap((node, i) => (indexes.has(i) ? [] : [names[i], node.id]));

  const changes = [...draft.remarks];
  const say = (count: number, noun: string, sentence: (things: string) => string) => {
    if (count > 0) changes.push(sentence(counted(count, noun)));
  };
  const linksThat = (test: (link: MergedLink) => boolean) => links.filter(test).length;
  const parallel = sum(links.map(({ bundle }) => bundle - 1));
  const renamed = kept.filter((node) => names[node] !== labelOf(nodes[node])).length;
  const asymmetric = linksThat((link) => link.asymmetric);
  const estimated = linksThat((link) => link.estimated);
  say(nodes.length - kept.length, 'node', (some) => `dropped ${some} outside the largest connected part`);
  say(draft.links.filter(({ from, to }) => from === to).length, 'self-loop', (some) => `dropped ${some}`);
  say(parallel, 'parallel link', (some) => `merged ${some}`);
  say(asymmetric, 'asymmetric link', (some) => `took the worse direction of ${some}`);
  say(renamed, 'repeated label', (some) => `added #id to ${some}`);
  if (overridden.delay === undefined) say(estimated, 'delay', (some) => `worked out ${some} from distance`);
  for (const setting of ['delay', 'bandwidth'] as const) {
    const lacking = linksThat((link) => link[setting] === undefined);
    if (overridden[setting] === undefined) say(lacking, 'link', (some) => `used the fallback ${setting} for ${some}`);
  }
  return { graph: { ...mesh(routers, links), dropped: new Set(dropped) }, changes };
}
