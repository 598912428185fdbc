import type { Command } from "commander";
import { type CheckOptions, check } from "../check/check.js";
import { formatAnnotations, formatCheck } from "../report/check-text.js";
import { toSarif } from "../report/sarif.js";
import { colours, errorColours, refuse } from "./exit.js";
import { startProgress } from "./progress.js";

interface Flags extends Omit<CheckOptions, "dir"> {
  readonly format: "text" | "json" | "sarif" | "github";
}

export function run(dir: string, flags: Flags, command: Command): void {
  const progress = startProgress();
  const outcome = check({ ...flags, dir, onProgress: progress.show });
  progress.clear();
  if (!outcome.ok) {
    refuse(outcome.error);
    return;
  }
  const report = outcome.value;
  const json = (value: object): string => `${JSON.stringify(value, null, 2)}\n`;
  const formats = {
    text: () => formatCheck(report, colours),
    json: () => json(report),
    sarif: () => json(toSarif(report, command.parent?.version() ?? "")),
    github: () => formatAnnotations(report),
  };
  for (const warning of report.warnings) process.stderr.write(`${errorColours.yellow("warning:")} ${warning}\n`);
  process.stdout.write(formats[flags.format]());
  if (flags.updateBaseline) process.stderr.write("Wrote the baseline. Commit it, and only new findings will fail.\n");
  if (report.findings.length > 0) process.exitCode = 1;
}
