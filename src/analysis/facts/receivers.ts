// A method calls its siblings through `this`, which need not be the object that it was written in:
//
//   const strict = { ...base, check() { throw … } }; // base.save calls this.check, and now gets this one
import { ts } from "../../project/compiler.js";
import { hasBody, isAccess, isWritten, unwrapped } from "../syntax/nodes.js";
import { indirectCallee } from "./callbacks.js";
import type { Flows } from "./flows.js";
import { dottedName } from "./known-libraries.js";
import type { Relating } from "./relate.js";
import type { Signature } from "./signature-graph.js";
import { isGeneric, isUntyped } from "./types.js";

export class Receivers {
  readonly #context: Relating;
  readonly #flows: Flows;
  readonly #selves = new Map<Signature, ts.Node | undefined>();

  constructor(context: Relating, flows: Flows) {
    this.#context = context;
    this.#flows = flows;
  }

  visitLiteral(literal: ts.ObjectLiteralExpression): void {
    if (isWritten(literal) || this.#context.accounted.has(literal)) return;
    const { types } = this.#context;
    const flows = this.#flows;
    const isMerged = literal.properties.some((each) => !each.name || ts.isComputedPropertyName(each.name));
    const whole = isMerged ? types.of(literal) : undefined;
    for (const member of literal.properties) {
      const value = ts.isPropertyAssignment(member) ? member.initializer : member.name;
      if (!ts.isMethodDeclaration(member) && value && (ts.isIdentifier(value) || isAccess(value)))
        this.visitBorrowed(value, () => types.of(literal));
      if (value && ts.isPropertyAssignment(member) && member.name.getText() === "__proto__")
        flows.relate(types.of(literal), types.of(value), member);
      if (whole === undefined) continue;
      if (ts.isSpreadAssignment(member)) this.#visitSpread(member.expression, whole);
      else {
        // A spread of `any` makes the whole literal `any`, and computed keys share one type.
        const shared = isUntyped(whole) ? whole : this.#typeUnderKey(member.name, literal);
        if (shared !== undefined) flows.relate(types.of(member), shared, member, literal);
      }
    }
  }

  /** A function becomes a method of another object. */
  visitBorrowed(value: ts.Expression, receiver: () => ts.Type, type = this.#context.types.of(value)): void {
    const { types } = this.#context;
    for (const signature of types.signaturesOf(type)) {
      const self = this.#selfOf(signature);
      if (self !== undefined) this.#flows.relate(receiver(), types.bound(types.of(self)), value, self);
    }
  }

  /** `f.call(other)`, `Object.assign(other, methods)`, and `object.f()` where `f` declares the type of its `this`. */
  visitCall(call: ts.CallExpression): void {
    const { types } = this.#context;
    const [first] = call.arguments;
    const indirect = indirectCallee(call);
    if (indirect && first) this.visitBorrowed(indirect, () => types.of(unwrapped(first)));
    if (dottedName(call.expression) === "Object.assign") this.#visitCopied(call);
    const callee = unwrapped(call.expression);
    if (!isAccess(callee)) return;
    for (const signature of types.signaturesOf(types.of(callee))) {
      const self = declaredSelf(signature);
      if (self && types.isOwn(self)) this.#flows.relate(types.of(callee.expression), types.of(self), callee, self);
    }
  }

  #visitCopied(call: ts.CallExpression): void {
    const { types } = this.#context;
    for (const source of call.arguments.slice(1))
      for (const member of types.of(source).getProperties())
        if (types.isOwnSymbol(member))
          this.visitBorrowed(source, () => types.of(call), types.checker.getTypeOfSymbol(member));
  }

  /** The type under which the value of a computed key is read. After a spread, the literal's own type may not show it. */
  #typeUnderKey(key: ts.PropertyName, literal: ts.ObjectLiteralExpression): ts.Type | undefined {
    const { types } = this.#context;
    if (!ts.isComputedPropertyName(key)) return undefined;
    const indexed = (type: ts.Type | undefined): ts.Type | undefined =>
      type?.getStringIndexType() ?? type?.getNumberIndexType();
    const own = indexed(types.of(literal));
    const isNamed = types.of(key.expression).flags & (ts.TypeFlags.Literal | ts.TypeFlags.UniqueESSymbol);
    if (own || isNamed) return own;
    return indexed(types.checker.getContextualType(literal)) ?? types.checker.getAnyType();
  }

  #visitSpread(source: ts.Expression, whole: ts.Type): void {
    const { types, escapes } = this.#context;
    const type = types.of(source);
    if (types.saysNothing(type) || isGeneric(type) || exportsByKey(type)) {
      // Its members are not known, and replace those before it.
      if (isUntyped(whole)) return;
      escapes.holders.put(source, whole);
      escapes.pin(whole, "methods", { reason: "dynamic-call", node: source.parent });
      return;
    }
    this.#flows.relate(type, whole, source, source.parent.parent);
    if (!isUntyped(whole) && types.mayHaveMethods(type)) this.#flows.relate(whole, type, source);
  }

  /** What stands for the `this` of a function that uses it. */
  #selfOf(signature: Signature): ts.Node | undefined {
    if (!this.#selves.has(signature)) {
      const used = hasBody(signature) && !ts.isArrowFunction(signature) ? findThis(signature.body) : undefined;
      this.#selves.set(signature, this.#context.types.isOwn(signature) ? (declaredSelf(signature) ?? used) : undefined);
    }
    return this.#selves.get(signature);
  }
}

/** A CommonJS module that exports under computed names, which its type does not show. */
function exportsByKey(type: ts.Type): boolean {
  const file = type.getSymbol()?.valueDeclaration;
  return file !== undefined && ts.isSourceFile(file) && /\bexports\[/.test(file.text);
}

function declaredSelf({ parameters: [first] }: Signature): ts.ParameterDeclaration | undefined {
  return first && ts.isParameter(first) && ts.isIdentifier(first.name) && first.name.text === "this"
    ? first
    : undefined;
}

function findThis(node: ts.Node): ts.Node | undefined {
  if (node.kind === ts.SyntaxKind.ThisKeyword) return node;
  return ts.isFunctionLike(node) && !ts.isArrowFunction(node) ? undefined : ts.forEachChild(node, findThis);
}
