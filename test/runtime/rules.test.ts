import * as v from "valibot";
import { expect, test } from "vitest";
import { z } from "zod";
import { err, ok } from "../../templates/runtime/result.js";
import { allRules, anyRule, checkRule, rule, ruleIf, ruleOn, rulesInOrder } from "../../templates/runtime/rules.js";
import { validate, validateAsync } from "../../templates/runtime/rules-schema.js";
import { andThenWarned, orWarn, warned } from "../../templates/runtime/rules-warnings.js";

const even = rule(
  (n) => n % 2 === 0,
  () => "odd",
);
const small = rule(
  (n) => n < 10,
  () => "large",
);

test.each([
  ["all", allRules(even, small), [[], ["odd"], ["large"], ["odd", "large"]]],
  ["in order", rulesInOrder(even, small), [[], ["odd"], ["large"], ["odd"]]],
  ["any", anyRule(even, small), [[], [], [], ["odd", "large"]]],
  ["if", ruleIf((n) => n > 10, even), [[], [], [], ["odd"]]],
  ["on", ruleOn((n) => n + 1, even), [["odd"], [], ["odd"], []]],
])("rules combine: %s", (_name, combined, expected) => {
  expect([2, 3, 12, 13].map(combined)).toEqual(expected);
});

test("checkRule gives the value or every failure", () => {
  expect([checkRule(2, even), checkRule(13, allRules(even, allRules(small)))]).toEqual([ok(2), err(["odd", "large"])]);
});

test.each([
  ["zod", z.object({ name: z.string().trim(), tags: z.array(z.string()) })],
  ["valibot", v.object({ name: v.pipe(v.string(), v.trim()), tags: v.array(v.string()) })],
])("a %s schema gives its output, or every path", (_name, schema) => {
  expect(validate(schema, { name: " a ", tags: [] })).toEqual(ok({ name: "a", tags: [] }));
  const { error } = validate(schema, { name: 1, tags: ["x", 2] });
  expect(error.meta.issues.map(({ path }) => path)).toEqual([["name"], ["tags", 1]]);
  expect(error.message).toMatch(/^name: .+; tags\.1: /);
});

test("an asynchronous schema needs validateAsync", async () => {
  const schema = z.string().refine(async (name) => name !== "taken", "in use");
  expect(() => validate(schema, "a")).toThrow("use validateAsync");
  expect(await validateAsync(schema, "a")).toEqual(ok("a"));
  expect(await validateAsync(schema, "taken")).toMatchObject(err({ tag: "SchemaMismatch", message: "in use" }));
});

test("warnings add up until a failure", () => {
  const first = orWarn(err("no price"), 3);
  expect(andThenWarned(first, (n) => warned(n * 2, even(n)))).toEqual(ok({ value: 6, warnings: ["no price", "odd"] }));
  expect(andThenWarned(first, () => err("fatal"))).toEqual(err("fatal"));
  expect(orWarn(ok(1), 3)).toEqual(warned(1));
});
