// What Lambda's Node runtime gives a handler: a context, and the global for streaming.
import { randomUUID } from "node:crypto";
import { Writable } from "node:stream";
import type { Context } from "aws-lambda";

export interface ResponseHead {
  readonly statusCode?: number;
  readonly headers?: Record<string, string>;
  readonly cookies?: string[];
}

/** Receives a streamed response. */
export interface StreamSink {
  head(head: ResponseHead): void;
  chunk(bytes: Uint8Array): void;
}

const STREAMS = Symbol("streams");

export function installStreaming(): void {
  Object.assign(globalThis, {
    awslambda: {
      streamifyResponse: (handler: object) => Object.assign(handler, { [STREAMS]: true }),
      HttpResponseStream: {
        from(stream: Writable, head: ResponseHead): Writable {
          stream.emit("head", head);
          return stream;
        },
      },
    },
  });
}

export function lambdaContext({ functionName = "local", timeoutMs = 10_000 } = {}): Context {
  const deadline = Date.now() + timeoutMs;
  const unsupported = (): never => {
    throw new Error("Lambda's callback API ended with Node 22. Return a promise.");
  };
  return {
    functionName,
    functionVersion: "$LATEST",
    invokedFunctionArn: `arn:aws:lambda:us-east-1:000000000000:function:${functionName}`,
    memoryLimitInMB: "512",
    awsRequestId: randomUUID(),
    logGroupName: `/aws/lambda/${functionName}`,
    logStreamName: "local",
    callbackWaitsForEmptyEventLoop: false,
    getRemainingTimeInMillis: () => deadline - Date.now(),
    done: unsupported,
    fail: unsupported,
    succeed: unsupported,
  };
}

export interface Invocation {
  readonly event: unknown;
  readonly context: Context;
  readonly sink: StreamSink;
}

export async function callHandler(handler: unknown, { event, context, sink }: Invocation): Promise<unknown> {
  if (typeof handler !== "function")
    throw new TypeError("The file does not export the handler that the template names");
  if (!(STREAMS in handler)) return handler(event, context);
  const stream = new Writable({
    write(bytes, _encoding, done) {
      sink.chunk(bytes);
      done();
    },
  });
  stream.on("head", sink.head);
  return Reflect.apply(handler, undefined, [event, stream, context]);
}
