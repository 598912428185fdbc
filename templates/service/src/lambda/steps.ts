import { type ErrOf, type OkOf, ok, type Result } from "../result/index.js";
import type { Logic } from "./logic.js";

/** Steps that run in order. `Added` is what they give the logic, and `Failure` the sum of their errors. */
export interface Steps<Input, Dependencies, Added, Failure> {
  /** A step gets the input with all that earlier steps added, so it does not compile before one that it needs. */
  add<Returned extends Result<object, unknown>>(
    step: Logic<Input & Added, Dependencies, Returned>,
  ): Steps<Input, Dependencies, Added & OkOf<Returned>, Failure | ErrOf<Returned>>;
  readonly run: (input: Input, dependencies: Dependencies, signal: AbortSignal) => Promise<Result<Added, Failure>>;
}

type Step = Logic<object, unknown, Result<object, unknown>>;

/**
 * Starts a list of steps. Each returns `ok({ name: value })`, or stops the handler with an Err.
 *
 *     steps: steps<Input, Dependencies>().add(authenticate).add(loadTenant),
 */
export function steps<Input extends object, Dependencies = unknown>(): Steps<Input, Dependencies, object, never>;
export function steps(): object {
  return chain([]);
}

function chain(list: readonly Step[]): { add: (step: Step) => object; run: Step } {
  return {
    add: (step) => chain([...list, step]),
    async run(input, dependencies, signal) {
      const added = {};
      for (const step of list) {
        const result = await step({ ...input, ...added }, dependencies, signal);
        if (!result.ok) return result;
        Object.assign(added, result.value);
      }
      return ok(added);
    },
  };
}
