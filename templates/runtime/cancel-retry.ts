import { type Cancelled, checkCancelled, sleep } from "./cancel.js";
import type { AnyResult, AsyncResult, ErrOf, OkOf } from "./result.js";

export interface RetryOptions<E> {
  /** Tries in all, the first included. 3 by default. */
  readonly attempts?: number;
  /** The longest first wait, 100 ms by default. It doubles with each try. */
  readonly delayMs?: number;
  /** The limit of that doubling, 10 s by default. */
  readonly maxDelayMs?: number;
  /** Waits a random part of the delay, so that callers spread out. True by default. */
  readonly jitter?: boolean;
  /** By default, an error is retried when its `retryable` is true. */
  readonly shouldRetry?: (error: E, attempt: number) => boolean;
}

type Try<R> = (attempt: number) => R | PromiseLike<R>;

interface Hints {
  readonly retryable?: unknown;
  readonly meta?: { readonly retryAfterMs?: unknown };
}

/**
 * Runs a task until it succeeds, fails for good or runs out of tries, and gives its last Result. A throw is not
 * retried. It waits at least an error's `meta.retryAfterMs`, and gives up when that exceeds `maxDelayMs`.
 */
export function retry<R extends AnyResult>(
  run: Try<R>,
  options?: RetryOptions<ErrOf<R>> & { readonly signal?: undefined },
): AsyncResult<OkOf<R>, ErrOf<R>>;
export function retry<R extends AnyResult>(
  run: Try<R>,
  options: RetryOptions<ErrOf<R>> & { readonly signal?: AbortSignal | undefined },
): AsyncResult<OkOf<R>, ErrOf<R> | Cancelled>;
export async function retry(
  run: Try<AnyResult>,
  options: RetryOptions<unknown> & { readonly signal?: AbortSignal | undefined } = {},
): Promise<AnyResult> {
  const { attempts = 3, delayMs = 100, maxDelayMs = 10000, jitter = true, shouldRetry = isRetryable, signal } = options;
  if (!(attempts >= 1)) throw new RangeError(`The number of attempts must be at least 1, not ${attempts}`);
  let ready = checkCancelled(signal);
  let backoff = Math.min(delayMs, maxDelayMs);
  for (let attempt = 1; ready.ok; attempt++) {
    const result = await run(attempt);
    if (result.ok === true || attempt >= attempts || !shouldRetry(result.error, attempt)) return result;
    const asked = Number((result.error as Hints | undefined)?.meta?.retryAfterMs) || 0;
    if (asked > maxDelayMs) return result;
    ready = await sleep(Math.max(asked, jitter ? Math.random() * backoff : backoff), signal);
    backoff = Math.min(backoff * 2, maxDelayMs);
  }
  return ready;
}

function isRetryable(error: unknown): boolean {
  return (error as Hints | undefined)?.retryable === true;
}
