/** Runs in worker threads have the other cores busy already. */
export async function hasSpareCore(): Promise<boolean> {
  const [{ isMainThread }, { availableParallelism }] = await Promise.all([
    import('node:worker_threads'),
    import('node:os'),
  ]);
  return isMainThread && availableParallelism() > 1;
}
