// The page of a replay. Its script, in assets/replay, draws the panes.
import { htmlDocument, jsonData } from '../page/document.js';
import { html } from '../page/markup.js';
import type { Recording } from './recording.js';
import { viewsTable } from './views-table.js';

const SCRIPTS = ['state', 'sentences', 'layout', 'network', 'viewers', 'log', 'controls'].map(
  (name) => `replay/${name}.js`,
);

const CONTROLS = html`<div id="controls"><div class="controls">
<button type="button" id="play" title="Space">Play</button>
<button type="button" id="back" title="Left arrow" aria-label="Step back">‹ Step</button>
<button type="button" id="step" title="Right arrow" aria-label="Step forward">Step ›</button>
<button type="button" id="finish-view" title="To the next moment at which a view has all its chunks">View »</button>
<select id="speed" aria-label="Speed">${[0.25, 0.5, 1, 2, 4, 16].map((speed) => html`<option value="${speed}"${speed === 1 && html` selected`}>${speed}×</option>`)}</select>
<input type="range" id="scrub" min="0" step="any" value="0" aria-label="Position in the run">
<output id="clock"></output>
</div></div>`;

const KEY = html`<p class="note key">
<span><i class="key-interest"></i>Interest</span><span><i class="key-data"></i>Data, or a stored chunk, in its title's colour</span>
<span>A viewer's chunk came from <i class="key-cache"></i>a cache or <i class="key-origin"></i>the origin; taller is more hops.</span>
<span>A store's grey chunks are those that it lacks. Colours repeat after eight titles.</span>
<span>Chunks count from 1. Idle time is shortened.</span></p>
<p class="note key" id="titles"></p>`;

export function replayPage(recording: Recording, summary: string, about: string | undefined): string {
  const title = `Replay of ${recording.runs.map(({ label }) => label).join(' and ')}`;
  const panes = recording.runs.map(
    (run) => html`<section class="pane">
<h2>${run.label}</h2><p class="score"></p>
<div class="network" tabindex="0"></div>
<div class="lanes"></div>
<div><h3>Events <small class="following"></small></h3><ol class="log" tabindex="0"></ol></div>
<div>${viewsTable(recording, run)}</div>
</section>`,
  );
  const body = html`<header><h1>${title}</h1><p>${summary}</p>${about && html`<p class="about">${about}</p>`}</header>
${CONTROLS}
<main>${KEY}<div class="panes">${panes}</div><noscript>The replay needs JavaScript.</noscript></main>
${jsonData('recording', recording)}`;
  return htmlDocument(title, body, ['replay/replay.css', 'report/draw.js', ...SCRIPTS]);
}
