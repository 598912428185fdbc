// What every trigger does with one request, record or event: validate it, run the steps, pass the guards, run the logic.
import type { Context } from "aws-lambda";
import type { z } from "zod";
import { type AppError, InvalidInput } from "../errors.generated.js";
import { err, type Result } from "../result/index.js";
import type { Middlewares } from "./middy.js";

/** Business logic. The signal fires shortly before Lambda's deadline. */
export type Logic<Input, Dependencies, Returned> = (
  input: Input,
  dependencies: Dependencies,
  signal: AbortSignal,
) => Returned | Promise<Returned>;

export type Outcome = Result<unknown, AppError>;

/** One request, record or event, as its trigger's adapter describes it. */
export interface Call {
  /** The input before validation. */
  readonly raw: unknown;
  /** The part of it that a repeat has in common with the original. */
  readonly payload: unknown;
  /** Where in `raw` this trigger has its idempotency key, in JMESPath. */
  readonly keyPath: string;
  /** Who is calling, where the trigger can tell. */
  readonly caller?: string | undefined;
  /** Headers to add to the response, where the trigger has one. */
  readonly responseHeaders?: Record<string, string>;
  readonly context: Context;
  readonly signal: AbortSignal;
}

/** Stands before the logic, sees its Result, and may answer in its place. */
export type Guard<Input = unknown> = (input: Input, call: Call, next: () => Promise<Outcome>) => Promise<Outcome>;

export interface Definition<Input, Dependencies, Added, Value> {
  readonly input: z.ZodType<Input>;
  /** Called for each request or record, so create clients outside it. */
  readonly dependencies: (context: Context) => Dependencies;
  /** These run before the guards, so a stored answer never skips a check of who is asking. */
  readonly steps?: { readonly run: Logic<NoInfer<Input>, Dependencies, Result<Added, AppError>> };
  readonly cache?: Guard<NoInfer<Input & Added>>;
  readonly idempotent?: Guard<NoInfer<Input & Added>>;
  readonly breaker?: Guard<NoInfer<Input & Added>>;
  /** An error that is not in the vocabulary does not compile here. */
  readonly run: Logic<NoInfer<Input & Added>, Dependencies, Result<Value, AppError>>;
}

/** The definition of a handler whose trigger is not HTTP. */
export interface EventDefinition<Input, Dependencies, Added, Value = unknown>
  extends Definition<Input, Dependencies, Added, Value> {
  readonly use?: Middlewares;
}

export function pipeline<Input, Dependencies, Added, Value>(
  definition: Definition<Input, Dependencies, Added, Value>,
): (call: Call) => Promise<Outcome>;
export function pipeline(definition: Definition<unknown, unknown, unknown, unknown>): (call: Call) => Promise<Outcome> {
  // Outermost first: a stored answer is still served while the circuit is open.
  const guards = [definition.cache, definition.idempotent, definition.breaker].filter((guard) => guard !== undefined);

  return async (call) => {
    const parsed = definition.input.safeParse(call.raw);
    if (!parsed.success) {
      const issues = parsed.error.issues.map(({ path, message }) => ({ path: path.map(String).join("."), message }));
      return err(InvalidInput({ issues }));
    }
    const dependencies = definition.dependencies(call.context);
    let input = parsed.data;
    if (definition.steps !== undefined) {
      const added = await definition.steps.run(input, dependencies, call.signal);
      if (!added.ok) return added;
      input = Object.assign({}, input, added.value);
    }
    const from = async (index: number): Promise<Outcome> => {
      const guard = guards[index];
      return guard ? guard(input, call, () => from(index + 1)) : definition.run(input, dependencies, call.signal);
    };
    return from(0);
  };
}
