import { join, resolve } from "node:path";
import { fail, type Outcome, succeed } from "../outcome.js";
import type { ChangeSet } from "./change-set.js";
import { missingFolders, nameIn, realPathOf, removeEmptyFolders } from "./disk.js";
import { findUnwritable } from "./guard.js";
import {
  describeWrites,
  dropJournal,
  dropOldJournals,
  type Journal,
  listSlots,
  markJournal,
  pushJournal,
  readJournal,
} from "./journal.js";
import { replaceFiles } from "./replace.js";
import { checkIdle, whileLocked } from "./store.js";
import { causeOf } from "./system-error.js";
import { toWrites, type Write } from "./writes.js";

/** Writes all of a change set or none of it, and records it for `undo`. */
export function applyChanges(set: ChangeSet): Outcome<void> {
  const changes = set.changes.filter(({ before, after }) => before !== after);
  if (changes.length === 0) return succeed(undefined);
  let root: string;
  try {
    root = realPathOf(resolve(set.root));
  } catch (error) {
    return fail(`Cannot write to ${set.root}: ${causeOf(error)}.`);
  }
  const paths = changes.map(({ path }) => path);
  for (const [path, cause] of findUnwritable(root, paths)) {
    return fail(`Cannot write ${nameIn(set.root, path)}: ${cause}.`, "Nothing was written.");
  }
  const newFolders = missingFolders(root);
  const applied = whileLocked(root, () => {
    const finished = checkFinished(root);
    if (!finished.ok) return finished;
    const writes = toWrites(root, changes);
    if (!writes.ok) return writes;
    const journal = describeWrites({ root, label: set.label, isNew: newFolders.length > 0 }, writes.value);
    return commit(root, journal, writes.value);
  });
  if (!applied.ok) removeEmptyFolders(newFolders);
  return applied;
}

/** Refuses a project that is half written: by a command that was stopped, or by one that is writing now. */
export function checkInterrupted(root: string): Outcome<void> {
  const finished = checkFinished(resolve(root));
  return finished.ok ? finished : (checkIdle(resolve(root)) ?? finished);
}

function checkFinished(root: string): Outcome<void> {
  const pending = listSlots(root).find(({ state }) => state === "pending");
  if (pending === undefined) return succeed(undefined);
  const journal = readJournal(pending);
  if (!journal.ok) return journal;
  return fail(
    `"throwless ${journal.value.label}" was interrupted, and may have left ${root} half written.`,
    'Run "throwless undo" in that folder to restore it.',
  );
}

function commit(root: string, journal: Journal, writes: readonly Write[]): Outcome<void> {
  const slot = pushJournal(root, journal);
  const stopped = replaceFiles(writes);
  if (stopped === undefined) {
    markJournal(slot, "done");
    dropOldJournals(root);
    return succeed(undefined);
  }
  const message = `Cannot write ${nameIn(root, stopped.path)}: ${stopped.cause}.`;
  const stuck = replaceFiles(stopped.landed.map((write) => ({ ...write, before: write.after, after: write.before })));
  if (stuck !== undefined)
    return fail(message, 'Some files had changed already. Run "throwless undo" to restore them.');
  removeEmptyFolders(journal.folders.map((folder) => join(root, folder)));
  dropJournal(slot);
  return fail(message, "Nothing was changed.");
}
