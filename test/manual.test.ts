// The manual's examples must work as they stand. Commands that end are run in this process, and with less work.
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { basename, dirname, join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { parse } from 'yaml';
import { createProgram } from '../src/cli/program.js';
import { run } from '../src/index.js';
import { checkScenario } from '../src/scenario/check.js';
import { checkRouterConfig } from '../src/scenario/router.js';
import { start, startRedis, until } from './experiment/support.js';
import { reelcache } from './support/cli.js';
import { redisServer, root } from './support/environment.js';
import { usersFolder } from './support/users-folder.js';

/** The commands that are not run here, and why. The flags of reelcache's own are still checked. */
const NOT_RUN = [
  [/^npm /, 'CI and the test of the installed package do this, and benchmarks want an idle machine'],
  [/^reelcache reproduce /, 'it has no smaller size, and has tests of its own'],
];

/** Keys that make a scenario small. The six default schemes become one, since they are not what its page shows. */
function smaller(written) {
  const { workload, catalog } = checkScenario(written);
  const isGenerated = workload.kind === 'views' || workload.kind === 'independent';
  return {
    replications: 1,
    ...(!written.schemes && { schemes: ['lce+lru'] }),
    ...(workload.kind === 'views' && { 'workload.views': 3 }),
    ...(workload.kind === 'independent' && { 'workload.requests': 100 }),
    ...(workload.kind === 'trace' && { 'workload.duration': '30min' }),
    ...(isGenerated && catalog.chunks && { 'catalog.chunks': 20 }),
  };
}

const pages = ['README.md', ...readdirSync(join(root, 'docs'), { recursive: true }).map((name) => join('docs', name))]
  .filter((page) => page.endsWith('.md'))
  .map((page) => [page, readFileSync(join(root, page), 'utf8')]);
const blocks = (text, language) =>
  [...text.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms'))].map(([, block]) => block);
const numbered = (items) => items.map((item, i) => [i + 1, item]);
const anchorsOf = (text) =>
  [...text.matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

/** `console` blocks are for several machines, and each line has a prompt. */
const commandsOf = (text, language = 'sh') =>
  blocks(text, language)
    .flatMap((block) => block.replace(/\\\n/g, '').split('\n'))
    .map((line) => line.replace(/^\w*\$ +|(^|\s+)#.*/g, ''))
    .filter(Boolean);
const argumentsOf = (command) =>
  command
    .match(/"[^"]*"|'[^']*'|\S+/g)
    .slice(1)
    .map((word) => word.replace(/^(["'])(.*)\1$/, '$2'));
const set = (...keys) => keys.flatMap((key) => ['--set', key]);
const withoutOut = (args) => args.filter((_, i) => args[i] !== '--out' && args[i - 1] !== '--out');

/** Throws if a command or flag does not exist, or an argument is missing. It runs nothing. */
function checkUsage(args) {
  const program = createProgram();
  const disarm = (command) => (command.commands.length > 0 ? command.commands.map(disarm) : command.action(() => {}));
  disarm(program);
  program.parse(args, { from: 'user' });
}

async function succeeds(args, cwd) {
  const { status, stdout, stderr } = await reelcache(args, { cwd });
  expect(status, `reelcache ${args.join(' ')}\n${stderr}`).toBe(0);
  expect(stdout + stderr).not.toBe('');
}

/** Stands in for the reader's HTTP server, with the bundled clip under /vod. */
async function startWebServer() {
  const server = createServer(({ url }, response) => {
    const path = join(root, 'assets', 'clip', url.replace(/^\/vod/, ''));
    if (existsSync(path)) response.end(readFileSync(path));
    else response.writeHead(404).end();
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}/vod/`;
}

/** One page's commands, in one folder. Flags are changed only to make the work small, and to use ports that are free. */
class Shell {
  constructor(cwd, isGuide) {
    this.cwd = cwd;
    this.isGuide = isGuide;
  }

  async serve(args) {
    const server = start(args, { cwd: this.cwd });
    await until(() => server.hasEnded || server.stdout.includes('\n') || /^ready/m.test(server.stderr));
    expect(server.hasEnded, `reelcache ${args.join(' ')}\n${server.stderr}`).toBe(false);
    return Object.assign(server, { address: server.stdout.split('\n')[0] });
  }

  async get(url) {
    const response = await fetch(url);
    expect(response.status, `${url}\n${await response.text()}`).toBe(200);
  }

  /** Any command but `curl` follows a Ctrl-C. */
  async perform(command) {
    const [first] = argumentsOf(command);
    if (command.startsWith('curl ')) return this.get(new URL(new URL(first).pathname, this.live.address));
    await this.stopLive();
    if (command.startsWith('cp '))
      return cpSync(first.replace('node_modules/reelcache', root), join(this.cwd, basename(first)));
    expect(command, 'a command is run, or is listed in NOT_RUN').toMatch(/^reelcache /);
    if (/ --queue /.test(command)) this.redis ??= await startRedis();
    const site = /^reelcache live http/.test(command) && (await startWebServer());
    const local = command.replace(/redis:\/\/\S+/, this.redis?.url).replace(/http:\/\/\S+/, site);
    return this.reelcache(argumentsOf(local.replace('<fingerprint>', this.key)));
  }

  async stopLive() {
    await this.live?.kill('SIGTERM');
    this.live = undefined;
  }

  /** The flags that make a command's scenario small, unless the command sets those keys itself. */
  smallerFlags(args) {
    if (args.some((arg) => arg.startsWith('workload.path='))) return [];
    const name = args.find((arg) => arg.endsWith('.yaml'));
    const keys = smaller(name ? parse(readFileSync(join(this.cwd, name), 'utf8')) : {});
    return Object.entries({ ...keys, ...(args[0] === 'run' && { 'cache.capacity': 20 }) })
      .filter(([key]) => !args.some((arg) => arg.startsWith(`${key}=`)))
      .flatMap(([key, value]) => set(`${key}=${JSON.stringify(value)}`));
  }

  async reelcache(args) {
    const finish = (...flags) => succeeds([...args, ...flags], this.cwd);
    if (args.includes('--drive')) {
      const fewer = set('workload.views=2', 'workload.rate=1', 'catalog.duration=2s', 'topology.routers=1');
      const driver = start([...withoutOut(args), ...fewer], { cwd: this.cwd });
      return expect(await driver.exited, driver.stderr).toBe(0);
    }
    switch (args[0]) {
      case 'run':
      case 'size':
      case 'curve': {
        // Drawing takes longer than all the rest, so it is left to the guides.
        const kept = this.isGuide ? args : withoutOut(args);
        return succeeds([...kept, ...this.smallerFlags(args), '--workers', '1'], this.cwd);
      }
      case 'optimum':
        return finish(...set('topology.depth=2', 'catalog.duration=5s', 'cache.capacity=20'));
      case 'worker':
        return this.serve([...args, '--workers', '1', '--cache', join(this.cwd, 'cache')]);
      case 'live':
        this.live = await this.serve([...args, '--port', '0', ...set('topology.routers=1')]);
        return this.get(new URL('/video/hls/180p/segment0.m4s', this.live.address));
      case 'router':
        this.router = (await this.serve([...args, '--listen', 'tcp://127.0.0.1:0', '--metrics', '0'])).address;
        return;
      case 'control':
        return finish('--router', this.router);
      case 'publish': {
        const origin = await this.serve([...args, '--router', this.router]);
        this.key = origin.address;
        return until(() => /is registered/.test(origin.stderr));
      }
      case 'gateway': {
        const { address } = await this.serve([...args, '--router', this.router, '--port', '0']);
        return this.get(new URL('/video/hls/master.m3u8', address));
      }
      default:
        return finish();
    }
  }
}

describe.each(pages)('%s', (page, text) => {
  it('links to pages and headings that exist', () => {
    for (const [, path, anchor] of text.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)) {
      const target = path ? join(root, dirname(page), path) : join(root, page);
      expect(existsSync(target), path).toBe(true);
      if (anchor) expect(anchorsOf(readFileSync(target, 'utf8')), `${path}#${anchor}`).toContain(anchor);
    }
  });

  const [scenarios, tables] = [blocks(text, 'yaml'), blocks(text, 'csv')];
  const isGuide = dirname(page).endsWith('guides');
  // A guide's scenario is run by its commands.
  it.for(numbered(isGuide ? [] : scenarios))('scenario %i runs', async ([, block]) => {
    const path = join(usersFolder({ 'example.yaml': block, 'plays.csv': tables[0] ?? '' }), 'example.yaml');
    const { runs, failures } = await run(path, { set: { ...smaller(parse(block)), warmup: 0 }, workers: 1 });
    expect(failures).toEqual([]);
    expect(runs.length).toBeGreaterThan(0);
  });

  it.for(numbered(tables))('table %i is read', async ([, block]) => {
    await succeeds(['inspect', 'example.csv'], usersFolder({ 'example.csv': block }));
  });

  it.for(numbered(blocks(text, 'ts').filter((block) => !isGuide && block.includes('export default'))))(
    'plug-in %i stores chunks',
    async ([, block]) => {
      const schemes = [join(usersFolder({ 'example.ts': block }), 'example.ts')];
      const { runs } = await run({ engine: 'instant', workload: { requests: 2000 }, schemes }, { workers: 1 });
      expect(runs[0].metrics.cacheHits).toBeGreaterThan(0);
    },
  );

  // Only checked, since a router with it would dial the machines that it names.
  it.for(numbered(blocks(text, 'yml')))('router configuration %i is valid', ([, block]) => {
    expect(checkRouterConfig(parse(block))).toMatchObject(parse(block));
  });

  const all = [...commandsOf(text), ...commandsOf(text, 'console')];
  const own = all.filter((command) => command.startsWith('reelcache '));
  if (own.length === 0) return;

  it('uses only commands and flags that exist', () => {
    for (const command of own) expect(() => checkUsage(argumentsOf(command)), command).not.toThrow();
  });

  const commands = commandsOf(text).filter((command) => !NOT_RUN.some(([pattern]) => pattern.test(command)));
  if (commands.length === 0) return;

  it.skipIf(!redisServer && commands.some((command) => / --queue /.test(command)))('commands run', async () => {
    const shell = new Shell(usersFolder({}, { hasPlugin: !commands.includes('reelcache init --plugin') }), isGuide);
    // A scenario that a command names is the page's first, unless `init` writes it.
    for (const name of commands.includes('reelcache init') ? [] : (commands.join(' ').match(/\S+\.yaml/g) ?? [])) {
      writeFileSync(join(shell.cwd, name), scenarios[0] ?? 'schemes: [lce+lru, wave]');
    }
    for (const command of commands) await shell.perform(command);
    await shell.stopLive();
  });
});

it.each(NOT_RUN)('%s is still in the manual, and is not run: %s', (pattern) => {
  expect(pages.flatMap(([, text]) => commandsOf(text))).toContainEqual(expect.stringMatching(pattern));
});
