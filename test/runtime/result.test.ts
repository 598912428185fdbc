import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { err, isErr, isOk, ok } from "../../templates/runtime/result.js";
import * as R from "../../templates/runtime/result-operators.js";

fc.configureGlobal({ seed: 4, numRuns: 100 });
const results = fc.oneof(fc.integer().map(ok), fc.string().map(err));
const steps = fc.func(results);
const changes = fc.func(fc.integer());
const law = (name, ...args) => test(name, () => fc.assert(fc.property(...args)));
const same = (a, b) => expect(a).toEqual(b) && true;

describe("laws", () => {
  law("map keeps identity", results, (r) =>
    same(
      R.map(r, (x) => x),
      r,
    ),
  );
  law("map composes", results, changes, changes, (r, f, g) =>
    same(
      R.map(R.map(r, f), g),
      R.map(r, (x) => g(f(x))),
    ),
  );
  law("ok is a left identity", fc.integer(), steps, (x, f) => same(R.andThen(ok(x), f), f(x)));
  law("ok is a right identity", results, (r) => same(R.andThen(r, ok), r));
  law("andThen associates", results, steps, steps, (r, f, g) =>
    same(
      R.andThen(R.andThen(r, f), g),
      R.andThen(r, (x) => R.andThen(f(x), g)),
    ),
  );
  law("flatten after map is andThen", results, steps, (r, f) => same(R.flatten(R.map(r, f)), R.andThen(r, f)));
  law("swap undoes itself", results, (r) => same(R.swap(R.swap(r)), r));
  law("mapErr mirrors map", results, changes, (r, f) => same(R.mapErr(r, f), R.swap(R.map(R.swap(r), f))));
  law("orElse mirrors andThen", results, steps, (r, f) =>
    same(R.orElse(r, f), R.swap(R.andThen(R.swap(r), (e) => R.swap(f(e))))),
  );
  law("match with the constructors changes nothing", results, (r) => same(R.match(r, { ok, err }), r));
  law("exactly one guard holds", results, (r) => isOk(r) === r.ok && isErr(r) === !r.ok);
  law("JSON and structuredClone keep a Result", results, (r) =>
    same([JSON.parse(JSON.stringify(r)), structuredClone(r)], [r, r]),
  );
});

test("isResult knows a Result from other things that have an ok", () => {
  expect([ok(1), err(undefined), JSON.parse(JSON.stringify(ok()))].map(R.isResult)).toEqual([true, true, true]);
  const others = [null, "ok", {}, { ok: 1 }, { ok: true, error: 1 }, { ok: true, status: 200 }, new Response()];
  expect(others.filter(R.isResult)).toEqual([]);
});

test("tap and tapErr see their own side only", () => {
  const seen = vi.fn();
  for (const result of [ok(1), err("no")]) expect(R.tapErr(R.tap(result, seen), seen)).toBe(result);
  expect(seen.mock.calls).toEqual([[1], ["no"]]);
});

test("ensure fails a value, and leaves an earlier failure", () => {
  const positive = (result) =>
    R.ensure(
      result,
      (n) => n > 0,
      (n) => `${n} is too low`,
    );
  expect([ok(1), ok(0), err("first")].map(positive)).toEqual([ok(1), err("0 is too low"), err("first")]);
});

test("fromNullable keeps falsy values", () => {
  const all = [0, "", false, null, undefined].map((value) => R.fromNullable(value, () => "none"));
  expect(all).toEqual([ok(0), ok(""), ok(false), err("none"), err("none")]);
});

test("the unwrappers", () => {
  expect([R.unwrapOr(ok(undefined), 1), R.unwrapOr(err(0), 1)]).toEqual([undefined, 1]);
  expect([R.unwrapOrElse(ok(1), String), R.unwrapOrElse(err(2), String)]).toEqual([1, "2"]);
  expect(R.expect(ok(1), "no")).toBe(1);
  expect(() => R.expect(err("why"), "no config")).toThrow(
    expect.objectContaining({ message: "no config", cause: "why" }),
  );
});
