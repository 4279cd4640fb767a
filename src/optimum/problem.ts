import { InputError } from '../core/errors.js';
import { pathToOrigin } from '../network/routes.js';
import { metafilesIn, popularityIn } from '../sim/knowledge/knowledge.js';
import { demandByRendition } from '../sim/metrics/required-bandwidth.js';
import type { Setup } from '../sim/setup/setup.js';

/** A router, with all that lies between it and the viewers. */
export interface Subtree {
  name: string;
  /** In chunks. */
  capacity: number;
  hasViewers: boolean;
  children: Subtree[];
}

/** Noh and Song's equations 12 to 14. */
export interface RangeProblem {
  root: Subtree;
  /** `viewers` watch at each router that has any, and each needs `bandwidth[n]` bytes a second if n priorities are cached. */
  videos: { name: string; viewers: number; bandwidth: Float64Array }[];
}

const MOST_VIDEOS = 200;
const MOST_DEPTH = 100;

/** Routes to one origin form a tree on any topology. Popularity is that of time 0. */
export async function rangeProblem(setup: Setup): Promise<RangeProblem> {
  const { network, source, capacities } = setup;
  if (source.kind === 'trace' || source.config.kind === 'independent') {
    throw new InputError('workload.kind', 'the optimum is one for viewers of whole videos', 'set it to views or plays');
  }
  if (new Set(network.origins.map(({ router }) => router)).size > 1) {
    throw new InputError(
      'topology.origins',
      'the optimum is defined on a tree, and origins at several routers make none',
      'use one origin',
    );
  }
  const { catalog } = source;
  const metafiles = await metafilesIn(setup);
  const videos: RangeProblem['videos'] = [];
  const sizes = new Set<number>();
  for (const { title, rendition, track, viewers } of demandByRendition(
    source,
    popularityIn(setup),
    network.edges.length,
    0,
  )) {
    if (videos.length === MOST_VIDEOS) {
      throw new InputError('catalog', `the optimum is solved for at most ${MOST_VIDEOS} videos`, 'use fewer titles');
    }
    const name = catalog.titleName(title) + (catalog.renditions(title) > 1 ? `/${rendition}` : '');
    videos.push({ name, viewers, bandwidth: metafiles.of(title, rendition)?.bandwidth as Float64Array });
    for (const size of track.sizes.subarray(0, Math.max(1, track.sizes.length - 1))) sizes.add(size);
  }

  const subtrees = network.routers.map(({ name }, router): Subtree => {
    const { amount, unit } = capacities[router];
    if (unit === 'bytes' && amount > 0 && sizes.size > 1) {
      throw new InputError(
        'cache.capacity',
        'the optimum counts chunks, and these differ in size',
        'give a number of chunks',
      );
    }
    return {
      name,
      capacity: unit === 'bytes' ? Math.floor(amount / [...sizes][0]) : amount,
      hasViewers: false,
      children: [],
    };
  });
  const joined = new Set<number>();
  for (const { router } of network.edges) {
    subtrees[router].hasViewers = true;
    const path = pathToOrigin(network, router, 0);
    if (path.length > MOST_DEPTH) {
      throw new InputError(
        'topology',
        `the optimum is solved for paths of at most ${MOST_DEPTH} routers`,
        'use a smaller network',
      );
    }
    for (let i = 0; i + 1 < path.length && !joined.has(path[i]); i++) {
      joined.add(path[i]);
      subtrees[path[i + 1]].children.push(subtrees[path[i]]);
    }
  }
  return { root: subtrees[network.origins[0].router], videos };
}
