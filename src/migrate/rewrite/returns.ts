import { ts } from "../../project/compiler.js";
import { spellType } from "../naming/spell-type.js";
import { inferredFromUse } from "../plan/operands.js";
import { isStatements } from "../plan/try-shape.js";
import {
  type Body,
  contains,
  findAll,
  hasBody,
  isAsync,
  returnedExpressions,
  runsAny,
  unwrapped,
  withoutParentheses,
} from "../syntax/nodes.js";
import { isGuarded } from "../syntax/scopes.js";
import { type Arm, choiceOf, isKnown, isPlainLift } from "./branches.js";
import type { Editor } from "./editor.js";
import type { Lifting } from "./lifting.js";
import { argument, operand } from "./precedence.js";

/**
 * What a `return` has to hand back.
 * - plain: what it did before.
 * - result: a Result.
 * - async: a Result, from an `async` function.
 * - promise: a promise of a Result, from a function that is not `async`.
 */
export type Exit = "plain" | "result" | "async" | "promise";

/** The exit of the function, or of the try block turned function, that a node runs in. */
export function exitAt(node: ts.Node, editor: Editor): Exit {
  const { checks, signatures, madeAsync } = editor.work;
  for (let scope = node.parent; scope !== undefined; scope = scope.parent) {
    const check = checks.get(scope);
    if (check !== undefined && isStatements(check.risky) && check.risky.some((each) => contains(each, node))) {
      return check.guard.kind === "attempt" ? "plain" : check.awaits ? "async" : "result";
    }
    if (!ts.isFunctionLike(scope)) continue;
    const family = signatures.get(scope);
    if (family === undefined || family.returnsResult) return "plain";
    return !family.promises ? "result" : isAsync(scope) || madeAsync.has(scope) ? "async" : "promise";
  }
  return "plain";
}

/** Writes the statements that a returned expression needs, and gives the text to return after them. */
export function returned(whole: ts.Expression, exit: Exit, lifting: Lifting): string {
  const { editor } = lifting;
  const { work } = editor;
  const node = withoutParentheses(whole);
  if (work.forwarded.has(node)) {
    lifting.hoistOperands(node);
    if (editor.plan.target.widen === undefined) return editor.text(whole);
    return `${editor.text(node)}.then((result) => ${editor.names.spell("widen", node, { result: "result" })})`;
  }
  const failure = work.failures.get(node);
  if (failure?.kind === "throw") {
    lifting.hoist(failure.thrown);
    const result = editor.names.spell("err", node, { error: argument(failure.thrown, editor) });
    return exit === "promise" ? `Promise.resolve(${result})` : result;
  }
  const passed = exit === "plain" ? okArgument(node, editor) : node;
  if (passed !== undefined && isPlainLift(passed, editor) && (exit !== "async" || !isPending(passed, editor))) {
    editor.substitute(node, lifting.returnable(passed));
    return editor.text(whole);
  }
  const chosen = exit === "plain" ? undefined : returnedChoice(whole, exit, lifting);
  if (chosen !== undefined) return chosen;
  lifting.hoist(whole);
  return succeeded(whole, exit, editor);
}

/** The `x` of an `ok(x)` that an earlier run wrote. */
function okArgument(node: ts.Expression, { plan }: Editor): ts.Expression | undefined {
  const isOk =
    ts.isCallExpression(node) &&
    node.arguments.length === 1 &&
    plan.target.ok === `${node.expression.getText()}($value)`;
  return isOk && !plan.facts.calls.has(node) ? node.arguments[0] : undefined;
}

function returnedChoice(whole: ts.Expression, exit: Exit, lifting: Lifting): string | undefined {
  const { editor } = lifting;
  const { work, source } = editor;
  const node = withoutParentheses(whole);
  const arm = (each: Arm): { statements: string[]; value: string } =>
    lifting.capture(() =>
      isKnown(each) ? succeededWith(each, { at: node, exit, editor }) : returned(each, exit, lifting),
    );
  const choice = choiceOf(node, lifting);
  if (choice === undefined) {
    const settles = (each: ts.Node): boolean => work.forwarded.has(each) || work.failures.has(each);
    if (!ts.isConditionalExpression(node) || !runsAny(node, settles)) return undefined;
    lifting.hoist(node.condition);
    for (const each of [node.whenTrue, node.whenFalse]) editor.substitute(each, arm(each).value);
    return editor.text(whole);
  }
  const [whenTrue, whenFalse] = [arm(choice.whenTrue), arm(choice.whenFalse)];
  if (ts.isConditionalExpression(node) && whenTrue.statements.length + whenFalse.statements.length === 0) {
    editor.substitute(node.whenTrue, whenTrue.value);
    editor.substitute(node.whenFalse, whenFalse.value);
    return editor.text(whole);
  }
  const shortFirst =
    whenFalse.statements.length <= whenTrue.statements.length &&
    (whenFalse.statements.length === 0 || !ts.isConditionalExpression(node));
  const [first, rest] = shortFirst ? [whenFalse, whenTrue] : [whenTrue, whenFalse];
  const [firstArm, restArm] = shortFirst ? [choice.whenFalse, choice.whenTrue] : [choice.whenTrue, choice.whenFalse];
  const moved = (each: Arm, text: string): string => (isKnown(each) ? text : lifting.moved(each, text));
  const early = [...first.statements, source.end(`return ${moved(firstArm, first.value)}`)];
  lifting.statements.push(
    source.when(shortFirst ? choice.otherwise : choice.test, early, lifting.indent),
    ...rest.statements,
  );
  return moved(restArm, rest.value);
}

/** Whether an `async` function would wait for this value before it settled. */
function isPending(node: ts.Expression, { types }: Editor): boolean {
  const inner = unwrapped(node);
  if (ts.isAwaitExpression(inner) || ts.isObjectLiteralExpression(inner) || ts.isArrayLiteralExpression(inner))
    return false;
  if (ts.isCallExpression(inner) && inner.expression.getText() === "JSON.parse") return false;
  const declaration = ts.isIdentifier(inner) ? types.symbolOf(inner)?.valueDeclaration : undefined;
  const constant =
    declaration && ts.isVariableDeclaration(declaration) && ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Const
      ? declaration.initializer
      : undefined;
  if (constant !== undefined && ts.isAwaitExpression(unwrapped(constant))) return false;
  return types.mayBeThenable(types.of(node));
}

/** The text that returns the expression's value as a success. `text` is the value, where it is no longer spelled as it was. */
export function succeeded(node: ts.Expression, exit: Exit, editor: Editor, text?: string): string {
  const { types, names } = editor;
  const inner = withoutParentheses(node);
  const never =
    text === undefined && ts.isCallExpression(inner) && types.neverReturns(inner) && !editor.isSubstituted(inner);
  if (exit === "plain" || never || editor.plan.target.bare) return text ?? editor.text(node);
  if (text === undefined) keepTemplateTypes(node, editor);
  const ok = (value: string): string => names.spell("ok", node, { value });
  const pending = exit !== "result" && isPending(node, editor);
  if (!pending && exit !== "promise") return ok(text ?? argument(node, editor));
  const [resolved] = ts.isCallExpression(inner) ? inner.arguments : [];
  if (
    text === undefined &&
    ts.isCallExpression(inner) &&
    !inner.typeArguments &&
    editor.plan.facts.knownCalls.get(inner) === "Promise.resolve"
  ) {
    if (resolved === undefined || !isPending(resolved, editor)) {
      const result = resolved === undefined ? names.spell("okVoid", node) : ok(argument(resolved, editor));
      return `Promise.resolve(${result})`;
    }
  }
  if (text === undefined) keepPromiseType(inner, editor);
  if (exit === "async" && !isGuarded(node, types.mayClose)) return ok(`await ${text ?? operand(node, editor)}`);
  const native = types.promised(types.of(node)) !== undefined;
  return thenOk(
    native ? (text ?? operand(node, editor)) : `Promise.resolve(${text ?? argument(node, editor)})`,
    node,
    editor,
  );
}

/** A template has a type such as `0x${string}` only where that is expected of it, and `ok()` expects nothing. */
function keepTemplateTypes(node: ts.Expression, editor: Editor): void {
  const isCarrier = (each: ts.Node): boolean =>
    ts.isParenthesizedExpression(each) ||
    ts.isConditionalExpression(each) ||
    ts.isObjectLiteralExpression(each) ||
    ts.isPropertyAssignment(each) ||
    ts.isArrayLiteralExpression(each);
  const templates =
    isCarrier(node) || ts.isTemplateExpression(node)
      ? findAll(node, ts.isTemplateExpression, (each) => !isCarrier(each) || editor.isSubstituted(each))
      : [];
  for (const template of editor.names.isJavaScript ? [] : templates) {
    const typed = editor.types.of(template).flags & ts.TypeFlags.TemplateLiteral;
    if (typed && !editor.isSubstituted(template) && (template === node || isCarrier(template.parent)))
      editor.substitute(template, `${editor.text(template)} as const`);
  }
}

/** `return new Promise(…)` took its type from the function, which now returns another. */
function keepPromiseType(node: ts.Expression, { types, names, source, plan }: Editor): void {
  if (!ts.isCallOrNewExpression(node) || node.typeArguments || !node.arguments || names.isJavaScript) return;
  const promised = ts.isNewExpression(node) ? types.promised(types.of(node)) : undefined;
  const given = (promised ? [promised] : inferredFromUse(node, plan.facts))?.map((type) =>
    spellType(type, names.spelling(node)),
  );
  if (given?.every(Boolean) && !ts.isOptionalChain(node)) {
    source.patch({ start: node.expression.end, end: node.arguments.pos, text: `<${given.join(", ")}>(` });
  }
}

function succeededWith(
  { known, type }: Exclude<Arm, ts.Expression>,
  { at, exit, editor }: { at: ts.Expression; exit: Exit; editor: Editor },
): string {
  if (type !== undefined && editor.types.mayBeThenable(type)) return succeeded(at, exit, editor, known);
  return editor.names.spell("ok", at, { value: known });
}

/** A promise of a value as a promise of an Ok, without waiting for it. */
export function thenOk(promise: string, at: ts.Node, { names }: Editor): string {
  const result = names.spell("ok", at, { value: "value" });
  return `${promise}.then((value) => ${result.startsWith("{") ? `(${result})` : result})`;
}

/** Whether a function with nothing to return ends by calling another, whose Result can then be its own. */
export function isLastCall(statement: ts.Statement | undefined, editor: Editor): boolean {
  if (statement === undefined || !ts.isExpressionStatement(statement) || !isPlainLift(statement.expression, editor))
    return false;
  const { parent: block } = statement;
  const site = editor.work.lifted.get(statement.expression);
  if (!ts.isBlock(block) || block.statements.at(-1) !== statement || !hasBody(block.parent)) return false;
  const family = editor.work.signatures.get(block.parent);
  if (family === undefined || family.returnsResult || !(family.valueOf(block.parent).flags & ts.TypeFlags.Void))
    return false;
  if (site?.kind === "array") return site.helper === "tryForEach";
  // A `void` function may return something all the same, which its caller must not start to pass on.
  const returnsNothing = (body: Body): boolean => returnedExpressions(body).length === 0;
  const isVoid = editor.types.of(statement.expression).flags & ts.TypeFlags.Void;
  return site?.kind === "call" && !site.group && isVoid !== 0 && site.callee.bodies.every(returnsNothing);
}
