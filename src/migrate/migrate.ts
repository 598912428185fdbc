import { applyChanges, checkInterrupted } from "../changes/apply.js";
import type { ChangeSet } from "../changes/change-set.js";
import { fail, type Outcome, succeed } from "../outcome.js";
import { ts } from "../project/compiler.js";
import { checkClean } from "../project/git.js";
import { resolveRoot } from "../project/load.js";
import { relativePath } from "../project/paths.js";
import { makePlan, type Plan } from "./plan/plan.js";
import { skipsOf } from "./plan/skips.js";
import { type AnalysisOptions, type Prepared, prepare } from "./prepare.js";
import type { Blocker, Reason } from "./reasons.js";
import type { Note } from "./rewrite/notes.js";
import { rewrite } from "./rewrite/rewrite.js";
import { messageOf, Verifier } from "./verify/new-errors.js";
import { suspectsOf } from "./verify/withdraw.js";

export interface MigrateOptions extends AnalysisOptions {
  readonly dryRun?: boolean | undefined;
  readonly allowDirty?: boolean | undefined;
  /** The note to leave at a `throw` or `catch` that stays for this reason, if any. */
  readonly todoFor?: ((reason: Reason) => string | undefined) | undefined;
}

/** A type error that a conversion caused, and for which it was taken back. */
export interface Withdrawal {
  readonly file: string;
  /** The rewritten line that did not compile. */
  readonly code: string;
  readonly message: string;
}

export interface Migration {
  readonly plan: Plan;
  readonly changes: ChangeSet;
  readonly withdrawals: readonly Withdrawal[];
}

const EXCUSES: Partial<Record<Reason, string>> = {
  withdrawn: "an early return did not compile here",
  "already-result": "a caller would treat this failure differently as an Err",
};

// Each round withdraws more than the last, and a late one withdraws everything.
const MAX_ROUNDS = 16;

export function migrate(options: MigrateOptions): Outcome<Migration> {
  const root = resolveRoot(options.dir);
  if (!root.ok) return root;
  // A run that was cut short leaves the tree dirty too, and `undo` is the answer to that, not a commit.
  const whole = checkInterrupted(root.value);
  if (!whole.ok) return whole;
  const clean = options.dryRun || options.allowDirty ? succeed(undefined) : checkClean(root.value);
  if (!clean.ok) return clean;
  const prepared = prepare(options);
  if (!prepared.ok) return prepared;
  const migration = rewriteUntilItCompiles(prepared.value, options);
  if (!migration.ok || options.dryRun) return migration;
  options.onProgress?.("Writing");
  const written = applyChanges(migration.value.changes);
  return written.ok ? migration : written;
}

function rewriteUntilItCompiles(
  { facts, planOptions, runtimeDir }: Prepared,
  options: MigrateOptions,
): Outcome<Migration> {
  const { root } = facts.project;
  const verifier = new Verifier(facts.project);
  const excluded = new Map<ts.Node, Blocker>();
  const withdrawals: Withdrawal[] = [];
  for (let round = 0; round < MAX_ROUNDS; round++) {
    options.onProgress?.("Rewriting");
    const plan = makePlan(facts, { ...planOptions, excluded });
    const changes = rewrite(plan, { runtimeDir, notes: notesFor(plan, options) });
    if (!changes.ok) return changes;
    const errors = verifier.newErrors(changes.value, (done, total) =>
      options.onProgress?.(`Type-checking ${done} of ${total} files`),
    );
    if (errors.length === 0)
      return succeed({ plan, changes: { root, label: "migrate", changes: changes.value }, withdrawals });

    for (const error of errors) {
      const suspects = suspectsOf(error, plan).filter((node) => !excluded.has(node));
      if (suspects.length === 0) continue;
      const withdrawal = describe(error, root);
      withdrawals.push(withdrawal);
      for (const node of suspects) excluded.set(node, { reason: "withdrawn", node, detail: withdrawal.message });
    }
  }
  const last = withdrawals.at(-1);
  return fail(
    `the rewritten code keeps failing its type check, so nothing was written (${last?.file}: ${last?.message})`,
    "That is a bug in throwless. Leave that file out with --only '!path', and please report it.",
  );
}

function notesFor(plan: Plan, { todoFor }: MigrateOptions): Note[] {
  const todos = (todoFor ? skipsOf(plan) : []).flatMap(({ kind, node, blocker }) => {
    const text = kind === "adapter" ? undefined : todoFor?.(blocker.reason);
    return text === undefined ? [] : [{ node, text: `TODO(throwless): ${text}` }];
  });
  // Nothing in the code shows why these adapters are needed, so `check` is told.
  const excuses = [...plan.thrown].flatMap(([{ kind, node, frame }, { reason }]) => {
    const family = kind === "call" && frame && !ts.isTryStatement(frame) ? plan.families.of(frame) : undefined;
    const why = family && (family.returnsResult || plan.converted.has(family)) ? EXCUSES[reason] : undefined;
    return why === undefined ? [] : [{ node, text: `throwless-ignore needless-adapter -- ${why}` }];
  });
  return [...todos, ...excuses];
}

function describe(error: ts.Diagnostic, root: string): Withdrawal {
  const { text = "", fileName = root } = error.file ?? {};
  const start = text.lastIndexOf("\n", error.start) + 1;
  return {
    file: relativePath(root, fileName),
    code: text.slice(start).split("\n", 1)[0]?.trim() ?? "",
    message: messageOf(error),
  };
}
