import { combine } from "./combine.js";
import type { AnyResult, AsyncResult, ErrOf, OkOf } from "./result.js";

export interface Concurrency {
  /** How many steps may run at once. The default, 1, runs them in sequence; Infinity starts them all. */
  readonly limit?: number;
}

type Step<T, R> = (item: T, index: number) => R | PromiseLike<R>;

/** Runs a step for each item. After a failure it starts no more, waits for those running, and gives the earliest Err. */
export function traverseAsync<T, R extends AnyResult>(
  items: Iterable<T>,
  run: Step<T, R>,
  options?: Concurrency,
): AsyncResult<OkOf<R>[], ErrOf<R>>;
export async function traverseAsync<T>(
  items: Iterable<T>,
  run: Step<T, AnyResult>,
  options?: Concurrency,
): Promise<AnyResult> {
  return combine(await pool(Array.from(items), run, { limit: options?.limit ?? 1, stopOnErr: true }));
}

/** Runs a step for every item, whatever fails. Hand the Results to `combineAll`, `partition` or `anyOk`. */
export async function settle<T, R extends AnyResult>(
  items: Iterable<T>,
  run: Step<T, R>,
  options?: Concurrency,
): Promise<R[]> {
  return pool(Array.from(items), run, { limit: options?.limit ?? 1, stopOnErr: false });
}

async function pool<T, R extends AnyResult>(
  items: readonly T[],
  run: Step<T, R>,
  { limit, stopOnErr }: { limit: number; stopOnErr: boolean },
): Promise<R[]> {
  if (!(limit >= 1)) throw new RangeError(`The limit must be at least 1, not ${limit}`);
  const results: R[] = [];
  const thrown: unknown[] = [];
  let next = 0;
  const work = async (): Promise<void> => {
    while (next < items.length) {
      const index = next++;
      try {
        const result = await run(items[index] as T, index);
        results[index] = result;
        if (stopOnErr && !result.ok) next = items.length;
      } catch (error) {
        thrown.push(error);
        next = items.length;
      }
    }
  };
  await Promise.all(Array.from({ length: Math.min(limit, items.length) }, work));
  if (thrown.length > 0) throw thrown[0];
  return results;
}
