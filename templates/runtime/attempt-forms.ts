import { attempt, attemptAsync } from "./attempt.js";
import type { AnyResult, AsyncResult, ErrOf, OkOf, Result } from "./result.js";

type MapError<E> = (thrown: unknown) => E;

const same: MapError<unknown> = (thrown) => thrown;

/** Turns a rejection into an Err. Where the call itself may throw, use `attemptAsync`. */
export function fromPromise<T>(promise: PromiseLike<T>): AsyncResult<T, unknown>;
export function fromPromise<T, E>(promise: PromiseLike<T>, mapError: MapError<E>): AsyncResult<T, E>;
export function fromPromise(promise: PromiseLike<unknown>, mapError = same): Promise<AnyResult> {
  return attemptAsync(() => promise, mapError);
}

/** Turns a function that throws into one that returns a Result. */
export function fromThrowable<A extends unknown[], T>(run: (...args: A) => T): (...args: A) => Result<T, unknown>;
export function fromThrowable<A extends unknown[], T, E>(
  run: (...args: A) => T,
  mapError: MapError<E>,
): (...args: A) => Result<T, E>;
export function fromThrowable(run: (...args: unknown[]) => unknown, mapError = same): unknown {
  return function (this: unknown, ...args: unknown[]) {
    return attempt(() => run.apply(this, args), mapError);
  };
}

export function fromThrowableAsync<A extends unknown[], T>(
  run: (...args: A) => PromiseLike<T>,
): (...args: A) => AsyncResult<T, unknown>;
export function fromThrowableAsync<A extends unknown[], T, E>(
  run: (...args: A) => PromiseLike<T>,
  mapError: MapError<E>,
): (...args: A) => AsyncResult<T, E>;
export function fromThrowableAsync(run: (...args: unknown[]) => unknown, mapError = same): unknown {
  return function (this: unknown, ...args: unknown[]) {
    return attemptAsync(() => run.apply(this, args), mapError);
  };
}

type AsObject<E> = unknown extends E ? object : E extends object ? E : Error;

export type ResultTuple<T, E> = [error: undefined, value: T] | [error: AsObject<E>, value: undefined];

/**
 * The Go style: `const [error, value] = toTuple(attempt(run))`. An error that is no object becomes the cause of an
 * Error, so that `if (error)` also sees a thrown 0, "" or undefined.
 */
export function toTuple<R extends AnyResult>(result: R): ResultTuple<OkOf<R>, ErrOf<R>>;
export function toTuple(result: AnyResult): [unknown, unknown] {
  if (result.ok === true) return [undefined, result.value];
  const cause = result.error;
  return [Object(cause) === cause ? cause : Object.assign(new Error(String(cause)), { cause }), undefined];
}
