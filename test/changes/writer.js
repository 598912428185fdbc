// Applies a change set, or undoes one, in a process of its own, and meets trouble at a chosen call to the file system.
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { applyChanges } from "../../dist/changes/apply.js";
import { undoLast } from "../../dist/changes/undo.js";

const { set, undo, trouble, at, call, path, uid } = JSON.parse(fs.readFileSync(0, "utf8"));
const { writeFileSync, existsSync } = fs;
const troubles = {
  SIGKILL: () => process.kill(process.pid, "SIGKILL"),
  SIGINT: () => process.kill(process.pid, "SIGINT"),
  edit: () => writeFileSync(path, "edited meanwhile\n"),
  wait() {
    writeFileSync(path, "");
    while (existsSync(path)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
  },
  ENOSPC() {
    throw Object.assign(new Error("no space left on device"), { code: "ENOSPC" });
  },
};

let calls = 0;
for (const name of call ? [call] : ["mkdirSync", "writeFileSync", "renameSync", "unlinkSync"]) {
  const original = fs[name];
  fs[name] = (...args) => {
    if (++calls === at) troubles[trouble]();
    return original(...args);
  };
}
syncBuiltinESMExports();
if (uid !== undefined) process.setuid(uid);
const outcome = undo ? undoLast(undo) : applyChanges(set);
console.log(JSON.stringify({ ok: outcome.ok, error: outcome.error, reached: calls >= at }));
