// The whole LRU curve, against libCacheSim's run of eight sizes.
import { cost, millions, table, timeCommand, timeProcess, writePieces } from './measure.mjs';
import { oracleGeneral } from './peers.mjs';
import { yardstick, zipfStream } from './yardstick.mjs';

export const SIZES = [1000, 2000, 5000, 10_000, 20_000, 50_000, 100_000, 200_000];
/** It took 17.1 s for 10 M requests on both cores, where the yardstick did 6.1 M a second. */
const PEER_IN_YARDSTICKS = 10 / 17.1 / 6.1;

export function curve({ libcachesim, requests = 10_000_000, repeats = 3 }) {
  const path = writePieces('zipf.oracleGeneral', oracleGeneral(zipfStream(requests)));
  const ours = (...flags) => timeCommand(['curve', '--set', `workload.path=${path}`, '--json', ...flags], repeats);
  const [whole, eight] = [ours(), ours('--sizes', SIZES.join())];
  const theirs =
    libcachesim &&
    timeProcess(libcachesim, [path, 'oracleGeneral', 'lru', SIZES.join(), '--ignore-obj-size', '1'], repeats);
  const peerSeconds = theirs ? theirs.seconds : requests / (PEER_IN_YARDSTICKS * yardstick());
  const peer = `libCacheSim takes ${peerSeconds.toFixed(1)} s for eight sizes${theirs ? '' : ', going by the yardstick'}`;
  const row = table(`LRU on ${millions(requests)} requests, whole processes. ${peer}.`, [
    ...['job', 'time', 'peak memory', "share of libCacheSim's time"],
  ]);
  const report = (job, timing) => row(job, cost(timing), `${((100 * timing.seconds) / peerSeconds).toFixed(0)}%`);
  report(`the whole curve, at ${JSON.parse(whole.stdout).curves[0].points.length} sizes`, whole);
  report('the eight sizes', eight);
}
