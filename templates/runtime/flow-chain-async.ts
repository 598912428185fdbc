import { type AnyResult, type ErrOf, err, type OkOf, ok, type Result } from "./result.js";
import { type Cases, match, unwrapOr } from "./result-operators.js";

type Later<T> = T | PromiseLike<T>;

/** A chain in which every callback may be asynchronous, and is awaited. */
export interface AsyncChain<T, E> {
  readonly result: Promise<Result<T, E>>;
  map<U>(change: (value: T) => U): AsyncChain<Awaited<U>, E>;
  mapErr<F>(change: (error: E) => F): AsyncChain<T, Awaited<F>>;
  andThen<N extends Later<AnyResult>>(next: (value: T) => N): AsyncChain<OkOf<Awaited<N>>, E | ErrOf<Awaited<N>>>;
  orElse<N extends Later<AnyResult>>(recover: (error: E) => N): AsyncChain<T | OkOf<Awaited<N>>, ErrOf<Awaited<N>>>;
  ensure<U extends T, F>(test: (value: T) => value is U, makeError: (value: T) => F): AsyncChain<U, E | Awaited<F>>;
  ensure<F>(test: (value: T) => Later<boolean>, makeError: (value: T) => F): AsyncChain<T, E | Awaited<F>>;
  tap(look: (value: T) => unknown): AsyncChain<T, E>;
  tapErr(look: (error: E) => unknown): AsyncChain<T, E>;
  match<A, B>(cases: Cases<T, E, A, B>): Promise<Awaited<A | B>>;
  unwrapOr<U>(fallback: U): Promise<T | Awaited<U>>;
}

type Callback<R = unknown> = (input: unknown) => R;

class AsyncSteps {
  result: Promise<AnyResult>;

  constructor(result: Later<AnyResult>) {
    this.result = Promise.resolve(result);
  }
  andThen(next: Callback<Later<AnyResult>>): AsyncSteps {
    return new AsyncSteps(this.result.then((result) => (result.ok === true ? next(result.value) : result)));
  }
  orElse(recover: Callback<Later<AnyResult>>): AsyncSteps {
    return new AsyncSteps(this.result.then((result) => (result.ok === true ? result : recover(result.error))));
  }
  map(change: Callback) {
    return this.andThen(async (value) => ok(await change(value)));
  }
  mapErr(change: Callback) {
    return this.orElse(async (error) => err(await change(error)));
  }
  ensure(test: Callback, makeError: Callback) {
    return this.andThen(async (value) => ((await test(value)) ? ok(value) : err(await makeError(value))));
  }
  tap(look: Callback) {
    return this.andThen((value) => Promise.resolve(look(value)).then(() => ok(value)));
  }
  tapErr(look: Callback) {
    return this.orElse((error) => Promise.resolve(look(error)).then(() => err(error)));
  }
  match(cases: Cases<unknown, unknown, unknown, unknown>) {
    return this.result.then((result) => match(result, cases));
  }
  unwrapOr(fallback: unknown) {
    return this.result.then((result) => unwrapOr(result, fallback));
  }
}

export function chainAsync<R extends Later<AnyResult>>(result: R): AsyncChain<OkOf<Awaited<R>>, ErrOf<Awaited<R>>>;
export function chainAsync(result: Later<AnyResult>): unknown {
  return new AsyncSteps(result);
}
