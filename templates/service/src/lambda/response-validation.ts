import type middy from "@middy/core";
import validator from "@middy/validator";
import type { z } from "zod";

/** Checks the body of each success, as the client would get it. One that does not fit is a defect, and a 500. */
export function responseValidation(schema: z.ZodType): middy.MiddlewareObj<unknown, unknown> {
  // Middy's validator takes any function with Ajv's manners, so the schema need not be compiled at each cold start.
  function fits({ body }: { body: unknown }): boolean {
    const { success, error } = schema.safeParse(JSON.parse(JSON.stringify(body)));
    Object.assign(fits, { errors: error?.issues });
    return success;
  }
  return validator({ responseSchema: Object(fits) });
}
