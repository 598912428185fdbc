import type { Command } from "commander";
import { type CheckOptions, type CheckReport, check } from "../check/check.js";
import { formatAnnotations, formatCheck } from "../report/check-text.js";
import { toSarif } from "../report/sarif.js";
import { colours } from "./exit.js";
import { asJson, printReport } from "./print-report.js";
import { startProgress } from "./progress.js";

interface Flags extends Omit<CheckOptions, "dir"> {
  readonly format: "text" | "json" | "sarif" | "github";
}

export function run(dir: string, flags: Flags, command: Command): void {
  const progress = startProgress();
  const outcome = check({ ...flags, dir, onProgress: progress.show });
  progress.clear();
  const formats: Record<Flags["format"], (report: CheckReport) => string> = {
    text: (report) => formatCheck(report, colours),
    json: asJson,
    sarif: (report) => asJson(toSarif(report, command.parent?.version() ?? "")),
    github: formatAnnotations,
  };
  printReport(outcome, formats[flags.format]);
  if (outcome.ok && flags.updateBaseline)
    process.stderr.write("Wrote the baseline. Commit it, and only new findings will fail.\n");
  if (outcome.ok && outcome.value.findings.length > 0) process.exitCode = 1;
}
