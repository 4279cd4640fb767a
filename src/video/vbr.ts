import { sum } from '../core/lists.js';
import { Random } from '../core/random.js';
import { toSeconds } from '../core/units.js';
import type { VbrConfig } from '../scenario/catalog.js';

/** Frame sizes relative to one another, within a scene. */
const WEIGHTS = { I: 8, P: 2, B: 1 };
/** How much frames of one type differ within a scene, as standard deviation over mean. */
const FRAME_VARIATION = 0.2;

/** Draws from a log-normal distribution with mean 1 and standard deviation `variation`. */
function logNormal(random: Random, variation: number): () => number {
  const sigma = Math.sqrt(Math.log(1 + variation ** 2));
  return () => Math.exp(sigma * random.normal() - sigma ** 2 / 2);
}

/**
 * Each frame's share of the bytes of video number `video`, in decode order (I P B B P B B ...).
 * Scenes have exponential lengths and log-normal bitrates, and each opens with an I-frame.
 */
export function frameShares(config: VbrConfig, video: number, frames: number): Float64Array {
  const random = new Random(config.seed, `video ${video}`);
  const drawLevel = logNormal(random, config.variation);
  const drawNoise = logNormal(random, FRAME_VARIATION);
  const meanSceneFrames = toSeconds(config.sceneDuration) * config.fps;
  const weights = new Float64Array(frames);
  for (let start = 0; start < frames; ) {
    const end = Math.min(frames, start + Math.max(1, Math.round(random.exponential(meanSceneFrames))));
    const level = drawLevel();
    for (let frame = start; frame < end; frame++) {
      const place = (frame - start) % config.gop;
      const type = place === 0 ? 'I' : (place - 1) % (config.bFrames + 1) === 0 ? 'P' : 'B';
      weights[frame] = level * WEIGHTS[type] * drawNoise();
    }
    start = end;
  }
  const total = sum(weights);
  return weights.map((weight) => weight / total);
}
