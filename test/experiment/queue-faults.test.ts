// Workers run in this process here, which is quicker than starting the command.
import { existsSync, readdirSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { createServer } from 'node:tls';
import { Redis } from 'ioredis';
import { describe, expect, it, onTestFinished } from 'vitest';
import { compile } from '../../src/experiment/plugins/bundle.js';
import { startWorker } from '../../src/experiment/queue/worker.js';
import { loadScheme } from '../../src/experiment/schemes.js';
import { run } from '../../src/index.js';
import { redisServer } from '../support/environment.js';
import { tempFile, tempFolder } from '../support/files.js';
import { essence, gated, policy, SMALL, start, startRedis, trace, until } from './support.js';

async function worker(queue, options = {}) {
  const log = [];
  const { stop } = await startWorker({ queue, workers: 1, cache: tempFolder(), ...options }, (line) => log.push(line));
  onTestFinished(stop);
  return { log, stop, name: /^ready: worker (\S+)/.exec(log[0])[1] };
}

function client(url) {
  const redis = new Redis(url).on('error', () => {});
  onTestFinished(() => redis.disconnect());
  return redis;
}

const LOGGED = { ...SMALL, workload: { path: 't.csv' } };

it("tells a TLS server the address's name", async () => {
  const names = [];
  const server = createServer({ SNICallback: (name, done) => names.push(name) && done(new Error('no certificate')) });
  await new Promise((resolve) => server.listen(0, 'localhost', resolve));
  onTestFinished(() => server.close());
  await expect(run(SMALL, { queue: `rediss://localhost:${server.address().port}` })).rejects.toThrow(
    /cannot use Redis/,
  );
  expect(names).toEqual(['localhost']);
});

it("loads a plug-in from Windows that imports one of Node's modules", async () => {
  const bundle = await compile(tempFile('mine.ts', `import { EOL } from 'node:os'; EOL.length;\n${policy()}`));
  const path = 'C:\\study\\mine.ts';
  expect((await loadScheme(path, 'scheme', new Map([[path, { ...bundle, path }]]))).name).toBe('mine.ts');
});

describe.skipIf(!redisServer)('a queue', () => {
  it('takes back an interrupted sweep, and stops its run that never ends', async () => {
    const { url } = await startRedis();
    const { log } = await worker(url, { allowPlugins: true });
    const gate = tempFile('gate', '');
    const scenario = { ...SMALL, replications: 50, schemes: [{ name: 'mine.ts', p: 2 }] };
    const cwd = tempFolder({ 'mine.ts': gated(gate), 's.json': JSON.stringify(scenario) });
    const sender = start(['run', 's.json', '--queue', url], { cwd });
    await until(() => existsSync(`${gate}.reached`));
    await sender.kill('SIGINT');
    const redis = client(url);
    expect((await redis.keys('*:run-*')).filter((key) => !key.endsWith(':lock')).length).toBeLessThanOrEqual(1);
    expect(essence(await run(SMALL, { queue: url }))).toEqual(essence(await run(SMALL)));
    expect(log).toContainEqual(expect.stringMatching(/^stopped: mine\.ts/));
  });

  it('drops the runs of a sender that was killed, once their leases have lapsed', async () => {
    const { url } = await startRedis();
    const redis = client(url);
    const cwd = tempFolder({ 's.json': JSON.stringify(SMALL) });
    const sender = start(['run', 's.json', '--queue', url], { cwd });
    await until(async () => (await redis.keys('*:runs-*:run-*')).length === 2);
    await sender.kill();
    const leases = await redis.keys('*:lease:*');
    for (const lease of leases) expect(await redis.ttl(lease)).toBeGreaterThan(0);
    await redis.del(leases);
    const { log } = await worker(url);
    await until(async () => (await redis.keys('*:run-*')).length === 0);
    expect(log).toHaveLength(1);
  });

  it('does both of two runs that differ only in the order of their keys', async () => {
    const { url: queue } = await startRedis();
    await worker(queue);
    const sweep = {
      'cache.byName': [
        { r0: 1, r1: 2 },
        { r1: 2, r0: 1 },
      ],
    };
    const scenario = { ...SMALL, schemes: ['lru'], sweep };
    const results = await run(scenario, { queue });
    expect(results.runs).toHaveLength(2);
    expect(essence(results)).toEqual(essence(await run(scenario)));
  });

  it('names a worker that cannot write, and has another do its runs', async () => {
    const { url: queue } = await startRedis();
    const broken = await worker(queue, { cache: tempFolder({ files: 'in the way' }) });
    const folder = tempFolder({ 't.csv': trace('abab') });
    const alone = await run(LOGGED, { folder, queue });
    expect(alone.failures.map(({ message }) => message)).toEqual(
      Array(2).fill(`worker ${broken.name}: its cache fails: a file is in the way`),
    );

    await worker(queue);
    const notes = [];
    const scenario = { ...LOGGED, replications: 3 };
    const results = await run(scenario, { folder, queue, onNote: (note) => notes.push(note) });
    expect(essence(results)).toEqual(essence(await run(scenario, { folder })));
    expect(notes).toContainEqual(expect.stringContaining(`worker ${broken.name} leaves runs to the others`));
  });

  it('fetches a cached file again that was cut, and refuses a run that fits no worker', async () => {
    const { url: queue } = await startRedis();
    const cache = tempFolder();
    const { name } = await worker(queue, { cache });
    const folder = tempFolder({ 't.csv': trace('abababab') });
    const requests = async () =>
      (await run({ ...LOGGED, schemes: ['lru'] }, { folder, queue })).runs[0].metrics.requests;
    expect(await requests()).toBe(8);
    truncateSync(join(cache, 'files', readdirSync(join(cache, 'files'))[0]), trace('aba').length);
    expect(await requests()).toBe(8);

    const { failures } = await run({ workload: { views: 1e10, rate: 1e9 }, schemes: ['lru'] }, { queue });
    expect(failures).toMatchObject([
      { cause: 'input', message: expect.stringContaining(`on worker ${name}, a run would take`) },
    ]);
  });

  it('says so when the last worker that allows plug-ins has gone', async () => {
    const { url: queue } = await startRedis();
    const [, allowing] = [await worker(queue), await worker(queue, { allowPlugins: true })];
    const folder = tempFolder({ 'mine.ts': gated(tempFile('gate', '')) });
    const controller = new AbortController();
    const waiting = run(
      { ...SMALL, schemes: [{ name: 'mine.ts', p: 2 }] },
      {
        ...{ folder, queue, signal: controller.signal },
        // The first progress comes with the first look at the workers, so the second follows it.
        onProgress: (
          (seen) => () =>
            ++seen === 2 && allowing.stop()
        )(0),
        onNote: (note) => controller.abort(new Error(note)),
      },
    );
    await expect(waiting).rejects.toThrow(/waiting for a worker that runs plug-in code/);
  });

  it('leaves nothing of an upload for which Redis has no room', async () => {
    const { url: queue } = await startRedis();
    const redis = client(queue);
    await redis.config('SET', 'maxmemory', Number(/used_memory:(\d+)/.exec(await redis.info('memory'))[1]) + 4e6);
    const folder = tempFolder({ 't.csv': trace('a') + '2,c,a,0\n'.repeat(1e6) });
    await expect(run(LOGGED, { folder, queue })).rejects.toThrow(/Redis refuses the work: OOM/);
    expect(await redis.keys('*:blob:*')).toEqual([]);
  });
});
