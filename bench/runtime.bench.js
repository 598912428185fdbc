// The runtime beside neverthrow and throw/catch. Every figure is a ratio of best times from interleaved rounds.
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import * as neverthrow from "neverthrow";

const ROUNDS = 25;
const resolveDir = join(import.meta.dirname, "../templates/runtime");

function bundle(contents, options = {}) {
  return buildSync({ stdin: { contents, resolveDir }, bundle: true, format: "esm", write: false, ...options })
    .outputFiles[0].text;
}

const modules = ["result", "result-operators", "flow", "flow-chain", "errors"];
const source = bundle(modules.map((name) => `export * from "./${name}.ts";`).join("\n"));
const { ok, err, map, andThen, pipe, chain, defineError } = await import(
  `data:text/javascript,${encodeURIComponent(source)}`
);

const { ok: theirOk, err: theirErr } = neverthrow;
const double = (n) => n * 2;
const increment = (n) => n + 1;
const check = (n) => (n < 0 ? err("negative") : ok(n));
const theirCheck = (n) => (n < 0 ? theirErr("negative") : theirOk(n));
const okDouble = (n) => ok(n * 2);
const okIncrement = (n) => ok(n + 1);

const chains = {
  neverthrow: (n) => theirCheck(n).map(double).andThen(theirCheck).map(increment).andThen(theirCheck).map(double),
  operators: (n) => map(andThen(map(andThen(map(check(n), double), check), increment), check), double),
  chain: (n) => chain(check(n)).map(double).andThen(check).map(increment).andThen(check).map(double).result,
  pipe: (n) => pipe(check(n), okDouble, check, okIncrement, check, okDouble),
};

const NotFound = defineError("NotFound", { message: ({ id }) => `No order ${id}` });
function findOrThrow(id) {
  throw new Error(`No order ${id}`);
}
const failures = {
  "throw and catch an Error": (id) => {
    try {
      return findOrThrow(id);
    } catch (error) {
      return error;
    }
  },
  "return a tagged error": (id) => err(NotFound({ id })),
  "return an Error": (id) => err(new Error(`No order ${id}`)),
};

/** Each case gets a loop of its own, so that none is slowed by the others' type feedback. Results escape into `sink`. */
function timer(run, label) {
  const body = `/* ${label} */ const start = performance.now();
    for (let i = 1; i <= count; i++) sink[i & 63] = run(sign * i);
    return performance.now() - start;`;
  return new Function("run", "sink", `return (count, sign) => { ${body} }`)(run, new Array(64).fill(null));
}

function race(cases, { count, sign }) {
  const timers = Object.entries(cases).map(([name, run]) => ({ name, time: timer(run, name + sign), best: Infinity }));
  for (let round = 0; round < ROUNDS; round++) {
    for (const each of timers) each.best = Math.min(each.best, each.time(count, sign));
  }
  return timers.map(({ name, best }) => ({ name, ns: (best * 1e6) / count, speed: timers[0].best / best }));
}

function report(title, rows, targets) {
  console.log(title);
  for (const { name, ns, speed } of rows) {
    const target = targets[name];
    const verdict = target === undefined ? "" : `  ${speed >= target ? "meets" : "MISSES"} ${target}x`;
    console.log(`  ${name.padEnd(26)}${ns.toFixed(1).padStart(8)} ns${speed.toFixed(2).padStart(8)}x${verdict}`);
  }
}

for (const [name, run] of Object.entries(chains)) {
  if (run(3).value !== 14 || run(-3).error !== "negative") throw new Error(`${name} computes something else`);
}
const chainTargets = { operators: 1, chain: 1 };
report("Five steps that succeed", race(chains, { count: 500_000, sign: 1 }), chainTargets);
report("Five steps after a failure", race(chains, { count: 500_000, sign: -1 }), chainTargets);

// Above, the compiler inlines every step and builds the last Result only. A program calls each operator with many
// callbacks and values, and so it cannot.
for (let kind = 0; kind < 20; kind++) {
  const step = new Function("value", `return { field${kind}: value }`);
  const [ours, theirs] = [ok, theirOk].map((wrap) => new Function("wrap", `return (v) => wrap([v, ${kind}])`)(wrap));
  for (let n = -2000; n < 2000; n++) {
    theirCheck(n).map(step).andThen(theirs);
    andThen(map(check(n), step), ours);
    chain(check(n)).map(step).andThen(ours);
    pipe(check(n), ours);
  }
}
report("Five steps that succeed, in a larger program", race(chains, { count: 200_000, sign: 1 }), chainTargets);
report("Five steps after a failure, in a larger program", race(chains, { count: 200_000, sign: -1 }), chainTargets);
report("One failure", race(failures, { count: 10_000, sign: 1 }), { "return a tagged error": 20 });

const core = `export { ok, err, isOk, isErr } from "./result.ts";
  export { attempt } from "./attempt.ts";
  export { combine } from "./combine.ts";`;
const bytes = gzipSync(bundle(core, { minify: true })).length;
console.log(
  `ok, err, isOk, isErr, attempt and combine: ${bytes} bytes gzipped  ${bytes < 491 ? "meets" : "MISSES"} 491`,
);
