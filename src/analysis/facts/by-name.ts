// Calls that the types do not show are matched by name:
//
//   (service as any).cancel(id);          // any method named cancel may be the one
//   const store: Store = container.get(); // Store.get may be implemented by anything
import { ts } from "../../project/compiler.js";
import type { Blocker } from "../../reasons/reasons.js";
import { hasBody, hasModifier, unwrapped } from "../syntax/nodes.js";
import { isOnlyTested, mayBeCalled } from "../syntax/reads.js";
import type { Escapes } from "./escapes.js";
import { computedFrom } from "./retyped.js";
import type { Signature, SignatureGraph } from "./signature-graph.js";
import {
  declarationOf,
  isClassType,
  isGeneric,
  isModuleType,
  isPrimitive,
  isReference,
  isUntyped,
  partsOf,
  type Types,
} from "./types.js";

const MAX_DEPTH = 10;

export class ByName {
  /** The declarations of the project's properties, methods and top-level functions. */
  readonly #declared = new Map<string, ts.NamedDeclaration[]>();
  readonly #reads: { name: string; node: ts.Node; receiver: ts.Node }[] = [];
  readonly #assumed = new Map<ts.Type, ts.Node>();
  /** The names of the methods of those types. Any method of that name may be called as one. */
  readonly #assumedMethods = new Map<string, ts.Node>();
  readonly #named: [string, Blocker][] = [];
  readonly #types: Types;
  readonly #graph: SignatureGraph;
  readonly #escapes: Escapes;
  /** The types that each type parameter stands for somewhere. */
  readonly #instances = new Map<ts.Type, Set<ts.Type>>();
  /** The exports of the modules that are loaded without their types, by name. */
  readonly #exports = new Map<string, ts.Symbol[]>();
  readonly #unfolded = new Set<ts.Symbol>();
  readonly #modules = new Set<ts.Type>();
  #dynamicCall: ts.Node | undefined;
  #hasUntypedModule = false;

  constructor(types: Types, graph: SignatureGraph, escapes: Escapes) {
    this.#escapes = escapes;
    this.#types = types;
    this.#graph = graph;
  }

  declare(name: string, node: ts.NamedDeclaration): void {
    const all = this.#declared.get(name) ?? [];
    all.push(node);
    this.#declared.set(name, all);
  }

  /** The types of all members of this name, for where the objects that may have it are too many to list. */
  typesNamed(name: string): ts.Type[] {
    return (this.#declared.get(name) ?? []).map((each) => this.#types.of(each.name ?? each));
  }

  /** Notes `receiver.name`, or `name` in a destructuring pattern. */
  read(name: string, node: ts.Node, receiver: ts.Node): void {
    this.#reads.push({ name, node, receiver });
  }

  /** Notes that some module is loaded without its type, so that exports can be reached by name too. */
  loadUntypedModule(): void {
    this.#hasUntypedModule = true;
  }

  /** Notes that this module may be what an untyped `import()` or `require()` gives. */
  loadModule(module: ts.Type): void {
    if (this.#modules.has(module)) return;
    this.#modules.add(module);
    for (const each of module.getProperties())
      this.#exports.set(each.name, [...(this.#exports.get(each.name) ?? []), each]);
  }

  /** Notes that a type parameter stands for this type somewhere. */
  instantiate(parameter: ts.Type, argument: ts.Type): void {
    if (!isGeneric(parameter) || isPrimitive(argument)) return;
    this.#instances.set(parameter, (this.#instances.get(parameter) ?? new Set()).add(argument));
  }

  /** Notes that an untyped value is taken to be of this type. */
  assume(type: ts.Type, at: ts.Node, depth = 0): void {
    if (isPrimitive(type) || isUntyped(type) || depth > MAX_DEPTH || this.#assumed.has(type)) return;
    const types = this.#types;
    // `importOriginal<typeof import("./store")>()` is that module. What a test puts in its place is a double.
    if (isModuleType(type) && types.isInTest(at)) return;
    // Named types restart the count: there are only so many of them.
    const isNamed = !isReference(type) && type.isClassOrInterface();
    const next = (inner: ts.Type): void => this.assume(inner, at, isNamed ? 1 : depth + 1);
    this.#assumed.set(type, at);
    if (type.isUnionOrIntersection()) {
      for (const part of type.types) this.assume(part, at, depth);
      return;
    }
    if (type.flags & ts.TypeFlags.IndexedAccess) next((type as ts.IndexedAccessType).objectType);
    for (const each of computedFrom(type, types)) next(each);
    if (!(type.flags & ts.TypeFlags.Object)) return;
    [...types.argumentsOf(type), ...(type.aliasTypeArguments ?? [])].forEach(next);
    // The members of a generic type are the same for every instance.
    const symbol = type.getSymbol();
    if (symbol !== undefined && types.isOwnSymbol(symbol) && !isClassType(type)) {
      if (this.#unfolded.has(symbol)) return;
      this.#unfolded.add(symbol);
    }
    for (const signature of type.getCallSignatures()) {
      const declaration = declarationOf(signature);
      if (declaration === undefined || !types.isOwn(declaration)) continue;
      this.#graph.pin(declaration, { reason: "untyped-use", node: at });
      // The function behind it takes its arguments under other types, and returns whatever it likes.
      next(signature.getReturnType());
      for (const each of signature.parameters)
        this.#escapes.pin(types.checker.getTypeOfSymbol(each), "untyped", { reason: "untyped-use", node: at });
    }
    for (const signature of type.getConstructSignatures()) next(signature.getReturnType());
    if (types.isLibraryType(type) || isClassType(type)) return;
    for (const member of type.getProperties().filter((each) => types.isOwnSymbol(each))) {
      const memberType = types.checker.getTypeOfSymbol(member);
      if (types.signaturesOf(memberType).length > 0 && !this.#assumedMethods.has(member.name))
        this.#assumedMethods.set(member.name, at);
      if (
        types.saysNothing(memberType.getNonNullableType()) &&
        memberType.getNonNullableType().getSymbol()?.name === "Function"
      )
        this.pinLater(member.name, { reason: "untyped-use", node: at });
      next(memberType);
    }
    for (const index of types.checker.getIndexInfosOfType(type)) next(index.type);
  }

  /** Notes that a function may be called by code that the types do not show, with anything for arguments. */
  assumeParameters(signature: ts.Signature, at: ts.Node): void {
    const { checker } = this.#types;
    const declaration = declarationOf(signature);
    if (declaration === undefined || !this.#types.isOwn(declaration)) return;
    for (const each of signature.parameters) this.assume(checker.getTypeOfSymbol(each), at);
  }

  /** Likewise, and its result is lost to the types too. */
  callBlindly(signature: ts.Signature, at: ts.Node): void {
    this.assumeParameters(signature, at);
    this.#escapes.pin(signature.getReturnType(), "untyped", { reason: "untyped-use", node: at });
  }

  /** Notes that a member of this type is read where nothing declares it. */
  readUntyped(type: ts.Type, node: ts.Node): void {
    if (ts.isExpression(node) && isOnlyTested(node)) return;
    this.#escapes.pin(type, "untyped", { reason: "untyped-use", node });
    for (const signature of type.getCallSignatures()) this.assumeParameters(signature, node);
  }

  /** Notes that any member of the same name may be taken for this one. */
  claim(member: ts.Symbol, node: ts.Node): void {
    const type = this.#types.checker.getTypeOfSymbol(member);
    if (this.#types.signaturesOf(type).length > 0) this.pinLater(member.name, { reason: "untyped-use", node });
    this.assume(type, node);
  }

  /** Handles `receiver[key]`, where the key is not a literal. */
  readComputed(node: ts.ElementAccessExpression): void {
    const types = this.#types;
    const key = types.of(node.argumentExpression);
    if (key.flags & (ts.TypeFlags.NumberLike | ts.TypeFlags.ESSymbolLike)) return;
    const receiver = types.bound(types.of(unwrapped(node.expression)));
    const called = mayBeCalled(node);
    if (isUntyped(receiver) || (isUntyped(types.of(node)) && receiver.getProperties().length === 0)) {
      if (called) this.#dynamicCall ??= node;
      return;
    }
    if (!isUntyped(types.bound(types.of(node))) && !(types.of(node).flags & ts.TypeFlags.IndexedAccess)) return;
    for (const part of partsOf(receiver).filter((each) => !isPrimitive(each) && !types.isLibraryType(each))) {
      if (!called && isClassType(part)) continue;
      for (const member of part.getProperties()) this.#pinMember(member, { reason: "dynamic-call", node });
    }
  }

  /** Pins every function that is a member of this name, once all are known. */
  pinLater(name: string, blocker: Blocker): void {
    this.#named.push([name, blocker]);
  }

  #pinNamed(name: string, blocker: Blocker): void {
    for (const declaration of this.#declared.get(name) ?? []) {
      const topLevel = ts.isFunctionDeclaration(declaration) || ts.isVariableDeclaration(declaration);
      if (topLevel && !this.#hasUntypedModule) continue;
      for (const signature of this.#signaturesOf(declaration)) this.#graph.pin(signature, blocker);
    }
  }

  /** Applies what was noted, once every declaration is known. Each step can give the others more to do. */
  settle(): void {
    const escapes = this.#escapes;
    const unseen = this.#unseenReads();
    for (let before = -1; before !== this.#progress(); ) {
      before = this.#progress();
      for (const [name, node] of unseen) {
        const exported = (this.#exports.get(name) ?? []).map((each) => this.#types.checker.getTypeOfSymbol(each));
        for (const type of [...(escapes.untypedFields.get(name) ?? []), ...exported]) this.readUntyped(type, node);
      }
      for (const [name, at] of this.#assumedMethods)
        for (const type of escapes.untypedFields.get(name) ?? [])
          for (const signature of type.getCallSignatures()) this.assumeParameters(signature, at);
      for (const [type, at] of this.#assumed) for (const each of this.#instances.get(type) ?? []) this.assume(each, at);
      escapes.settle();
      for (const [type, at] of escapes.replacedFields) this.assume(type, at);
    }
    for (const [name, node] of unseen) this.#pinNamed(name, { reason: "untyped-use", node });
    for (const [name, blocker] of this.#named) this.#pinNamed(name, blocker);
    const settled = new Set<ts.Symbol | ts.Type>();
    const strangers = new Map<string, boolean>();
    for (const [type, at] of this.#assumed) {
      // Every instance of a generic type has the same members.
      const key = isReference(type) ? type.target : type;
      if (type.flags & ts.TypeFlags.Object && !settled.has(key)) this.#settleAssumed(type, at, strangers);
      settled.add(key);
    }
    const dynamicCall = this.#dynamicCall;
    if (dynamicCall === undefined) return;
    for (const signature of escapes.untypedMethods.keys())
      this.#graph.pin(signature, { reason: "dynamic-call", node: dynamicCall });
  }

  #progress(): number {
    return this.#assumed.size + this.#escapes.untypedMethods.size + this.#escapes.untypedFields.size;
  }

  /** One read of each name that the type of its receiver does not declare. */
  #unseenReads(): Map<string, ts.Node> {
    const types = this.#types;
    const unseen = new Map<string, ts.Node>();
    const matters = new Map<string, boolean>();
    for (const { name, node, receiver } of this.#reads) {
      if (!matters.has(name)) {
        const isLost = this.#escapes.untypedFields.has(name) || this.#exports.has(name);
        matters.set(name, isLost || (this.#declared.get(name)?.some((each) => this.#mayHoldFunction(each)) ?? false));
      }
      if (unseen.has(name) || !matters.get(name) || (ts.isExpression(node) && isOnlyTested(node))) continue;
      const parts = partsOf(types.bound(types.of(receiver)).getNonNullableType());
      const isUnseen = (part: ts.Type): boolean =>
        types.checker.getApparentType(part).getProperty(name)?.declarations === undefined &&
        types.hides(types.of(node)) &&
        !types.signaturesOf(types.of(node)).length;
      // In JavaScript, a variable that only other functions assign has the type `undefined`.
      const isEmpty = types.of(receiver).flags & (ts.TypeFlags.Undefined | ts.TypeFlags.Null | ts.TypeFlags.Never);
      if (isEmpty || parts.some(isUnseen)) unseen.set(name, node);
    }
    return unseen;
  }

  /** Whatever has the shape of an assumed type may be behind it. For a class, only a hand-made stand-in is a stranger. */
  #settleAssumed(type: ts.Type, at: ts.Node, hasLost: Map<string, boolean>): void {
    const types = this.#types;
    const required = type.getProperties().filter((member) => !(member.flags & ts.SymbolFlags.Optional));
    for (const member of type.getProperties()) {
      const candidates = this.#declared.get(member.name) ?? [];
      const exported = this.#exports.get(member.name) ?? [];
      if (candidates.length + exported.length === 0) continue;
      const signatures = types.signaturesOf(types.checker.getTypeOfSymbol(member));
      const [first] = signatures;
      if (first === undefined) continue;
      const isStranger = (each: Signature): boolean =>
        this.#graph.representative(each) !== this.#graph.representative(first);
      const pin = (strangers: readonly Signature[]): void => {
        for (const each of [...strangers, ...signatures]) this.#graph.pin(each, { reason: "untyped-use", node: at });
      };
      if ((!isClassType(type) || isOnlyDeclared(type)) && !types.isLibraryType(type)) {
        if (!hasLost.has(member.name)) {
          const loaded = exported.map((each) => types.checker.getTypeOfSymbol(each));
          const lost = [...loaded, ...(this.#escapes.untypedFields.get(member.name) ?? [])];
          const all = lost.flatMap((each) => types.signaturesOf(each));
          hasLost.set(member.name, all.length > 0);
          if (all.length > 0) pin(all);
        }
        if (hasLost.get(member.name)) pin([]);
      }
      for (const candidate of candidates) {
        const { parent } = candidate;
        const literal = ts.isObjectLiteralExpression(parent);
        if (literal ? !isUntypedLiteral(parent, types) : !this.#implements(candidate, type, required)) continue;
        const own = this.#signaturesOf(candidate);
        const strangers = own.filter(isStranger);
        if (strangers.length > 0 || (own.length === 0 && literal && isUntyped(types.of(candidate)))) pin(strangers);
      }
    }
  }

  /** Whether the class, or its instances, have every member that a structural type requires. */
  #implements(member: ts.NamedDeclaration, type: ts.Type, required: readonly ts.Symbol[]): boolean {
    const owner = member.parent;
    if (!ts.isClassLike(owner)) return false;
    // Another class stands in for a class only if it has left typed code.
    const isLost = (): boolean => this.#signaturesOf(member).some((each) => this.#escapes.untypedMethods.has(each));
    if (isClassType(type) && !isLost()) return false;
    const instance = this.#types.of(owner);
    const symbol = hasModifier(member, ts.SyntaxKind.StaticKeyword) ? instance.getSymbol() : undefined;
    const holder = symbol ? this.#types.checker.getTypeOfSymbol(symbol) : instance;
    return required.every((each) => holder.getProperty(each.name) !== undefined);
  }

  #mayHoldFunction(declaration: ts.NamedDeclaration): boolean {
    if (ts.isPropertyAssignment(declaration) && isData(declaration.initializer)) return false;
    return hasBody(declaration) || this.#signaturesOf(declaration).some((each) => this.#types.isOwn(each));
  }

  #signaturesOf(declaration: ts.NamedDeclaration): Signature[] {
    if (ts.isFunctionLike(declaration) && !ts.isAccessor(declaration)) return [declaration];
    return this.#types.signaturesOf(this.#types.of(declaration.name ?? declaration));
  }

  #pinMember(member: ts.Symbol, blocker: Blocker): void {
    for (const signature of this.#types.signaturesOf(this.#types.checker.getTypeOfSymbol(member))) {
      this.#graph.pin(signature, blocker);
    }
  }
}

/** An abstract class with no code, which serves as an interface that can be a container's token. */
function isOnlyDeclared(type: ts.Type): boolean {
  const declaration = type.getSymbol()?.valueDeclaration;
  if (!declaration || !ts.isClassLike(declaration) || declaration.heritageClauses) return false;
  return declaration.members.every((each) => hasModifier(each, ts.SyntaxKind.AbstractKeyword));
}

/** A literal is no function, and asking for its type would resolve the call that it is written in. */
function isData(value: ts.Expression): boolean {
  return ts.isLiteralExpression(value) || ts.isArrayLiteralExpression(value) || ts.isObjectLiteralExpression(value);
}

/** An object literal that no declared type describes, so that only its shape says what it stands for. */
function isUntypedLiteral(literal: ts.ObjectLiteralExpression, types: Types): boolean {
  const context = types.checker.getContextualType(literal);
  return context === undefined || isUntyped(context);
}
