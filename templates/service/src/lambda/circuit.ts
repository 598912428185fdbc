import { CircuitOpen } from "../errors.generated.js";
import { dynamoBreakerStore } from "../result/breaker-dynamodb.js";
import { type BreakerOptions, createBreaker, err } from "../result/index.js";
import { requiredVariable } from "./environment.js";
import { logger } from "./logger.js";
import type { Guard } from "./logic.js";

/** Puts the logic behind a circuit, which every instance of every handler that names it shares. */
export function circuit(name: string, options: Partial<Omit<BreakerOptions, "circuit">> = {}): Guard {
  const breaker = createBreaker({
    circuit: name,
    store: dynamoBreakerStore({ tableName: requiredVariable("CIRCUIT_STATES") }),
    log: ({ level, event, ...fields }) => logger[level](event, fields),
    ...options,
  });

  return async (_input, { signal, responseHeaders }, next) => {
    const permit = await breaker.check();
    if (!permit.ok) {
      if (responseHeaders) responseHeaders["retry-after"] = String(permit.error.meta.retryAfterSeconds);
      return err(CircuitOpen(permit.error.meta));
    }
    // A call that hangs until the deadline is a failure, though it may never return to say so.
    let hung: Promise<void> | undefined;
    const onDeadline = (): void => {
      hung = permit.value.recordFailure();
    };
    signal.addEventListener("abort", onDeadline);
    try {
      const result = await next();
      await permit.value.record(result);
      return result;
    } catch (error) {
      await permit.value.recordFailure();
      throw error;
    } finally {
      signal.removeEventListener("abort", onDeadline);
      await hung;
    }
  };
}
