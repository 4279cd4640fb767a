import { coloursOf, drawStrips, drawTopology } from './drawing.js';

const POLL_PERIOD = 400;
const MOST_CHOICES = 2000;

const $ = (id) => document.getElementById(id);
const make = (tag, text = '') => Object.assign(document.createElement(tag), { textContent: text });
const count = (number) => number.toLocaleString('en');

function complain(text) {
  $('problem').textContent = text;
  $('problem').hidden = text === '';
}

async function get(path) {
  const response = await fetch(path);
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

const isPlayable = ({ name, isStream }) =>
  isStream ? /\.m3u8?$/i.test(name) : /\.(mp4|m4v|mov|webm|mkv)$/i.test(name) && !/(^|[/_.-])init[^/]*$/i.test(name);

/** A media playlist that is played without a master tells neither its height nor its bitrate. */
function levelName({ height, bitrate }, level) {
  if (height) return `${height}p`;
  return bitrate > 0 ? `${Math.round(bitrate / 1000)} kbps` : `rendition ${level}`;
}

/** One viewing of one title: the player, and who served each chunk. */
class Viewing {
  /** By rendition and index. */
  sources = new Map();
  strips = [];
  /** Of the renditions, as the player tells them. */
  names = [];

  constructor(title, { serial, stats }) {
    this.title = title;
    this.requestsBefore = stats.requests;
    this.edge = Number($('edge').value);
    this.serial = serial;
    const url = `/edge/${this.edge}/video/${title.target ?? title.name.split('/').map(encodeURIComponent).join('/')}`;
    const video = $('video');
    $('quality-choice').hidden = true;
    if (this.title.isStream && Hls.isSupported()) this.playStream(url, video);
    else video.src = url;
    // A browser may want a click first, and then shows its own button.
    video.play().catch(() => {});
    $('served').replaceChildren();
    this.addStrips();
  }

  addStrips() {
    for (let i = this.strips.length; i < this.title.chunks.length; i++) {
      this.strips.push(make('canvas'));
      $('served').append(make('span', `rendition ${i}`), this.strips[i]);
    }
    if (this.names.length !== this.strips.length) return;
    for (const [i, strip] of this.strips.entries()) strip.previousSibling.textContent = this.names[i];
  }

  /** An HTTP server's video is known only as far as it has been fetched. */
  stretch(rendition, chunks) {
    const lengths = this.title.chunks;
    while (lengths.length <= rendition) lengths.push(1);
    lengths[rendition] = Math.max(lengths[rendition], chunks);
  }

  playStream(url, video) {
    const quality = $('quality');
    const chosen = quality.value || '-1';
    // The gateway itself retries for half a minute, so the player must wait longer than that.
    const patient = { ...Hls.DefaultConfig.fragLoadPolicy.default, maxTimeToFirstByteMs: 45_000 };
    const hls = new Hls({ fragLoadPolicy: { default: patient } });
    hls.on(Hls.Events.MANIFEST_PARSED, (_, { levels }) => {
      const names = levels.map(levelName);
      quality.replaceChildren(new Option('adaptive', -1), ...names.map((name, level) => new Option(name, level)));
      quality.value = Number(chosen) < levels.length ? chosen : '-1';
      if (quality.value !== '-1') hls.currentLevel = Number(quality.value);
      $('quality-choice').hidden = levels.length < 2;
      this.names = names;
      if (this.title.target) this.stretch(levels.length - 1, 1);
      this.addStrips();
    });
    hls.on(Hls.Events.ERROR, (_, { fatal, details }) => fatal && complain(`The player has stopped: ${details}.`));
    hls.loadSource(url);
    hls.attachMedia(video);
    this.hls = hls;
  }

  stop() {
    this.hls?.destroy();
  }

  show({ deliveries, serial, stats, nodes }, colours) {
    this.serial = serial;
    for (const [, , rendition, index, source] of deliveries) {
      this.sources.set(`${rendition} ${index}`, { rendition, index, source });
      this.stretch(rendition, index + 1);
    }
    for (const [, rendition, index] of nodes.flatMap(({ contents = [] }) => contents))
      this.stretch(rendition, index + 1);
    this.addStrips();
    const served = [...this.sources.values()];
    for (const [i, strip] of this.strips.entries()) {
      const marks = served.filter(({ rendition }) => rendition === i).map((s) => [0, s.index, colours.get(s.source)]);
      drawStrips(strip, [this.title.chunks[i]], marks, 22);
    }
    const items = [...colours].flatMap(([name, colour]) => {
      const chunks = served.filter(({ source }) => source === name).length;
      if (chunks === 0) return [];
      const [item, swatch] = [make('li', `${name}: ${count(chunks)}`), make('span')];
      swatch.className = 'swatch';
      swatch.style.background = colour;
      item.prepend(swatch);
      return item;
    });
    $('legend').replaceChildren(...items);
    const others = stats.requests - this.requestsBefore - served.length;
    const why = 'playlists, initialization segments, separate audio, repeats or other viewers';
    $('others').textContent =
      others > 0
        ? `That is ${count(served.length)} of this video. Meanwhile ${count(others)} more ${others === 1 ? 'was' : 'were'} fetched for ${why}.`
        : '';
  }
}

/** Returns a function that shows what the routers hold of a title. */
function drawStores({ routers }, colours) {
  const rows = routers.map(({ name }) => {
    const [label, detail, strip] = [make('span', name), make('small'), make('canvas')];
    label.append(detail);
    $('stores').append(label, strip);
    return { detail, strip, colour: colours.get(name) };
  });
  return (nodes, lengths) => {
    for (const [i, { detail, strip, colour }] of rows.entries()) {
      const { counters, contents = [] } = nodes[i];
      detail.textContent = counters ? `${count(counters.storedChunks)} chunks in all` : 'down';
      const marks = contents.map(([, rendition, index]) => [rendition, index, colour]);
      drawStrips(strip, lengths, marks, Math.max(22, 10 * lengths.length));
    }
  };
}

/** The video whose path under the server's `url`, or whole URL, the user has typed. */
async function typedTitle(url) {
  const typed = $('path').value.trim();
  if (typed === '') return complain('Type the path of an HLS playlist or an MP4 file on that server, and press Enter.');
  const { href } = new URL(typed.replace(/^\/+/, ''), url);
  if (!href.startsWith(url)) return complain(`That is not under ${url}.`);
  const target = href.slice(url.length);
  const path = target.split(/[?#]/)[0];
  return { ...(await get(`/page/title?path=${encodeURIComponent(path)}`)), target, chunks: [] };
}

async function main() {
  const network = await get('/page/network');
  const { routers, edges, titles, scheme, url } = network;
  const colours = coloursOf(network);
  const showTopology = drawTopology($('topology'), network, colours);
  const showStores = drawStores(network, colours);
  $('summary').textContent = `${scheme} on ${routers.length} NDN ${routers.length === 1 ? 'router' : 'routers'}`;
  if (url) $('summary').append(`, in front of ${url}`);
  [$('title-choice').hidden, $('path-choice').hidden] = [Boolean(url), !url];
  const choices = titles.flatMap((title, number) => (isPlayable(title) ? new Option(title.name, number) : []));
  $('title').append(...choices.slice(0, MOST_CHOICES));
  $('edge').append(...edges.map(({ router }, edge) => new Option(routers[router].name, edge)));
  $('edge-choice').hidden = edges.length < 2;

  let viewing;
  const watch = async () => {
    const title = url ? await typedTitle(url) : titles[$('title').value];
    if (!title) return;
    const state = await get('/page/state');
    complain('');
    viewing?.stop();
    viewing = new Viewing(title, state);
  };
  if (choices.length === 0 && !url) {
    $('again').disabled = true;
    complain('This folder has no HLS or MP4 video to play here. Its files are at /video/<path>, for any other player.');
  } else {
    for (const id of ['title', 'path', 'edge', 'quality']) $(id).addEventListener('change', watch);
    $('again').addEventListener('click', watch);
    $('video').addEventListener('error', () => complain('This browser cannot play that file.'));
    await watch();
  }

  for (;;) {
    const current = viewing;
    const state = await get(`/page/state?title=${current?.title.id ?? -1}&since=${current?.serial ?? 0}`);
    if (current !== viewing) continue;
    for (const name of ['requests', 'cacheHits', 'originRequests', 'aggregated', 'failed']) {
      $(name).textContent = count(state.stats[name]);
      if (state.stats[name] > 0) $(name).parentElement.hidden = false;
    }
    showTopology(state.nodes, current?.edge);
    current?.show(state, colours);
    showStores(state.nodes, current?.title.chunks ?? []);
    await new Promise((resolve) => setTimeout(resolve, POLL_PERIOD));
  }
}

main().catch(({ message }) => complain(`The network does not answer (${message}). Reload once it runs again.`));
