import { formatScan } from "../report/scan-text.js";
import type { ScanOptions } from "../scan/scan.js";
import { colours } from "./exit.js";
import { inWorker } from "./in-worker.js";
import { asJson, printReport } from "./print-report.js";

interface Flags extends Omit<ScanOptions, "dir"> {
  readonly json?: boolean;
}

export async function run(dir: string, flags: Flags): Promise<void> {
  const outcome = await inWorker("scan", { ...flags, dir });
  printReport(outcome, flags.json ? asJson : (report) => formatScan(report, colours));
  if (outcome.ok && flags.html !== undefined) process.stderr.write(`Wrote ${flags.html}.\n`);
}
