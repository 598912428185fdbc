// Compiled by types.test.ts, never run.
import * as v from "valibot";
import { z } from "zod";
import { attempt, attemptAsync } from "../../templates/runtime/attempt.js";
import { fromPromise, fromThrowable, toTuple } from "../../templates/runtime/attempt-forms.js";
import { unwrapOrThrow, valueOrThrow } from "../../templates/runtime/boundary.js";
import { unwrapOrThrowAs } from "../../templates/runtime/boundary-mapped.js";
import { type Cancelled, type TimedOut, withTimeout } from "../../templates/runtime/cancel.js";
import { retry } from "../../templates/runtime/cancel-retry.js";
import { anyOk, combine, combineAll, partition, traverse } from "../../templates/runtime/combine.js";
import { traverseAsync } from "../../templates/runtime/combine-async.js";
import { defineError, isTag, matchTag, wrap } from "../../templates/runtime/errors.js";
import { pipe, pipeAsync } from "../../templates/runtime/flow.js";
import { chain } from "../../templates/runtime/flow-chain.js";
import { chainAsync } from "../../templates/runtime/flow-chain-async.js";
import { gen, genAsync, orReturn } from "../../templates/runtime/flow-gen.js";
import {
  type AsyncResult,
  type Err,
  type ErrOf,
  err,
  isErr,
  isOk,
  type Ok,
  type OkOf,
  ok,
  type Result,
} from "../../templates/runtime/result.js";
import {
  andThen,
  ensure,
  flatten,
  fromNullable,
  map,
  match,
  orElse,
  swap,
  unwrapOr,
} from "../../templates/runtime/result-operators.js";
import { allRules, checkRule, rule, ruleOn } from "../../templates/runtime/rules.js";
import { type SchemaMismatch, validate } from "../../templates/runtime/rules-schema.js";
import { andThenWarned, type Warned, warned } from "../../templates/runtime/rules-warnings.js";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
/** `typeOf(value).is<T>()` compiles only if the value's type is exactly T. */
declare function typeOf<Actual>(value: Actual): {
  is<Expected>(...mismatch: Same<Actual, Expected> extends true ? [] : [Actual]): void;
};

const NotFound = defineError("NotFound");
const OutOfStock = defineError("OutOfStock", { message: (meta: { sku: string }) => `No ${meta.sku}` });
type NotFound = ReturnType<typeof NotFound>;
type OutOfStock = ReturnType<typeof OutOfStock>;

declare const count: Result<number, "a">;
declare const text: Result<string, "b">;
declare const later: AsyncResult<boolean, "c">;
declare const failure: NotFound | OutOfStock;
declare const signal: AbortSignal;
declare function show(value: number): Result<string, "b">;
declare function test(value: string): AsyncResult<boolean, "c">;
const branching = (n: number) => (n > 1 ? err(NotFound()) : n > 0 ? err(OutOfStock({ sku: "A" })) : ok(n));

// @ts-expect-error the check itself must be able to fail
typeOf(count).is<Result<number, "b">>();

typeOf(0 as OkOf<typeof count>).is<number>();
typeOf("a" as ErrOf<typeof count>).is<"a">();
typeOf([count].filter(isOk)).is<Ok<number>[]>();
typeOf([count].filter(isErr)).is<Err<"a">[]>();
typeOf(map(count, String)).is<Result<string, "a">>();
typeOf(andThen(count, show)).is<Result<string, "a" | "b">>();
typeOf(andThen(count, branching)).is<Result<number, "a" | NotFound | OutOfStock>>();
typeOf(orElse(count, () => text)).is<Result<number | string, "b">>();
typeOf(match(count, { ok: (n) => n > 0, err: (e) => e.length })).is<boolean | number>();
typeOf(flatten(map(count, show))).is<Result<string, "a" | "b">>();
typeOf(swap(count)).is<Result<"a", number>>();
typeOf(unwrapOr(count, null)).is<number | null>();
typeOf(fromNullable([1][0], NotFound)).is<Result<number, NotFound>>();
typeOf(
  ensure(
    count,
    (n): n is 1 => n === 1,
    () => NotFound(),
  ),
).is<Result<1, "a" | NotFound>>();

typeOf(attempt(() => 1)).is<Result<number, unknown>>();
typeOf(attempt(() => 1, String)).is<Result<number, string>>();
typeOf(attemptAsync(async () => 1, String)).is<AsyncResult<number, string>>();
typeOf(fromPromise(Promise.resolve(1))).is<AsyncResult<number, unknown>>();
typeOf(fromThrowable((n: number) => `${n}`)(1)).is<Result<string, unknown>>();
const [thrown, value] = toTuple(attempt(() => 1));
if (!thrown) typeOf(value).is<number>();

typeOf(later.then(unwrapOrThrow)).is<Promise<boolean>>();
typeOf([count].map(unwrapOrThrow)).is<number[]>();
typeOf(valueOrThrow(branching)(1)).is<number>();
typeOf(unwrapOrThrowAs(branching(1), (error) => new Error(error.tag))).is<number>();

interface Form {
  count: typeof count;
  text: typeof text;
}
declare const form: Form;
typeOf(combine([count, text])).is<Result<[number, string], "a" | "b">>();
typeOf(combine([count, text] as const)).is<Result<[number, string], "a" | "b">>();
typeOf(combine([1].map(show))).is<Result<string[], "b">>();
typeOf(combine({ count, text })).is<Result<{ count: number; text: string }, "a" | "b">>();
typeOf(combineAll(form)).is<Result<{ count: number; text: string }, ("a" | "b")[]>>();
// @ts-expect-error not a Result
combine([count, 1]);
// @ts-expect-error not awaited
combine({ later });
typeOf(anyOk([count, text])).is<Result<number | string, ("a" | "b")[]>>();
typeOf(partition([count]).errors).is<"a"[]>();
typeOf(traverse(new Set([1]), show)).is<Result<string[], "b">>();
typeOf(traverseAsync(["x"], test)).is<AsyncResult<boolean[], "c">>();
typeOf(traverseAsync([1], async (n) => branching(n))).is<AsyncResult<number[], NotFound | OutOfStock>>();

typeOf(pipe(count, show)).is<Result<string, "a" | "b">>();
typeOf(pipe(count, show, (s) => ok(s.length), branching)).is<Result<number, "a" | "b" | NotFound | OutOfStock>>();
// @ts-expect-error the step takes a number
pipe(text, show);
typeOf(pipeAsync(count, show, test, (b) => ok([b]))).is<AsyncResult<boolean[], "a" | "b" | "c">>();
typeOf(
  chain(count)
    .andThen(show)
    .map((s) => s.length).result,
).is<Result<number, "a" | "b">>();
typeOf(
  chainAsync(text)
    .andThen(test)
    .map(async (b) => [b]).result,
).is<AsyncResult<boolean[], "b" | "c">>();
typeOf(
  gen(function* () {
    const n = yield* orReturn(count);
    if (n < 0) return err(NotFound());
    return ok(yield* orReturn(show(n)));
  }),
).is<Result<string, "a" | "b" | NotFound>>();
typeOf(
  genAsync(async function* () {
    return ok(yield* orReturn(await test(yield* orReturn(text))));
  }),
).is<AsyncResult<boolean, "b" | "c">>();

typeOf(OutOfStock({ sku: "A" }).tag).is<"OutOfStock">();
// @ts-expect-error the metadata is required
OutOfStock();
// @ts-expect-error it has no metadata
NotFound({ sku: "A" });
if (isTag(failure, "OutOfStock")) typeOf(failure.meta.sku).is<string>();
else typeOf(failure.tag).is<"NotFound">();
// @ts-expect-error no such tag
isTag(failure, "Other");
typeOf(matchTag(failure, { NotFound: () => 404, OutOfStock: (error) => error.meta.sku })).is<number | string>();
// @ts-expect-error a tag has no handler
matchTag(failure, { NotFound: () => 404 });
typeOf(wrap(count, NotFound())).is<Result<number, NotFound>>();

typeOf(withTimeout(() => later, 1)).is<AsyncResult<boolean, "c" | TimedOut>>();
typeOf(withTimeout(() => later, 1, signal)).is<AsyncResult<boolean, "c" | TimedOut | Cancelled>>();
typeOf(retry(() => later, { shouldRetry: (error) => error === "c" })).is<AsyncResult<boolean, "c">>();
typeOf(retry(() => later, { signal })).is<AsyncResult<boolean, "c" | Cancelled>>();

const named = rule(
  (user: { name: string }) => user.name !== "",
  () => NotFound(),
);
const adult = ruleOn(
  (user: { age: number }) => user.age,
  rule((age) => age > 17, String),
);
typeOf(checkRule({ name: "", age: 1 }, allRules(named, adult))).is<
  Result<{ name: string; age: number }, (NotFound | string)[]>
>();
// @ts-expect-error one rule needs an age
checkRule({ name: "" }, allRules(named, adult));
typeOf(validate(z.string().transform(Number), "1")).is<Result<number, SchemaMismatch>>();
typeOf(validate(v.array(v.string()), [])).is<Result<string[], SchemaMismatch>>();
typeOf(andThenWarned(warned(1, ["w"]), (n) => warned(n.toFixed(), [n]))).is<
  Result<Warned<string, string | number>, never>
>();
