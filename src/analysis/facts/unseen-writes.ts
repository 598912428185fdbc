// Writes that the type of a later read does not show:
//
//   Object.defineProperty(app, "mailer", { value: new Mailer() }); // no type lines Mailer up with `app.mailer`
//   let current; start(); serve(current);                          // its type is `undefined`, whatever start assigns
import { ts } from "../../project/compiler.js";
import { accessedName, isAccess, isAssignment, isWritten, unwrapped, withWrappers } from "../syntax/nodes.js";
import { isOnlyTested } from "../syntax/reads.js";
import { variablesIn } from "../syntax/scopes.js";
import { indirectCallee } from "./callbacks.js";
import type { Flows } from "./flows.js";
import { dottedName } from "./known-libraries.js";
import { held, isIndexed } from "./origins.js";
import type { Flow, Relating } from "./relate.js";
import { isClassType, isPrimitive, partsOf } from "./types.js";

const DEFINES = /^((Object|Reflect)\.definePropert(y|ies)|Reflect\.set)$/;
const STORES = /^(push|unshift|splice|fill|set|add)$/;
const EMPTY = ts.TypeFlags.Undefined | ts.TypeFlags.Null | ts.TypeFlags.Never;

/** A record, or the class of a collection. */
type Container = "record" | ts.Symbol | undefined;

export class UnseenWrites {
  readonly #context: Relating;
  readonly #flows: Flows;
  readonly #crowded: { target: ts.Expression; kind: Container }[] = [];
  readonly #staleReads = new Map<ts.VariableDeclaration, ts.Identifier | undefined>();
  readonly #names = new Map<ts.Node, readonly ts.Identifier[]>();

  constructor(context: Relating, flows: Flows) {
    this.#context = context;
    this.#flows = flows;
  }

  visit(node: ts.Node): void {
    if (ts.isCallExpression(node) && DEFINES.test(dottedName(node.expression))) this.#visitDefinition(node);
    else if (ts.isBinaryExpression(node) && isAssignment(node) && ts.isIdentifier(node.left))
      this.#visitAssignment(node.left, node.right);
    else if (
      ts.isBinaryExpression(node) &&
      isAssignment(node) &&
      isAccess(node.left) &&
      isIndexed(node.left, this.#context.types)
    )
      this.#visitStore(node.left.expression, [node.right], node);
  }

  /** `list.push(value)` on an `any[]` fills whatever list was passed as one. */
  visitHiddenStore(call: ts.CallExpression): void {
    const borrowed = indirectCallee(call);
    const [list] = call.arguments;
    // `Array.prototype.push.call(list, value)` is not held to the type of the list.
    if (borrowed && list && isAccess(borrowed) && STORES.test(accessedName(borrowed) ?? ""))
      this.#fillLater(list, call, this.#context.types.of(list).getSymbol());
    const callee = unwrapped(call.expression);
    if (isAccess(callee) && STORES.test(accessedName(callee) ?? ""))
      this.#visitStore(callee.expression, call.arguments, call);
  }

  #visitStore(target: ts.Expression, values: readonly ts.Expression[], at: ts.Node): void {
    const { types } = this.#context;
    const container = types.of(target);
    if (types.isOpaque(container) && values.some((each) => this.#flows.mayCarry(each)))
      this.#fillLater(target, at, container.getSymbol());
  }

  /** `target.store = value`, where the type of `target` says less of that member than the object's own does. */
  visitHiddenWrite(node: ts.AccessExpression, name: string): void {
    const { types, escapes, byName, later } = this.#context;
    const { parent } = withWrappers(node);
    if (this.#flows.inTest || !ts.isBinaryExpression(parent) || !this.#flows.mayCarry(parent.right)) return;
    const declared = types.symbolOf(node);
    if (!types.saysNothing(declared ? types.checker.getTypeOfSymbol(declared) : types.of(node))) return;
    later.push(() => {
      const { holder: value } = held(parent.right, types);
      const behind = escapes.holders.typesBehind(node.expression);
      if (behind === undefined) {
        for (const slot of byName.typesNamed(name)) byName.assume(slot, node);
        escapes.pin(value, "unknown", { reason: "untyped-use", node });
      }
      for (const type of behind ?? []) {
        const member = type.getProperty(name);
        if (member) byName.assume(types.checker.getTypeOfSymbol(member), node);
        // The object now leads to the value, also for whoever holds it under another name.
        if (types.isOwnSymbol(type.getSymbol()) && !type.isClassOrInterface()) escapes.holders.store(value, type, name);
      }
    });
  }

  /** Values of no known type are put into whatever record the target holds. */
  fillEntries(target: ts.Expression, at: ts.Node): void {
    this.#fillLater(target, at, "record");
  }

  #fillLater(target: ts.Expression, at: ts.Node, kind: Container): void {
    const { escapes, byName, later } = this.#context;
    later.push(() => {
      const behind = escapes.holders.typesBehind(target);
      for (const slot of behind?.flatMap((type) => this.#slotsOf(type, kind)) ?? []) if (slot) byName.assume(slot, at);
      if (behind === undefined && this.#crowded.push({ target, kind }) === 1) later.push(() => this.#fillCrowded());
    });
  }

  /** The targets with too much behind them share one search, which needs no limit. */
  #fillCrowded(): void {
    const { escapes, byName } = this.#context;
    const writes = this.#crowded.splice(0);
    const kinds = new Set(writes.map(({ kind }) => kind));
    for (const [type, target] of escapes.holders.typesBehindAll(writes.map((each) => each.target)))
      for (const kind of kinds) for (const slot of this.#slotsOf(type, kind)) if (slot) byName.assume(slot, target);
  }

  #slotsOf(type: ts.Type, kind: Container): (ts.Type | undefined)[] {
    if (kind !== "record") return type.getSymbol() === kind ? [type] : [];
    const mapped = type.getProperties().filter(({ declarations }) => declarations === undefined);
    return [type.getStringIndexType(), ...mapped.map((each) => this.#context.types.checker.getTypeOfSymbol(each))];
  }

  #visitDefinition(call: ts.CallExpression): void {
    const { types, escapes, byName, later } = this.#context;
    const [target, key] = call.arguments;
    const given = call.arguments.slice(1, 3).at(-1);
    if (!target || !key || !given || !this.#flows.mayCarry(given)) return;
    const value = call.arguments.length > 2 ? types.of(given).getProperty("value") : undefined;
    const isDescribed = value !== undefined && dottedName(call.expression) !== "Reflect.set";
    const written = isDescribed ? types.checker.getTypeOfSymbol(value) : undefined;
    if (written && isPrimitive(written)) return;
    const holder = unwrapped(target);
    const isPrototype = isAccess(holder) && accessedName(holder) === "prototype";
    const keyType = types.of(key);
    const listed = isPrimitive(keyType) ? [] : keyType.getProperties().map(({ name }) => name);
    const names = keyType.isStringLiteral() ? [keyType.value] : listed;
    const isClosed = names.length > 0 && (keyType.isStringLiteral() || ts.isObjectLiteralExpression(key));
    const isNamed = names.length > 0 && !this.#flows.inTest;
    const isKeyed = ({ name }: ts.Symbol): boolean =>
      keyType.flags & ts.TypeFlags.ESSymbolLike ? name.startsWith("__@") : !isClosed || names.includes(name);
    later.push(() => {
      const behind = escapes.holders.typesBehind(held(target, types).holder);
      if (behind === undefined) {
        for (const slot of names.flatMap((name) => byName.typesNamed(name))) byName.assume(slot, call);
        this.fillEntries(target, call);
      }
      for (const type of [types.bound(types.of(unwrapped(target))).getNonNullableType(), ...(behind ?? [])]) {
        // The class itself stands behind its prototype, but its static members are not there.
        if (isPrototype && type.getConstructSignatures().length > 0) continue;
        const members = type.getProperties().filter((each) => isKeyed(each) && types.isOwnSymbol(each));
        const slots = [...members.map((each) => types.checker.getTypeOfSymbol(each)), type.getStringIndexType()];
        // A method that is replaced under a computed key, or by a test, is pinned or followed as such.
        for (const slot of slots)
          if (slot && (isNamed || types.signaturesOf(slot).length === 0)) this.#fill(slot, written, call);
      }
    });
  }

  /** An instance of a known class is lined up with the member that may take it. Any other value may be anything. */
  #fill(slot: ts.Type, written: ts.Type | undefined, at: ts.Node): void {
    const { types, byName } = this.#context;
    if (written === undefined || !isClassType(written)) byName.assume(slot, at);
    else if (types.checker.isTypeAssignableTo(written, slot)) this.#flows.relate(written, slot, at, slot);
    else {
      const flow: Flow = { at, receiver: "project", inTest: types.isInTest(at), from: written, into: slot };
      const isShape = (part: ts.Type): boolean => types.isOwnSymbol(part.getSymbol()) && !part.getStringIndexType();
      for (const part of partsOf(types.bound(slot)).filter(isShape))
        this.#flows.relations.relateMembers(written, part, flow);
    }
  }

  #visitAssignment(name: ts.Identifier, value: ts.Expression): void {
    const { types, escapes } = this.#context;
    const declaration = types.symbolOf(name)?.valueDeclaration;
    if (!declaration || !ts.isVariableDeclaration(declaration) || scopeOf(name) === scopeOf(declaration)) return;
    const node = this.#flows.mayCarry(value) ? this.#staleReadOf(declaration, name.text) : undefined;
    if (node === undefined) return;
    for (const holder of [declaration, types.of(value)])
      escapes.pin(holder, "unknown", { reason: "untyped-use", node });
  }

  /** A use of the variable's value at which the compiler takes it to be empty. */
  #staleReadOf(declaration: ts.VariableDeclaration, name: string): ts.Identifier | undefined {
    if (this.#staleReads.has(declaration)) return this.#staleReads.get(declaration);
    const { types } = this.#context;
    const scope = scopeOf(declaration);
    const names = this.#names.get(scope) ?? variablesIn(scope).filter((each) => scopeOf(each) === scope);
    this.#names.set(scope, names);
    const isRead = (use: ts.Identifier): boolean => use !== declaration.name && !isWritten(use) && !isOnlyTested(use);
    const isEmpty = (use: ts.Identifier): boolean => partsOf(types.of(use)).every(({ flags }) => flags & EMPTY);
    const read = names.find(
      (use) =>
        use.text === name && isRead(use) && types.symbolOf(use)?.valueDeclaration === declaration && isEmpty(use),
    );
    this.#staleReads.set(declaration, read);
    return read;
  }
}

function scopeOf(node: ts.Node): ts.Node {
  return ts.findAncestor(node, ts.isFunctionLike) ?? node.getSourceFile();
}
