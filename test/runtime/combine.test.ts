import { setTimeout as delay } from "node:timers/promises";
import fc from "fast-check";
import { expect, test } from "vitest";
import { attempt } from "../../templates/runtime/attempt.js";
import { unwrapOrThrow } from "../../templates/runtime/boundary.js";
import { anyOk, combine, combineAll, partition, traverse } from "../../templates/runtime/combine.js";
import { settle, traverseAsync } from "../../templates/runtime/combine-async.js";
import * as iterateModule from "../../templates/runtime/iterate.js";
import { err, ok } from "../../templates/runtime/result.js";

const iterate = { ...iterateModule };

fc.configureGlobal({ seed: 4, numRuns: 100 });
const results = fc.oneof({ arbitrary: fc.nat(2).map(ok), weight: 3 }, { arbitrary: fc.string().map(err), weight: 1 });
const lists = fc.array(results, { maxLength: 6 });

test("the combinators agree with a plain reading of the list", () =>
  fc.assert(
    fc.asyncProperty(lists, fc.integer({ min: 1, max: 8 }), async (list, limit) => {
      const values = list.filter((each) => each.ok).map((each) => each.value);
      const errors = list.filter((each) => !each.ok).map((each) => each.error);
      const first = errors.length > 0 ? err(errors[0]) : ok(values);
      expect(partition(list)).toEqual({ values, errors });
      expect(combine(Object.freeze(list))).toEqual(first);
      expect(traverse(list, (each) => each)).toEqual(first);
      expect(await traverseAsync(list, async (each) => each, { limit })).toEqual(first);
      expect(await iterate.tryAll(list.map(async (each) => each))).toEqual(first);
      expect(await settle(list, async (each) => each, { limit })).toEqual(list);
      expect(combineAll(list)).toEqual(errors.length > 0 ? err(errors) : ok(values));
      expect(anyOk(list)).toEqual(values.length > 0 ? ok(values[0]) : err(errors));
    }),
  ));

test("a record keeps its keys, __proto__ included", () => {
  expect(combine({ a: ok(1), b: ok("x") })).toEqual(ok({ a: 1, b: "x" }));
  expect(combineAll({ a: err(1), b: ok(0), c: err(2) })).toEqual(err([1, 2]));
  expect(JSON.stringify(combine({ ["__proto__"]: ok({ admin: true }) }).value)).toBe('{"__proto__":{"admin":true}}');
});

test.each(["Some", "Every", "ForEach", "Map", "Filter", "Find", "FlatMap"])(
  "try%s does what the native method does",
  (name) => {
    const method = name[0].toLowerCase() + name.slice(1);
    const shaped = (each) => (name === "FlatMap" && each.ok ? ok([each.value, 9]) : each);
    fc.assert(
      fc.property(lists, fc.nat(8), (list, hole) => {
        delete list[hole];
        const [ours, native] = [[], []];
        const visit = (log, each, index) => log.push(index) && shaped(each ?? ok(0));
        const expected = attempt(() => list[method]((each, index) => unwrapOrThrow(visit(native, each, index))));
        expect(iterate[`try${name}`](list, (each, index) => visit(ours, each, index))).toStrictEqual(expected);
        expect(ours).toEqual(native);
      }),
    );
  },
);

test("tryReduce stops at the first failure", () => {
  const sum = (total, n) => (n < 0 ? err(total) : ok(total + n));
  expect([iterate.tryReduce([1, 2], sum, 10), iterate.tryReduce([1, -1, 5], sum, 10)]).toEqual([ok(13), err(11)]);
});

test.each([1, 3, Number.POSITIVE_INFINITY])(
  "no more than %d steps run at once, and values keep their order",
  async (limit) => {
    let [running, peak] = [0, 0];
    const step = async (ms) => {
      peak = Math.max(peak, ++running);
      await delay(ms);
      running--;
      return ok(ms);
    };
    expect(await traverseAsync([6, 1, 4, 2, 3], step, { limit })).toEqual(ok([6, 1, 4, 2, 3]));
    expect(peak).toBe(Math.min(limit, 5));
  },
);

test.each(["an Err", "a throw"])("after %s it starts nothing, and waits for what runs", async (kind) => {
  const finished = [];
  const step = async (n) => {
    if (n === 1) return kind === "a throw" ? Promise.reject("stop") : err("stop");
    await delay(5);
    return ok(finished.push(n));
  };
  const outcome = await traverseAsync([0, 1, 2, 3], step, { limit: 2 }).catch((thrown) => ({ thrown }));
  expect(outcome).toEqual(kind === "a throw" ? { thrown: "stop" } : err("stop"));
  expect(finished).toEqual([0]);
});

test.each([0, Number.NaN])("a limit of %d is refused", async (limit) => {
  await expect(traverseAsync([1], ok, { limit })).rejects.toThrow(RangeError);
});
