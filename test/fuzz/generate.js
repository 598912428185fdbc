import { Builder } from "./builder.js";
import { FUNCTIONS, RETURNS } from "./declarations.js";
import { closure } from "./holes.js";
import { createRandom } from "./random.js";

/** A program: a few functions, each of which may call those before it, and a `main` that calls the last. */
export function generate(seed) {
  const random = createRandom(seed);
  const build = new Builder(random);
  const usesPromises = random.chance(0.45);
  const count = 2 + random.below(3);
  const functions = [];
  const parts = [];
  for (let index = 0; index < count; index++) {
    const timing =
      usesPromises && random.chance(index === 0 ? 0.5 : 0.85)
        ? random.pick(["async", "async", "paced", "paced", "promise"])
        : "sync";
    const { node, callable } = declare(build, { name: `f${index}`, timing, functions: [...functions] });
    parts.push(node);
    functions.push(callable);
  }
  parts.push(parts.at(-1).entry);
  const style = {
    semicolons: random.chance(0.65),
    indent: random.pick(["  ", "  ", "    ", "\t"]),
    eol: random.chance(0.1) ? "\r\n" : "\n",
    // `err` and `ok` are also names that the migration imports.
    caught: random.pick(["error", "error", "err", "ok"]),
  };
  return { sort: "program", parts, seed, style };
}

function declare(build, { name, timing, functions }) {
  const { random } = build;
  const promises = timing !== "sync";
  const isAsync = promises && timing !== "promise";
  const returns =
    timing === "paced" || timing === "promise" || (functions.length === 0 && random.chance(0.6))
      ? RETURNS[0]
      : random.pick(RETURNS);
  const form = random.pick(FUNCTIONS.filter(({ syncOnly }) => !(syncOnly && (promises || returns.sort === "void"))));
  const type = promises ? `Promise<${returns.type}>` : returns.type;
  const annotation = random.chance(0.75) || !/^(num|void|str)$/.test(returns.sort) ? `: ${type}` : "";
  const id = build.nextId();
  const spell = (text) =>
    text
      ?.replaceAll("$f", name)
      .replaceAll("$T", type)
      .replaceAll("$t", annotation)
      .replaceAll("$async", isAsync ? "async " : "")
      .replaceAll("#", id);
  const sort = !promises
    ? returns.sort
    : timing === "paced"
      ? "paced"
      : returns.sort === "num"
        ? "promise"
        : `promise:${returns.sort}`;
  const size =
    functions.length === 0
      ? { depth: 1, nesting: 0 }
      : { depth: 1 + random.below(2), nesting: random.pick([0, 1, 1, 1, 2]) };
  const scope = closure(
    { variables: [{ name: "n", mutable: true }], functions, ...size },
    { isAsync, promises, returns: returns.sort, paced: timing === "paced", callSort: sort },
  );
  const node = build.expand(spell(form.text), scope, { sort: "declaration", id });
  const callable = {
    sort,
    calls: form.calls.map(spell),
    optional: spell(form.optional),
    reference: spell(form.reference),
  };
  const main = `export ${promises ? "async " : ""}function main() {\n\treturn ${promises ? "await " : ""}${random.pick(callable.calls)};\n}`;
  const entry = build.expand(main, closure({ variables: [], functions: [], depth: -1, nesting: 0 }), {
    sort: "declaration",
  });
  return { node: { ...node, entry }, callable };
}
