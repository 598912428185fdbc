import { renderDiff } from "../changes/diff.js";
import { type MigrateOptions, migrate } from "../migrate/migrate.js";
import { formatMigration } from "../report/migration-text.js";
import { todoFor } from "../report/reason-text.js";
import { colours, errorColours, refuse } from "./exit.js";
import { printDiff } from "./print-diff.js";
import { startProgress } from "./progress.js";

interface Flags extends Omit<MigrateOptions, "dir"> {
  readonly json?: boolean;
  readonly todos?: boolean;
}

export function run(dir: string, flags: Flags): void {
  const progress = startProgress();
  const outcome = migrate({ ...flags, dir, todoFor: flags.todos ? todoFor : undefined, onProgress: progress.show });
  progress.clear();
  if (!outcome.ok) {
    refuse(outcome.error);
    return;
  }
  const { changes, report } = outcome.value;
  for (const warning of report.warnings) process.stderr.write(`${errorColours.yellow("warning:")} ${warning}\n`);
  if (flags.json) {
    process.stdout.write(
      `${JSON.stringify(flags.dryRun ? { ...report, diff: renderDiff(changes) } : report, null, 2)}\n`,
    );
  } else if (flags.dryRun) {
    // The patch is all that goes to stdout, so that it can be piped to `git apply`.
    printDiff(changes);
    process.stderr.write(`\n${formatMigration(report, errorColours)}`);
  } else process.stdout.write(formatMigration(report, colours));
}
