import fc from "fast-check";
import { expect, test } from "vitest";
import { pipe, pipeAsync } from "../../templates/runtime/flow.js";
import { chain } from "../../templates/runtime/flow-chain.js";
import { chainAsync } from "../../templates/runtime/flow-chain-async.js";
import { gen, genAsync, orReturn } from "../../templates/runtime/flow-gen.js";
import { err, ok } from "../../templates/runtime/result.js";
import * as operatorsModule from "../../templates/runtime/result-operators.js";

const operators = { ...operatorsModule };

fc.configureGlobal({ seed: 4, numRuns: 100 });
const results = fc.oneof(fc.integer().map(ok), fc.integer().map(ok), fc.string().map(err));
const delayed = (run) => async (input) => run(input);

test("pipes and generator blocks equal andThen", () =>
  fc.assert(
    fc.asyncProperty(results, fc.func(results), fc.func(results), async (start, f, g) => {
      const expected = operators.andThen(operators.andThen(start, f), g);
      expect(pipe(start, f, g)).toEqual(expected);
      expect(await pipeAsync(Promise.resolve(start), delayed(f), g)).toEqual(expected);
      const block = gen(function* () {
        return g(yield* orReturn(f(yield* orReturn(start))));
      });
      expect(block).toEqual(expected);
      const asyncBlock = genAsync(async function* () {
        return g(yield* orReturn(await delayed(f)(yield* orReturn(start))));
      });
      expect(await asyncBlock).toEqual(expected);
    }),
  ));

test("both chains equal the operators, in results and in calls", () => {
  const step = fc.oneof(
    fc.tuple(fc.constantFrom("map", "mapErr", "tap", "tapErr"), fc.func(fc.integer())),
    fc.tuple(fc.constantFrom("andThen", "orElse"), fc.func(results)),
    fc.tuple(fc.constant("ensure"), fc.func(fc.boolean()), fc.func(fc.string())),
  );
  return fc.assert(
    fc.asyncProperty(results, fc.array(step, { maxLength: 6 }), async (start, steps) => {
      const logs = [[], [], []];
      const logged = (index, callbacks) => callbacks.map((run) => (input) => logs[index].push(input) && run(input));
      const expected = steps.reduce((result, [name, ...rest]) => operators[name](result, ...logged(0, rest)), start);
      const now = steps.reduce((link, [name, ...rest]) => link[name](...logged(1, rest)), chain(start));
      const later = steps.reduce(
        (link, [name, ...rest]) => link[name](...logged(2, rest).map(delayed)),
        chainAsync(start),
      );
      for (const link of [now, later]) {
        expect(await link.result).toEqual(expected);
        expect(await link.match({ ok, err })).toEqual(expected);
        expect(await link.unwrapOr("none")).toEqual(operators.unwrapOr(expected, "none"));
      }
      expect(logs).toEqual([logs[0], logs[0], logs[0]]);
    }),
  );
});

test("an early return runs finally clauses, skips catch clauses, and yields to a later failure", async () => {
  const log = [];
  function* block(cleanUp) {
    try {
      return ok(yield* orReturn(err("first")));
    } catch {
      log.push("catch");
    } finally {
      log.push(yield* orReturn(cleanUp));
    }
  }
  expect(gen(() => block(ok("closed")))).toEqual(err("first"));
  expect(gen(() => block(err("second")))).toEqual(err("second"));
  const later = genAsync(async function* () {
    return yield* block(ok("closed later"));
  });
  expect(await later).toEqual(err("first"));
  expect(log).toEqual(["closed", "closed later"]);
});

test("a throw stays a throw", async () => {
  expect(() => pipe(ok("{"), JSON.parse)).toThrow(SyntaxError);
  await expect(chainAsync(ok("{")).map(JSON.parse).result).rejects.toThrow(SyntaxError);
});
