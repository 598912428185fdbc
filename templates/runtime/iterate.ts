// Array methods and Promise.all for callbacks that return a Result. Each visits what the native one
// visits, in the same order, and stops at the first Err as the native one stops at the first throw.
import { type Err, type ErrOf, type OkOf, ok, type Result } from "./result.js";

type Visit<T, U, E> = (item: T, index: number) => Result<U, E>;

export function trySome<T, E>(items: readonly T[], test: Visit<T, unknown, E>): Result<boolean, E> {
  let failure: Err<E> | undefined;
  const found = items.some((item, index) => {
    const result = test(item, index);
    if (result.ok === true) return result.value;
    failure = result;
    return true;
  });
  return failure ?? ok(found);
}

/** Hands each value to `take`, until that returns true. */
function visit<T, U, E>(
  items: readonly T[],
  run: Visit<T, U, E>,
  take: (value: U, item: T, index: number) => unknown,
): Result<boolean, E> {
  return trySome(items, (item, index): Result<boolean, E> => {
    const result = run(item, index);
    return result.ok === false ? result : ok(take(result.value, item, index) === true);
  });
}

export function tryEvery<T, E>(items: readonly T[], test: Visit<T, unknown, E>): Result<boolean, E> {
  const stopped = visit(items, test, (passed) => !passed);
  return stopped.ok === false ? stopped : ok(!stopped.value);
}

export function tryForEach<T, E>(items: readonly T[], run: Visit<T, unknown, E>): Result<void, E> {
  const done = visit(items, run, () => false);
  return done.ok === false ? done : ok();
}

export function tryMap<T, U, E>(items: readonly T[], run: Visit<T, U, E>): Result<U[], E> {
  const values = new Array<U>(items.length);
  const done = visit(items, run, (value, _item, index) => {
    values[index] = value;
  });
  return done.ok === false ? done : ok(values);
}

export function tryFlatMap<T, U, E>(items: readonly T[], run: Visit<T, readonly U[], E>): Result<U[], E> {
  const values: U[] = [];
  const done = visit(items, run, (more) => {
    more.forEach((value) => {
      values.push(value);
    });
  });
  return done.ok === false ? done : ok(values);
}

export function tryFilter<T, E>(items: readonly T[], test: Visit<T, unknown, E>): Result<T[], E> {
  const kept: T[] = [];
  const done = visit(items, test, (passed, item) => {
    if (passed) kept.push(item);
  });
  return done.ok === false ? done : ok(kept);
}

export function tryFind<T, E>(items: readonly T[], test: Visit<T, unknown, E>): Result<T | undefined, E> {
  let failure: Err<E> | undefined;
  const found = items.find((item, index) => {
    const result = test(item, index);
    if (result.ok === true) return result.value;
    failure = result;
    return true;
  });
  return failure ?? ok(found);
}

export function tryReduce<T, U, E>(
  items: readonly T[],
  step: (total: U, item: T, index: number) => Result<U, E>,
  initial: U,
): Result<U, E> {
  let total = initial;
  const done = visit(
    items,
    (item, index) => step(total, item, index),
    (next) => {
      total = next;
    },
  );
  return done.ok === false ? done : ok(total);
}

type Pending = PromiseLike<Result<unknown, unknown>>;

/** `Promise.all` for Results: settles at the first Err or rejection, without waiting for the rest. */
export function tryAll<T extends readonly unknown[] | []>(
  pending: T,
): Promise<Result<{ -readonly [K in keyof T]: OkOf<Awaited<T[K]>> }, ErrOf<Awaited<T[number]>>>>;
export function tryAll(pending: readonly Pending[]): Promise<Result<unknown[], unknown>> {
  return new Promise((resolve, reject) => {
    const values = pending.map((each) =>
      Promise.resolve(each).then(
        (result) => (result.ok === false ? resolve(result) : result.value),
        (error) => reject(error),
      ),
    );
    Promise.all(values).then((all) => resolve(ok(all)), reject);
  });
}
