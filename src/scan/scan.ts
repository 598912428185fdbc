import { type AnalysisOptions, analyseParts, type Prepared } from "../migrate/prepare.js";
import { fail, type Outcome, succeed } from "../outcome.js";
import { renderPage } from "../report/html/page.js";
import { mergeScans } from "../report/merge.js";
import { saveReport } from "../report/save.js";
import { reportScan, type ScanReport } from "../report/scan.js";
import { type Survey, survey } from "./survey.js";

export interface ScanOptions extends AnalysisOptions {
  /** Where to write the report as a page. */
  readonly html?: string | undefined;
}

export async function scan(options: ScanOptions): Promise<Outcome<ScanReport>> {
  const { html } = options;
  // `scan --html src/main.ts` must not cost anyone a file.
  if (html !== undefined && !/\.html?$/i.test(html))
    return fail(`--html needs a name that ends in .html, not ${JSON.stringify(html)}`);
  const reportOn = (prepared: Prepared): { surveyed: Survey; report: ScanReport } => {
    options.onProgress?.("Following errors");
    const surveyed = survey(prepared);
    return { surveyed, report: reportScan(surveyed) };
  };
  if (html === undefined) {
    const reports = analyseParts(options, { run: (prepared) => succeed(reportOn(prepared).report) });
    return reports.ok ? succeed(reports.value.reduce(mergeScans)) : reports;
  }

  // Only the page needs the rewriter.
  const { mergePages, pageData } = await import("../report/html/data.js");
  const parts = analyseParts(options, {
    run: (prepared) => {
      const { surveyed, report } = reportOn(prepared);
      options.onProgress?.("Drawing the report");
      return pageData(report, surveyed);
    },
  });
  if (!parts.ok) return parts;
  const data = parts.value.reduce(mergePages);
  const saved = saveReport(html, renderPage(data));
  return saved.ok ? succeed(data.report) : saved;
}
