import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { applyChanges, checkInterrupted } from "../../src/changes/apply.js";
import { undoLast } from "../../src/changes/undo.js";
import { changeSet, project, snapshot, throwless, write } from "./project.js";

const writer = join(import.meta.dirname, "writer.js");
const files = { "a.ts": "a\n", "src/b.ts": "b\n", "gone.ts": "gone\n" };
const edits = { "a.ts": "A\n", "src/result/new.ts": "new\n", "gone.ts": undefined, "src/b.ts": "B\n" };
const projectOnly = (root) => snapshot(root, [".throwless"]);

function run(job, command = [process.execPath, writer]) {
  const { stdout, signal } = spawnSync(command[0], command.slice(1), { input: JSON.stringify(job), encoding: "utf8" });
  return signal ? { signal } : JSON.parse(stdout);
}

test("a kill at any step leaves the project as it was, or says so and is undone", () => {
  let halfWritten = 0;
  const after = snapshot(project({ "a.ts": "A\n", "src/b.ts": "B\n", "src/result/new.ts": "new\n" }));
  for (let at = 1; ; at++) {
    const root = project(files);
    const before = snapshot(root);
    if (run({ set: changeSet(root, edits), trouble: "SIGKILL", at }).ok) break;
    const check = checkInterrupted(root);
    if (!check.ok) {
      expect(check.error.message).toContain('"throwless migrate" was interrupted');
      expect(applyChanges(changeSet(root, { "other.ts": "" }))).toEqual(check);
      if (readFileSync(join(root, "a.ts"), "utf8") === "A\n") halfWritten++;
      expect(undoLast(root).ok).toBe(true);
      expect(snapshot(root)).toEqual(before);
    } else if (existsSync(join(root, ".throwless/1.done"))) {
      expect(projectOnly(root)).toEqual(after);
      expect(undoLast(root).ok).toBe(true);
    }
    expect(projectOnly(root)).toEqual(before);
    expect(applyChanges(changeSet(root, edits)).ok).toBe(true);
  }
  expect(halfWritten).toBeGreaterThan(2);
});

test("a kill in the middle of undo is finished by the next undo", () => {
  for (const at of [1, 2, 3, 4]) {
    const root = project(files);
    const before = snapshot(root);
    applyChanges(changeSet(root, edits));
    expect(run({ undo: root, trouble: "SIGKILL", call: "renameSync", at }).signal).toBe("SIGKILL");
    expect(checkInterrupted(root).ok).toBe(at === 1);
    expect(undoLast(root).ok).toBe(true);
    expect(snapshot(root)).toEqual(before);
  }
});

test("after Ctrl-C, commands in a sub-folder say so too, and the undo command restores", () => {
  const root = project(files);
  const before = snapshot(root);
  expect(run({ set: changeSet(root, edits), trouble: "SIGINT", call: "renameSync", at: 3 }).signal).toBe("SIGINT");
  expect(checkInterrupted(join(root, "src")).error.message).toContain(`${root} half written`);
  expect(checkInterrupted(join(root, "elsewhere")).ok).toBe(true);
  expect(throwless("undo", root).stdout).toBe('Undid "throwless migrate": restored 1 file and removed 0.\n');
  expect(snapshot(root)).toEqual(before);
});

test("a disk that reports itself full at any step leaves the project as it was", () => {
  for (let at = 1; ; at++) {
    const root = project(files);
    const before = snapshot(root);
    const outcome = run({ set: changeSet(root, edits), trouble: "ENOSPC", at });
    if (!outcome.reached) return expect(at).toBeGreaterThan(10);
    if (outcome.ok) expect(undoLast(root).ok).toBe(true);
    else expect(outcome.error.message).toContain("the disk is full");
    expect(snapshot(root)).toEqual(before);
  }
});

describe.skipIf(process.platform === "win32")("refusals by the system", () => {
  test("a write that the system cuts short changes nothing", () => {
    const root = project(files);
    const before = snapshot(root);
    const set = changeSet(root, { ...edits, "src/b.ts": "x".repeat(100_000) });
    const { error } = run({ set }, ["sh", "-c", 'ulimit -f 16; exec "$0" "$1"', process.execPath, writer]);
    expect(error.message).toBe("Cannot write src/b.ts: the file would exceed the system's size limit.");
    expect(snapshot(root)).toEqual(before);
  });

  test("a folder without write permission changes nothing", () => {
    const root = project(files);
    const uid = process.getuid() === 0 ? 65534 : undefined;
    if (uid) execFileSync("chown", ["-R", String(uid), root]);
    chmodSync(join(root, "src"), 0o555);
    const before = snapshot(root);
    const { error } = run({ set: changeSet(root, edits), uid });
    expect(snapshot(root)).toEqual(before);
    chmodSync(join(root, "src"), 0o755);
    expect(error.message).toBe("Cannot write src/result/new.ts: permission denied.");
  });
});

test("a file edited while others are being replaced keeps the edit, and the others go back", () => {
  const root = project(files);
  const expected = snapshot(project({ ...files, "src/b.ts": "edited meanwhile\n" }));
  const job = { set: changeSet(root, edits), trouble: "edit", call: "renameSync", at: 3, path: join(root, "src/b.ts") };
  expect(run(job).error.message).toBe("Cannot write src/b.ts: it changed while throwless was running.");
  expect(snapshot(root)).toEqual(expected);
});

test("a second writer is turned away while the first is at work", async () => {
  const root = project(files);
  const path = join(project(), "waiting");
  const first = spawn(process.execPath, [writer]);
  const exited = once(first, "exit");
  first.stdin.end(JSON.stringify({ set: changeSet(root, edits), trouble: "wait", call: "renameSync", at: 3, path }));
  await vi.waitUntil(() => existsSync(path), { timeout: 60_000 });
  const refusals = [applyChanges(changeSet(root, { "other.ts": "" })), undoLast(root), checkInterrupted(root)];
  rmSync(path);
  await exited;
  for (const { error } of refusals) expect(error.message).toContain(`Another throwless (process ${first.pid})`);
  expect(readFileSync(join(root, "src/b.ts"), "utf8")).toBe("B\n");
  expect(existsSync(join(root, "other.ts"))).toBe(false);
});

test("of several writers that race, exactly one lands, whole", async () => {
  const names = Array.from({ length: 40 }, (_, index) => `${index}.ts`);
  const everyFile = (text) => Object.fromEntries(names.map((name) => [name, text]));
  const root = project(everyFile("old"));
  const sets = ["one", "two", "three", "four"].map((text) => changeSet(root, everyFile(text)));
  const outcomes = await Promise.all(
    sets.map(async (set) => {
      const child = spawn(process.execPath, [writer]);
      child.stdin.end(JSON.stringify({ set }));
      return JSON.parse(String(await once(child.stdout, "data")));
    }),
  );
  const winners = sets.filter((_, index) => outcomes[index].ok);
  expect(winners).toHaveLength(1);
  expect(projectOnly(root)).toEqual(snapshot(project(everyFile(winners[0].changes[0].after))));
});

test("a file edited after a kill survives, and --keep-edited restores the rest", () => {
  const root = project(files);
  run({ set: changeSet(root, edits), trouble: "SIGKILL", call: "renameSync", at: 4 });
  write(root, { "a.ts": "mine\n" });
  expect(undoLast(root).error.hint).toContain("--keep-edited");
  expect(undoLast(root, { keepEdited: true }).value.edited).toEqual(["a.ts"]);
  expect(projectOnly(root)).toEqual(snapshot(project({ ...files, "a.ts": "mine\n" })));
  expect(checkInterrupted(root).ok).toBe(true);
});
