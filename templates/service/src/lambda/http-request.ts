import type { APIGatewayProxyEvent, APIGatewayProxyEventV2 } from "aws-lambda";
import { MalformedBody, UnsupportedMediaType } from "../errors.generated.js";
import { attempt, err, ok, type Result, unwrapOr } from "../result/index.js";

export type HttpEvent = APIGatewayProxyEventV2 | APIGatewayProxyEvent;
type Texts = Record<string, string | undefined>;

/** What a handler's input schema chooses from. It is the same for HTTP APIs, REST APIs and function URLs. */
export interface HttpRequest {
  readonly method: string;
  readonly path: string;
  /** The path's parameters, decoded. */
  readonly params: Texts;
  /** The values of a repeated name are joined by commas. */
  readonly query: Texts;
  /** Names are in lower case. */
  readonly headers: Texts;
  readonly cookies: Texts;
  /** Parsed JSON, a string for text, bytes for anything else, or undefined. */
  readonly body: unknown;
  /** Who an authorizer of the API says is calling. */
  readonly caller: string | undefined;
  /** The claims of a token that an authorizer has verified. */
  readonly claims: Record<string, unknown> | undefined;
}

/** The fields that the different authorizers fill. */
interface Authorizer {
  readonly jwt?: { readonly claims?: Record<string, unknown> };
  readonly claims?: Record<string, unknown>;
  readonly iam?: { readonly userArn?: string };
  readonly lambda?: { readonly principalId?: string };
  readonly principalId?: string;
}

interface Origin {
  readonly requestId?: string;
  readonly authorizer?: Authorizer | null;
  readonly identity?: { readonly userArn?: string | null; readonly apiKeyId?: string | null };
}

export function readRequest(event: HttpEvent): Result<HttpRequest, MalformedBody | UnsupportedMediaType> {
  const headers: Texts = event.headers ?? {};
  const body = readBody(event, headers["content-type"]);
  if (!body.ok) return body;

  const origin: Origin = event.requestContext;
  const claims = origin.authorizer?.jwt?.claims ?? origin.authorizer?.claims;
  const caller = callerOf(origin, claims);
  if ("httpMethod" in event) {
    return ok({
      method: event.httpMethod,
      path: event.path,
      params: mapValues(event.pathParameters, decode),
      query: {
        ...event.queryStringParameters,
        ...mapValues(event.multiValueQueryStringParameters, (values) => values.join(",")),
      },
      headers,
      cookies: readCookies(event.multiValueHeaders?.cookie?.join(";") ?? headers.cookie),
      body: body.value,
      caller,
      claims,
    });
  }
  return ok({
    method: event.requestContext.http.method,
    path: event.rawPath,
    params: event.pathParameters ?? {},
    query: event.queryStringParameters ?? {},
    headers,
    cookies: readCookies(event.cookies?.join(";")),
    body: body.value,
    caller,
    claims,
  });
}

function readBody(
  { body, isBase64Encoded }: HttpEvent,
  contentType = "application/json",
): Result<unknown, MalformedBody | UnsupportedMediaType> {
  if (!body) return ok(undefined);
  // A middleware, such as the one for forms, has parsed it.
  if (typeof body !== "string") return ok(body);
  if (contentType === "application/json" || /^[^;]*[/+]json\s*(;|$)/i.test(contentType)) {
    const parsed = attempt((): unknown => JSON.parse(textOf(body, isBase64Encoded).replace(/^\uFEFF/, "")));
    return parsed.ok ? parsed : err(MalformedBody({}, { cause: parsed.error }));
  }
  if (/^text\/|^[^;]*[/+]xml\s*(;|$)/i.test(contentType)) return ok(textOf(body, isBase64Encoded));
  if (/^application\/x-www-form-urlencoded/i.test(contentType)) return err(UnsupportedMediaType({ contentType }));
  return ok(Buffer.from(body, isBase64Encoded ? "base64" : "utf8"));
}

function textOf(body: string, isBase64Encoded: boolean): string {
  return isBase64Encoded ? Buffer.from(body, "base64").toString() : body;
}

function readCookies(header: string | undefined): Texts {
  if (header === undefined) return {};
  const pairs = [...header.matchAll(/(?:^|;)([^=;]+)=([^;]*)/g)].map(([, name = "", value = ""]) => [
    name.trim(),
    decode(value.trim().replace(/^"(.*)"$/, "$1")),
  ]);
  // Of two cookies with one name, a browser sends the more specific first.
  return Object.fromEntries(pairs.reverse());
}

function callerOf({ authorizer, identity }: Origin, claims: HttpRequest["claims"]): string | undefined {
  if (typeof claims?.sub === "string") return `${claims.iss ?? ""}#${claims.sub}`;
  const principal = authorizer?.principalId ?? authorizer?.lambda?.principalId ?? authorizer?.iam?.userArn;
  return principal ?? identity?.userArn ?? identity?.apiKeyId ?? undefined;
}

function decode(text: string): string {
  return unwrapOr(
    attempt(() => decodeURIComponent(text)),
    text,
  );
}

function mapValues<T>(record: Record<string, T | undefined> | null, change: (value: T) => string): Texts {
  const entries = Object.entries(record ?? {});
  return Object.fromEntries(entries.map(([name, value]) => [name, value === undefined ? undefined : change(value)]));
}
