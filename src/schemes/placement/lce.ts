import { definePlacement } from '../../core/definition.js';
import type { Placement } from '../../core/scheme.js';

class Everywhere implements Placement {
  onData(): boolean {
    return true;
  }
}

export const lce = definePlacement({
  name: 'lce',
  summary: 'Leave a copy everywhere: every router on the way back stores the chunk',
  source: 'Jacobson et al., "Networking Named Content"',
  create: () => new Everywhere(),
});
