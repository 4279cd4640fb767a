import { InputError } from '../../core/errors.js';

const STANDARD_RATES = [5, 10, 12, 12.5, 15, 20, 24, 25, 30, 48, 50, 60, 100, 120].concat(
  [24, 30, 60, 120].map((rate) => (rate * 1000) / 1001),
);

/** The standard rate nearest to `fps`, if it is within the relative `tolerance`; otherwise `fps` itself. */
export function standardRate(fps: number, tolerance: number): number {
  const nearest = STANDARD_RATES.reduce((best, rate) => (Math.abs(rate - fps) < Math.abs(best - fps) ? rate : best));
  return Math.abs(nearest - fps) <= tolerance * fps ? nearest : fps;
}

export const noFrameRate = (path: string): InputError =>
  new InputError(path, 'its times give no frame rate', 'give it in the scenario: files: [{ path: ..., fps: 30 }]');
