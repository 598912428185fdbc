import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { afterAll, beforeAll, expect, test } from "vitest";
import { fetchBytes, fetchJson, fetchText } from "../../templates/runtime/fetch.js";

const routes = {
  "/echo": async (request, response) =>
    response.end(JSON.stringify([request.method, request.headers["content-type"], await text(request)])),
  "/html": (_, response) => response.setHeader("X-Kind", "page").end("<p>"),
  "/empty": (_, response) => response.writeHead(204).end(),
  "/missing": (_, response) => response.writeHead(404).end("nope"),
  "/busy": (_, response) => response.writeHead(503, { "retry-after": "2" }).end(),
  "/silent": () => {},
  "/stalls": (_, response) => response.write("["),
  "/resets": (request) => request.socket.destroy(),
  "/breaks": (request, response) => response.write("[", () => request.socket.destroy()),
};
const server = createServer((request, response) => routes[request.url.split("?")[0]](request, response));
let base: string;

beforeAll(async () => {
  await once(server.listen(0, "127.0.0.1"), "listening");
  base = `http://127.0.0.1:${server.address().port}`;
});
afterAll(() => server.close().closeAllConnections());

test("successes are plain data", async () => {
  expect((await fetchJson(`${base}/echo`, { json: { a: 1 } })).value.body).toEqual([
    "POST",
    "application/json",
    '{"a":1}',
  ]);
  const page = structuredClone(await fetchText(new URL("/html", base)));
  expect(page.value).toMatchObject({ status: 200, headers: { "x-kind": "page" }, body: "<p>" });
  expect((await fetchBytes(`${base}/html`)).value.body).toEqual(new Uint8Array([60, 112, 62]));
  expect(await fetchJson(`${base}/empty`)).toMatchObject({ ok: true, value: { status: 204, body: undefined } });
});

test.each([
  ["/html", {}, { tag: "ParseFailed", retryable: false, meta: { body: "<p>" } }],
  ["/missing", {}, { tag: "BadStatus", retryable: false, meta: { status: 404, body: "nope" } }],
  ["/busy", {}, { tag: "BadStatus", retryable: true, meta: { status: 503, retryAfterMs: 2000 } }],
  ["/silent", { timeoutMs: 30 }, { tag: "TimedOut" }],
  ["/stalls", { timeoutMs: 60 }, { tag: "TimedOut" }],
  ["/silent", { signal: AbortSignal.abort() }, { tag: "Cancelled" }],
  ["/resets", {}, { tag: "NetworkFailed", retryable: true }],
  ["/breaks", {}, { tag: "NetworkFailed" }],
  ["/echo", { json: 1n }, { tag: "RequestInvalid", retryable: false }],
  ["/echo", { headers: { "bad name": "x" } }, { tag: "RequestInvalid" }],
])("%s with %o fails as a value", async (path, options, error) => {
  expect(await fetchJson(base + path, options)).toMatchObject({ ok: false, error });
});

test("errors leave out the query and the credentials", async () => {
  const { error } = await fetchText(`${base}/missing?token=secret`);
  expect(error.message).toBe(`${base}/missing answered with status 404`);
  expect((await fetchText(base.replace("//", "//me:secret@"))).error.meta.url).toBe(base);
  expect((await fetchText("not a url")).error.tag).toBe("RequestInvalid");
});
