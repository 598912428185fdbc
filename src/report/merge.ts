// The independent parts of a workspace are analysed one at a time, and reported as one.
import { mostUnlockedFirst } from "../scan/unlocks.js";
import { byPlace } from "./location.js";
import type { MigrationReport, Share } from "./migration.js";
import { handlersFirst, MAX_BLOCKERS, type ReportedEntry, type ScanReport } from "./scan.js";

type Totals = Omit<MigrationReport["summary"], "withdrawn">;

export function mergeMigrations(a: MigrationReport, b: MigrationReport): MigrationReport {
  return {
    ...a,
    summary: { ...addTotals(a.summary, b.summary), withdrawn: a.summary.withdrawn + b.summary.withdrawn },
    files: [...a.files, ...b.files],
    converted: [...a.converted, ...b.converted].sort(byPlace),
    skipped: [...a.skipped, ...b.skipped].sort(byPlace),
    withdrawn: [...a.withdrawn, ...b.withdrawn],
    warnings: [...new Set([...a.warnings, ...b.warnings])],
  };
}

export function mergeScans(a: ScanReport, b: ScanReport): ScanReport {
  const origin = (id: number): number => id + a.origins.length;
  const entries = b.entryPoints.map((entry) => ({
    ...entry,
    thrown: entry.thrown.map(origin),
    returned: entry.returned.map(origin),
    stops: entry.stops.map((id) => id + a.stops.length),
  }));
  return {
    ...a,
    summary: { files: a.summary.files + b.summary.files, ...addTotals(a.summary, b.summary) },
    origins: [...a.origins, ...b.origins],
    stops: [...a.stops, ...b.stops.map((stop) => ({ ...stop, origins: stop.origins.map(origin) }))],
    entryPoints: [...a.entryPoints, ...entries].sort(handlersFirst),
    functions: [...a.functions, ...b.functions].sort(byPlace),
    blockers: mergeBlockers([...a.blockers, ...b.blockers]),
    folders: [...a.folders, ...b.folders],
    callbackHandlers: [...a.callbackHandlers, ...b.callbackHandlers],
    warnings: [...new Set([...a.warnings, ...b.warnings])],
  };
}

/** Puts items, one for each entry point, in the order that `mergeScans` gives those. */
export function inOrderOf<T>(entries: readonly ReportedEntry[], items: readonly T[]): T[] {
  const order = [...entries.entries()].sort(([, a], [, b]) => handlersFirst(a, b));
  return order.flatMap(([index]) => items.slice(index, index + 1));
}

/** One flag releases the whole public API, so that is one blocker. */
function mergeBlockers(blockers: ScanReport["blockers"]): ScanReport["blockers"] {
  const [first, second] = blockers.filter(({ reason }) => reason === "public-api");
  const merged =
    first === undefined || second === undefined
      ? [...blockers]
      : [
          ...blockers.filter((each) => each !== first && each !== second),
          {
            ...first,
            functions: first.functions + second.functions,
            throws: first.throws + second.throws,
            adapters: first.adapters + second.adapters,
          },
        ];
  return merged.sort(mostUnlockedFirst).slice(0, MAX_BLOCKERS);
}

function addTotals(a: Totals, b: Totals): Totals {
  const add = (x: Share, y: Share): Share => ({ converted: x.converted + y.converted, total: x.total + y.total });
  return {
    functions: add(a.functions, b.functions),
    throws: add(a.throws, b.throws),
    catches: add(a.catches, b.catches),
    calls: { propagated: a.calls.propagated + b.calls.propagated, unwrapped: a.calls.unwrapped + b.calls.unwrapped },
  };
}
