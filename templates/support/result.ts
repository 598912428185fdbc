import type { Result } from "./spelling.js";

/** The value type of a Result. */
export type OkOf<R> = [R] extends [Result<infer T, infer _E>] ? T : never;
