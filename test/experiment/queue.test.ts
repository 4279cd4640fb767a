import { cpSync, existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Queue } from 'bullmq';
import { Redis } from 'ioredis';
import { describe, expect, it, onTestFinished } from 'vitest';
import { hashText, upload } from '../../src/experiment/queue/blobs.js';
import { leaseKey, PREFIX, queueName } from '../../src/experiment/queue/protocol.js';
import { InputError, loadResults, run } from '../../src/index.js';
import { spawnReelcache } from '../support/cli.js';
import { redisServer, root } from '../support/environment.js';
import { tempFolder } from '../support/files.js';
import {
  essence,
  freePort,
  gated,
  PASSWORD,
  policy,
  SMALL,
  savedRuns,
  start,
  startRedis,
  trace,
  until,
  urlOf,
} from './support.js';

async function startWorker(url, ...flags) {
  const cache = tempFolder();
  const worker = start(['worker', '--queue', url, '--workers', '1', '--cache', cache, ...flags], { cwd: cache });
  await until(() => /ready/.test(worker.stderr));
  return Object.assign(worker, { cache });
}

it('refuses an unreachable Redis or a wrong address at once, without the password', async () => {
  const url = urlOf(await freePort());
  for (const [args, message] of [
    [['run', '--queue', url], /redis:\/\/127\.0\.0\.1:\d+: cannot use Redis: .*ECONNREFUSED/],
    [['worker', '--queue', url], /cannot use Redis/],
    [['run', '--queue', url.replace('redis', 'http')], /not a Redis address/],
    [['run', `--qeue=${url}`], /unknown option '--qeue'/],
    [['run', url], /redis:\/+\*\*\*@/],
  ]) {
    const { status, stderr } = spawnReelcache(args);
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
    expect(stderr).not.toContain(PASSWORD);
  }
});

describe.skipIf(!redisServer)('a queue', () => {
  it('gives the results of a local run from files that only the sender has, and passes faults back', async () => {
    const { url, port } = await startRedis();
    const worker = await startWorker(url);
    const folder = tempFolder({
      'net/n.csv': 'source,target\na,b\nb,c\n',
      'bad.csv': `${trace('ab')}2,c,a,x\n`,
      'mine.ts': policy(),
    });
    cpSync(join(root, 'assets', 'clip', 'hls'), join(folder, 'video'), { recursive: true });
    const scenario = {
      topology: { path: 'net/n.csv' },
      catalog: { files: ['video/master.m3u8'] },
      workload: { views: 10 },
      replications: 2,
      schemes: ['probcache', 'wave'],
    };
    const local = await run(scenario, { folder, workers: 1 });
    // The files are out of reach from the moment that they have been sent.
    const onProgress = () => rmSync(join(folder, 'video'), { recursive: true, force: true });
    expect(await run(scenario, { folder, queue: url, onProgress })).toEqual(local);

    const error = await run({ ...SMALL, workload: { path: 'bad.csv' } }, { folder, queue: url }).catch(
      (thrown) => thrown,
    );
    expect(error).toBeInstanceOf(InputError);
    expect(error.place).toBe(`${join(folder, 'bad.csv')}:4`);

    const { runs, failures } = await run({ ...SMALL, schemes: ['lru', 'mine.ts'] }, { folder, queue: url });
    expect(runs).toHaveLength(1);
    expect(failures).toMatchObject([{ cause: 'input', message: expect.stringMatching(/--allow-plugins/) }]);

    await expect(run(SMALL, { queue: urlOf(port, 'wrong') })).rejects.toThrow(/WRONGPASS/);
    expect(await worker.kill('SIGTERM')).toBe(0);
    expect(worker.stderr).not.toContain(PASSWORD);
  });

  it('has workers that refuse code and paths which are not theirs to touch', async () => {
    const { url } = await startRedis();
    const worker = await startWorker(url);
    const redis = new Redis(url).on('error', () => {});
    const queue = new Queue(queueName(false), { connection: redis, prefix: PREFIX }).on('error', () => {});
    onTestFinished(() => redis.disconnect());
    const stored = async (text) => upload(redis, hashText(text), () => [Buffer.from(text)]).then(() => hashText(text));
    const payload = { setting: {}, entry: { name: 'lru' }, place: 's', seed: 1, root: '', listing: await stored('[]') };
    for (const [changes, reason] of [
      [{ entry: { name: join(tempFolder({ 'mine.ts': policy() }), 'mine.ts') } }, /--allow-plugins/],
      [{ listing: await stored(JSON.stringify([['../../escaped', await stored('x')]])) }, /leads out/],
      [{ setting: { workload: { path: join(tempFolder({ 'a.csv': trace('a') }), 'a.csv') } } }, /leads out/],
    ]) {
      const id = `run-${hashText(JSON.stringify(changes))}`;
      await redis.set(leaseKey(id), '');
      await queue.add('run', { ...payload, ...changes }, { jobId: id });
      await until(async () => (await queue.getJob(id)).finishedOn);
      expect((await queue.getJob(id)).failedReason).toMatch(reason);
    }
    expect(readdirSync(worker.cache)).toEqual([]);
  });

  it('loses no run and counts none twice when the sender, a worker and Redis are killed in turn', async () => {
    const redis = await startRedis();
    const gate = join(tempFolder({ gate: '' }), 'gate');
    const scenario = {
      ...SMALL,
      workload: { path: 't.csv' },
      replications: 2,
      schemes: ['mine.ts'],
      sweep: { 'schemes.p': [1, 2, 3] },
    };
    const cwd = tempFolder({ 'mine.ts': gated(gate), 't.csv': trace('abacab'), 's.json': JSON.stringify(scenario) });
    const out = join(cwd, 'out');
    const send = () => start(['run', 's.json', '--out', 'out', '--queue', redis.url], { cwd });
    const atGate = async () => {
      await until(() => existsSync(`${gate}.reached`));
      rmSync(`${gate}.reached`);
    };

    const [doomed, first] = [await startWorker(redis.url, '--allow-plugins'), send()];
    await atGate();
    await until(() => savedRuns(out).length === 2);
    await first.kill();
    const second = send();
    await until(() => /2 of 6 runs/.test(second.stderr));

    // The run that the worker dies in must come back through its lapsed lock.
    await doomed.kill();
    rmSync(gate);
    await startWorker(redis.url, '--allow-plugins');
    expect(await second.exited).toBe(0);
    expect(essence(await loadResults(out))).toEqual(essence(await run(join(cwd, 's.json'))));

    writeFileSync(gate, '');
    writeFileSync(join(cwd, 't.csv'), trace('abababc'));
    const third = send();
    await atGate();
    await redis.kill();
    await until(() => /lost Redis/.test(third.stderr));
    await startRedis(redis.port);
    rmSync(gate);
    expect(await third.exited).toBe(0);
    expect(essence(await loadResults(out))).toEqual(essence(await run(join(cwd, 's.json'))));
    expect(savedRuns(out)).toHaveLength(6);
    expect(third.stderr).not.toContain(PASSWORD);
  });
});
