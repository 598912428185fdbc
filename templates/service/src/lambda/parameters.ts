// Settings and secrets from SSM's Parameter Store: all that lie under /<stack name>/.
import ssm from "@middy/ssm";
import type { Context } from "aws-lambda";
import type { z } from "zod";
import { requiredVariable } from "./environment.js";
import type { Middleware } from "./middy.js";

export function loadParameters({ cacheSeconds = 300 } = {}): Middleware {
  return ssm({
    fetchData: { parameters: requiredVariable("PARAMETERS_PATH") },
    setToContext: true,
    disablePrefetch: true,
    cacheExpiry: cacheSeconds * 1000,
  });
}

/** The loaded parameters. One that is missing or does not fit is a defect of the deployment. */
export function readParameters<Values>(context: Context, schema: z.ZodType<Values>): Values {
  return schema.parse("parameters" in context ? context.parameters : undefined);
}
