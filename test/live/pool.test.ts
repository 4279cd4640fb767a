import { Interest } from '@ndn/packet';
import { expect, it, onTestFinished, vi } from 'vitest';
import { range } from '../../src/core/lists.js';
import { showStatus } from '../../src/live/commands/control.js';
import { planRouter, RouterService } from '../../src/live/commands/router-service.js';
import { checkRouterConfig } from '../../src/scenario/router.js';
import { tempFile } from '../support/files.js';
import { chunk, interest, Peer, until } from './support.js';

const CHUNKS = 30;
const total = (values) => values.reduce((sum, value) => sum + value, 0);

it('playhead-pool loses only the chunks of a router that is lost, and serves every request', async () => {
  const quiet = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  onTestFinished(() => quiet.mockRestore());
  const scenario = tempFile('network.yaml', 'topology: { kind: line, routers: 3 }\ncache: { capacity: 12 }');
  const scheme = { name: 'playhead-pool', hopWeight: 0 };
  const services = [];
  for (const i of range(3)) {
    const routes = services.slice(-1).map(({ addresses }) => ({ prefix: '/', via: addresses[0] }));
    const config = { name: `r${i}`, scenario, scheme, routes, capacity: 12, listen: 'tcp://127.0.0.1:0' };
    const service = new RouterService();
    onTestFinished(() => service.close());
    await service.apply(await planRouter(checkRouterConfig(config), '.'));
    services.push(service);
  }
  const addresses = services.map((service) => service.addresses[0]);
  const statuses = () => Promise.all(addresses.map(async (address) => JSON.parse(await showStatus(address, true))));
  const linkEnds = async () =>
    (await statuses()).flatMap(({ faces }) => faces).filter(({ peer, state }) => peer && state === 'up').length;
  const hits = async () => total((await statuses()).map(({ stores }) => stores[0].hits));
  await until(async () => (await linkEnds()) === 4);

  const peerAt = (i, ...prefixes) => Peer.of({ port: Number(new URL(addresses[i]).port) }, ...prefixes);
  (await peerAt(0, '/p')).produce();
  const viewer = await peerAt(1);
  /** Returns the hits that a whole view brings. */
  async function play() {
    const before = await hits();
    for (const index of range(CHUNKS)) {
      expect((await viewer.send(interest(chunk(index), Interest.Lifetime(600_000))).next()).nack).toBeUndefined();
    }
    return (await hits()) - before;
  }
  // No one store holds the title, nor do the two on the way to the origin.
  expect([await play(), await play()]).toEqual([0, CHUNKS]);

  await services[2].close();
  addresses.pop();
  await until(async () => (await linkEnds()) === 2);
  expect(await play()).toBeGreaterThanOrEqual((2 / 3) * CHUNKS);
});
