import { ModuleDetectionKind, type RawCompilerOptions } from "typescript/sync";
import { ts } from "../../project/compiler.js";

const DROPPED_MODULES: ReadonlySet<ts.ModuleKind | undefined> = new Set([
  ts.ModuleKind.None,
  ts.ModuleKind.AMD,
  ts.ModuleKind.UMD,
  ts.ModuleKind.System,
]);

const DETECTION = {
  [ts.ModuleDetectionKind.Auto]: ModuleDetectionKind.Auto,
  [ts.ModuleDetectionKind.Legacy]: ModuleDetectionKind.Legacy,
  [ts.ModuleDetectionKind.Force]: ModuleDetectionKind.Force,
};

/** Whether TypeScript 7 can check code under these options. It has dropped some that change what is an error. */
export function suitsNative(options: ts.CompilerOptions): boolean {
  const { target = ts.ScriptTarget.ESNext, module, esModuleInterop, allowSyntheticDefaultImports } = options;
  return (
    target >= ts.ScriptTarget.ES2015 &&
    !DROPPED_MODULES.has(module) &&
    options.outFile === undefined &&
    ![esModuleInterop, allowSyntheticDefaultImports, options.alwaysStrict].includes(false)
  );
}

/** The same options in TypeScript 7's terms. Those that only say where imports lead are left out: it is told that. */
export function nativeOptions(options: ts.CompilerOptions): RawCompilerOptions {
  const { baseUrl: _base, paths: _paths, newLine: _line, moduleResolution, moduleDetection, ...rest } = options;
  const byNode = moduleResolution !== undefined && moduleResolution >= ts.ModuleResolutionKind.Node16;
  // The enums that remain have the same values in both versions, but are different types.
  return {
    ...(rest as RawCompilerOptions),
    ...(byNode && { moduleResolution: Number(moduleResolution) }),
    ...(moduleDetection !== undefined && { moduleDetection: DETECTION[moduleDetection] }),
  };
}
