import { InputError } from '../core/errors.js';
import { range } from '../core/lists.js';
import { Random } from '../core/random.js';
import { formatCount } from '../core/units.js';
import { type CoreConfig, MAX_ROUTERS } from '../scenario/topology.js';
import { type Graph, type GraphLink, mesh } from './graph.js';
import type { NetworkRouter } from './network.js';

export function checkRouterCount(count: number, place: string): void {
  if (count <= MAX_ROUTERS) return;
  throw new InputError(place, `this has more than ${formatCount(MAX_ROUTERS)} routers`, 'use a smaller network');
}

export function tree(arity: number, depth: number, place: string): Graph {
  const leaves = arity ** (depth - 1);
  const count = arity === 1 ? depth : (leaves * arity - 1) / (arity - 1);
  checkRouterCount(count, place);
  const routers: NetworkRouter[] = [{ name: 'r0', domain: 0, level: 0 }];
  const links = range(count - 1).map((link) => ({ a: Math.floor(link / arity), b: link + 1 }));
  for (const { a, b } of links) routers.push({ name: `r${b}`, domain: 0, level: routers[a].level + 1 });
  return { routers, links, hub: 0, originSites: [0], viewerSites: range(count).slice(count - leaves) };
}

const pairs = (count: number): number => (count * (count - 1)) / 2;

/** As many links for each router as GÉANT had in 2012: a mean degree of about 3. */
const usualLinks = (count: number): number => Math.min(pairs(count), Math.round((count * 61) / 40));

/** A random recursive tree, which makes the graph connected, and then links between random pairs. */
function connect(count: number, random: Random, wanted = usualLinks(count)): GraphLink[] {
  const taken = new Set<number>();
  for (let b = 1; b < count; b++) taken.add(random.below(b) * count + b);
  while (taken.size < wanted) {
    const [a, b] = [random.below(count), random.below(count)];
    if (a !== b) taken.add(Math.min(a, b) * count + Math.max(a, b));
  }
  return [...taken].map((pair) => ({ a: Math.floor(pair / count), b: pair % count }));
}

function randomGraph({ routers, links, seed }: CoreConfig & { kind: 'random' }, place: string): Graph {
  if (links !== undefined && (links < routers - 1 || links > pairs(routers))) {
    const remedy = `give from ${routers - 1} to ${pairs(routers)} links`;
    throw new InputError(`${place}.links`, `${links} links cannot join ${routers} routers, each pair once`, remedy);
  }
  return mesh(
    range(routers).map((router) => ({ name: `r${router}`, domain: 0, level: 0 })),
    connect(routers, new Random(seed, 'topology'), links),
  );
}

/** Random domains in two tiers, in the manner of GT-ITM. Each stub domain has one link to its transit domain. */
function transitStub(config: CoreConfig & { kind: 'transit-stub' }, place: string): Graph {
  const { transitDomains, transitRouters, stubDomains, stubRouters } = config;
  checkRouterCount(transitDomains * (transitRouters + stubDomains * stubRouters), place);
  const random = new Random(config.seed, 'topology');
  const routers: NetworkRouter[] = [];
  const links: GraphLink[] = [];
  const addDomain = (prefix: string, count: number, domain: number, level: number): number => {
    const start = routers.length;
    for (let i = 0; i < count; i++) routers.push({ name: `${prefix}-${i}`, domain, level });
    for (const { a, b } of connect(count, random)) links.push({ a: start + a, b: start + b });
    return start;
  };

  const transit = range(transitDomains).map((domain) => addDomain(`t${domain}`, transitRouters, domain, 0));
  for (const { a, b } of connect(transitDomains, random)) {
    links.push({ a: transit[a] + random.below(transitRouters), b: transit[b] + random.below(transitRouters) });
  }
  for (let stub = 0; stub < transitDomains * stubDomains; stub++) {
    const provider = transit[Math.floor(stub / stubDomains)] + ((stub % stubDomains) % transitRouters);
    links.push({ a: provider, b: addDomain(`s${stub}`, stubRouters, transitDomains + stub, 1) });
  }
  const stubs = range(routers.length).slice(transitDomains * transitRouters);
  return { routers, links, hub: 0, originSites: stubs, viewerSites: stubs };
}

/** `place` is the scenario key of `config`. */
export function generate(config: Exclude<CoreConfig, { kind: 'file' }>, place: string): Graph {
  switch (config.kind) {
    case 'line':
      return tree(1, config.routers, place);
    case 'tree':
      return tree(config.arity, config.depth, place);
    case 'random':
      return randomGraph(config, place);
    case 'transit-stub':
      return transitStub(config, place);
  }
}
