import { onTestFinished } from 'vitest';
import { chromium } from './environment.js';

const args = [
  // Without a graphics card, Chromium would spend seconds on imitating one.
  ...['--disable-gpu', '--disable-software-rasterizer'],
  ...['--disable-background-networking', '--disable-component-update', '--disable-sync'],
];

/** A page of Chromium for the running test. */
export async function newPage(options) {
  const browser = await (await import('playwright-core')).chromium.launch({ executablePath: chromium, args });
  onTestFinished(() => browser.close());
  return browser.newPage(options);
}
