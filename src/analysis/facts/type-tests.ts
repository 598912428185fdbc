// A test sorts values by what they are, and the compiler sorts them by their declared types:
//
//   const row: Row = new Order();
//   function close(item: Row | Shipment) { if ("ship" in item) item.ship(); } // runs Order.ship, typed as Shipment.ship
import { ts } from "../../project/compiler.js";
import { withParentheses } from "../syntax/nodes.js";
import { type Flows, instanceOf } from "./flows.js";
import type { Relating } from "./relate.js";
import { typesToCome } from "./retyped.js";
import { isClassType, isGeneric, isPrimitive, partsOf, type Types } from "./types.js";

/** How a test splits the members of a union. */
interface Split {
  /** Whether the compiler puts this member on the side where a stranger may turn up. */
  readonly takes: (part: ts.Type) => boolean;
  /** Whether a value of this type may end on that side when the program runs. */
  readonly crosses: (type: ts.Type) => boolean;
}

interface Guard {
  readonly value: ts.Expression;
  readonly claimed: ts.Type;
  readonly mayRefuse: boolean;
}

/** A value of type `from` that may be taken for `to`. */
interface Crossing extends Pick<Split, "crosses"> {
  readonly value: ts.Expression;
  readonly from: ts.Type;
  readonly to: ts.Type;
}

export class TypeTests {
  readonly #context: Relating;
  readonly #flows: Flows;
  readonly #crowded: Crossing[] = [];

  constructor(context: Relating, flows: Flows) {
    this.#context = context;
    this.#flows = flows;
  }

  visit(node: ts.Node): void {
    const { types } = this.#context;
    const operator = ts.isBinaryExpression(node) ? node.operatorToken.kind : undefined;
    if (ts.isTypeOfExpression(node) && mayTestForFunction(node))
      this.#test(node.expression, () => ({ takes: isCallable, crosses: isCallable }));
    else if (ts.isTypePredicateNode(node)) visitPredicate(node, this.#context);
    else if (ts.isComputedPropertyName(node)) visitHasInstance(node, this.#context);
    else if (ts.isBinaryExpression(node) && operator === ts.SyntaxKind.InKeyword)
      this.#test(node.right, () => byMember(types.of(node.left)));
    else if (ts.isBinaryExpression(node) && operator === ts.SyntaxKind.InstanceOfKeyword)
      this.#test(node.left, () => byClass(types.of(node.right), types));
    else if (ts.isCallExpression(node)) {
      const guard = guardOf(node, types);
      if (guard) this.#test(guard.value, () => byAcceptance(guard.claimed, types));
      if (guard?.mayRefuse) this.#test(guard.value, () => byRefusal(guard.claimed, types));
    }
  }

  #test(value: ts.Expression, split: () => Split | undefined): void {
    const { types, later } = this.#context;
    const parts = objectsOf(types.bound(types.of(value)));
    const sides = parts.length < 2 ? undefined : split();
    if (sides === undefined) return;
    const taken = parts.filter((part) => (isCallable(part) || types.mayHaveMethods(part)) && sides.takes(part));
    const others = taken.length === 0 ? [] : parts.filter((part) => !types.isLibraryType(part) && !sides.takes(part));
    for (const from of others)
      for (const to of taken) later.push(() => this.#cross({ value, from, to, crosses: sides.crosses }));
  }

  #cross(crossing: Crossing): void {
    const { escapes, later } = this.#context;
    const behind = escapes.holders.typesBehind(crossing.from);
    this.#relate([crossing.from, ...(behind ?? [])], crossing);
    if (behind === undefined && this.#crowded.push(crossing) === 1) later.push(() => this.#crossCrowded());
  }

  /** The types with too much behind them share one search, which needs no limit. What it finds is pinned. */
  #crossCrowded(): void {
    const { types, escapes, byName } = this.#context;
    const crossings = this.#crowded.splice(0);
    for (const { to, value } of crossings) byName.assume(to, value);
    const pin = (some: readonly Crossing[], calledIn: (type: ts.Type, from: ts.Type) => ts.Type[]): void => {
      const tested = new Map(some.map(({ from, value }) => [from, value]));
      for (const [type, from] of escapes.holders.typesBehindAll([...tested.keys()])) {
        const node = types.isLibraryType(type) ? undefined : tested.get(from);
        if (node) for (const each of calledIn(type, from)) escapes.pin(each, "called", { reason: "untyped-use", node });
      }
    };
    pin(
      crossings.filter(({ to }) => isCallable(to)),
      (type) => [type],
    );
    const names = new Set(crossings.flatMap(({ to }) => to.getProperties().map(({ name }) => name)));
    pin(crossings, (type, from) =>
      type
        .getProperties()
        .filter(({ name }) => names.has(name) && !from.getProperty(name))
        .map((member) => types.checker.getTypeOfSymbol(member)),
    );
  }

  #relate(given: readonly ts.Type[], { value, to, crosses }: Crossing): void {
    for (const type of given)
      if (sharesCall(type, to, this.#context.types) && crosses(type)) this.#flows.relate(type, to, value, to);
  }
}

export function objectsOf(type: ts.Type): ts.Type[] {
  const isOpen = (part: ts.Type): boolean => (part.isIntersection() ? part.types.some(isGeneric) : isGeneric(part));
  return partsOf(type).filter((part) => !isPrimitive(part) && !isOpen(part));
}

/** Whether a call of one may be taken for a call of the other. */
export function sharesCall(one: ts.Type, other: ts.Type, types: Types): boolean {
  const isMethod = (member: ts.Symbol): boolean =>
    other.getProperty(member.name) !== undefined &&
    types.signaturesOf(types.checker.getTypeOfSymbol(member)).length > 0;
  return (isCallable(one) && isCallable(other)) || one.getProperties().some(isMethod);
}

function isCallable(type: ts.Type): boolean {
  return type.getCallSignatures().length > 0;
}

/** Any use of `typeof` but a comparison with the name of a primitive. */
function mayTestForFunction(node: ts.TypeOfExpression): boolean {
  const { parent } = withParentheses(node);
  const names = ts.isBinaryExpression(parent) ? [parent.left, parent.right].filter(ts.isStringLiteralLike) : [];
  return names.every(({ text }) => text === "function" || text === "object");
}

function byMember(key: ts.Type): Split | undefined {
  const name = key.isStringLiteral() || key.isNumberLiteral() ? String(key.value) : undefined;
  const symbol = key.flags & ts.TypeFlags.UniqueESSymbol ? (key as ts.UniqueESSymbolType).escapedName : undefined;
  const has = (type: ts.Type): boolean =>
    type.getProperties().some((member) => member.name === name || member.escapedName === symbol);
  return name === undefined && symbol === undefined ? undefined : { takes: has, crosses: has };
}

/** What only looks like an instance fails the test. As with a cast, the rest is believed where it is a class. */
function byClass(kind: ts.Type, types: Types): Split | undefined {
  const instance = kind.getConstructSignatures()[0]?.getReturnType().getSymbol();
  const descends = (type: ts.Type): boolean =>
    type.isIntersection()
      ? type.types.some(descends)
      : type.getSymbol() === instance || types.basesOf(type).some(descends);
  const crosses = (type: ts.Type): boolean => !descends(type);
  return instance && { takes: (part) => !isClassType(part) && crosses(part), crosses };
}

function byAcceptance(claimed: ts.Type, { checker }: Types): Split {
  const fits = (type: ts.Type): boolean => !isClassType(type) && checker.isTypeAssignableTo(type, claimed);
  return { takes: fits, crosses: (type) => checker.isTypeAssignableTo(type, claimed) };
}

/** The project's own guard may also refuse a value of its type. */
function byRefusal(claimed: ts.Type, { checker }: Types): Split {
  return { takes: (part) => !isClassType(part) && !checker.isTypeAssignableTo(part, claimed), crosses: () => true };
}

function guardOf(call: ts.CallExpression, types: Types): Guard | undefined {
  if (call.arguments.length === 0) return undefined;
  for (const signature of types.of(call.expression).getCallSignatures()) {
    const written = signature.declaration?.type;
    if (!written || !ts.isTypePredicateNode(written)) continue;
    const { parameterIndex = -1, type } = types.checker.getTypePredicateOfSignature(signature) ?? {};
    const value = call.arguments[parameterIndex];
    if (value && type) return { value, claimed: type, mayRefuse: types.isOwn(written) && !written.assertsModifier };
  }
  return undefined;
}

/** A guard gives its type to any value. `value is Record<K, () => void>` does so for a method of any name. */
function visitPredicate(node: ts.TypePredicateNode, { types, byName, escapes }: Relating): void {
  const claimed = node.type && types.checker.getTypeFromTypeNode(node.type);
  if (claimed === undefined) return;
  byName.assume(claimed, node);
  if (!typesToCome(claimed, types).some(isCallable)) return;
  const parameter = types.symbolOf(node.parameterName)?.valueDeclaration;
  for (const holder of parameter ? [parameter, types.of(parameter)] : [types.of(node.parameterName)])
    escapes.pin(holder, "methods", { reason: "dynamic-call", node });
}

/** With `Symbol.hasInstance`, any object may pass for an instance. */
function visitHasInstance(name: ts.ComputedPropertyName, { types, byName }: Relating): void {
  const owner = name.parent.parent;
  if (!ts.isClassLike(owner) || name.expression.getText() !== "Symbol.hasInstance") return;
  for (const member of instanceOf(owner, types).getProperties()) byName.claim(member, name);
}
