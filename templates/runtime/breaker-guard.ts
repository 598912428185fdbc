// Keeps a slow or broken store from taking the service down with it.

export interface StoreGuardOptions {
  readonly timeoutMs: number;
  /** For how long after a fault no caller waits for the store. */
  readonly pauseMs: number;
  readonly now: () => number;
  readonly onFault: (operation: "check" | "record", cause: unknown) => void;
}

export interface StoreGuard {
  /** Gives undefined when the store fails, is late, or has just been one of the two. */
  check<T>(work: () => Promise<T>): Promise<T | undefined>;
  /** Always starts the work, so that a slow store still hears of each failure, but may not wait for its end. */
  record(work: () => Promise<void>): Promise<void>;
}

export function storeGuard({ timeoutMs, pauseMs, now, onFault }: StoreGuardOptions): StoreGuard {
  let pausedUntil = Number.NEGATIVE_INFINITY;
  const paused = (): boolean => now() < pausedUntil;

  async function waitFor<T>(operation: "check" | "record", work: () => Promise<T>): Promise<T | undefined> {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const late = new Promise<never>((_resolve, reject) => {
      timer = setTimeout(() => reject(new Error(`The store did not answer within ${timeoutMs} ms`)), timeoutMs);
    });
    try {
      return await Promise.race([work(), late]);
    } catch (cause) {
      if (!paused()) {
        pausedUntil = now() + pauseMs;
        onFault(operation, cause);
      }
      return undefined;
    } finally {
      clearTimeout(timer);
    }
  }

  return {
    async check(work) {
      return paused() ? undefined : waitFor("check", work);
    },
    async record(work) {
      // The fault that began the pause has been reported.
      if (paused()) work().catch(() => undefined);
      else await waitFor("record", work);
    },
  };
}
