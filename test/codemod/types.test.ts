import { expect, test } from "vitest";
import { project } from "./harness.js";

const tsconfig = (strict) => ({
  "package.json": '{ "type": "module" }',
  "base.json": JSON.stringify({ compilerOptions: { strict } }),
  "tsconfig.json": JSON.stringify({
    extends: "./base",
    compilerOptions: { module: "nodenext", types: [], noEmit: true, noUnusedLocals: true, skipLibCheck: true },
  }),
});

const TRIES = `
type Shape = { kind: "a" } | { kind: "b" };
declare function get<T>(url: string): Promise<T>;
declare function make(): Shape;

export function literal(): Shape {
  try { return { kind: "a" }; } catch { return { kind: "b" }; }
}
export async function inferred(): Promise<Shape> {
  try { return await get("/"); } catch (error) { throw new Error("failed", { cause: error }); }
}
export async function generic<T>(url: string): Promise<T | undefined> {
  let value: T;
  try { value = await get<T>(url); } catch { return undefined; }
  return value;
}
export async function unawaited(): Promise<Shape> {
  try { return get("/"); } catch (error: any) { return error.shape; }
}
export function union(): string {
  let shape: Shape | undefined;
  try { shape = make(); } catch (error) { return error instanceof Error ? error.message : ""; }
  return shape.kind;
}
export function constant(text?: string): number {
  if (text === undefined) return 0;
  try { return text.length; } catch { return -1; }
}
export function property(box: { text?: string }): number {
  if (box.text === undefined) return 0;
  try { return box.text.length; } catch { return -1; }
}
export function assigned(): string {
  let shape: Shape;
  try { make(); shape = make(); } catch { return ""; }
  return shape.kind;
}
export const contextual: () => Shape = () => {
  try { return { kind: "a" }; } catch { return make(); }
};
`;

const reasonsIn = (report) => [...report.matchAll(/skipped \((.*?)\)/g)].map((match) => match[1]);

test.each([true, false])("try-to-attempt still compiles with strict %s", (strict) => {
  const loose = "export function loose() { try { return make(); } catch (error) { return error.message; } }";
  const { tsc, throwless } = project({ ...tsconfig(strict), "src/a.ts": TRIES + (strict ? "" : loose) });
  expect(tsc()).toBe("");
  const { stdout } = throwless("codemod", "try-to-attempt", "src");
  expect(reasonsIn(stdout)).toEqual(["narrowing", "narrowing", "literal-type", ...(strict ? [] : ["any-error"])]);
  expect(stdout).toContain("Converted 6 in");
  expect(tsc()).toBe("");
});

const HANDLERS = `import type { APIGatewayProxyHandler, Callback, Context, Handler, SQSHandler } from "aws-lambda";
declare function load(done: (error: Error | null, body?: string) => void): void;

export function direct(event: { id: string }, context: Context, callback: Callback<string>): void {
  if (event.id === "") return callback(new Error("No id"));
  callback(null, event.id);
}
export const nested = (_event: unknown, _context: Context, callback: Callback<number>) => {
  load((error) => (error ? callback(error) : callback(null, 1)));
};
export const typed: APIGatewayProxyHandler = (event, context, callback) => {
  load((error, body = "") => {
    if (error) return callback(error);
    callback(null, { statusCode: 200, body });
  });
};
export const plain: APIGatewayProxyHandler = (event, context, callback) => {
  callback(null, { statusCode: 200, body: event.path });
};
export const queue: SQSHandler = (event, context, callback) => {
  load((error) => (error ? callback(error) : callback()));
};
export const queuePassed: SQSHandler = (event, context, callback) => {
  load((error) => callback(error));
};
export const passed: Handler = (event, context, callback) => {
  load(callback);
};
export const done: Handler = (event, context) => {
  load((error, body) => context.done(error ?? undefined, body));
};
export const open: APIGatewayProxyHandler = (event, context, callback) => {
  load((error) => callback(error, { statusCode: 200, body: "" }));
};
`;

test("callback-to-async still compiles, and drops the imports that it left unused", () => {
  const { tsc, throwless, linkPackages, read } = project({ ...tsconfig(true), "src/a.ts": HANDLERS });
  linkPackages();
  expect(tsc()).toBe("");
  const { stdout } = throwless("codemod", "callback-to-async", "src");
  expect(reasonsIn(stdout)).toEqual(["result-type"]);
  expect(stdout).toContain("Converted 8 in");
  expect(read("src/a.ts")).toContain("export async function direct(event: { id: string }): Promise<string> {");
  expect(tsc()).toBe("");
});
