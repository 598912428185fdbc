import { formatScan } from "../report/scan-text.js";
import { type ScanOptions, scan } from "../scan/scan.js";
import { colours } from "./exit.js";
import { asJson, printReport } from "./print-report.js";
import { startProgress } from "./progress.js";

interface Flags extends Omit<ScanOptions, "dir"> {
  readonly json?: boolean;
}

export async function run(dir: string, flags: Flags): Promise<void> {
  const progress = startProgress();
  const outcome = await scan({ ...flags, dir, onProgress: progress.show });
  progress.clear();
  printReport(outcome, flags.json ? asJson : (report) => formatScan(report, colours));
  if (outcome.ok && flags.html !== undefined) process.stderr.write(`Wrote ${flags.html}.\n`);
}
