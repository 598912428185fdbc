import { existsSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import * as t from "@babel/types";
import { parse } from "jsonc-parser";
import { type Edit, freeName, insertion, lineStart, restOfLine, terminator } from "../syntax/edits.js";
import { dottedName, endOf, isMember, startOf } from "../syntax/nodes.js";
import type { SourceFile } from "../syntax/source-file.js";

export type Helper = "attempt" | "attemptAsync";

/** Whether the nearest package.json makes .js files ES modules. */
export function isInModulePackage(path: string): boolean {
  let folder = dirname(resolve(path));
  while (!existsSync(join(folder, "package.json")) && dirname(folder) !== folder) folder = dirname(folder);
  const manifest = join(folder, "package.json");
  return existsSync(manifest) && parse(readFileSync(manifest, "utf8").replace(/^\uFEFF/, ""))?.type === "module";
}

/** How the file can import. Undefined for a script of the browser's kind, which cannot. */
export function moduleSyntaxOf(file: SourceFile): "esm" | "cjs" | undefined {
  const isTypeOnly = (node: t.Node): boolean => /^(import|export) type\b/.test(file.textOf(node));
  const declarations = file.program.body.filter((node) => t.isImportOrExportDeclaration(node));
  if (declarations.some((node) => file.language === "ts" || !isTypeOnly(node))) return "esm";
  if (/\.m[jt]s$/.test(file.path) || (!/\.c[jt]s$/.test(file.path) && isInModulePackage(file.path))) return "esm";
  const globals = new Set(file.namesIn(file.program).flatMap((name) => (file.bindingOf(name) ? [] : [name.name])));
  const usesAny = (...names: string[]): boolean => names.some((name) => globals.has(name));
  const isScript = usesAny("window", "document", "define") || file.program.body.every((n) => t.isDeclaration(n));
  const isUniversal = /\btypeof (module|exports|require)\b/.test(file.text);
  const isNode = /\.c[jt]s$/.test(file.path) || (usesAny("require", "module", "exports") && !isUniversal);
  if (!isNode && (isScript || isUniversal) && file.program.sourceType === "script") return undefined;
  return file.language === "ts" ? "esm" : "cjs";
}

/** The name by which the file already knows a helper, or else one that is free throughout it. */
export function localNameOf(file: SourceFile, helper: Helper, specifier: string): string {
  const names = file.namesIn(file.program);
  const present = importedFrom(file, specifier).find(({ imported }) => imported === helper)?.local;
  if (present && names.every((name) => name.name !== present.name || file.bindingOf(name) === present))
    return present.name;
  return freeName([helper, helper.replace("attempt", "runAttempt")], new Set(names.map(({ name }) => name)));
}

export interface WantedImport {
  readonly specifier: string;
  readonly syntax: "esm" | "cjs";
  /** Each helper with its local name. */
  readonly names: ReadonlyMap<Helper, string>;
}

export function addImport(file: SourceFile, { specifier, syntax, names }: WantedImport): Edit[] {
  const present = importedFrom(file, specifier);
  const missing = [...names].filter(([, local]) => !present.some((each) => each.local.name === local)).sort();
  if (missing.length === 0) return [];
  const rename = syntax === "esm" ? " as " : ": ";
  const list = missing.map(([helper, local]) => (helper === local ? helper : helper + rename + local)).join(", ");
  const last = present.at(-1);
  if (last !== undefined) return [insertion(endOf(last.local), `, ${list}`)];

  const { quote, eol } = file.style;
  const path = quote + JSON.stringify(specifier).slice(1, -1).replaceAll("'", "\\'") + quote;
  const line = syntax === "esm" ? `import { ${list} } from ${path}` : `const { ${list} } = require(${path})`;
  const { body, directives } = file.program;
  const code = body.findIndex((node) => !isImport(node));
  const above = code === 0 ? directives.at(-1) : body.at(code === -1 ? -1 : code - 1);
  if (above === undefined)
    return [
      insertion(
        topOfCode(file),
        line + terminator(file, `\n${file.text.slice(startOf(body[0] ?? file.program))}`) + eol + eol,
      ),
    ];
  const rest = restOfLine(file, endOf(above));
  const at = endOf(above) + (/^\s*(\/\/.*)?$/.test(rest) ? rest.length : 0);
  return [insertion(at, (t.isDirective(above) ? eol + eol : eol) + line + terminator(file, file.text.slice(at)))];
}

/** Below a shebang, a licence and pragmas, and above the comments that belong to the first statement. */
function topOfCode(file: SourceFile): number {
  let top = startOf(file.program.body[0] ?? file.program);
  for (const comment of file.comments.filter((each) => endOf(each) <= top).reverse()) {
    const detached = /\n\s*\n/.test(file.text.slice(endOf(comment), top));
    const pragma =
      /@(flow|noflow|jsx|ts-nocheck|ts-check|license|file|format|\w+-environment)|copyright|^\/ <reference|^\s*eslint-(disable|env)(?!-)/i;
    if (detached || pragma.test(comment.value)) break;
    top = startOf(comment);
  }
  return file.text.slice(lineStart(file, top), top).trim() === "" ? lineStart(file, top) : top;
}

function requiredBy(node: t.Node | null | undefined): string | undefined {
  if (isMember(node)) return requiredBy(node.object);
  const path = t.isCallExpression(node) && dottedName(node.callee) === "require" ? node.arguments[0] : undefined;
  return t.isStringLiteral(path) ? path.value : undefined;
}

function isImport(node: t.Node): boolean {
  if (t.isVariableDeclaration(node)) return node.declarations.every(({ init }) => requiredBy(init) !== undefined);
  if (t.isExpressionStatement(node)) return requiredBy(node.expression) !== undefined;
  return t.isImportDeclaration(node) || t.isTSImportEqualsDeclaration(node);
}

function importedFrom(file: SourceFile, specifier: string): { imported: string | undefined; local: t.Identifier }[] {
  const { body } = file.program;
  const code = body.findIndex((node) => !isImport(node));
  return body.flatMap((node, index) => {
    if (t.isImportDeclaration(node) && node.source.value === specifier && node.importKind !== "type") {
      const named = node.specifiers.filter((each) => t.isImportSpecifier(each));
      return named.map(({ imported, local }) => ({ imported: dottedName(imported), local }));
    }
    // A require further down may come too late for a try above it.
    const declarator =
      t.isVariableDeclaration(node) && (code === -1 || index < code) ? node.declarations[0] : undefined;
    if (!t.isObjectPattern(declarator?.id) || requiredBy(declarator.init) !== specifier) return [];
    return declarator.id.properties.flatMap((each) =>
      t.isObjectProperty(each) && t.isIdentifier(each.value)
        ? [{ imported: dottedName(each.key), local: each.value }]
        : [],
    );
  });
}
