import fc from "fast-check";
import { describe, expect, test } from "vitest";
import * as runtime from "../../templates/runtime/attempt.js";
import { convert } from "./harness.js";

const codemod = (text, options?) => convert("try-to-attempt", text, options);

/** What the program's `f` returns, throws and logs, when `risky` works and when it throws. */
async function observe(text) {
  const seen = [];
  for (const input of [0, 1, 2]) {
    const log = (value) => seen.push(value);
    const risky = (value) => {
      log(`risky ${value}`);
      if (value === 1) throw new RangeError("one");
      return value + 10;
    };
    const later = async (value) => risky(await value);
    // Logs nothing, since the order of unrelated microtasks may change.
    const pending = (value) => {
      const promise = value === 2 ? Promise.reject(new Error("two")) : Promise.resolve(value);
      promise.catch(() => {});
      return promise;
    };
    const scope = { require: () => runtime, log, risky, later, pending };
    const f = new Function(...Object.keys(scope), `${text}\nreturn f;`)(...Object.values(scope));
    try {
      seen.push({ returned: await f.call({ own: 7 }, input) });
    } catch (error) {
      seen.push({ threw: String(error) });
    }
  }
  return seen;
}

const body = (code) => `${/\bawait\b/.test(code) ? "async " : ""}function f(n) {\n${code}\n}\n`;

describe("converts, and the program does the same", () => {
  test.each([
    "try { return risky(n); } catch (e) { return e.message; }",
    "try { return risky(n); } catch { log('no'); } return 'fell';",
    "try { return { v: risky(n) }; } catch ({ name }) { return name; }",
    "try { return risky(n), 3; } catch (e) { e = 'changed'; return e; }",
    "try { return risky(arguments[0]) + this.own; } catch (e) { throw new Error(e.name); }",
    "let v;\ntry { v = risky(n); } catch (e) { return { e: e.name, again: e.name }; }\nreturn v;",
    "let v;\ntry { v = risky(n); } catch { return v; }\nreturn v;",
    "let v;\ntry { v = read() ?? risky(n); } catch { return 0; }\nreturn v;\nfunction read() { return v; }",
    "let v = 5; try { v = risky(n); } catch (e) { log(e.name); } return v;",
    "const v = 5; try { v = risky(n); } catch (e) { return e.name; } return v;",
    "let v; try { v = () => 1; } catch { return 0; } return v.name;",
    "const o = Object.freeze({}); try { o.a.b = risky(n); } catch (e) { return e.name; }",
    "try { const a = risky(n); log(a); } catch (e) { log(e.name); }",
    "try { var a = risky(n); return a; } catch (e) { return e.name; }",
    "try { if (n === 2) return 'two'; return risky(n); } catch { return 'caught'; }",
    "for (const i of [0, 1, 2]) { try { risky(i); } catch { continue; } log(i); }",
    "try { for (;;) { risky(n); break; } } catch { log('caught'); }",
    "switch (n) { case 1: try { risky(n); } catch { break; } default: try { risky(0); } catch { log(0); } }",
    "try { try { return risky(n); } catch (e) { throw new TypeError(e.message); } } catch (e) { return e.name; }",
    "const result = 1, attempt = 2; try { return risky(n) + result; } catch { return attempt; }",
    "try { return await later(n); } catch (e) { return e.name; }",
    "await 0; try { return later(n); } catch { return 'not reached'; }",
    "try { return JSON.stringify(await later(n)); } catch (e) { return e.name; }",
    "try { const v = await later(n); log(v); return v; } catch (e) { return e.name; }",
    "let v; try { v = [later(0)].at(await later(n) * 0); } catch { return 0; } return typeof v;",
    "try {\n  return risky(n) + `a\n    b\n  c`;\n} catch { return 0; }",
    "let v\ntry { v = risky(n) } catch (e) {\n  [e, e].forEach((x) => log(x.name))\n  return\n}\n[v].forEach(log)",
  ])("%s", async (code) => {
    const { text, reasons } = codemod(body(code));
    expect(reasons).toEqual([]);
    expect(text).not.toMatch(/\btry\b/);
    expect(await observe(text)).toEqual(await observe(body(code)));
    expect(codemod(text).text).toBe(text);
  });
});

test("random programs do the same", async () => {
  const expression = fc.constantFrom("risky(n)", "risky(i)", "v", "await later(n)", "pending(n)", "[await later(i)]");
  const { block } = fc.letrec((tie) => ({
    block: fc.array(tie("statement"), { minLength: 1, maxLength: 2 }).map((all) => `{\n${all.join("\n")}\n}`),
    statement: fc.oneof(
      { maxDepth: 3 },
      fc
        .tuple(fc.constantFrom("return #;", "v = #;", "log(typeof (#));", "#;"), expression)
        .map(([a, b]) => a.replace("#", b)),
      fc.constantFrom("continue;", "break;", "throw e;", "log(String(e));"),
      tie("block").map((then) => `if (n > i) ${then}`),
      { weight: 3, arbitrary: fc.tuple(tie("block"), tie("block")).map(([a, b]) => `try ${a} catch (e) ${b}`) },
    ),
  }));
  let converted = 0;
  const property = fc.asyncProperty(block, async (code) => {
    const before = body(`let v = 0, e = "outer";\nfor (const i of [0, 1, 2]) ${code}\nreturn v;`);
    const after = codemod(before);
    converted += after.converted;
    expect(await observe(after.text)).toEqual(await observe(before));
  });
  await fc.assert(property, { seed: 7, numRuns: Number(process.env.RUNS ?? 300) });
  expect(converted).toBeGreaterThan(100);
});

test.each([
  ["finally", "try { a(); } catch { b(); } finally { c(); }"],
  ["empty-catch", "try { a(); } catch { /* fine */ }"],
  ["no-block", "if (n) try { a(); } catch { b(); }"],
  ["jumps", "for (;;) { try { a(); break; } catch { b(); } }"],
  ["partial-return", "try { if (a()) return 1; } catch { b(); }"],
  ["always-throws", "try { throw a(); } catch { b(); }"],
  ["hoisted", "try { var v = a(); } catch { b(); } return v;"],
  ["hoisted", "try { a(); } catch (e) { var e; }"],
  ["needs-function", "function* g() { try { yield 1; } catch { b(); } }"],
  ["needs-function", "class A extends B { constructor() { try { super(); } catch { b(); } } }"],
  ["needs-function", "async function* g() { try { return a(); } catch { b(); } }"],
  ["conditional-await", "try { if (n) await a(); } catch { b(); }"],
  ["unawaited-return", "try { return a(await c()); } catch { b(); }"],
  ["runs-elsewhere", "page.locator('a').evaluate(() => { try { a(); } catch { b(); } });"],
  ["runs-elsewhere", "const w = () => { try { a(); } catch { b(); } }; start(w.toString());"],
  ["kept", "// throwless-keep\ntry { a(); } catch { b(); }"],
])("skips as %s: %s", (reason, code) => {
  expect(codemod(body(code))).toMatchObject({ text: body(code), reasons: [reason] });
});

test("skips a script that cannot import", () => {
  expect(codemod("try { window.go(); } catch { stop(); }", { file: "a.js" }).reasons).toEqual(["global-script"]);
});

test("keeps comments, tabs, quotes and line ends, and locates skips in both texts", () => {
  const before = [
    "#!/usr/bin/env node",
    "'use strict'",
    "const fs = require('fs') // files",
    "",
    "function load(path) {",
    "\t// above",
    "\tlet config",
    "\ttry { // opening",
    "\t\t// inside",
    "\t\tconfig = parse(",
    "\t\t\tfs.readFileSync(path),   'utf8'",
    "\t\t) // trailing",
    "\t} /* between */ catch (error) {",
    "\t\t// handled",
    "\t\treturn report(error, error.code)",
    "\t}",
    "\ttry { check(config) } catch {}",
    "}",
  ];
  const { text, skips, skipsBefore } = codemod(before.join("\r\n"));
  expect(text.split("\r\n")).toEqual([
    ...before.slice(0, 3),
    "const { attempt } = require('./attempt.js')",
    ...before.slice(3, 6),
    "\t// opening",
    "\t// inside",
    "\t/* between */",
    "\tconst configResult = attempt(() => parse(",
    "\t\tfs.readFileSync(path),   'utf8'",
    "\t)) // trailing",
    "\tif (!configResult.ok) {",
    "\t\tconst error = configResult.error",
    ...before.slice(13, 16),
    "\tconst config = configResult.value",
    ...before.slice(16),
  ]);
  expect([skipsBefore, skips]).toMatchObject([[{ line: 17, column: 2 }], [{ line: 20, column: 2 }]]);
});

test("handles Flow and JSX, and leaves the pragma first", () => {
  const code = "export const View = (p: {| a?: string |}) => { try { return <b>{f(p)}</b>; } catch { return null; } };";
  expect(codemod(`// @flow\n/** A view. */\n${code}`, { file: "a.jsx" }).text).toMatch(
    /^\/\/ @flow\nimport \{ attempt \} from "\.\/attempt\.js";\n\n\/\*\* A view[\s\S]*attempt\(\(\) => <b>/,
  );
});

test("adds to an import that is there", () => {
  const { text } = codemod('import { attempt } from "./attempt.js";\ntry { await a(); } catch { b(); }', {
    file: "a.mjs",
  });
  expect(text).toMatch(
    /^import \{ attempt, attemptAsync \} from "\.\/attempt\.js";\nconst result = await attemptAsync/,
  );
});
