import { SaxesParser } from 'saxes';
import { newPage } from '../support/browser.js';

/** Parses strictly, and gives the SVG's element names and texts. */
export function readSvg(svg) {
  const [elements, texts] = [new Set(), []];
  const parser = new SaxesParser();
  parser.on('opentag', ({ name }) => elements.add(name));
  parser.on('text', (text) => texts.push(text));
  parser.write(svg).close();
  return { elements, texts };
}

/** A page of Chromium for the running test, with the addresses that it asks for and what it logs. */
export async function openPage() {
  const page = await newPage({ viewport: { width: 1280, height: 800 } });
  const [requests, errors] = [[], []];
  page.on('request', (request) => requests.push(request.url()));
  page.on('console', (message) => errors.push(message.text()));
  page.on('pageerror', (error) => errors.push(error.message));
  return { page, requests, errors };
}

/** Results made by hand. Each row is a scheme's label, a point of the sweep, and its metrics at each seed. */
export function resultsFrom(rows) {
  const routers = [{ name: 'r0', level: 0, capacity: 1, capacityUnit: 'chunks' }];
  const runs = rows.flatMap(([label, point, ...seeds]) =>
    seeds.map((own, seed) => {
      const metrics = { requests: 100, failed: 0, aggregated: 0, requestedBytes: 1000, ...own };
      return { scheme: label, label, point, seed, knowledge: [], routers, links: [], metrics };
    }),
  );
  return { runs, failures: [], notes: [], scenario: {}, baseline: runs[0].label };
}
