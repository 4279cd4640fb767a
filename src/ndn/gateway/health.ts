/** Milliseconds after which a look-up is slow enough to ask whether the origin is there, and the wait for that answer. */
const SLOW = 200;
const PATIENCE = 600;
const LONGEST_PATH = 2000;
/** While the origin is silent, a look-up gets this long, which on a short path is enough to see that it is back. */
const GRACE = 20;
/** A silence that nothing has confirmed for this long is tested afresh. */
const MEMORY = 15_000;

/**
 * Tells an origin that is busy, as with hashing a large file, from one that is down or hung. It is found out once, so
 * that the requests which follow do not each wait.
 */
export class OriginHealth {
  private silentUntil = 0;
  private probing: Promise<boolean> | undefined = undefined;
  /** The quickest answer in milliseconds, which on a long path is added to the wait. */
  private quickest = Infinity;

  /** `probe` asks for something that an origin answers at once, and rejects if nothing comes. */
  constructor(private readonly probe: () => Promise<unknown>) {}

  get isSilent(): boolean {
    return performance.now() < this.silentUntil;
  }

  /** Settles as the look-up does, or with undefined once the origin is found to be silent. */
  unlessSilent<T>(lookUp: Promise<T>): Promise<{ value: T } | undefined> {
    return new Promise((resolve, reject) => {
      const start = performance.now();
      let isOver = false;
      const check = async (): Promise<void> => {
        const isAlive = !this.isSilent && (await this.isAlive());
        if (isOver) return;
        if (isAlive) timer.refresh();
        else this.silentUntil = performance.now() + MEMORY;
        if (!isAlive) resolve(undefined);
      };
      const timer = setTimeout(check, this.isSilent ? GRACE : SLOW);
      const onAnswer = (value: T): void => {
        this.quickest = Math.min(this.quickest, performance.now() - start);
        this.silentUntil = 0;
        resolve({ value });
      };
      void lookUp.then(onAnswer, reject).finally(() => {
        isOver = true;
        clearTimeout(timer);
      });
    });
  }

  private isAlive(): Promise<boolean> {
    this.probing ??= new Promise<boolean>((resolve) => {
      // A busy process runs its timers before it reads its sockets, where the answer may be waiting.
      const timer = setTimeout(
        () => setImmediate(resolve, false),
        PATIENCE + (this.quickest < Infinity ? 2 * Math.min(this.quickest, LONGEST_PATH) : 0),
      );
      const onAnswer = (): void => {
        this.silentUntil = 0;
        clearTimeout(timer);
        resolve(true);
      };
      this.probe().then(onAnswer, () => {});
    }).finally(() => {
      this.probing = undefined;
    });
    return this.probing;
  }
}
