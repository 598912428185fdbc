import { fail, type Outcome, succeed } from "../outcome.js";
import { ts } from "./compiler.js";

/** The compiler and the migration both recurse over a syntax tree, and run out of stack some way past this. */
export const MAX_NESTING = 500;

export function parseWithinLimit(
  path: string,
  text: string,
  settings: ts.ScriptTarget | ts.CreateSourceFileOptions,
): Outcome<ts.SourceFile> {
  const tooDeep = fail(`${path} nests more than ${MAX_NESTING} levels deep`);
  let file: ts.SourceFile;
  try {
    file = ts.createSourceFile(path, text, settings);
  } catch (error) {
    if (error instanceof RangeError) return tooDeep;
    throw error;
  }
  const exceeds = (node: ts.Node, depth: number): boolean =>
    depth > MAX_NESTING || (ts.forEachChild(node, (child) => exceeds(child, depth + 1)) ?? false);
  return exceeds(file, 0) ? tooDeep : succeed(file);
}

/** For a file that is in no program. The parser's list is not in the public types. */
export function hasSyntaxError(file: ts.SourceFile & { readonly parseDiagnostics?: readonly unknown[] }): boolean {
  return file.parseDiagnostics?.length !== 0;
}
