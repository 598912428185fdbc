import { type AnyResult, type Err, type ErrOf, err, type OkOf, ok, type Result } from "./result.js";
import type { Cases } from "./result-operators.js";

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

type Callback<R = unknown> = (input: unknown) => R;
type AnyCases = Cases<unknown, unknown, unknown, unknown>;

// A class for each side spares every step a test and an allocation.
class OkSteps {
  value: unknown;

  constructor(value: unknown) {
    this.value = value;
  }
  get result() {
    return ok(this.value);
  }
  map(change: Callback) {
    return new OkSteps(change(this.value));
  }
  andThen(next: Callback<AnyResult>) {
    return chain(next(this.value));
  }
  ensure(test: Callback, makeError: Callback) {
    return test(this.value) ? this : new ErrSteps(err(makeError(this.value)));
  }
  tap(look: Callback) {
    look(this.value);
    return this;
  }
  match(cases: AnyCases) {
    return cases.ok(this.value);
  }
  unwrapOr() {
    return this.value;
  }
  mapErr() {
    return this;
  }
  orElse() {
    return this;
  }
  tapErr() {
    return this;
  }
}

class ErrSteps {
  result: Err<unknown>;

  constructor(result: Err<unknown>) {
    this.result = result;
  }
  mapErr(change: Callback) {
    return new ErrSteps(err(change(this.result.error)));
  }
  orElse(recover: Callback<AnyResult>) {
    return chain(recover(this.result.error));
  }
  tapErr(look: Callback) {
    look(this.result.error);
    return this;
  }
  match(cases: AnyCases) {
    return cases.err(this.result.error);
  }
  unwrapOr(fallback: unknown) {
    return fallback;
  }
  map() {
    return this;
  }
  andThen() {
    return this;
  }
  ensure() {
    return this;
  }
  tap() {
    return this;
  }
}

export function chain<R extends AnyResult>(result: R): Chain<OkOf<R>, ErrOf<R>>;
export function chain(result: AnyResult): unknown {
  return result.ok === true ? new OkSteps(result.value) : new ErrSteps(result);
}
