import { expect, test } from "vitest";
import * as A from "../../templates/runtime/attempt.js";
import { fromPromise, fromThrowable, fromThrowableAsync, toTuple } from "../../templates/runtime/attempt-forms.js";
import { unwrapOrThrow, valueOrThrow, valueOrThrowAsync } from "../../templates/runtime/boundary.js";
import { unwrapOrThrowAs, valueOrThrowAs, valueOrThrowAsyncAs } from "../../templates/runtime/boundary-mapped.js";
import { err, ok } from "../../templates/runtime/result.js";

const raise = (value) => {
  throw value;
};
const boom = new RangeError("boom");

test.each([0, "", false, null, undefined, Number.NaN, 0n])("a thrown %s is a failure in every form", async (falsy) => {
  const result = A.attempt(() => raise(falsy));
  expect(result).toEqual(err(falsy));
  expect(await A.attemptAsync(() => raise(falsy))).toEqual(err(falsy));
  expect(await fromPromise(Promise.reject(falsy))).toEqual(err(falsy));
  expect(toTuple(result)[0]).toBeInstanceOf(Error);
  expect(toTuple(result)[0].cause).toBe(falsy);
  expect(toTuple(ok(falsy))).toEqual([undefined, falsy]);
});

test("the thrown object is kept, unless a mapper replaces it", async () => {
  const name = (error) => error.name;
  expect(toTuple(A.attempt(() => raise(boom)))[0]).toBe(boom);
  expect(A.attempt(() => raise(boom), name)).toEqual(err("RangeError"));
  expect(await A.attemptAsync(() => Promise.reject(boom), name)).toEqual(err("RangeError"));
  expect(await fromPromise(Promise.reject(boom), name)).toEqual(err("RangeError"));
  expect(fromThrowable(raise, name)(boom)).toEqual(err("RangeError"));
  expect(await fromThrowableAsync(raise, name)(boom)).toEqual(err("RangeError"));
  expect([() => 1, () => raise(2)].map(A.attempt)).toEqual([ok(1), err(2)]);
});

test("attemptResult joins returned and thrown failures; catchOnly lets other classes pass", async () => {
  expect([A.attemptResult(() => err(1)), A.attemptResult(() => raise(2))]).toEqual([err(1), err(2)]);
  expect(await A.attemptResultAsync(() => raise(2))).toEqual(err(2));
  expect(A.catchOnly([RangeError], () => raise(boom)).error).toBe(boom);
  expect(() => A.catchOnly([TypeError], () => raise(boom))).toThrow(boom);
  expect((await A.catchOnlyAsync([Error], () => Promise.reject(boom))).error).toBe(boom);
  await expect(A.catchOnlyAsync([TypeError], () => Promise.reject(boom))).rejects.toBe(boom);
});

test("the adapters throw the very error, or what the mapper makes of it", async () => {
  const toError = (code) => new Error(`code ${code}`);
  expect(A.attempt(() => unwrapOrThrow(err(boom))).error).toBe(boom);
  await expect(valueOrThrowAsync(async () => err(boom))()).rejects.toBe(boom);
  expect(() => unwrapOrThrowAs(err(7), toError)).toThrow("code 7");
  expect(() => valueOrThrowAs(err, toError)(8)).toThrow("code 8");
  await expect(valueOrThrowAsyncAs(async (code) => err(code), toError)(9)).rejects.toThrow("code 9");
});

test("wrapped functions keep their arguments and this", () => {
  function add(n) {
    return this.base + n;
  }
  const owner = { base: 1, safe: fromThrowable(add), plain: valueOrThrow(fromThrowable(add)) };
  expect([owner.safe(2), owner.plain(3)]).toEqual([ok(3), 4]);
});
