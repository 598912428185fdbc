import httpCors, { type Options } from "@middy/http-cors";
import type { Middleware } from "./middy.js";

/** Middy's CORS, set to answer preflight requests and to let browsers use this service's own headers. */
export function cors(options: Options & { readonly origins: string[] }): Middleware {
  return httpCors({
    disableBeforePreflightResponse: false,
    methods: "GET,HEAD,POST,PUT,PATCH,DELETE",
    headers: "authorization,content-type,idempotency-key",
    exposeHeaders: "idempotency-first-run,location,retry-after,x-cache,x-log-stream,x-request-id",
    maxAge: 600,
    ...options,
  });
}
