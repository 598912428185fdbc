// Stand-ins that let the files beside this one type-check. Each use is replaced by a target's own spelling.
// Libraries differ in variance, so a helper names both type arguments and passes a failure on with `forward`.

export type Bound = unknown;
export type Result<T, E> = { readonly ok: true; readonly value: T } | { readonly ok: false; readonly error: E };

export function ok<T>(value: T): Result<T, never>;
export function okVoid(): Result<undefined, never>;
export function err<E>(error: E): Result<never, E>;
export function isErr<T, E>(result: Result<T, E>): boolean;
export function valueIn<T, E>(result: Result<T, E>): T;
export function errorIn<T, E>(result: Result<T, E>): E;
export function forward<T, E>(result: Result<T, E>): Result<never, E>;
