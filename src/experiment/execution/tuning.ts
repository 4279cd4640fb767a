// V8 stops inlining before it has a request's whole way in one function. A larger budget makes a long
// run up to a third faster, but takes longer to compile, and voids the code cache of threads that start later.

/** In requests of the instant engine. */
const WORK_WORTH_TUNING = 5_000_000;
const INLINING_BUDGET = '--max-inlined-bytecode-size-cumulative=4000';

let isAllowed = false;

/** V8's flags hold for the whole process, so only the command allows this, and never the library. */
export function allowTuning(): void {
  isAllowed = true;
}

/**
 * What to call before the first request of runs of this much work each. Code that is compiled sooner keeps the small
 * budget. Only the first call does anything.
 */
export async function tunerFor(work: number): Promise<(() => void) | undefined> {
  if (!isAllowed || work < WORK_WORTH_TUNING) return undefined;
  const { setFlagsFromString } = await import('node:v8');
  return () => {
    if (isAllowed) setFlagsFromString(INLINING_BUDGET);
    isAllowed = false;
  };
}
