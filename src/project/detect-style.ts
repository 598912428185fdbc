import { ts } from "./compiler.js";
import { importedModules } from "./imports.js";
import type { CodeStyle } from "./style.js";

export interface FileStyle extends CodeStyle {
  /** Whether even a one-statement `if` has braces. */
  readonly braces: boolean;
  /** The space inside the braces of an import. */
  readonly bracePadding: string;
  /** Whether a list of parameters or arguments on several lines ends in a comma. */
  readonly trailingCommas: boolean;
  /** How long the file lets its lines grow. */
  readonly width: number;
}

export function detectStyle(file: ts.SourceFile): FileStyle {
  const { text } = file;
  const count = { single: 0, double: 0, ended: 0, open: 0, braced: 0, bare: 0 };
  const visit = (node: ts.Node): void => {
    if (ts.isStringLiteral(node) && !ts.isJsxAttribute(node.parent)) {
      count[text[node.end - 1] === "'" ? "single" : "double"]++;
    } else if (ts.isIfStatement(node)) count[ts.isBlock(node.thenStatement) ? "braced" : "bare"]++;
    else if (takesSemicolon(node)) count[/\S;$/.test(text.slice(node.end - 2, node.end)) ? "ended" : "open"]++;
    ts.forEachChild(node, visit);
  };
  visit(file);
  const lines = text.split("\n");
  const firstImport = text[(importedModules(file)[0]?.end ?? 0) - 1];
  const singleQuotes = firstImport === "'" || (firstImport !== '"' && count.single > count.double);
  const longLines = (limit: number): number => lines.filter((line) => line.trimEnd().length > limit).length;
  return {
    indent: indentOf(lines),
    quote: singleQuotes ? "'" : '"',
    semicolons: count.ended >= count.open,
    eol: lines.filter((line) => line.endsWith("\r")).length * 2 >= Math.max(lines.length - 1, 1) ? "\r\n" : "\n",
    braces: count.bare === 0 && count.braced >= 2,
    bracePadding: /\b(import|const) \{\w/.test(text) && !/\b(import|const) \{ \w/.test(text) ? "" : " ",
    trailingCommas: /,\r?\n\s*\)/.test(text) || !/[\w'"\]>]\r?\n\s*\)/.test(text),
    width: [80, 100].find((limit) => lines.length > 100 && longLines(limit) <= lines.length / 100) ?? 120,
  };
}

function takesSemicolon(node: ts.Node): boolean {
  return (
    ts.isExpressionStatement(node) ||
    ts.isVariableStatement(node) ||
    ts.isReturnStatement(node) ||
    ts.isThrowStatement(node) ||
    ts.isImportDeclaration(node)
  );
}

/** The most common step by which a line is indented after one that opens a block. */
function indentOf(lines: readonly string[]): string {
  const steps = new Map<string, number>();
  for (const [index, line] of lines.entries()) {
    const next = lines[index + 1];
    if (next === undefined || !/\{\s*$/.test(line)) continue;
    const [outer = "", inner = ""] = [line, next].map((each) => /^[ \t]*/.exec(each)?.[0]);
    const step = inner.startsWith(outer) ? inner.slice(outer.length) : "";
    if (step !== "") steps.set(step, (steps.get(step) ?? 0) + 1);
  }
  return [...steps].sort((a, b) => b[1] - a[1])[0]?.[0] ?? "  ";
}
