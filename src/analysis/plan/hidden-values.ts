// A type can say less than there is. `() => void` takes an async function, and `return hook()` then waits for it.
import { ts } from "../../project/compiler.js";
import { declarationOf, isPrimitive, isUntyped, partsOf, type Types } from "../facts/types.js";
import {
  calleeName,
  hasBody,
  isComma,
  returnedExpressions,
  shortCircuitOf,
  unwrapped,
  withoutParentheses,
} from "../syntax/nodes.js";
import type { Planning } from "./context.js";
import type { Family } from "./families.js";

type Scope = Pick<Planning, "facts" | "families">;

const NOTHING = ts.TypeFlags.VoidLike | ts.TypeFlags.Never;

/** Whether `await` might do more to the expression's value than hand it back. */
export function mayBePending(node: ts.Expression, scope: Scope): boolean {
  const { types } = scope.facts;
  const inner = unwrapped(node);
  if (ts.isAwaitExpression(inner) || ts.isObjectLiteralExpression(inner) || ts.isArrayLiteralExpression(inner))
    return false;
  if (ts.isCallExpression(inner) && inner.expression.getText() === "JSON.parse") return false;
  const declaration = ts.isIdentifier(inner) ? types.symbolOf(inner)?.valueDeclaration : undefined;
  const isConstant =
    declaration && ts.isVariableDeclaration(declaration) && ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Const;
  const constant = isConstant ? declaration.initializer : undefined;
  if (constant !== undefined && ts.isAwaitExpression(unwrapped(constant))) return false;
  if (types.mayBeThenable(types.of(node))) return true;
  const origin = constant === undefined ? inner : unwrapped(constant);
  if (ts.isObjectLiteralExpression(origin)) return false;
  const beneathCast = types.of(origin);
  if (types.mayBeThenable(beneathCast) && !isUntyped(beneathCast)) return true;
  const isCastCall = ts.isCallExpression(inner) && inner !== withoutParentheses(node);
  if (isCastCall && isUntyped(types.of(inner))) return true;
  const takesAnyObject = (part: ts.Type): boolean =>
    (part.flags & ts.TypeFlags.NonPrimitive) !== 0 || types.checker.typeToString(part) === "{}";
  return partsOf(types.of(node)).some(takesAnyObject) || mayHide(node, scope, { seen: new Set(), isIdle: isPrimitive });
}

/** Whether an expression whose type has `void` in it may give some value all the same. */
export function mayHideValue(node: ts.Expression, scope: Scope): boolean {
  return mayHide(node, scope, { seen: new Set(), isIdle: ({ flags }) => (flags & NOTHING) !== 0 });
}

interface Search {
  readonly seen: Set<Family>;
  /** Whether a value of this type makes no difference. */
  readonly isIdle: (type: ts.Type) => boolean;
}

function mayHide(node: ts.Expression, scope: Scope, search: Search): boolean {
  const { seen, isIdle } = search;
  const { facts, families } = scope;
  const { types } = facts;
  if (!partsOf(types.awaited(types.bound(types.of(node)))).some(({ flags }) => flags & ts.TypeFlags.Void)) return false;
  const hides = (each: ts.Expression): boolean => mayHide(each, scope, search);
  const inner = unwrapped(node);
  if (ts.isAwaitExpression(inner)) return hides(inner.expression);
  if (ts.isConditionalExpression(inner)) return hides(inner.whenTrue) || hides(inner.whenFalse);
  if (ts.isBinaryExpression(inner) && (isComma(inner) || shortCircuitOf(inner)))
    return hides(inner.left) || hides(inner.right);
  if (!ts.isCallOrNewExpression(inner)) return true;
  // An adapter hands on whatever the Ok holds.
  if (ts.isCallExpression(inner) && facts.knownCalls.get(inner) === "unwrapOrThrow") return true;
  const declaration = declarationOf(types.checker.getResolvedSignature(inner));
  // A type that comes from a type argument, or from a function's type, is whatever the caller made of it.
  if (declaration === undefined || /^(call|apply)$/.test(calleeName(inner) ?? "")) return true;
  const family = families.calledBy(inner);
  const declared = types.awaited(types.returnTypeOf(declaration));
  if (!partsOf(declared).some(({ flags }) => flags & ts.TypeFlags.Void)) return family !== undefined;
  // Anyone may implement a library's interface, but its own functions and classes do as they say.
  const isInterface = ts.isMethodSignature(declaration) || ts.isCallSignatureDeclaration(declaration);
  if (family === undefined)
    return ts.isFunctionTypeNode(declaration) || (isInterface && !isBuiltIn(inner, declaration, types));
  if (seen.has(family)) return false;
  seen.add(family);
  const gives = (value: ts.Expression): boolean =>
    !partsOf(types.awaited(types.of(value))).every(isIdle) || hides(value);
  const isOpen = family.members.some((member) => !hasBody(member) && facts.graph.pinOf(member) !== undefined);
  const differs = !family.promises && family.bodies.some((body) => types.mayBeThenable(types.returnTypeOf(body)));
  return isOpen || differs || family.bodies.length === 0 || family.bodies.flatMap(returnedExpressions).some(gives);
}

function isBuiltIn({ expression }: ts.CallExpression | ts.NewExpression, declaration: ts.Node, types: Types): boolean {
  return types.isStandard(declaration) || /^(console|process)\./.test(expression.getText());
}
