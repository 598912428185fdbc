import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { type AnalysisOptions, type Prepared, prepare } from "../migrate/prepare.js";
import { fail, type Outcome, succeed } from "../outcome.js";
import { repositoryOf } from "../project/git.js";
import { resolveRoot } from "../project/load.js";
import { relativePath } from "../project/paths.js";
import { saveReport } from "../report/save.js";
import { BASELINE_FILE, type BaselineEntry, readBaseline, renderBaseline, subtract } from "./baseline.js";
import type { Finding } from "./finding.js";
import { inspect } from "./inspect.js";

export interface CheckOptions extends Pick<AnalysisOptions, "dir" | "project" | "entry" | "target" | "onProgress"> {
  /** The baseline's path, or false for none. By default, the one in the project's folder if it exists. */
  readonly baseline?: string | false | undefined;
  readonly updateBaseline?: boolean | undefined;
}

/** The output of `check --format json`; docs/check.md describes it. */
export interface CheckReport {
  readonly version: 1;
  /** The project's folder, from the top of its repository. */
  readonly folder: string;
  readonly summary: {
    readonly files: number;
    readonly findings: number;
    readonly silenced: number;
    readonly baselined: number;
    /** Findings in the baseline that are gone. */
    readonly fixed: number;
  };
  readonly findings: readonly Finding[];
  readonly warnings: readonly string[];
}

export function check(options: CheckOptions): Outcome<CheckReport> {
  const root = resolveRoot(options.dir);
  if (!root.ok) return root;
  const path = options.baseline ? resolve(options.baseline) : join(root.value, BASELINE_FILE);
  const baseline = loadBaseline(path, options);
  if (!baseline.ok) return baseline;
  const prepared = prepareForAnyLibrary(options);
  if (!prepared.ok) return prepared;

  options.onProgress?.("Checking");
  const { findings, files, silenced, warnings } = inspect(prepared.value);
  const saved = options.updateBaseline ? saveReport(path, renderBaseline(findings)) : succeed(undefined);
  if (!saved.ok) return saved;
  const { fresh, fixed } = options.updateBaseline ? { fresh: [], fixed: 0 } : subtract(findings, baseline.value);
  return succeed({
    version: 1,
    folder: relativePath(repositoryOf(root.value) ?? root.value, root.value) || ".",
    summary: { files, findings: fresh.length, silenced, baselined: findings.length - fresh.length, fixed },
    findings: fresh,
    warnings,
  });
}

/** It is read before an update too, so that a mistyped path never overwrites another kind of file. */
function loadBaseline(path: string, { baseline, updateBaseline }: CheckOptions): Outcome<BaselineEntry[]> {
  if (baseline === false)
    return updateBaseline ? fail("--update-baseline and --no-baseline contradict each other") : succeed([]);
  if (existsSync(path)) return readBaseline(path);
  if (baseline === undefined || updateBaseline) return succeed([]);
  return fail(`the baseline ${baseline} does not exist`, "Create it with --update-baseline.");
}

/** A migration must choose one of a project's Result libraries. A check reads them all. */
function prepareForAnyLibrary(options: CheckOptions): Outcome<Prepared> {
  const prepared = prepare(options);
  const undecided = !prepared.ok && prepared.error.message.includes("several Result libraries");
  return undecided ? prepare({ ...options, target: "builtin" }) : prepared;
}
