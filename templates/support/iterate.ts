// Array methods and Promise.all for callbacks that return a Result. Each visits what the native one
// visits, in the same order, and stops at the first Err as the native one stops at the first throw.
import { type Bound, forward, isErr, ok, type Result, valueIn } from "./spelling.js";

type Visit<T, U, E extends Bound> = (item: T, index: number) => Result<U, E>;

interface Collector<T, U, V> {
  /** Is handed each value, until it returns true. */
  readonly take?: (value: U, item: T, index: number) => unknown;
  readonly finish: (stopped: boolean) => V;
}

function visit<T, U, V, E extends Bound>(
  items: readonly T[],
  run: Visit<T, U, E>,
  collector: Collector<T, U, V>,
): Result<V, E>;
function visit<T, U, V>(items: readonly T[], run: Visit<T, U, Bound>, collector: Collector<T, U, V>): Result<V, Bound> {
  let failed: Result<V, Bound> | undefined;
  const stopped = items.some((item, index) => {
    const result = run(item, index);
    if (isErr(result)) {
      failed = forward(result);
      return true;
    }
    return collector.take?.(valueIn(result), item, index) === true;
  });
  return failed ?? ok(collector.finish(stopped));
}

export function trySome<T, U, E extends Bound>(items: readonly T[], test: Visit<T, U, E>): Result<boolean, E> {
  return visit(items, test, { take: (passed) => Boolean(passed), finish: (stopped) => stopped });
}

export function tryEvery<T, U, E extends Bound>(items: readonly T[], test: Visit<T, U, E>): Result<boolean, E> {
  return visit(items, test, { take: (passed) => !passed, finish: (stopped) => !stopped });
}

export function tryForEach<T, U, E extends Bound>(items: readonly T[], run: Visit<T, U, E>): Result<void, E> {
  return visit(items, run, { finish: (): void => undefined });
}

export function tryMap<T, U, E extends Bound>(items: readonly T[], run: Visit<T, U, E>): Result<U[], E> {
  const values = new Array<U>(items.length);
  const take = (value: U, _item: T, index: number): void => {
    values[index] = value;
  };
  return visit(items, run, { take, finish: () => values });
}

export function tryFlatMap<T, U extends readonly unknown[], E extends Bound>(
  items: readonly T[],
  run: Visit<T, U, E>,
): Result<U[number][], E> {
  const values: U[number][] = [];
  const take = (more: U): void => {
    more.forEach((value) => {
      values.push(value);
    });
  };
  return visit(items, run, { take, finish: () => values });
}

export function tryFilter<T, U, E extends Bound>(items: readonly T[], test: Visit<T, U, E>): Result<T[], E> {
  const kept: T[] = [];
  const take = (passed: U, item: T): void => {
    if (passed) kept.push(item);
  };
  return visit(items, test, { take, finish: () => kept });
}

export function tryFind<T, U, E extends Bound>(items: readonly T[], test: Visit<T, U, E>): Result<T | undefined, E>;
export function tryFind<T, U>(items: readonly T[], test: Visit<T, U, Bound>): Result<T | undefined, Bound> {
  let failed: Result<T | undefined, Bound> | undefined;
  const found = items.find((item, index) => {
    const result = test(item, index);
    if (isErr(result)) {
      failed = forward(result);
      return true;
    }
    return valueIn(result);
  });
  return failed ?? ok(found);
}

export function tryReduce<T, U, E extends Bound>(
  items: readonly T[],
  step: (total: U, item: T, index: number) => Result<U, E>,
  initial: U,
): Result<U, E> {
  let total = initial;
  const take = (next: U): void => {
    total = next;
  };
  return visit<T, U, U, E>(items, (item, index) => step(total, item, index), { take, finish: () => total });
}

type PendingValue<P> = P extends PromiseLike<Result<infer T, infer _E>> ? T : never;
type PendingError<P> = P extends PromiseLike<Result<infer _T, infer E>> ? E : never;

/** `Promise.all` for Results: settles at the first Err or rejection, without waiting for the rest. */
export function tryAll<T extends readonly unknown[] | []>(
  pending: T,
): Promise<Result<{ -readonly [K in keyof T]: PendingValue<T[K]> }, PendingError<T[number]>>>;
export function tryAll(pending: readonly PromiseLike<Result<unknown, Bound>>[]): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const values = pending.map((each) =>
      Promise.resolve(each).then(
        (result) => (isErr(result) ? resolve(result) : valueIn(result)),
        (error) => reject(error),
      ),
    );
    Promise.all(values).then((all) => resolve(ok(all)), reject);
  });
}
