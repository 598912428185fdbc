import type { Migration, Withdrawal } from "../migrate/convert.js";
import { type Skip, skipsOf } from "../migrate/plan/skips.js";
import type { Reason } from "../migrate/reasons.js";
import { hasBody, qualifiedName } from "../migrate/syntax/nodes.js";
import { ownerOf } from "../migrate/syntax/scopes.js";
import { ts } from "../project/compiler.js";
import { relativePath } from "../project/paths.js";
import { byPlace, type Location, locate } from "./location.js";
import { REASON_TEXT } from "./reason-text.js";

export interface Share {
  readonly converted: number;
  readonly total: number;
}

export interface ReportedSkip extends Location {
  readonly kind: Skip["kind"];
  readonly function: string | null;
  readonly reason: Reason;
  readonly message: string;
  readonly remedy: string;
  /** The code responsible. */
  readonly cause: Location;
  readonly detail: string | null;
}

/** The output of `migrate --json`; docs/migrate.md describes it. Locations are those before the migration. */
export interface MigrationReport {
  readonly version: 1;
  readonly dryRun: boolean;
  readonly target: string;
  readonly summary: {
    readonly functions: Share;
    readonly throws: Share;
    readonly catches: Share;
    readonly calls: { readonly propagated: number; readonly unwrapped: number };
    readonly withdrawn: number;
  };
  readonly files: readonly { readonly path: string; readonly status: "added" | "changed" }[];
  readonly converted: readonly (Location & { readonly name: string; readonly errors: readonly string[] })[];
  readonly skipped: readonly ReportedSkip[];
  readonly withdrawn: readonly Withdrawal[];
  readonly warnings: readonly string[];
}

export function reportMigration(
  { plan, changes, withdrawals, warnings = [] }: Migration,
  dryRun: boolean,
): MigrationReport {
  const { project, types } = plan.facts;
  const { root } = project;
  const counts = (node: ts.Node): boolean => project.files.get(node.getSourceFile())?.role !== "test";
  const converted = [...plan.converted].flatMap(([family, errors]) =>
    family.bodies.filter(counts).map((body) => ({
      name: qualifiedName(body),
      ...locate(body, root),
      errors: [...new Set([...errors].map((type) => types.checker.typeToString(type)))],
    })),
  );
  const skips = skipsOf(plan);
  const kept = (kind: Skip["kind"]): number => skips.filter((skip) => skip.kind === kind && counts(skip.node)).length;
  const share = (done: number, left: number): Share => ({ converted: done, total: done + left });
  const returned = [...plan.returned];
  const stillThrowing = new Set(
    [...plan.thrown.keys()]
      .filter(({ node, frame }) => counts(node) && frame && !ts.isTryStatement(frame))
      .flatMap(({ node }) => ownerOf(node) ?? []),
  );
  const unconverted = [...stillThrowing].filter(
    (each) => hasBody(each) && !plan.converted.has(plan.families.of(each)) && !plan.families.of(each).returnsResult,
  );
  return {
    version: 1,
    dryRun,
    target: plan.target.name,
    summary: {
      functions: share(converted.length, unconverted.length),
      throws: share(returned.filter(({ node }) => ts.isThrowStatement(node)).length, kept("throw")),
      catches: share(plan.checks.size, kept("catch")),
      calls: { propagated: returned.filter(({ kind }) => kind !== "throw").length, unwrapped: kept("adapter") },
      withdrawn: withdrawals.length,
    },
    files: changes.changes.map(({ path, before }) => ({
      path: relativePath(root, path),
      status: before === undefined ? "added" : "changed",
    })),
    converted: converted.sort(byPlace),
    skipped: skips.map((skip) => reportSkip(skip, root)).sort(byPlace),
    withdrawn: withdrawals,
    warnings: [...project.warnings, ...warnings],
  };
}

export function reportSkip({ kind, node, blocker }: Skip, root: string): ReportedSkip {
  const owner = ts.findAncestor(node.parent, ts.isFunctionLike);
  const { title, remedy } = REASON_TEXT[blocker.reason];
  return {
    kind,
    ...locate(ts.isTryStatement(node) ? (node.catchClause ?? node) : node, root),
    function: owner === undefined ? null : qualifiedName(owner),
    reason: blocker.reason,
    message: title,
    remedy,
    cause: locate(blocker.node, root),
    detail: blocker.detail ?? null,
  };
}
