import type { Chunk } from '../core/chunk.js';
import type { Port } from './deployment.js';

/** Chooses where a router sends an Interest that it cannot answer. */
export interface Fib {
  nextHop(chunk: Chunk): Port;
}

class OneWay implements Fib {
  constructor(private readonly port: Port) {}

  nextHop(): Port {
    return this.port;
  }
}

/** Origins take the titles in turn. */
class ByTitle implements Fib {
  constructor(private readonly ports: Port[]) {}

  nextHop(chunk: Chunk): Port {
    return this.ports[chunk.title % this.ports.length];
  }
}

/** Sends each Interest towards the origin of its title. `ports` has the next hop towards each origin. */
export const towardsOrigins = (ports: Port[]): Fib => (ports.length === 1 ? new OneWay(ports[0]) : new ByTitle(ports));
