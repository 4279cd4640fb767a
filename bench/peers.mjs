// The three jobs on which libCacheSim, Icarus and ndnSIM were timed.
import { cost, millions, table, timeProcess, timeScenario, writePieces } from './measure.mjs';
import { yardstick, zipfStream } from './yardstick.mjs';

export const REPLAY_REQUESTS = 20_000_000;

/** The scenario that ndnSIM ran, on the default tree. */
export const treeJob = (engine, requests) => ({
  engine,
  catalog: { titles: 10_000, chunks: 1, chunkSize: '1024B' },
  workload: { kind: 'independent', requests, zipf: 0.8, rate: 800 },
});

export const replayJob = (path) => ({
  engine: 'instant',
  topology: { kind: 'line', routers: 1 },
  cache: { capacity: 10_000 },
  workload: { kind: 'trace', path },
});

export function* oracleGeneral(stream) {
  const records = Buffer.alloc(24 * 100_000);
  for (let from = 0; from < stream.length; from += 100_000) {
    for (let i = 0; i < 100_000; i++) {
      records.writeUInt32LE(Math.floor((from + i) / 1000), 24 * i);
      records.writeUInt32LE(stream[from + i] + 1, 24 * i + 4);
      records.writeUInt32LE(1, 24 * i + 12);
      records.fill(0xff, 24 * i + 16, 24 * i + 24);
    }
    yield records;
  }
}

export function peers() {
  // First, while this process is small: a child inherits its peak memory, and takes longer to start from a large one.
  const packet = timeScenario(treeJob('packet', 160_000), 21);
  const longPacket = timeScenario(treeJob('packet', 3_200_000), 3);
  // Icarus was timed without its start-up, so this run is long enough for ours not to matter.
  const instant = timeScenario(treeJob('instant', 20_000_000), 3);
  const bare = timeProcess(process.execPath, ['--eval', '0'], 11);
  const unit = yardstick();
  const path = writePieces('zipf.oracleGeneral', oracleGeneral(zipfStream(REPLAY_REQUESTS)));
  const row = table(`Whole processes, medians. The yardstick does ${millions(unit)} requests a second.`, [
    ...['job', 'requests', 'time', 'peak memory', 'requests a second', 'in yardsticks', 'against the peer'],
  ]);
  const report = (job, timing, peer, peerInYardsticks) => {
    const yardsticks = timing.rate / unit;
    row(
      job,
      millions(timing.requests),
      cost(timing),
      millions(timing.rate),
      yardsticks.toFixed(3),
      `${(yardsticks / peerInYardsticks).toFixed(1)} × ${peer}`,
    );
  };
  report('replay', timeScenario(replayJob(path), 3), 'libCacheSim', 1.08);
  report('instant', instant, 'Icarus', 0.02);
  report('packet', packet, 'ndnSIM', 0.00085);
  report('packet, 20 × as long', longPacket, 'ndnSIM', 0.00085);
  console.log(`\nNode alone takes ${(1000 * bare.seconds).toFixed(0)} ms to start.`);
}
