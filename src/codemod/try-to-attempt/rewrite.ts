import * as t from "@babel/types";
import { asArrowBody, type Edit, excerpt, indentAt, restOfLine, terminator } from "../syntax/edits.js";
import { alwaysLeaves, contains, endOf, isCall, isMember, ownNodes, startOf } from "../syntax/nodes.js";
import type { SourceFile } from "../syntax/source-file.js";
import type { TrySite } from "./site.js";
import { callbackType } from "./typing.js";

export interface Spelling {
  /** The local name of `attempt` or `attemptAsync`. */
  readonly attempt: string;
  /** The new variable. */
  readonly result: string;
  /** Whether `ok` has to be compared with a literal. */
  readonly compares: boolean;
}

export function rewriteTry(file: SourceFile, site: TrySite, spelling: Spelling): Edit {
  const { statement, clause, use } = site;
  const { result, compares } = spelling;
  const merged = mergeableDeclaration(file, site);
  const start = startOf(merged ?? statement);
  const newLine = file.style.eol + indentAt(file, start);
  const end = terminator(file);

  const { text: callback, kept } = callbackOf(file, site);
  const retained = [kept, clause.body, clause.param, merged?.declarations[0]?.id].flatMap((node) => node ?? []);
  const loose = file.comments.filter(
    (comment) =>
      start <= startOf(comment) && endOf(comment) <= endOf(statement) && !retained.some((n) => contains(n, comment)),
  );
  const trailing = loose.filter(
    (comment) => startOf(comment) >= endOf(kept) && comment.loc?.start.line === kept.loc?.end.line,
  );
  const call = `${site.awaits ? "await " : ""}${spelling.attempt}(${callback})`;
  const lines = [
    ...loose.filter((comment) => !trailing.includes(comment)).map(file.textOf),
    [`const ${result} = ${call}${end}`, ...trailing.map(file.textOf)].join(" "),
  ];

  const onError = catchBlock(file, clause, `${result}.error`);
  const failed = `if (${compares ? `${result}.ok === false` : `!${result}.ok`}) ${onError}`;
  const onValue = `${use.kind === "assign" ? `${targetOf(file, use.variable, merged)} =` : "return"} ${result}.value`;
  if (use.kind === "none") {
    lines.push(failed);
  } else if (alwaysLeaves(clause.body)) {
    lines.push(failed, onValue + terminator(file, file.text.slice(endOf(statement))));
  } else {
    lines.push(
      `if (${result}.ok${compares ? " === true" : ""}) {`,
      file.style.indent + onValue + end,
      `} else ${onError}`,
    );
  }
  return { start, end: endOf(statement), text: lines.join(newLine) };
}

/** The callback's text, and the node whose text it includes. */
function callbackOf(file: SourceFile, site: TrySite): { text: string; kept: t.Node } {
  const { moved, awaits, statement } = site;
  const type = callbackType(file, site);
  const kept = t.isAwaitExpression(moved) ? moved.argument : moved;
  const isAsync =
    awaits && (type !== undefined || kept === moved || ownNodes(kept).some((n) => t.isAwaitExpression(n)));
  const reindent = [indentAt(file, startOf(moved)), indentAt(file, startOf(statement))] as const;
  const body = t.isBlockStatement(kept) ? file.textOf(kept) : asArrowBody(kept, excerpt(file, kept, { reindent }));
  return { text: `${isAsync ? "async " : ""}()${type === undefined ? "" : `: ${type}`} => ${body}`, kept };
}

function catchBlock(file: SourceFile, { param, body }: t.CatchClause, error: string): string {
  const bindings = param ? Object.values(t.getBindingIdentifiers(param)) : [];
  const uses = bindings.flatMap((binding) => file.usesOf(binding));
  const [only] = uses;
  const plain = t.isIdentifier(param) && !file.comments.some((comment) => contains(param, comment));
  if (!param || (plain && only === undefined && !/\beval\b/.test(file.textOf(body)))) return file.textOf(body);
  if (plain && !param.typeAnnotation && only !== undefined && uses.length === 1 && canInline(file, only, body))
    return excerpt(file, body, { edits: [{ start: startOf(only), end: endOf(only), text: error }] });

  const afterBrace = startOf(body) + 1;
  const first = body.body[0];
  const ownLine = first !== undefined && first.loc?.start.line !== body.loc?.start.line;
  const at = ownLine && !restOfLine(file, afterBrace).includes("/*") ? restOfLine(file, afterBrace).length + 1 : 1;
  const text = file.textOf(body);
  const gap = ownLine ? file.style.eol + indentAt(file, startOf(first)) : " ";
  const declaration = `${uses.some(file.isWrite) ? "let" : "const"} ${file.textOf(param)} = ${error}`;
  return text.slice(0, at) + gap + declaration + terminator(file, text.slice(at)) + text.slice(at);
}

function canInline(file: SourceFile, use: t.Node, body: t.Node): boolean {
  const parent = file.parentOf(use);
  if (file.functionOf(use) !== file.functionOf(body)) return false;
  if (isCall(parent) || t.isNewExpression(parent)) return parent.callee !== use;
  if (t.isObjectProperty(parent)) return !parent.shorthand && !file.isWrite(use);
  return isMember(parent) || t.isThrowStatement(parent) || t.isReturnStatement(parent) || t.isTemplateLiteral(parent);
}

function targetOf(file: SourceFile, variable: t.Identifier, merged: t.VariableDeclaration | undefined): string {
  if (merged === undefined) return variable.name;
  const reassigned = file.usesOf(variable).filter(file.isWrite).length > 1;
  return `${reassigned ? "let" : "const"} ${file.textOf(variable)}`;
}

/** The `let value;` just above the try, if it can move below it: nothing may then read the variable too early. */
function mergeableDeclaration(
  file: SourceFile,
  { use, statement, clause }: TrySite,
): t.VariableDeclaration | undefined {
  if (use.kind !== "assign" || !alwaysLeaves(clause.body)) return undefined;
  const declarator = file.parentOf(use.variable);
  const declaration = declarator && file.parentOf(declarator);
  if (!t.isVariableDeclarator(declarator) || declarator.init || declarator.definite) return undefined;
  if (!t.isVariableDeclaration(declaration, { kind: "let" }) || declaration.declarations.length > 1) return undefined;
  const scope = file.parentOf(statement);
  if (!t.isBlock(scope) || scope.body[scope.body.indexOf(statement) - 1] !== declaration) return undefined;
  // A comment above the declaration would end up above the wrong one.
  if (/\*\/\s*$/.test(file.text.slice(Math.max(0, startOf(declaration) - 80), startOf(declaration)))) return undefined;
  const isHoisted = (node: t.Node): boolean =>
    (t.isFunctionDeclaration(node) || t.isExportNamedDeclaration(node)) && file.parentOf(node) === scope;
  const early = file
    .usesOf(use.variable)
    .filter((name) => startOf(name) < endOf(statement) || file.ancestorsOf(name).some(isHoisted));
  return early.length === 1 ? declaration : undefined;
}
