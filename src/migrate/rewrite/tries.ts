import { ts } from "../../project/compiler.js";
import { spellErrors, spellType } from "../naming/spell-type.js";
import { isStable } from "../plan/stability.js";
import type { TryCheck } from "../plan/tries.js";
import { isStatements, usesOfCaught } from "../plan/try-shape.js";
import { allComplete } from "../syntax/completion.js";
import { findAll, isAsync, isAwait, isWritten, runsAny, withoutParentheses } from "../syntax/nodes.js";
import { declaredNames, ownerOf, variablesIn } from "../syntax/scopes.js";
import type { Helper } from "../targets/target.js";
import { runOf } from "./blocks.js";
import { discard, isPlainLift, liftingAt } from "./branches.js";
import type { Editor } from "./editor.js";
import type { Lifting } from "./lifting.js";
import { exitAt, returned, succeeded } from "./returns.js";
import { resultType } from "./signatures.js";
import { resultName } from "./temporaries.js";

const GUARDS = {
  attempt: "attempt",
  result: "attemptResult",
  none: "attemptResult",
  intercept: "intercept",
  kinds: "catchOnly",
} as const;

/** Writes the Result check that replaces a try statement. */
export function rewriteTry(check: TryCheck, lifting: Lifting): void {
  const { editor, indent } = lifting;
  const { finallyBlock } = check.node;
  if (finallyBlock === undefined) {
    writeCheck(check, lifting);
    return;
  }
  const { statements } = lifting.capture(() => writeCheck(check, lifting));
  lifting.statements.push(`try ${editor.source.block(statements, indent)} finally ${editor.text(finallyBlock)}`);
}

function writeCheck(check: TryCheck, lifting: Lifting): void {
  const { editor, indent } = lifting;
  const { source, names, types } = editor;
  const { node, clause, risky, use } = check;
  const result = names.fresh(isStatements(risky) ? "outcome" : resultName(risky), node);
  lifting.emit(`const ${result} = ${attempted(check, lifting)}`);
  const spell = (template: "isOk" | "isErr" | "value" | "error"): string => names.spell(template, node, { result });

  const success = [
    ...usingValue(check, spell("value"), editor),
    ...runOf(node.tryBlock, check.after, { indent, editor }),
  ];
  const handler = [
    ...caught(check, spell("error"), editor),
    ...runOf(clause.block, clause.block.statements, { indent, editor }),
  ];
  const handlerExits = !allComplete(clause.block.statements, types.neverReturns);
  const successExits = use.kind === "return" || !allComplete(check.after, types.neverReturns);
  const canFlatten = (declared: readonly string[]): boolean => !declared.some((name) => isUsedAround(node, name));

  if (success.length === 0) {
    if (handler.length > 0) lifting.statements.push(source.when(spell("isErr"), handler, indent));
    else lifting.statements.push((lifting.statements.pop() ?? "").replace(`const ${result} = `, ""));
  } else if (handlerExits && canFlatten(use.kind === "declare" ? [use.declaration.name.getText()] : [])) {
    lifting.statements.push(source.when(spell("isErr"), handler, indent), ...success);
  } else if (handler.length === 0) lifting.statements.push(source.when(spell("isOk"), success, indent));
  else if (
    successExits &&
    canFlatten([...declaredNames(clause.block.statements), clause.variableDeclaration?.name.getText() ?? ""])
  ) {
    lifting.statements.push(source.when(spell("isOk"), success, indent), ...handler);
  } else
    lifting.statements.push(
      `if (${spell("isOk")}) ${source.block(success, indent)} else ${source.block(handler, indent)}`,
    );
}

/** Whether a name that is declared inside the try statement would clash if it were declared beside it. */
function isUsedAround(node: ts.TryStatement, name: string): boolean {
  const scope = ts.findAncestor(node.parent, ts.isFunctionLike) ?? node.getSourceFile();
  return (
    variablesIn(scope).some((each) => each.text === name && (each.pos < node.pos || each.end > node.end)) ||
    variablesIn(node.tryBlock).some(
      (each) => each.text === name && !ts.isVariableDeclaration(each.parent) && !ts.isReturnStatement(each.parent),
    )
  );
}

function usingValue({ node, use, risky }: TryCheck, value: string, editor: Editor): string[] {
  const { source } = editor;
  if (use.kind === "discard") return [];
  if (use.kind === "assign") return [source.end(`${use.target.text} = ${value}`)];
  if (use.kind === "declare") {
    const { declaration } = use;
    const head = source.slice(declaration.parent.getStart(), (declaration.type ?? declaration.name).end);
    return [source.end(`${head} = ${value}`)];
  }
  const exit = exitAt(node, editor);
  if (!isStatements(risky)) return [source.end(`return ${succeeded(risky, exit, editor, value)}`)];
  const pending = risky
    .flatMap((each) => findAll(each, ts.isReturnStatement, ts.isFunctionLike))
    .find(
      ({ expression }) => expression && !isAwait(expression) && editor.types.mayBeThenable(editor.types.of(expression)),
    )?.expression;
  if (pending !== undefined) return [source.end(`return ${succeeded(pending, exit, editor, value)}`)];
  return [source.end(`return ${exit === "plain" ? value : editor.names.spell("ok", node, { value })}`)];
}

/** Declares the handler's variable, or puts the error in its place where it is used just once. */
function caught({ clause, guard }: TryCheck, failure: string, editor: Editor): string[] {
  const variable = clause.variableDeclaration;
  const passedOn: ts.Node[] = guard.kind === "intercept" ? guard.rethrows.map(({ expression }) => expression) : [];
  for (const use of passedOn) editor.substitute(use, `${editor.names.helper("passOn", use)}(${failure})`);
  const error = guard.kind === "intercept" ? `${failure}.cause` : failure;
  const uses = usesOfCaught(clause, editor.types).filter((use) => !passedOn.includes(use));
  const [only] = uses;
  if (variable === undefined || only === undefined) return [];
  const isAny = variable.type !== undefined && variable.type.kind !== ts.SyntaxKind.UnknownKeyword;
  const inPlace =
    uses.length === 1 &&
    !isAny &&
    ownerOf(only) === ownerOf(clause) &&
    !isWritten(only) &&
    !ts.findAncestor(only, (each) => each.pos >= clause.pos && editor.work.checks.has(each));
  if (inPlace) {
    const shorthand = ts.isShorthandPropertyAssignment(only.parent);
    editor.substitute(only, shorthand ? `${only.text}: ${error}` : error);
    return [];
  }
  const declared = isAny ? variable.getText() : variable.name.getText();
  return [editor.source.end(`${uses.some(isWritten) ? "let" : "const"} ${declared} = ${error}`)];
}

/** The expression that runs the try block and yields its Result. */
function attempted(check: TryCheck, outer: Lifting): string {
  const { editor, indent } = outer;
  const { node, guard, risky, awaits } = check;
  if (guard.kind === "none" && !isStatements(risky))
    return outer.moved(risky, outer.resultOf(withoutParentheses(risky)));
  const helper: Helper = `${GUARDS[guard.kind]}${awaits ? "Async" : ""}`;
  const classes = guard.kind === "kinds" ? `[${guard.classes.map((each) => each.getText()).join(", ")}], ` : "";
  const closure = isStatements(risky)
    ? blockClosure(check, risky, { indent, editor })
    : expressionClosure(check, risky, { indent, editor });
  return `${awaits ? "await " : ""}${editor.names.helper(helper, node)}(${classes}${closure})`;
}

interface Place {
  readonly indent: string;
  readonly editor: Editor;
}

function expressionClosure(check: TryCheck, risky: ts.Expression, place: Place): string {
  const { indent, editor } = place;
  const { source } = editor;
  const lifting = liftingAt(risky, editor, indent);
  const inner = withoutParentheses(risky);
  const isPlain = check.guard.kind === "attempt";
  const alone = isPlain || (isPlainLift(inner, editor) && !ts.forEachChild(inner, (child) => lifting.needs(child)));
  if (alone) {
    const awaited = ts.isAwaitExpression(inner) && !runsAny(inner.expression, isAwait) ? inner.expression : undefined;
    const text = lifting.moved(awaited ?? risky);
    const annotation =
      isPlain && needsContext(awaited ?? inner, editor) && !check.awaits ? annotationOf(check, editor) : "";
    return `${check.awaits && !awaited ? "async " : ""}()${annotation} => ${/^\{/.test(text) || isComma(risky) ? `(${text})` : text}`;
  }
  if (check.use.kind === "discard") {
    discard(risky, lifting);
    lifting.emit(`return ${editor.names.spell("okVoid", risky)}`);
  } else lifting.emit(`return ${lifting.moved(risky, returned(risky, check.awaits ? "async" : "result", lifting))}`);
  return `${check.awaits ? "async " : ""}()${annotationOf(check, editor)} => ${source.block(lifting.statements, indent)}`;
}

function blockClosure(check: TryCheck, risky: readonly ts.Statement[], { indent, editor }: Place): string {
  const { source, names, types } = editor;
  const statements = runOf(check.node.tryBlock, risky, { indent, editor });
  const last = typeof check.ending === "object" ? check.ending.expression?.getText() : undefined;
  const at = risky.at(-1) ?? check.node;
  const result = (): string =>
    last === undefined ? names.spell("okVoid", at) : names.spell("ok", at, { value: last });
  const value = !allComplete(risky, types.neverReturns) ? undefined : check.guard.kind === "attempt" ? last : result();
  if (value !== undefined) statements.push(source.end(`return ${value}`));
  return `${check.awaits ? "async " : ""}()${annotationOf(check, editor)} => ${source.block(statements, indent)}`;
}

function isComma(node: ts.Node): boolean {
  return ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.CommaToken;
}

/** Whether the expression's type depends on where it is used. */
function needsContext(node: ts.Expression, { types, plan }: Editor): boolean {
  if (ts.isCallOrNewExpression(node))
    return !node.typeArguments && types.checker.getResolvedSignature(node)?.declaration?.typeParameters !== undefined;
  if (ts.isConditionalExpression(node) || ts.isLiteralExpression(node)) return true;
  return (
    ts.isObjectLiteralExpression(node) ||
    ts.isArrayLiteralExpression(node) ||
    (ts.isFunctionLike(node) && isStable(node, plan.facts))
  );
}

/** The closure's return type, which gives its `return`s the context that they had. */
function annotationOf(check: TryCheck, editor: Editor): string {
  const { names } = editor;
  const { node, guard, awaits } = check;
  const value = names.isJavaScript ? undefined : valueTypeOf(check, editor);
  const typed = guard.kind === "kinds" || guard.kind === "intercept";
  const inferable = guard.kind === "attempt" || (!typed && editor.plan.target.name === "builtin");
  if (value === undefined || (value === "void" && inferable)) return "";
  const errors = typed ? spellErrors(check.errors, names.spelling(node)) : ["unknown"];
  const type = guard.kind === "attempt" ? value : resultType(value, errors, node, editor);
  return `: ${awaits ? `Promise<${type}>` : type}`;
}

function valueTypeOf({ node, use, risky }: TryCheck, editor: Editor): string | undefined {
  const { types, names } = editor;
  const spelling = names.spelling(node);
  if (use.kind === "discard") return isStatements(risky) || editor.work.lifting.has(risky) ? "void" : undefined;
  if (use.kind === "declare") return spellType(types.of(use.declaration), spelling);
  const owner = ownerOf(node);
  const annotation = use.kind === "return" ? owner?.type : undefined;
  const [promised] =
    annotation && ts.isTypeReferenceNode(annotation) && annotation.typeName.getText() === "Promise"
      ? (annotation.typeArguments ?? [])
      : [];
  const written = owner !== undefined && isAsync(owner) ? promised : annotation;
  const copyable =
    written && !ts.isTypePredicateNode(written) && !/\bany\b|=>|\n|\/[/*]|ReturnType/.test(written.getText());
  if (copyable) return written.getText();
  const own = isStatements(risky) ? undefined : types.of(risky);
  const symbol = use.kind === "assign" ? types.symbolOf(use.target) : undefined;
  const wanted = symbol ? types.checker.getTypeOfSymbol(symbol) : owner && types.awaited(types.returnTypeOf(owner));
  // An assignment narrows its variable by the value's own type, so that one is tried first.
  const candidates =
    use.kind === "assign" && own && !isStatements(risky) && !needsContext(withoutParentheses(risky), editor)
      ? [own, wanted]
      : [wanted, own];
  return candidates.reduce<string | undefined>(
    (found, type) => found ?? (type && spellType(type, spelling)),
    undefined,
  );
}

/** Whether a check before this `return` has taken it in, and its handler does not come out here either. */
export function isTakenIn(node: ts.ReturnStatement, editor: Editor): boolean {
  const previous = ts.isBlock(node.parent) ? node.parent.statements.at(-2) : undefined;
  const check = previous && editor.work.checks.get(previous);
  return check?.ending === node && !allComplete(check.clause.block.statements, editor.types.neverReturns);
}
