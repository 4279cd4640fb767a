import type { Definition } from '../core/definition.js';
import { avic } from './avic/index.js';
import { cdavc } from './cdavc.js';
import { dropAware, titleRank } from './drop-aware/index.js';
import { interval } from './interval/index.js';
import { bernoulli } from './placement/bernoulli.js';
import { cdn } from './placement/cdn.js';
import { cl4m } from './placement/cl4m.js';
import { edge } from './placement/edge.js';
import { hash } from './placement/hash.js';
import { lcd } from './placement/lcd.js';
import { lce } from './placement/lce.js';
import { mpc } from './placement/mpc.js';
import { nearest } from './placement/nearest.js';
import { none } from './placement/none.js';
import { probcache } from './placement/probcache.js';
import { randomOne } from './placement/random-one.js';
import { summary } from './placement/summary.js';
import { playhead } from './playhead/playhead.js';
import { playheadPool } from './playhead-pool/index.js';
import { ppcsa } from './ppcsa.js';
import { progressive } from './progressive/index.js';
import { arc } from './replacement/arc.js';
import { belady } from './replacement/belady.js';
import { clock } from './replacement/clock.js';
import { fifo } from './replacement/fifo.js';
import { gdsf } from './replacement/gdsf.js';
import { lfu } from './replacement/lfu.js';
import { lhd } from './replacement/lhd.js';
import { lirs } from './replacement/lirs.js';
import { lru } from './replacement/lru.js';
import { random } from './replacement/random.js';
import { s3fifo } from './replacement/s3fifo.js';
import { sieve } from './replacement/sieve.js';
import { slru } from './replacement/slru.js';
import { wtinylfu } from './replacement/wtinylfu.js';
import { wave, waveAdvice } from './wave.js';

/** In the order in which `reelcache schemes` lists them. */
export const BUILT_IN: readonly Definition[] = [
  ...[none, lce, lcd, edge, bernoulli, randomOne, probcache, cl4m, mpc, hash, nearest, summary],
  ...[lru, fifo, random, lfu, clock, slru, sieve, s3fifo, arc, wtinylfu, gdsf, lirs, lhd, belady],
  ...[ppcsa, wave, dropAware, progressive, cdavc, titleRank, cdn],
  ...[interval, avic, playhead, playheadPool],
];

const ADVICE = new Map([[wave.name, waveAdvice]]);

/** What a user should know who runs this scheme with the parameters `given`. */
export const adviceOn = (name: string, given: Record<string, unknown>, viewersLeaveEarly: boolean): Iterable<string> =>
  ADVICE.get(name.toLowerCase())?.(given, viewersLeaveEarly) ?? [];
