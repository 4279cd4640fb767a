import { BaseSequencer } from 'vitest/node';

/** The files that take longest, in that order. */
const LONG = [
  'install',
  'live/live',
  'schemes/conformance',
  'live/drive',
  'experiment/queue',
  'manual',
  'experiment/queue-faults',
  'report/html-report',
  'live/http-origin',
  'sim/properties',
];

/** Starts the long files first, so that no worker ends alone. On a fresh clone, Vitest knows only the sizes of files. */
export default class LongFirst extends BaseSequencer {
  async sort(files) {
    const long = LONG.flatMap((name) => files.filter(({ moduleId }) => moduleId.endsWith(`/test/${name}.test.ts`)));
    return [...new Set([...long, ...(await super.sort(files))])];
  }
}
