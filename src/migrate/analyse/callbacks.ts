import { ts } from "../../project/compiler.js";
import { calleeName, isAccess, unwrapped } from "../syntax/nodes.js";
import { declarationOf, type Types } from "./types.js";

const CONTAINERS = /^(Readonly)?(Array|Map|Set|WeakMap|WeakSet|WeakRef|Promise)(Constructor)?$/;
const INSPECTORS = /^(Object\.(keys|is|isFrozen|hasOwn|getOwnPropertyNames|getPrototypeOf)|JSON\.stringify|Array\.isArray|String|Boolean|console\.\w+)$/;
const PASSED_THROUGH = /^Object\.(freeze|seal)$/;
const ASSERTIONS = /^(expect|expectTypeOf|assertType|assert)\b/;
const CALLING_METHODS = /^(map|flatMap|forEach|filter|some|every|find(Last)?(Index)?|reduce(Right)?|sort|toSorted|then|catch|finally)$/;

/**
 * What the callee does with its arguments.
 * - inspector: looks at them and calls none.
 * - container: stores them or hands them back, under the same type.
 */
export type CalleeKind = "project" | "library" | "container" | "inspector";

export function calleeKind(call: ts.CallExpression | ts.NewExpression, types: Types): CalleeKind {
  const declaration = declarationOf(types.checker.getResolvedSignature(call));
  if (declaration === undefined) {
    if (ASSERTIONS.test(headOf(call)) || INSPECTORS.test(headOf(call))) return "inspector";
    return ts.isNewExpression(call) && types.isOwnSymbol(types.of(call).getSymbol()) ? "project" : "library";
  }
  if (types.isOwn(declaration)) return "project";
  const head = headOf(call);
  if (INSPECTORS.test(head) || ASSERTIONS.test(head)) return "inspector";
  if (types.isRuntime(declaration)) return "container";
  if (!types.isStandard(declaration)) return "library";
  const owner = declaration.parent;
  const stores = ts.isInterfaceDeclaration(owner) && (CONTAINERS.test(owner.name.text) || /ErrorConstructor$/.test(owner.name.text));
  return stores || PASSED_THROUGH.test(head) ? "container" : "library";
}

/** The dotted names that a call starts with: "expect" for `expect(a).toBe(b)`. */
function headOf(call: ts.CallExpression | ts.NewExpression): string {
  const { text } = call.getSourceFile();
  const start = call.expression.getStart();
  return /^[\w$.]*/.exec(text.slice(start, Math.min(call.expression.end, start + 40)))?.[0] ?? "";
}

/** Whether an array or promise method calls this argument and keeps no hold of it, so that a wrapper can stand in. */
export function isPlainCallback(call: ts.CallExpression, index: number, types: Types): boolean {
  const name = calleeName(call) ?? "";
  if (!CALLING_METHODS.test(name) || index > (name === "then" ? 1 : 0) || !isAccess(unwrapped(call.expression))) return false;
  return calleeKind(call, types) === "container";
}
