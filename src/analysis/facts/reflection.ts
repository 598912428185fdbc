// Code that reaches members without naming them:
//
//   this[`on${type}`](event);          // any method, also a subclass's
//   Object.assign(this, overrides);    // any method may now be another function
//   await import(`./commands/${name}`) // any export of those files
import { dirname, resolve } from "node:path";
import { normalise } from "../../disk/paths.js";
import { ts } from "../../project/compiler.js";
import {
  accessedName,
  hasBody,
  isAccess,
  isAssignment,
  isFunctionValue,
  isWritten,
  returnedExpressions,
  unwrapped,
  withWrappers,
} from "../syntax/nodes.js";
import { indirectCallee } from "./callbacks.js";
import type { Destination } from "./escapes.js";
import { type Flows, instanceOf } from "./flows.js";
import { type Behaviour, dottedName, isHarmlessBase, isHarmlessDecorator } from "./known-libraries.js";
import { held } from "./origins.js";
import type { Relating } from "./relate.js";
import type { Signature } from "./signature-graph.js";
import { isClassType, isGeneric, isPrimitive, isUntyped, partsOf } from "./types.js";
import type { UnseenWrites } from "./unseen-writes.js";

interface Keyed {
  readonly target: ts.Expression;
  readonly key: ts.Expression | undefined;
  readonly node: ts.Node;
}

export class Reflection {
  /** The parameters through which the project's decorators learn the name of their member, which is pinned anyway. */
  readonly #decoratedKeys = new Set<ts.Node>();
  /** What is constructed without a type that says how. */
  readonly #blindKinds: ts.Expression[] = [];
  readonly #context: Relating;
  readonly #flows: Flows;
  readonly #writes: UnseenWrites;

  constructor(context: Relating, flows: Flows, writes: UnseenWrites) {
    this.#writes = writes;
    this.#context = context;
    this.#flows = flows;
  }

  /** A call of a value whose type has no signature. */
  visitBlindCall(call: ts.CallExpression): void {
    const { types, escapes } = this.#context;
    const callee = indirectCallee(call) ?? call.expression;
    const type = types.of(callee).getNonNullableType();
    // Where the compiler's error is suppressed or never shown, a function may be behind any object type.
    if (type.flags & ts.TypeFlags.Object && type.getCallSignatures().length === 0 && !types.hides(type))
      escapes.pin(type, "methods", { reason: "untyped-use", node: call });
    if (!types.hides(types.of(callee))) return;
    const isNamed = ts.isPropertyAccessExpression(unwrapped(callee));
    escapes.pin(callee, "called", { reason: isNamed ? "untyped-use" : "dynamic-call", node: call });
  }

  /** `target[key] = value` may replace any method. */
  visitComputed(node: ts.ElementAccessExpression): void {
    const { types } = this.#context;
    if (!types.hides(types.of(node))) return;
    if (!isWritten(node)) {
      this.#visitStaticRead(node);
      return;
    }
    if (types.of(node.argumentExpression).flags & (ts.TypeFlags.NumberLike | ts.TypeFlags.ESSymbolLike)) return;
    const { parent } = withWrappers(node);
    const value = ts.isBinaryExpression(parent) && isAssignment(parent) ? types.of(parent.right) : undefined;
    const isTable = types.of(unwrapped(node.expression)).getStringIndexType() !== undefined;
    if (value && !isPrimitive(value)) this.#writes.fillEntries(node.expression, node);
    if (this.#mayBeFunction(value) && !isTable)
      this.#pinByKey({ target: node.expression, key: node.argumentExpression, node }, "replaced");
  }

  /** `this.constructor[key]` may be any static method, also a subclass's. */
  #visitStaticRead(node: ts.ElementAccessExpression): void {
    const { types, escapes } = this.#context;
    const owner = unwrapped(node.expression);
    if (!isAccess(owner) || accessedName(owner) !== "constructor") return;
    const instance = types.bound(types.of(unwrapped(owner.expression)));
    const symbol = isClassType(instance) ? instance.getSymbol() : undefined;
    if (symbol) escapes.holders.put(types.checker.getTypeOfSymbol(symbol), owner);
  }

  /** `isFunction(value)` gives the value a signature, so that no blind call shows it. */
  visitGuard(call: ts.CallExpression, guard: Signature | undefined): void {
    const { types } = this.#context;
    const claimed = guard?.type && ts.isTypePredicateNode(guard.type) ? guard.type.type : undefined;
    const [value] = call.arguments;
    if (!claimed || !value || !types.hides(types.of(value))) return;
    // A member that is read by its name is matched by that name.
    const read = unwrapped(value);
    if (isAccess(read) && accessedName(read) !== undefined) return;
    if (types.checker.getTypeFromTypeNode(claimed).getCallSignatures().length > 0) this.#pin(value, "called", call);
  }

  /** `new Kind(...parts)`, where the type of `Kind` does not say what its parameters are taken for. */
  visitBlindConstruction(call: ts.CallExpression | ts.NewExpression): void {
    const { types, escapes, byName, later } = this.#context;
    const [first, ...rest] = call.arguments ?? [];
    const isReflected = rest.length > 0 && dottedName(call.expression) === "Reflect.construct";
    const kind = isReflected ? first : first && ts.isNewExpression(call) ? call.expression : undefined;
    if (kind === undefined || !(isReflected || types.hides(types.of(kind)))) return;
    if (this.#blindKinds.push(kind) > 1) return;
    later.push(() => {
      for (const [type, { parent }] of escapes.holders.typesBehindAll(this.#blindKinds))
        for (const signature of type.getConstructSignatures()) byName.assumeParameters(signature, parent);
    });
  }

  /** `(service as any).steps` gives up the types of that one member. */
  visitCastRead(node: ts.AccessExpression): void {
    const { types, escapes, byName, later, accounted } = this.#context;
    const { parent } = withWrappers(node);
    if (ts.isBinaryExpression(parent) && isWritten(node) && accounted.has(parent.right)) return;
    const name = accessedName(node);
    const receiver = types.of(unwrapped(node.expression));
    if (name === undefined || isUntyped(receiver) || !isUntyped(types.of(node.expression))) return;
    later.push(() => {
      const behind = escapes.holders.typesBehind(receiver);
      const members = [receiver, ...(behind ?? [])].flatMap((each) => each.getProperty(name) ?? []);
      for (const member of members) byName.readUntyped(types.checker.getTypeOfSymbol(member), node);
      for (const type of behind ? [] : byName.typesNamed(name)) byName.readUntyped(type, node);
    });
  }

  visitKnownCall(call: ts.CallExpression | ts.NewExpression, behaviour: Behaviour | undefined): void {
    const [target, ...rest] = call.arguments ?? [];
    if (target === undefined) return;
    if (behaviour === "copies") for (const source of rest) this.#copy(source, target, call);
    if (behaviour !== "redefines" || restoresPrototype(call)) return;
    const [key, descriptor] = rest;
    const isDefinition = descriptor !== undefined && dottedName(call.expression).endsWith(".defineProperty");
    if (dottedName(call.expression) === "Reflect.set") this.#pinByKey({ target, key, node: call }, "replaced");
    const { types } = this.#context;
    const value = isDefinition ? types.of(descriptor).getProperty("value") : undefined;
    if (value !== undefined && !this.#mayBeFunction(types.checker.getTypeOfSymbol(value))) return;
    // A member that is named in a string, or at the end of a path, is pinned by that name.
    if (key === undefined || !ts.isStringLiteralLike(key))
      this.#pinByKey({ target, key, node: call }, isDefinition ? "replaced" : "methods");
    else if (key.text.includes("."))
      this.#context.byName.pinLater(key.text.replace(/.*\./, ""), { reason: "dynamic-call", node: call });
    if (key !== undefined && dottedName(call.expression).endsWith(".setPrototypeOf")) this.#pin(key, "methods", call);
  }

  /** `import(path)`, `require(path)`, `import.meta.glob(pattern)` and their kin. */
  visitComputedLoad(call: ts.CallExpression): void {
    const { types, escapes, byName } = this.#context;
    const [path] = call.arguments;
    const start = path && leadingText(path);
    const folder = start?.startsWith(".") ? start.replace(/[^/]*$/, "") : undefined;
    const prefix = folder ? normalise(resolve(dirname(call.getSourceFile().fileName), folder)) : "";
    byName.loadUntypedModule();
    for (const file of types.files) {
      const module = file.fileName.startsWith(prefix) && file !== call.getSourceFile() && types.moduleOf(file);
      if (!module) continue;
      escapes.holders.put(module, call);
      byName.loadModule(module);
    }
  }

  /** A decorator is given the class, or its prototype. One on the class itself may be there to wrap every method. */
  visitDecorator(node: ts.Decorator): void {
    const { types, escapes } = this.#context;
    const owner = ts.findAncestor(node.parent, ts.isClassLike);
    const symbol = owner && types.of(owner).getSymbol();
    if (owner === undefined || symbol === undefined) return;
    const isOnClass = owner === node.parent;
    const decorated = isOnClass ? types.checker.getTypeOfSymbol(symbol) : instanceOf(owner, types);
    const own = types.signaturesOf(types.of(node.expression)).filter((each) => types.isOwn(each));
    // A factory may declare that it returns the language's `PropertyDecorator`.
    const factories = ts.isCallExpression(node.expression)
      ? types.signaturesOf(types.of(node.expression.expression))
      : [];
    const made = factories.filter(hasBody).flatMap(returnedExpressions).filter(isFunctionValue);
    for (const {
      parameters: [target, key],
    } of [...own, ...made]) {
      if (target !== undefined) this.#flows.relate(decorated, types.of(target), node, target);
      if (key !== undefined && !isOnClass) this.#decoratedKeys.add(key);
    }
    if (!isOnClass || own.length > 0 || isHarmlessDecorator(node, types)) return;
    escapes.pin(decorated, "methods", { reason: "decorated", node });
  }

  /** A library's base class may reach every method through `this`. */
  visitBase(base: ts.ExpressionWithTypeArguments, instance: ts.Type): void {
    const { types, escapes } = this.#context;
    const type = types.of(base);
    const parts = type.isIntersection() ? type.types : [type];
    const isForeign = isUntyped(type) || parts.some((part) => types.isLibraryType(part));
    if (isForeign && (isUntyped(type) || !isHarmlessBase(base.expression, types)))
      escapes.pin(instance, "methods", { reason: "foreign-signature", node: base });
  }

  /** `eval` can call whatever is in scope. */
  visitEval(call: ts.CallExpression): void {
    const { types, escapes } = this.#context;
    for (const each of types.checker.getSymbolsInScope(call, ts.SymbolFlags.Value | ts.SymbolFlags.Alias)) {
      const symbol = types.resolveAlias(each);
      if (types.isOwnSymbol(symbol))
        escapes.pin(types.checker.getTypeOfSymbol(symbol), "unknown", { reason: "dynamic-call", node: call });
    }
  }

  #copy(source: ts.Expression, target: ts.Expression, call: ts.Node): void {
    const { types, escapes, later } = this.#context;
    const given = types.of(unwrapped(source));
    const isOpen = (part: ts.Type): boolean =>
      isGeneric(part) || types.saysNothing(part) || this.#mayBeFunction(part.getStringIndexType());
    if (partsOf(given).some(isOpen)) {
      this.#pin(target, "replaced", call);
      this.#writes.fillEntries(target, call);
      return;
    }
    later.push(() => {
      const receivers = escapes.holders.typesBehind(held(target, types).holder);
      if (receivers === undefined) this.#pin(target, "replaced", call);
      for (const receiver of receivers ?? []) this.#flows.relate(given, receiver, source);
    });
  }

  #mayBeFunction(type: ts.Type | undefined): boolean {
    const { types } = this.#context;
    const isOne = (part: ts.Type): boolean => types.saysNothing(part) || part.getCallSignatures().length > 0;
    return type !== undefined && partsOf(types.bound(type)).some(isOne);
  }

  #pinByKey({ target, key, node }: Keyed, destination: Destination): void {
    const { types, later } = this.#context;
    if (key !== undefined && types.of(key).flags & ts.TypeFlags.ESSymbolLike) return;
    later.push(() => {
      const declaration = key && ts.isIdentifier(key) ? types.symbolOf(key)?.valueDeclaration : undefined;
      if (declaration === undefined || !this.#decoratedKeys.has(declaration)) this.#pin(target, destination, node);
    });
  }

  #pin(target: ts.Expression, destination: Destination, node: ts.Node): void {
    const { types, escapes } = this.#context;
    escapes.pin(held(target, types).holder, destination, { reason: "dynamic-call", node });
  }
}

/** A bundler's way to load every file that matches a pattern. */
export function isBulkLoader({ expression }: ts.CallExpression): boolean {
  const whole =
    ts.isPropertyAccessExpression(expression) && !isAccess(expression.expression) ? expression.getText() : "";
  return /^(import\.meta\.glob(Eager)?|require\.context)$/.test(whole);
}

/** `Object.setPrototypeOf(this, NotFound.prototype)`, with which a class makes up for an old compiler target. */
function restoresPrototype(call: ts.CallExpression | ts.NewExpression): boolean {
  const [target, prototype] = call.arguments ?? [];
  const isOwnPrototype = prototype !== undefined && isAccess(prototype) && accessedName(prototype) === "prototype";
  const owner = ts.findAncestor(call, ts.isClassLike)?.name?.text;
  if (!isOwnPrototype || target?.kind !== ts.SyntaxKind.ThisKeyword) return false;
  return [owner, "new.target"].includes(prototype.expression.getText());
}

/** The text that a computed path is known to start with, if no later part can climb out of its folder. */
function leadingText(path: ts.Expression): string | undefined {
  if (
    path
      .getText()
      .slice(2)
      .replace(/^[./]*/, "")
      .includes("..")
  )
    return undefined;
  if (ts.isStringLiteralLike(path)) return path.text.replace(/[*{].*/, "");
  if (ts.isTemplateExpression(path)) return path.head.text;
  const isSum = ts.isBinaryExpression(path) && path.operatorToken.kind === ts.SyntaxKind.PlusToken;
  return isSum ? leadingText(path.left) : undefined;
}
