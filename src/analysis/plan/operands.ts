// What an expression evaluates before it does its own work, in order. Whatever comes before a lifted call is saved first.
import { ts } from "../../project/compiler.js";
import type { Facts } from "../facts/facts.js";
import { isUntyped } from "../facts/types.js";
import { isAccess, isAssignment, isJavaScript, shortCircuitOf, unwrapped, withParentheses } from "../syntax/nodes.js";
import { variablesIn } from "../syntax/scopes.js";

export function operandsOf(node: ts.Node): ts.Node[] {
  if (ts.isCallOrNewExpression(node)) {
    const method = ts.isCallExpression(node) && isAccess(unwrapped(node.expression));
    return [
      ...(method ? partsOfAccess(node.expression) : [node.expression]),
      ...(node.arguments ?? []).flatMap(leavesOf),
    ];
  }
  if (ts.isBinaryExpression(node)) {
    if (isAssignment(node)) return [...partsOfAccess(node.left), node.right];
    return shortCircuitOf(node) ? [node.left] : [node.left, node.right].flatMap(leavesOf);
  }
  if (isAccess(node)) return partsOfAccess(node);
  if (ts.isTemplateExpression(node)) return node.templateSpans.map(({ expression }) => expression);
  if (ts.isArrayLiteralExpression(node) || ts.isObjectLiteralExpression(node)) return leavesOf(node);
  if (ts.isConditionalExpression(node)) return [node.condition];
  if (ts.isPrefixUnaryExpression(node)) return [node.operand];
  const inner = ts.forEachChild(node, (child) => (ts.isTypeNode(child) && !ts.isExpression(child) ? undefined : child));
  return inner === undefined ? [] : [inner];
}

/** The object and key of an assignment's target, or of a method. */
export function partsOfAccess(node: ts.Expression): ts.Node[] {
  const target = unwrapped(node);
  if (!isAccess(target)) return [];
  const object = leavesOf(target.expression);
  return ts.isElementAccessExpression(target) ? [...object, target.argumentExpression] : object;
}

/** A literal stays where it is, with its contextual type; only what is inside it moves. */
function leavesOf(node: ts.Node): ts.Node[] {
  const inner = ts.isExpression(node) ? unwrapped(node) : node;
  if (ts.isArrayLiteralExpression(inner)) return inner.elements.flatMap(leavesOf);
  if (!ts.isObjectLiteralExpression(inner)) return [node];
  return inner.properties.flatMap((property) => {
    const key = property.name && ts.isComputedPropertyName(property.name) ? [property.name.expression] : [];
    if (ts.isPropertyAssignment(property)) return [...key, ...leavesOf(property.initializer)];
    return ts.isFunctionLike(property) ? key : [property];
  });
}

/** The type that an expression must be declared with when it moves away from the place that gave it its type. */
export function contextNeededBy(node: ts.Node, facts: Facts): ts.Type | undefined {
  if (!ts.isExpression(node) || isJavaScript(node) || !isContextSensitive(node, facts)) return undefined;
  const context = facts.types.checker.getContextualType(node);
  const fits =
    context !== undefined &&
    !isUntyped(context) &&
    facts.types.checker.isTypeAssignableTo(facts.types.of(node), context);
  // What is spread takes only hints from the object around it.
  return fits && !ts.isSpreadAssignment(withParentheses(node).parent) ? context : undefined;
}

export function isContextSensitive(node: ts.Expression, facts: Facts): boolean {
  const sensitive = (each: ts.Expression): boolean => isContextSensitive(each, facts);
  if (ts.isParenthesizedExpression(node) || ts.isNonNullExpression(node) || ts.isAwaitExpression(node))
    return sensitive(node.expression);
  if (ts.isConditionalExpression(node)) return sensitive(node.whenTrue) || sensitive(node.whenFalse);
  if (ts.isBinaryExpression(node))
    return shortCircuitOf(node) !== undefined && (sensitive(node.left) || sensitive(node.right));
  if (ts.isObjectLiteralExpression(node) || ts.isArrayLiteralExpression(node) || ts.isFunctionLike(node)) return true;
  if (ts.isTemplateExpression(node)) return !(facts.types.of(node).flags & ts.TypeFlags.String);
  if (!ts.isCallOrNewExpression(node) || node.typeArguments) return false;
  // `items.map((item) => ({ kind: "a" }))` keeps its literal only in context.
  const buildsLiteral = (each: ts.Expression): boolean =>
    ts.isArrowFunction(each) && !each.type && !ts.isBlock(each.body) && sensitive(each.body);
  return inferredFromUse(node, facts) !== undefined || (node.arguments?.some(buildsLiteral) ?? false);
}

/** The type arguments of a call that takes one of them from the place where its value is used: `const t: Scalar = lookUp(name)`. */
export function inferredFromUse(
  call: ts.CallExpression | ts.NewExpression,
  { types }: Facts,
): readonly ts.Type[] | undefined {
  const { checker } = types;
  const signature = call.typeArguments || isJavaScript(call) ? undefined : checker.getResolvedSignature(call);
  const inferred = signature && checker.getTypeArgumentsForResolvedSignature(signature);
  const declaration = signature?.declaration;
  if (!inferred || !declaration || ts.isJSDocSignature(declaration)) return undefined;
  const parameters =
    declaration.typeParameters ??
    (ts.isConstructorDeclaration(declaration) ? declaration.parent.typeParameters : undefined);
  const informs = (argument: ts.Expression | undefined): boolean =>
    argument !== undefined && !(ts.isAssertionExpression(argument) && argument.type.kind === ts.SyntaxKind.AnyKeyword);
  const given = declaration.parameters
    .filter((_parameter, index) => informs(call.arguments?.[index]))
    .flatMap(({ type }) => (type ? variablesIn(type) : []));
  const fromUse = parameters?.some(({ name, constraint, default: fallback }, index) => {
    const unaided = fallback ?? constraint;
    const type = inferred[index];
    if (type === undefined || given.some(({ text }) => text === name.text)) return false;
    return unaided === undefined
      ? !isUntyped(type)
      : !checker.isTypeAssignableTo(checker.getTypeFromTypeNode(unaided), type);
  });
  return fromUse && checker.getContextualType(call) !== undefined ? inferred : undefined;
}
