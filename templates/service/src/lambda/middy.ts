// The Middy handler that every adapter starts from: the deadline, the logger, and the middleware that suits any trigger.
import { setTimeout as sleep } from "node:timers/promises";
import { injectLambdaContext } from "@aws-lambda-powertools/logger/middleware";
import middy from "@middy/core";
import type { Context } from "aws-lambda";
import { DeadlineExceeded } from "../errors.generated.js";
import { errorToJson, toError } from "../result/index.js";
import { debug } from "./debug.js";
import { logger } from "./logger.js";

/** The signal fires this long before Lambda's deadline. */
export const DEADLINE_MARGIN_MS = 600;
/** How long the logic then has to wind up, before the handler fails without it. */
export const GRACE_MS = 400;

export type Middleware = Exclude<Parameters<middy.MiddyfiedHandler["use"]>[0], unknown[]>;
export type LambdaHandler<Event, Response> = middy.MiddyfiedHandler<Event, Response>;

/** Each middleware has a named place, so their order here does not matter. */
export interface Middlewares {
  readonly warmup?: Middleware;
  readonly ssm?: Middleware;
}

export interface Setup {
  readonly use?: Middlewares | undefined;
  /** The trigger's own middleware, outermost first. */
  readonly middleware?: readonly (Middleware | undefined)[];
  readonly executionMode?: middy.PluginObject["executionMode"];
}

export function onMiddy<Event, Response>(
  { use, middleware = [], executionMode }: Setup,
  handle: (event: Event, context: Context, signal: AbortSignal) => Promise<Response>,
): LambdaHandler<Event, Response> {
  const handler = middy<Event, Response>({
    timeoutEarlyInMillis: DEADLINE_MARGIN_MS,
    timeoutEarlyResponse: failAfterGrace,
    ...(executionMode && { executionMode }),
  });
  const chain = [
    use?.warmup,
    injectLambdaContext(logger, { resetKeys: true }),
    { onError: logFailure },
    debug(),
    ...middleware,
    use?.ssm,
  ];
  handler.use(chain.filter((each) => each !== undefined));
  handler.handler((event, context, { signal }) => handle(event, context, signal));
  return handler;
}

async function failAfterGrace(): Promise<never> {
  await sleep(GRACE_MS);
  throw toError(DeadlineExceeded());
}

function logFailure({ error, response }: middy.Request): void {
  if (response === undefined) logger.error("The invocation failed", { error: errorToJson(error) });
}
