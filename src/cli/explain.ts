import { type ExplainOptions, explain } from "../explain/explain.js";
import { formatExplanations } from "../report/explain-text.js";
import { colours } from "./exit.js";
import { asJson, printReport } from "./print-report.js";
import { startProgress } from "./progress.js";

interface Flags extends Omit<ExplainOptions, "subject"> {
  readonly json?: boolean;
}

export function run(subject: string, flags: Flags): void {
  const progress = startProgress();
  const outcome = explain({ ...flags, subject, onProgress: progress.show });
  progress.clear();
  printReport(outcome, flags.json ? asJson : (report) => formatExplanations(report, colours));
}
