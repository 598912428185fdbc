/** A problem that the user can act on. The command line prints it without a stack trace and exits with 2. */
export interface Failure {
  /** Names the cause, and the file with its line where there is one. */
  readonly message: string;
  /** What to do about it. */
  readonly hint?: string;
}

/** The Result that throwless uses for its own expected failures. */
export type Outcome<T> = { readonly ok: true; readonly value: T } | { readonly ok: false; readonly error: Failure };

export function succeed<T>(value: T): Outcome<T> {
  return { ok: true, value };
}

export function fail(message: string, hint?: string): Outcome<never> {
  return { ok: false, error: hint === undefined ? { message } : { message, hint } };
}
