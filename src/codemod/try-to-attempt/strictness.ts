// The two compiler options that decide how a Result check has to be written. They are read without a compiler.
import { existsSync, readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { parse } from "jsonc-parser";

export interface Strictness {
  /** Without strictNullChecks, `!result.ok` does not narrow and `result.ok === false` does. */
  readonly nullChecks: boolean;
  readonly unknownInCatch: boolean;
}

/** From the nearest tsconfig.json. What it does not state counts as off, for which the output is right either way. */
export function strictnessOf(path: string): Strictness {
  let folder = dirname(resolve(path));
  while (!existsSync(join(folder, "tsconfig.json")) && dirname(folder) !== folder) folder = dirname(folder);
  const options = optionsIn(join(folder, "tsconfig.json"), []);
  return {
    nullChecks: (options.strictNullChecks ?? options.strict) === true,
    unknownInCatch: (options.useUnknownInCatchVariables ?? options.strict) === true,
  };
}

function optionsIn(path: string, seen: readonly string[]): Record<string, unknown> {
  if (seen.includes(path) || !statSync(path, { throwIfNoEntry: false })?.isFile()) return {};
  const config = parse(readFileSync(path, "utf8").replace(/^\uFEFF/, ""));
  const bases = [config?.extends ?? []].flat().flatMap((base) => locate(String(base), path) ?? []);
  return Object.assign({}, ...bases.map((base) => optionsIn(base, [...seen, path])), config?.compilerOptions);
}

function locate(base: string, from: string): string | undefined {
  for (const candidate of [base, `${base}.json`, `${base}/tsconfig.json`].filter((each) => each.endsWith(".json"))) {
    try {
      return createRequire(from).resolve(candidate);
    } catch {
      // Try the next spelling.
    }
  }
  return undefined;
}
