// A bridge from any library that implements Standard Schema, such as zod and valibot.
import { defineError, type ErrorFactory, type TaggedError } from "./errors.js";
import { type AsyncResult, err, ok, type Result } from "./result.js";

export interface SchemaIssue {
  readonly path: (string | number)[];
  readonly message: string;
}

export type SchemaMismatch = TaggedError<"SchemaMismatch", { issues: SchemaIssue[] }>;
export const SchemaMismatch: ErrorFactory<SchemaMismatch> = defineError("SchemaMismatch", {
  message: ({ issues }) =>
    issues.map(({ path, message }) => (path.length > 0 ? `${path.join(".")}: ${message}` : message)).join("; "),
});

type PathStep = PropertyKey | { readonly key: PropertyKey };

interface Verdict {
  readonly value?: unknown;
  readonly issues?:
    | readonly { readonly message: string; readonly path?: readonly PathStep[] | undefined }[]
    | undefined;
}

/** As much of Standard Schema, version 1, as the bridge reads. */
export interface StandardSchema<Output = unknown> {
  readonly "~standard": {
    readonly version: 1;
    readonly validate: (value: unknown) => Verdict | Promise<Verdict>;
    readonly types?: { readonly output: Output } | undefined;
  };
}

/** The schema's output, or every issue with its path. An asynchronous schema needs `validateAsync`. */
export function validate<T>(schema: StandardSchema<T>, input: unknown): Result<T, SchemaMismatch> {
  const verdict = schema["~standard"].validate(input);
  if (!("then" in verdict)) return resultOf(verdict);
  verdict.catch(() => undefined);
  throw new TypeError("The schema is asynchronous: use validateAsync");
}

export async function validateAsync<T>(schema: StandardSchema<T>, input: unknown): AsyncResult<T, SchemaMismatch> {
  return resultOf(await schema["~standard"].validate(input));
}

function resultOf<T>({ value, issues }: Verdict): Result<T, SchemaMismatch> {
  if (!issues) return ok(value as T);
  return err(SchemaMismatch({ issues: issues.map(({ path = [], message }) => ({ path: path.map(keyOf), message })) }));
}

function keyOf(step: PathStep): string | number {
  const key = typeof step === "object" && step !== null ? step.key : step;
  return typeof key === "number" ? key : String(key);
}
