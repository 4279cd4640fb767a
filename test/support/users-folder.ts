import { copyFileSync, cpSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { root } from './environment.js';
import { tempFolder } from './files.js';
import { range } from './simulate.js';

const clip = (...parts) => join(root, 'assets', 'clip', ...parts);
const lines = (count, line) => `${range(0, count).map(line).join('\n')}\n`;

const ROUTERS = ['DE', 'UK', 'FR', 'NL', 'IT', 'CH'];
const ring = ROUTERS.map(
  (name, i) =>
    `<node id="${i}"><data key="l">${name}</data></node><edge source="${i}" target="${(i + 1) % ROUTERS.length}"/>`,
);

const log = lines(400, (i) => {
  const url = `/film${i % 3}/720/seg${i % 7}.ts?asset=film${i % 3}`;
  return `127.0.0.1 - - [01/Jan/2025:10:00:00 +0000] "GET ${url} HTTP/1.1" 200 5000 "-" "-"`;
});

const FILES = {
  'Geant2012.graphml': `<graphml><key id="l" for="node" attr.name="label"/><graph>${ring.join('')}</graph></graphml>`,
  'access.log': log,
  'access.log.gz': gzipSync(log),
  'export.csv': `started,asset,client,rendition,sent\n${lines(40, (i) => `${100 * i},film${i % 3},c${i % 5},hd,5000`)}`,
  '4g-bus.json': '[{ "duration_ms": 1000, "bandwidth_kbps": 3000, "latency_ms": 20 }]',
  'highway.st': lines(60, (i) => [i + 1, i % 12 ? 'P' : 'I', i % 12 ? 900 : 12_000, 1, (i / 30).toFixed(3)].join('\t')),
};

/** A folder with `files`, and with stand-ins for the user's own files that the manual names. */
export function usersFolder(files, { hasPlugin = true } = {}) {
  const folder = tempFolder({ ...FILES, ...files });
  copyFileSync(clip('clip.mp4'), join(folder, 'film.mp4'));
  cpSync(clip('hls'), join(folder, 'series'), { recursive: true });
  cpSync(clip('hls'), join(folder, 'videos', 'hls'), { recursive: true });
  cpSync(clip('dash'), folder, { recursive: true });
  copyFileSync(clip('dash', 'manifest.mpd'), join(folder, 'channel.mpd'));
  if (hasPlugin) copyFileSync(join(root, 'examples', 'plugins', 'replacement.ts'), join(folder, 'my-scheme.ts'));
  return folder;
}
