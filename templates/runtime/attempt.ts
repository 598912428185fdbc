import { type Err, err, ok, type Result } from "./result.js";

type MapError = (thrown: unknown) => unknown;

function failure(thrown: unknown, mapError?: MapError): Result<never, unknown> {
  // `list.map(attempt)` passes an index here.
  return err(typeof mapError === "function" ? mapError(thrown) : thrown);
}

type AnyResult = Result<unknown, unknown>;

/** Runs code that may throw. Whatever it throws becomes an Err, by way of `mapError` if that is given. */
export function attempt<T, E>(run: () => T, mapError: (thrown: unknown) => E): Result<T, E>;
export function attempt<T>(run: () => T): Result<T, unknown>;
export function attempt<T>(run: () => T, mapError?: MapError): Result<T, unknown> {
  try {
    return ok(run());
  } catch (error) {
    return failure(error, mapError);
  }
}

/** Runs code that may throw or reject. */
export function attemptAsync<T, E>(run: () => T, mapError: (thrown: unknown) => E): Promise<Result<Awaited<T>, E>>;
export function attemptAsync<T>(run: () => T): Promise<Result<Awaited<T>, unknown>>;
export async function attemptAsync<T>(run: () => T, mapError?: MapError): Promise<Result<Awaited<T>, unknown>> {
  try {
    return ok(await run());
  } catch (error) {
    return failure(error, mapError);
  }
}

/** Runs code that returns a Result and may still throw, from a library or a defect. Both end as an Err. */
export function attemptResult<R extends AnyResult>(run: () => R): R | Err<unknown> {
  try {
    return run();
  } catch (error) {
    return err(error);
  }
}

export async function attemptResultAsync<R extends AnyResult>(run: () => Promise<R>): Promise<R | Err<unknown>> {
  try {
    return await run();
  } catch (error) {
    return err(error);
  }
}

/** An exception that `intercept` stopped on its way. */
export interface Intercepted extends Err<unknown> {
  readonly thrown: true;
}

/** Like `attemptResult`, for code that looks at a failure and then hands it to `passOn`. */
export function intercept<R extends AnyResult>(run: () => R): R | Intercepted {
  try {
    return run();
  } catch (error) {
    return { ok: false, error, thrown: true };
  }
}

export async function interceptAsync<R extends AnyResult>(run: () => Promise<R>): Promise<R | Intercepted> {
  try {
    return await run();
  } catch (error) {
    return { ok: false, error, thrown: true };
  }
}

/** Sends a failure on the way it came: an Err is returned with its type, and an exception is thrown again. */
export function passOn<F extends Err<unknown>>(failed: F): Exclude<F, Intercepted> {
  if ("thrown" in failed) throw failed.error;
  return failed as Exclude<F, Intercepted>;
}

type Kind = abstract new (...args: never[]) => unknown;
type InstanceOf<K> = K extends abstract new (...args: never[]) => infer I ? I : never;

function isOneOf<K extends Kind>(kinds: readonly K[], error: unknown): error is InstanceOf<K> {
  return kinds.some((kind) => error instanceof kind);
}

/** Like `attemptResult`, but catches only instances of the given classes, so the error keeps its type. */
export function catchOnly<K extends Kind, T, E>(
  kinds: readonly K[],
  run: () => Result<T, E>,
): Result<T, E | InstanceOf<K>> {
  try {
    return run();
  } catch (error) {
    if (isOneOf(kinds, error)) return err(error);
    throw error;
  }
}

export async function catchOnlyAsync<K extends Kind, T, E>(
  kinds: readonly K[],
  run: () => Promise<Result<T, E>>,
): Promise<Result<T, E | InstanceOf<K>>> {
  try {
    return await run();
  } catch (error) {
    if (isOneOf(kinds, error)) return err(error);
    throw error;
  }
}
