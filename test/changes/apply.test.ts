import { chmodSync, existsSync, linkSync, readFileSync, readlinkSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { applyChanges } from "../../src/changes/apply.js";
import { undoLast } from "../../src/changes/undo.js";
import { changeSet, commitAll, git, project, savedAs, snapshot, write } from "./project.js";

test.each(Object.keys(savedAs))("a file saved as %s keeps its form", (name) => {
  const root = project({ "é a.ts": savedAs[name]("// café\nthrow a;\n") });
  const before = snapshot(root);
  expect(applyChanges(changeSet(root, { "é a.ts": (text) => text.replace("throw", "return") })).ok).toBe(true);
  expect(readFileSync(join(root, "é a.ts"))).toEqual(savedAs[name]("// café\nreturn a;\n"));
  undoLast(root);
  expect(snapshot(root)).toEqual(before);
});

test("modes and links survive, and another hard link to a file is left alone", () => {
  const root = project({ "run.js": "a", "real.ts": "b", "secret.ts": "c" });
  const outside = join(project(), "shared.ts");
  chmodSync(join(root, "run.js"), 0o775);
  chmodSync(join(root, "secret.ts"), 0o600);
  symlinkSync("real.ts", join(root, "link.ts"));
  linkSync(join(root, "real.ts"), outside);
  const before = snapshot(root);
  applyChanges(changeSet(root, { "run.js": "A", "link.ts": "B", "real.ts": "B", "secret.ts": undefined }));
  expect(statSync(join(root, "run.js")).mode & 0o777).toBe(0o775);
  expect(readlinkSync(join(root, "link.ts"))).toBe("real.ts");
  expect(readFileSync(join(root, "real.ts"), "utf8")).toBe("B");
  expect(readFileSync(outside, "utf8")).toBe("b");
  expect(statSync(join(root, ".throwless/1.done")).mode & 0o077).toBe(0);
  undoLast(root);
  expect(snapshot(root)).toEqual(before);
});

test.each([
  ["../outside/a.ts", "outside the project"],
  ["file-link.ts", "outside the project"],
  ["broken-link.ts", "outside the project"],
  ["folder-link/new/a.ts", "outside the project"],
  ["node_modules/x/index.js", "it lies in node_modules"],
  [".throwless/1.done", "it lies in .throwless"],
  ["dist/new.js", "git ignores it"],
  ["src/a.gen.ts", "git ignores it"],
  ["locked.ts", "it is read-only"],
  ["ok.ts/a.ts", "not a folder"],
  ["src", "it is a folder"],
  ["loop.ts", "form a loop"],
  ["twin.ts", "two paths"],
])("%s is refused, and nothing is written", (name, cause) => {
  for (const prepare of [() => {}, commitAll]) {
    const top = project({ "outside/a.ts": "a" });
    const root = join(top, "app");
    write(root, { "ok.ts": "", "locked.ts": "", ".gitignore": "dist/\n", "src/.gitignore": "*.gen.ts\n" });
    chmodSync(join(root, "locked.ts"), 0o444);
    const links = {
      "file-link.ts": "../outside/a.ts",
      "broken-link.ts": "../outside/new.ts",
      "folder-link": "../outside",
      "loop.ts": "loop.ts",
      "twin.ts": "ok.ts",
    };
    for (const [link, target] of Object.entries(links)) symlinkSync(target, join(root, link));
    prepare(root);
    const before = snapshot(top);
    expect(applyChanges(changeSet(root, { "ok.ts": "fine", [name]: "new" })).error.message).toContain(cause);
    expect(snapshot(top)).toEqual(before);
  }
});

test("a store that is a link is not written through", () => {
  const [root, outside] = [project(), project()];
  symlinkSync(outside, join(root, ".throwless"));
  expect(applyChanges(changeSet(root, { "a.ts": "a" })).error.message).toContain("is a file or a link");
  expect(snapshot(outside)).toEqual({});
});

test.each([
  ["a.ts", "a.ts changed while throwless was running."],
  ["new.ts", "Cannot create new.ts: it already exists."],
])("%s, saved after the changes were worked out, is not overwritten", (name, message) => {
  const root = project({ "a.ts": "a", "b.ts": "b" });
  const set = changeSet(root, { "b.ts": "B", "a.ts": "A", "new.ts": "new" });
  write(root, { [name]: "mine" });
  const before = snapshot(root);
  expect(applyChanges(set).error.message).toBe(message);
  expect(snapshot(root)).toEqual(before);
});

test("a change set that changes nothing writes nothing", () => {
  const root = project({ "a.ts": "a" });
  expect(applyChanges(changeSet(root, { "a.ts": "a" })).ok).toBe(true);
  expect(applyChanges(changeSet(join(root, "new"), {})).ok).toBe(true);
  expect(Object.keys(snapshot(root))).toEqual(["a.ts"]);
});

test("the root is made when it is missing, and goes again with undo", () => {
  const root = join(project(), "new service");
  expect(applyChanges(changeSet(root, { "src/deep/a.ts": "a", "empty.ts": "" })).ok).toBe(true);
  expect(readFileSync(join(root, "src/deep/a.ts"), "utf8")).toBe("a");
  undoLast(root);
  expect(existsSync(root)).toBe(false);
});

test("a root reached through a link is written to", () => {
  const top = project({ "real/a.ts": "a" });
  symlinkSync("real", join(top, "link"));
  expect(applyChanges(changeSet(join(top, "link"), { "a.ts": "A" })).ok).toBe(true);
  expect(readFileSync(join(top, "real/a.ts"), "utf8")).toBe("A");
});

test("git shows the change and not the journal, and a tracked file is written although a pattern matches it", () => {
  const root = commitAll(project({ "lib/a.ts": "a" }));
  write(root, { ".git/info/exclude": "lib\n" });
  applyChanges(changeSet(root, { "lib/a.ts": "A" }));
  expect(git(root, "status", "--porcelain")).toBe(" M lib/a.ts\n");
});
