import { readdirSync, readFileSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { applyChanges } from "../../src/changes/apply.js";
import { undoLast } from "../../src/changes/undo.js";
import { changeSet, project, snapshot, throwless, write } from "./project.js";

function migrated() {
  const root = project({ "a.ts": "a\n", "src/b.ts": "b\n" });
  applyChanges(changeSet(root, { "a.ts": "A\n", "src/b.ts": "B\n", "src/result/index.ts": "new\n" }));
  return root;
}

test("commands are undone one by one, newest first", () => {
  const root = migrated();
  applyChanges(changeSet(root, { "a.ts": "AA\n" }, "add table orders"));
  expect(throwless("undo", root).stdout).toBe(
    'Undid "throwless add table orders": restored 1 file and removed 0.\n1 earlier command can still be undone.\n',
  );
  expect(readFileSync(join(root, "a.ts"), "utf8")).toBe("A\n");
  expect(throwless("undo", root).stdout).toBe('Undid "throwless migrate": restored 2 files and removed 1.\n');
  expect(snapshot(root)).toEqual(snapshot(project({ "a.ts": "a\n", "src/b.ts": "b\n" })));
  expect(throwless("undo", root)).toMatchObject({ status: 2, stderr: expect.stringContaining("nothing to undo") });
});

test("the last 50 commands are kept", () => {
  const root = project({ "a.ts": "0" });
  for (let step = 1; step <= 52; step++) applyChanges(changeSet(root, { "a.ts": String(step) }));
  while (undoLast(root).ok);
  expect(readFileSync(join(root, "a.ts"), "utf8")).toBe("2");
});

test("files edited or deleted since stop it, by name", () => {
  const root = migrated();
  write(root, { "a.ts": "mine\n" });
  rmSync(join(root, "src/b.ts"));
  const before = snapshot(root);
  expect(throwless("undo", root)).toMatchObject({ status: 2, stderr: expect.stringContaining("  a.ts\n  src/b.ts\n") });
  expect(snapshot(root)).toEqual(before);
});

test("--keep-edited restores the rest and saves what the edited file held", () => {
  const root = migrated();
  write(root, { "a.ts": "mine\n", "src/result/own.ts": "own\n" });
  const { stdout } = throwless("undo", root, "--keep-edited");
  const expected = project({ "a.ts": "mine\n", "src/b.ts": "b\n", "src/result/own.ts": "own\n" });
  expect(snapshot(root, [".throwless"])).toEqual(snapshot(expected));
  expect(readFileSync(join(/are in (.*)\.\n/.exec(stdout)[1], "a.ts.orig"), "utf8")).toBe("a\n");
});

test("a file that was put back by hand is no obstacle", () => {
  const root = migrated();
  write(root, { "a.ts": "a\n" });
  expect(undoLast(root).value.set.changes).toHaveLength(2);
});

test("--dry-run prints the way back and writes nothing", () => {
  const root = migrated();
  const before = snapshot(root);
  expect(throwless("undo", root, "--dry-run").stdout).toContain("--- a/a.ts\n+++ b/a.ts\n@@ -1,1 +1,1 @@\n-A\n+a\n");
  expect(snapshot(root)).toEqual(before);
});

test("a project that was moved is undone in its new place", () => {
  const moved = join(project(), "moved");
  renameSync(migrated(), moved);
  expect(undoLast(moved).ok).toBe(true);
  expect(readFileSync(join(moved, "a.ts"), "utf8")).toBe("a\n");
});

test("a folder that has become a link to outside is not followed", () => {
  const [root, outside] = [migrated(), project()];
  renameSync(join(root, "src"), join(outside, "src"));
  symlinkSync(join(outside, "src"), join(root, "src"));
  expect(undoLast(root).error.message).toContain("outside the project");
  expect(readdirSync(join(outside, "src"))).toEqual(["b.ts", "result"]);
});

test.each([
  [(text) => text.slice(0, 50), "is damaged"],
  [(text) => text.replace('"before":"YQo="', '"before":"Ygo="'), "is damaged"],
  [(text) => text.replace('"version":1', '"version":2'), "a newer throwless"],
  [(text) => text.replace('"a.ts"', '"../a.ts"'), "outside the project"],
])("a journal that cannot be trusted changes nothing (%#)", (spoil, message) => {
  const root = migrated();
  write(root, { ".throwless/1.done": spoil(readFileSync(join(root, ".throwless/1.done"), "utf8")) });
  const before = snapshot(root);
  expect(undoLast(root).error.message).toContain(message);
  expect(snapshot(root)).toEqual(before);
});

test("a version 1 journal is read", () => {
  const file = {
    path: "a.ts",
    mode: 420,
    before: "YQo=",
    beforeSha256: "87428fc522803d31065e7bce3cf03fe475096631e5e07bbd7a0fde60c4cf25c7",
    afterSha256: null,
  };
  const root = project({
    ".throwless/7.done": JSON.stringify({ version: 1, label: "migrate", folders: [], files: [file] }),
  });
  expect(undoLast(root).ok).toBe(true);
  expect(readFileSync(join(root, "a.ts"), "utf8")).toBe("a\n");
});

test("the wrong folder gets a pointer to the right one", () => {
  const root = migrated();
  expect(undoLast(join(root, "src")).error.hint).toContain(`Try ${root}.`);
  expect(undoLast(join(root, "missing")).error.message).toContain("There is no folder");
});
