import type { AnalysisOptions } from "../migrate/prepare.js";
import { fail, type Outcome, succeed } from "../outcome.js";
import { saveReport } from "../report/save.js";
import { reportScan, type ScanReport } from "../report/scan.js";
import { survey } from "./survey.js";

export interface ScanOptions extends AnalysisOptions {
  /** Where to write the report as a page. */
  readonly html?: string | undefined;
}

export async function scan(options: ScanOptions): Promise<Outcome<ScanReport>> {
  const { html } = options;
  // `scan --html src/main.ts` must not cost anyone a file.
  if (html !== undefined && !/\.html?$/i.test(html))
    return fail(`--html needs a name that ends in .html, not ${JSON.stringify(html)}`);
  const surveyed = survey(options);
  if (!surveyed.ok) return surveyed;
  const report = reportScan(surveyed.value);
  if (html === undefined) return succeed(report);

  options.onProgress?.("Drawing the report");
  // Only the page needs the rewriter.
  const { renderPage } = await import("../report/html/page.js");
  const page = renderPage(report, surveyed.value);
  const saved = page.ok ? saveReport(html, page.value) : page;
  return saved.ok ? succeed(report) : saved;
}
