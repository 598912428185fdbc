import { type ParserPlugin, parse } from "@babel/parser";
import * as t from "@babel/types";
import { fail, type Outcome, succeed } from "../../outcome.js";
import type { CodeStyle } from "../../project/style.js";
import { endOf, startOf } from "./nodes.js";
import { buildTree, type Tree } from "./tree.js";

export interface SourceFile extends Tree {
  readonly path: string;
  readonly text: string;
  readonly program: t.Program;
  readonly comments: readonly t.Comment[];
  readonly language: "js" | "flow" | "ts";
  readonly style: CodeStyle;
  textOf(node: t.Node | t.Comment): string;
}

export const SOURCE_FILE = /(?<!\.d)\.[cm]?[jt]sx?$/;

export function parseSource(path: string, text: string): Outcome<SourceFile> {
  try {
    const { program, comments } = parse(text, {
      sourceType: "unambiguous",
      allowReturnOutsideFunction: true,
      allowUndeclaredExports: true,
      attachComment: false,
      createParenthesizedExpressions: true,
      plugins: [...pluginsFor(path), "decorators-legacy", "decoratorAutoAccessors", "deprecatedImportAssert"],
    });
    const tree = buildTree(program);
    const flow =
      comments?.some((comment) => /@flow\b/.test(comment.value)) || tree.nodes.some((node) => t.isFlow(node));
    return succeed({
      ...tree,
      path,
      text,
      program,
      comments: comments ?? [],
      language: isTypeScript(path) ? "ts" : flow ? "flow" : "js",
      style: styleOf(text, tree),
      textOf: (node) => text.slice(startOf(node), endOf(node)),
    });
  } catch (error) {
    // A RangeError is the parser's stack running out on deeply nested code.
    if (!(error instanceof SyntaxError || error instanceof RangeError)) throw error;
    // Babel counts columns from 0, and every other place that we print counts them from 1.
    const message = error.message.replace(/(?<=\(\d+:)\d+(?=\)$)/, (column) => String(Number(column) + 1));
    return fail(`It does not parse: ${message}`);
  }
}

function isTypeScript(path: string): boolean {
  return /\.[cm]?tsx?$/.test(path);
}

function pluginsFor(path: string): ParserPlugin[] {
  if (!isTypeScript(path)) return ["jsx", "flow", "exportDefaultFrom"];
  return path.endsWith("x") ? ["jsx", "typescript"] : ["typescript"];
}

function styleOf(text: string, { nodes, parentOf }: Tree): CodeStyle {
  const mostly = (sample: readonly t.Node[], test: (node: t.Node) => boolean): boolean =>
    sample.filter(test).length * 2 > sample.length;
  const strings = nodes.filter((node) => t.isStringLiteral(node) && !t.isJSXAttribute(parentOf(node)));
  const statements = nodes.filter(
    (node) =>
      t.isExpressionStatement(node) ||
      t.isCompletionStatement(node) ||
      (t.isVariableDeclaration(node) && !t.isFor(parentOf(node))),
  );
  return {
    indent: /^[^\s/*].*\{[ \t]*(?:\/\/.*)?\r?\n(?:[ \t]*\r?\n)*([ \t]+)\S/m.exec(text)?.[1] ?? "  ",
    quote: mostly(strings, (node) => text[startOf(node)] === "'") ? "'" : '"',
    semicolons: !mostly(statements, (node) => text[endOf(node) - 1] !== ";"),
    eol: text.split("\r\n").length * 2 > text.split("\n").length + 1 ? "\r\n" : "\n",
  };
}
