import { type AnyResult, type ErrOf, err, type OkOf, ok, type Result } from "./result.js";
import { andThen, type Cases, ensure, map, mapErr, match, orElse, tap, tapErr, unwrapOr } from "./result-operators.js";

/** The operators as methods. A chain is not plain data: end it with `.result` before you return or store it. */
export interface Chain<T, E> {
  readonly result: Result<T, E>;
  map<U>(change: (value: T) => U): Chain<U, E>;
  mapErr<F>(change: (error: E) => F): Chain<T, F>;
  andThen<N extends AnyResult>(next: (value: T) => N): Chain<OkOf<N>, E | ErrOf<N>>;
  orElse<N extends AnyResult>(recover: (error: E) => N): Chain<T | OkOf<N>, ErrOf<N>>;
  ensure<U extends T, F>(test: (value: T) => value is U, makeError: (value: T) => F): Chain<U, E | F>;
  ensure<F>(test: (value: T) => boolean, makeError: (value: T) => F): Chain<T, E | F>;
  tap(look: (value: T) => void): Chain<T, E>;
  tapErr(look: (error: E) => void): Chain<T, E>;
  match<A, B>(cases: Cases<T, E, A, B>): A | B;
  unwrapOr<U>(fallback: U): T | U;
}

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

// The interfaces above carry the types. These classes only share their methods, which keeps a step cheap.
class Steps {
  result: AnyResult;

  constructor(result: AnyResult) {
    this.result = result;
  }
  map(change: Callback) {
    return this.result.ok ? new Steps(map(this.result, change)) : this;
  }
  mapErr(change: Callback) {
    return new Steps(mapErr(this.result, change));
  }
  andThen(next: Callback<AnyResult>) {
    return this.result.ok ? new Steps(andThen(this.result, next)) : this;
  }
  orElse(recover: Callback<AnyResult>) {
    return new Steps(orElse(this.result, recover));
  }
  ensure(test: Callback<boolean>, makeError: Callback) {
    return new Steps(ensure(this.result, test, makeError));
  }
  tap(look: Callback) {
    return new Steps(tap(this.result, look));
  }
  tapErr(look: Callback) {
    return new Steps(tapErr(this.result, look));
  }
  match(cases: Cases<unknown, unknown, unknown, unknown>) {
    return match(this.result, cases);
  }
  unwrapOr(fallback: unknown) {
    return unwrapOr(this.result, fallback);
  }
}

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

export function chain<R extends AnyResult>(result: R): Chain<OkOf<R>, ErrOf<R>>;
export function chain(result: AnyResult): unknown {
  return new Steps(result);
}

export function chainAsync<R extends Later<AnyResult>>(result: R): AsyncChain<OkOf<Awaited<R>>, ErrOf<Awaited<R>>>;
export function chainAsync(result: Later<AnyResult>): unknown {
  return new AsyncSteps(result);
}
