import fc from "fast-check";
import { expect, test } from "vitest";
import { defineError, isTag, isTaggedError, matchTag, toError, wrap } from "../../templates/runtime/errors.js";
import { errorToJson } from "../../templates/runtime/errors-json.js";
import { err, ok } from "../../templates/runtime/result.js";

const Busy = defineError("Busy", { retryable: true });
const OutOfStock = defineError("OutOfStock", { message: ({ sku }) => `No ${sku} left` });

test("an error is plain data", () => {
  const error = OutOfStock({ sku: "A1" }, { cause: Busy() });
  const cause = { tag: "Busy", message: "Busy", meta: {}, retryable: true };
  expect(error).toStrictEqual({
    tag: "OutOfStock",
    message: "No A1 left",
    meta: { sku: "A1" },
    retryable: false,
    cause,
  });
  expect([structuredClone(error), JSON.parse(JSON.stringify(error))]).toEqual([error, error]);
  expect([Busy.tag, Busy({}, { message: "Later" }).message]).toEqual(["Busy", "Later"]);
});

test("the guards accept any value", () => {
  const values = [Busy(), OutOfStock({ sku: "A" }), { tag: "div" }, new Error("x"), null, undefined, "Busy"];
  expect(values.filter(isTaggedError)).toEqual(values.slice(0, 2));
  expect(values.filter((value) => isTag(value, "Busy", "Other"))).toEqual([Busy()]);
});

test("matchTag calls one handler, and never an inherited one", () => {
  expect(matchTag(OutOfStock({ sku: "A" }), { Busy: () => 0, OutOfStock: ({ meta }) => meta.sku })).toBe("A");
  expect(() => matchTag({ tag: "toString" }, {})).toThrow("No handler for the error tag toString");
});

test("wrap keeps the first failure as the cause", () => {
  expect([wrap(ok(1), Busy()), wrap(err("low"), Busy())]).toEqual([ok(1), err({ ...Busy(), cause: "low" })]);
});

test("toError", () => {
  const native = new TypeError("x");
  expect(toError(native)).toBe(native);
  const error = toError(OutOfStock({ sku: "A" }, { cause: native }));
  expect(String(error)).toBe("OutOfStock: No A left");
  expect(error).toMatchObject({ tag: "OutOfStock", meta: { sku: "A" }, cause: native });
  expect([undefined, "text", Object.create(null)].map((each) => toError(each).message)).toEqual([
    "undefined",
    "text",
    "Unknown error",
  ]);
});

test("errorToJson follows the causes and cuts a cycle", () => {
  const low = Object.assign(new RangeError("low"), { code: 7n });
  const high = Busy(
    { seen: new Set([1]), at: new Date(0) },
    { cause: new AggregateError([low, "text"], "many", { cause: low }) },
  );
  low.cause = high;
  const lowJson = { name: "RangeError", code: "7", stack: expect.any(String), cause: { message: "[Circular]" } };
  expect(JSON.parse(JSON.stringify(errorToJson(high)))).toMatchObject({
    name: "Busy",
    meta: { seen: [1], at: "1970-01-01T00:00:00.000Z" },
    cause: { name: "AggregateError", message: "many", errors: [lowJson, "text"], cause: lowJson },
  });
});

test("errorToJson survives any value", () => {
  const revoked = Proxy.revocable({}, {});
  revoked.revoke();
  const deep = Array.from({ length: 20_000 }).reduce((cause) => ({ message: "up", cause }), undefined);
  const hostile = [revoked.proxy, { meta: revoked.proxy }, deep, Symbol("s"), { toJSON: () => 1n }];
  const anything = fc.anything({ withBigInt: true, withMap: true, withDate: true, withNullPrototype: true });
  const holds = (value) => typeof JSON.parse(JSON.stringify(errorToJson(value))).message === "string";
  expect(hostile.map(holds)).not.toContain(false);
  fc.assert(fc.property(anything, holds), { seed: 4 });
});
