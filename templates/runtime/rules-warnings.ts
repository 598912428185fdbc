import { type AnyResult, type ErrOf, type Ok, type OkOf, ok, type Result } from "./result.js";

/** A partial success: a value to go on with, and what was wrong on the way to it. */
export interface Warned<T, W> {
  readonly value: T;
  readonly warnings: W[];
}

type AnyWarned = Result<Warned<unknown, unknown>, unknown>;
type ValueIn<R> = OkOf<R> extends Warned<infer T, unknown> ? T : never;
type WarningIn<R> = R extends Ok<Warned<unknown, infer W>> ? W : never;

/** A success with warnings. To make a rule advisory, pass its findings: `warned(order, advice(order))`. */
export function warned<T, W = never>(value: T, warnings: readonly W[] = []): Ok<Warned<T, W>> {
  return ok({ value, warnings: [...warnings] });
}

/** `andThen` for steps that warn: the warnings of both are kept, in order. */
export function andThenWarned<R extends AnyWarned, N extends AnyWarned>(
  result: R,
  next: (value: ValueIn<R>) => N,
): Result<Warned<ValueIn<N>, WarningIn<R> | WarningIn<N>>, ErrOf<R> | ErrOf<N>>;
export function andThenWarned(result: AnyWarned, next: (value: never) => AnyWarned): AnyResult {
  if (result.ok === false) return result;
  const after = next(result.value.value as never);
  return after.ok === false ? after : warned(after.value.value, [...result.value.warnings, ...after.value.warnings]);
}

/** Goes on with a fallback where a step failed. The error becomes a warning. */
export function orWarn<R extends AnyResult, U>(result: R, fallback: U): Ok<Warned<OkOf<R> | U, ErrOf<R>>>;
export function orWarn(result: AnyResult, fallback: unknown): AnyResult {
  return result.ok === true ? warned(result.value) : warned(fallback, [result.error]);
}
