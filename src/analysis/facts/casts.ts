// A cast is a flow, and may also claim more than the value's type shows.
import { ts } from "../../project/compiler.js";
import { isAccess, isJavaScript, isWrapper, unwrapped } from "../syntax/nodes.js";
import { type Flows, mayHoldFunction } from "./flows.js";
import { held } from "./origins.js";
import type { Relating } from "./relate.js";
import { isClassType, isNever, isPrimitive, isUntyped, partsOf } from "./types.js";

type Cast = ts.AssertionExpression | ts.SatisfiesExpression;

export class Casts {
  readonly #context: Relating;
  readonly #flows: Flows;

  constructor(context: Relating, flows: Flows) {
    this.#context = context;
    this.#flows = flows;
  }

  visit(node: ts.Node): void {
    if (ts.isAssertionExpression(node) || ts.isSatisfiesExpression(node)) this.#visitCast(node);
    else if (ts.isParenthesizedExpression(node) && isJSDocCast(node)) this.#visitJSDocCast(node);
  }

  #visitCast(node: Cast): void {
    const { types, byName } = this.#context;
    if (ts.isConstTypeReference(node.type)) return;
    const target = types.checker.getTypeFromTypeNode(node.type);
    let outer = node.parent;
    while (ts.isParenthesizedExpression(outer)) outer = outer.parent;
    // `(value as any).name` goes no further than that one member, which is matched by name.
    const isRead = isAccess(outer) && unwrapped(outer.expression) === unwrapped(node);
    if (isUntyped(target) && (isRead || (isWrapper(outer) && !ts.isNonNullExpression(outer)))) return;
    if ([target, ...types.argumentsOf(target)].some(isNever)) this.#visitNeverCast(node);
    if (!this.#narrows(node, target)) this.#flows.flow(unwrapped(node), () => target);
    if (isPrimitive(target) || isUntyped(target) || ts.isSatisfiesExpression(node) || !mayHoldFunction(node)) return;
    // A downcast claims members that the value's type does not show.
    const source = types.bound(types.of(unwrapped(node)));
    const known = partsOf(source).some((part) => part === target || types.checker.isTypeAssignableTo(part, target));
    // What is behind a typed value is known, and only an instance of it can be a class.
    const isNominal = !types.hides(source) && partsOf(target).every((part) => isPrimitive(part) || isClassType(part));
    if (!known && !isNominal && !ts.isObjectLiteralExpression(unwrapped(node))) byName.assume(target, node);
  }

  /** `value as never` fits any type. Unless it is given one on the spot, nothing will show where it goes. */
  #visitNeverCast(node: Cast): void {
    const { types, escapes } = this.#context;
    const context = types.checker.getContextualType(node);
    if ((context && !isPrimitive(context)) || ts.isSatisfiesExpression(node) || !this.#flows.mayCarry(node)) return;
    escapes.pin(held(unwrapped(node), types).holder, "unknown", { reason: "untyped-use", node });
  }

  #visitJSDocCast(node: ts.ParenthesizedExpression): void {
    const { types, byName } = this.#context;
    const [source, target] = [types.of(unwrapped(node)), types.of(node)];
    this.#flows.flow(node.expression, () => target);
    if (!types.checker.isTypeAssignableTo(source, target) && !ts.isObjectLiteralExpression(unwrapped(node)))
      byName.assume(target, node);
  }

  /** A cast that picks classes out of a union of classes. The others are not taken for them. */
  #narrows({ expression }: Cast, target: ts.Type): boolean {
    const { types } = this.#context;
    const isClasses = (type: ts.Type): boolean => partsOf(type).every((part) => isPrimitive(part) || isClassType(part));
    if (!mayHoldFunction(expression) || isPrimitive(target) || !isClasses(target)) return false;
    const source = types.of(unwrapped(expression));
    const shared = (part: ts.Type): boolean => !isPrimitive(part) && partsOf(target).includes(part);
    return source.isUnion() && isClasses(source) && source.types.some(shared);
  }
}

function isJSDocCast(node: ts.ParenthesizedExpression): boolean {
  return isJavaScript(node) && ts.getJSDocTypeTag(node) !== undefined;
}
