// Array methods and Promise.all for callbacks that return a Result. Each visits what the native one
// visits, in the same order, and stops at the first Err as the native one stops at the first throw.
import { type Bound, forward, isErr, ok, okVoid, type Result, valueIn } from "./spelling.js";

type Visit<T, U, E extends Bound> = (item: T, index: number) => Result<U, E>;

/** Hands each value to `take`, until that returns true. */
function visit<T, U, E extends Bound>(
  items: readonly T[],
  run: Visit<T, U, E>,
  take: (value: U, item: T, index: number) => unknown,
): Result<boolean, E> {
  let failed: Result<boolean, E> | undefined;
  const stopped = items.some((item, index) => {
    const result = run(item, index);
    if (isErr(result)) {
      failed = forward(result);
      return true;
    }
    return take(valueIn(result), item, index) === true;
  });
  return failed ?? ok(stopped);
}

export function trySome<T, U, E extends Bound>(items: readonly T[], test: Visit<T, U, E>): Result<boolean, E> {
  return visit(items, test, (passed) => Boolean(passed));
}

export function tryEvery<T, U, E extends Bound>(items: readonly T[], test: Visit<T, U, E>): Result<boolean, E> {
  const stopped = visit(items, test, (passed) => !passed);
  if (isErr(stopped)) return stopped;
  const passed = !valueIn(stopped);
  return ok(passed);
}

export function tryForEach<T, U, E extends Bound>(items: readonly T[], run: Visit<T, U, E>): Result<void, E> {
  const done = visit(items, run, () => false);
  return isErr(done) ? forward(done) : okVoid();
}

export function tryMap<T, U, E extends Bound>(items: readonly T[], run: Visit<T, U, E>): Result<U[], E> {
  const values = new Array<U>(items.length);
  const done = visit(items, run, (value, _item, index) => {
    values[index] = value;
  });
  return isErr(done) ? forward(done) : ok(values);
}

export function tryFlatMap<T, U extends readonly unknown[], E extends Bound>(
  items: readonly T[],
  run: Visit<T, U, E>,
): Result<U[number][], E> {
  const values: U[number][] = [];
  const done = visit(items, run, (more) => {
    more.forEach((value) => {
      values.push(value);
    });
  });
  return isErr(done) ? forward(done) : ok(values);
}

export function tryFilter<T, U, E extends Bound>(items: readonly T[], test: Visit<T, U, E>): Result<T[], E> {
  const kept: T[] = [];
  const done = visit(items, test, (passed, item) => {
    if (passed) kept.push(item);
  });
  return isErr(done) ? forward(done) : ok(kept);
}

export function tryFind<T, U, E extends Bound>(items: readonly T[], test: Visit<T, U, E>): Result<T | undefined, E> {
  let failed: Result<T | undefined, E> | undefined;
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
  const done = visit<T, U, E>(
    items,
    (item, index) => step(total, item, index),
    (next) => {
      total = next;
    },
  );
  return isErr(done) ? forward(done) : ok(total);
}

type PendingValue<P> = P extends PromiseLike<Result<infer T, infer _E>> ? T : never;
type PendingError<P> = P extends PromiseLike<Result<infer _T, infer E>> ? E : never;

/** `Promise.all` for Results: settles at the first Err or rejection, without waiting for the rest. */
export function tryAll<T extends readonly PromiseLike<unknown>[] | []>(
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
