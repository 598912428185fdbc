import type { FileChange } from "../../changes/change-set.js";
import { type Outcome, succeed } from "../../outcome.js";
import type { CodeStyle, ModuleStyle } from "../../project/style.js";
import { planRuntime } from "../../scaffold/runtime/copy.js";
import { HELPERS, type Helper, type Target } from "./target.js";

export interface SupportRequest {
  readonly root: string;
  /** The folder to write to. Its `index` file exports every helper, and the target's names that have no `from`. */
  readonly dir: string;
  readonly target: Target;
  readonly helpers: ReadonlySet<Helper>;
  readonly code: CodeStyle;
  readonly style: ModuleStyle;
}

/** The files that migrated code needs beside the target library. */
export function planSupport({ helpers, target: _target, ...place }: SupportRequest): Outcome<readonly FileChange[]> {
  const modules = [...new Set(["result", ...[...helpers].map((helper) => HELPERS[helper])])];
  const planned = planRuntime({ ...place, modules });
  return planned.ok ? succeed(planned.value.changes) : planned;
}
