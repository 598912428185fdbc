// Stand-ins that let the files beside this one type-check. Each use is replaced by a target's own spelling.
// Libraries differ in variance, so a helper names both type arguments and passes a failure on with `forward`.
// A Result that is told apart by its error, as `{ data, error }` is, does not narrow while that error is generic.
// So a helper that looks inside one has a generic overload, and an implementation for `Bound`.

export type Bound = unknown;
export type Result<T, E> = { readonly ok: true; readonly value: T } | { readonly ok: false; readonly error: E };

export function ok<T>(value: T): Result<T, never>;
export function err<E>(error: E): Result<never, E>;
export function isErr<T, E>(result: Result<T, E>): boolean;
export function valueIn<T, E>(result: Result<T, E>): T;
export function errorIn<T, E>(result: Result<T, E>): E;
export function forward<T, E>(result: Result<T, E>): Result<never, E>;
export function widen<T, E>(result: Result<T, E>): Result<T, E>;
