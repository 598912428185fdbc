import { type Bound, errorIn, isErr, type Result, valueIn } from "./spelling.js";

/** Gives the value, or throws the very error that the Result holds. For code whose callers expect exceptions. */
export function unwrapOrThrow<T, E extends Bound>(result: Result<T, E>): T;
export function unwrapOrThrow<T>(result: Result<T, Bound>): T {
  if (isErr(result)) throw errorIn(result);
  return valueIn(result);
}

type ValueOf<R> = R extends Result<infer T, infer _E> ? T : never;

/** The same for a union of Results with unrelated values, for which no single `T` is inferred. */
export function unwrapUnionOrThrow<R>(result: R): ValueOf<R> {
  return unwrapOrThrow(result as Result<unknown, Bound>) as ValueOf<R>;
}

/** Turns a Result-returning function into a throwing one, to hand over as a callback. */
export function valueOrThrow<A extends unknown[], T, E extends Bound>(
  run: (...args: A) => Result<T, E>,
): (...args: A) => T {
  return function (this: unknown, ...args: A): T {
    return unwrapOrThrow<T, E>(run.apply(this, args));
  };
}

export function valueOrThrowAsync<A extends unknown[], T, E extends Bound>(
  run: (...args: A) => Promise<Result<T, E>>,
): (...args: A) => Promise<T> {
  return function (this: unknown, ...args: A): Promise<T> {
    return run.apply(this, args).then((result: Result<T, E>) => unwrapOrThrow<T, E>(result));
  };
}
