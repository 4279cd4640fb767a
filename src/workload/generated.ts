import type { SyntheticConfig } from '../scenario/workload.js';
import type { Audience } from './arrivals.js';
import type { RequestBatch } from './batch.js';
import { independentRequests } from './independent.js';
import type { Fetching } from './instant-player.js';
import { viewRequests } from './view-requests.js';
import { views } from './views.js';

/** The requests of a synthetic workload, from viewers who never wait. */
export function generatedRequests(
  config: SyntheticConfig,
  audience: Audience,
  fetching: Fetching,
): Generator<RequestBatch> {
  if (config.kind === 'independent') return independentRequests(config, audience);
  return viewRequests({ catalog: audience.catalog, count: config.views, views: views(config, audience) }, fetching);
}
