// A Result of ts-error-handling fits only a Result with the very same types, so its `err(new A())` cannot be
// returned where the error is `A | B`. These make the same objects, and take their types from where they are used.
import * as library from "ts-error-handling";
import { errorIn, isErr, type Result, valueIn } from "./spelling.js";

interface Constructors {
  ok<T, E>(value: T): Result<T, E>;
  err<T, E>(error: E): Result<T, E>;
}

// The package's own declarations of these two do not resolve under `"module": "node16"` and later.
const make: Constructors = Object(library);

export function ok<T, E, V extends T>(value: V): Result<T, E> {
  return make.ok<T, E>(value);
}

export function err<T, E, F extends E>(error: F): Result<T, E> {
  return make.err<T, E>(error);
}

/** The same outcome, as a Result with wider types. */
export function widen<T, E, V extends T, F extends E>(result: Result<V, F>): Result<T, E> {
  return isErr(result) ? make.err<T, E>(errorIn(result)) : make.ok<T, E>(valueIn(result));
}
