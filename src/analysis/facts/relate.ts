// A function that changes its return type must take along every type through which it is called:
//
//   function broadcast(channel: { send(to: string): void }) { channel.send(""); }
//   broadcast(new Mailer()); // if only Mailer.send returned a Result, its failure would vanish, and still compile
//
// So wherever a value of one type flows into another, the signatures that line up are joined. Two types that cannot be
// lined up are both pinned.
import { ts } from "../../project/compiler.js";
import type { Reason } from "../../reasons/reasons.js";
import { calleeName, hasBody, isJavaScript } from "../syntax/nodes.js";
import type { ByName } from "./by-name.js";
import { Claims, isByName } from "./claims.js";
import type { Escapes } from "./escapes.js";
import { isLibrarySlot, takesOnlyData } from "./known-libraries.js";
import { alikePairs, argumentPairs, beyond, isWithin, parameterPairs } from "./line-up.js";
import { ANYWHERE, type Holder, held, inputsOf } from "./origins.js";
import { Pairs } from "./pairs.js";
import { typesToCome } from "./retyped.js";
import { mayStandBehind, shapesOf } from "./shapes.js";
import type { SignatureGraph } from "./signature-graph.js";
import {
  declarationOf,
  isClassType,
  isGeneric,
  isMisdeclared,
  isPrimitive,
  isReference,
  isUntyped,
  partsOf,
  type Types,
} from "./types.js";

export interface Flow {
  readonly at: ts.Node;
  /**
   * Who receives the value. A blind receiver is an untyped function that may be the project's own. The standard
   * library calls no method that its types do not name, and a container only stores.
   */
  readonly receiver: "project" | "library" | "blind" | "standard" | "container";
  readonly inTest: boolean;
  /** What holds the value before and after, for where a type does not say what it is. */
  readonly from?: Holder | undefined;
  readonly into?: Holder | undefined;
}

export interface Relating {
  readonly types: Types;
  readonly graph: SignatureGraph;
  readonly escapes: Escapes;
  readonly byName: ByName;
  /** Uses that another pass answers for. The walk takes no flow and no pin from these nodes, but still enters them. */
  readonly accounted: Set<ts.Node>;
  /** The names of the members that are assigned to, other than by their constructor. */
  readonly writtenProperties: Set<string>;
  /** What is to be done once every flow has been seen. */
  readonly later: (() => void)[];
}

const MAX_DEPTH = 10;
const MUTABLE = /^(Array|(Weak)?Map|Set)$/;

export class Relations {
  readonly #context: Relating;
  readonly #done = {
    project: new Pairs(),
    library: new Pairs(),
    blind: new Pairs(),
    standard: new Pairs(),
    container: new Pairs(),
  };
  readonly claims: Claims;
  readonly #inputs = new Map<ts.Node, Holder>();
  readonly #open: [ts.Type, ts.Symbol | undefined][] = [];

  constructor(context: Relating) {
    this.#context = context;
    this.claims = new Claims(context, (member, wanted, flow) => this.#relateMember(member, wanted, flow));
  }

  relate(source: ts.Type, target: ts.Type, flow: Flow): void {
    const { types, byName, escapes } = this.#context;
    if (isJavaScript(flow.at) && isMisdeclared(source, target)) this.relate(source, types.checker.getAnyType(), flow);
    if (isPrimitive(source) || isPrimitive(target)) return;
    this.#hold(source, target, flow);
    if (source !== target && (isGeneric(source) || types.saysNothing(source))) this.#retype(source, target, flow);
    const isWanted = this.#context.graph.notesEveryPlace && this.#open.length === 0 && types.acceptsAnything(target);
    if (source === target || (!this.#done[flow.receiver].add(source, target) && !isWanted)) return;
    const alike = flow.receiver === "project" ? alikePairs(source, target, types) : undefined;
    if (this.#open.length > MAX_DEPTH) this.giveUp(source, target, flow);
    else if (alike) {
      escapes.holders.put(source, target);
      for (const [given, wanted] of alike) this.relate(given, wanted, flow);
    } else if (source.isUnion()) for (const part of source.types) this.relate(part, target, flow);
    else if (types.saysNothing(source)) byName.assume(target, flow.at);
    else if (types.acceptsAnything(target) || isGeneric(target)) this.#forget(source, target, flow);
    else if (isGeneric(source)) {
      for (const shape of shapesOf(target, types)) escapes.holders.put(source, shape);
      if (!isUntyped(types.bound(source))) this.relate(types.bound(source), target, flow);
      else if (source.flags & ts.TypeFlags.IndexedAccess && types.signaturesOf(target).length > 0)
        escapes.pin(source, "called", { reason: "dynamic-call", node: flow.at });
    } else if (target.isUnion()) for (const part of this.#fitting(source, target)) this.relate(source, part, flow);
    else if (target.isIntersection()) for (const part of target.types) this.relate(source, part, flow);
    else this.#relateObjects(source, target, flow);
  }

  /** The default, for a flow that is not understood: the value goes anywhere, and the target may hold anything. */
  giveUp(source: ts.Type, target: ts.Type, flow: Flow): void {
    const { escapes, byName } = this.#context;
    for (const into of [target, flow.into ?? ANYWHERE] as const)
      escapes.holders.put(source, escapes.holders.blur(into));
    this.#lose(source, flow);
    byName.assume(target, flow.at);
  }

  /** Relates what two functions take and give, without making them one family. */
  relateEnds(source: ts.Signature, target: ts.Signature, flow: Flow): void {
    const { types, byName } = this.#context;
    const own = (node: ts.Node | undefined, otherwise: Holder | undefined): Holder | undefined =>
      node && types.isOwn(node) ? node : (otherwise ?? node);
    // A library gives a callback what it was given itself, and may give back the callback's result.
    const call = ts.isCallOrNewExpression(flow.at.parent) ? flow.at.parent : undefined;
    const returned: Pick<Flow, "from" | "into"> = {
      from: own(source.declaration, flow.from),
      into: own(target.declaration, call),
    };
    if (source.typeParameters) byName.instantiate(source.getReturnType(), target.getReturnType());
    this.relate(resultOf(source, types), resultOf(target, types), { ...flow, ...returned });
    // A function's type may have fewer parameters than the function, and a caller may still pass more.
    if (isFunctionType(target, types)) for (const each of beyond(source, target, types)) byName.assume(each, flow.at);
    if (isFunctionType(source, types))
      for (const each of beyond(target, source, types)) this.#lose(each, { ...flow, receiver: "project" });
    // A caller that says nothing of `this` may pass any, as `forEach` passes its second argument.
    if (source.thisParameter && !target.thisParameter)
      byName.assume(types.checker.getTypeOfSymbol(source.thisParameter), flow.at);
    for (const [given, taken] of parameterPairs(target, source, types)) {
      const from = own(given.declaration, call && this.#inputsHolder(call));
      const receiver = receiverOf(taken.declaration, flow, types);
      this.relate(given.type, taken.type, { ...flow, receiver, from, into: own(taken.declaration, flow.into) });
    }
  }

  relateMembers(source: ts.Type, target: ts.Type, flow: Flow): void {
    const { checker } = this.#context.types;
    const missing = new Map(checker.getPropertiesOfType(target).map((each) => [each.escapedName, each]));
    const indexes = checker.getIndexInfosOfType(target).filter(({ type }) => !isPrimitive(type));
    for (const member of checker.getPropertiesOfType(source)) {
      const wanted = missing.get(member.escapedName);
      missing.delete(member.escapedName);
      if (wanted === member || (isPrototype(member) && (wanted === undefined || isPrototype(wanted)))) continue;
      const inherited = member.valueDeclaration !== undefined && member.valueDeclaration === wanted?.valueDeclaration;
      if (!inherited || !(member.flags & ts.SymbolFlags.Method)) this.#relateMember(member, wanted ?? indexes, flow);
    }
    for (const given of checker.getIndexInfosOfType(source).filter(({ type }) => !isPrimitive(type))) {
      for (const wanted of indexes) {
        this.relate(given.type, wanted.type, flow);
        if (!wanted.isReadonly) this.#writeBack(given.type, wanted.type, flow);
      }
      if (!isByName(given)) continue;
      for (const wanted of missing.values()) this.relate(given.type, checker.getTypeOfSymbol(wanted), flow);
    }
    // What is taken for an instance of a class has that class's members, and no other object's.
    if ((missing.size > 0 || indexes.length > 0) && !isClassType(target)) this.claims.add(source, target, flow);
  }

  /** A call's list of arguments has no node, so its last token stands for all that the call is given. */
  #inputsHolder(call: ts.CallExpression | ts.NewExpression): Holder {
    const known = this.#inputs.get(call);
    if (known !== undefined) return known;
    const { escapes, types } = this.#context;
    const holder = escapes.holders.blur(call.getLastToken() ?? call);
    for (const input of inputsOf(call, types)) escapes.holders.put(held(input, types).holder, holder);
    // A reducer is also given its own result.
    const reducer = /^reduce/.test(calleeName(call) ?? "") ? call.arguments?.[0] : undefined;
    for (const each of reducer ? types.signaturesOf(types.of(reducer)) : []) escapes.holders.put(each, holder);
    this.#inputs.set(call, holder);
    return holder;
  }

  #writeBack(narrow: ts.Type, wide: ts.Type, flow: Flow, field?: string): void {
    // A literal that is made on the spot has no other name.
    const isLiteral = ts.isArrayLiteralExpression(flow.at) || ts.isObjectLiteralExpression(flow.at);
    if (flow.receiver !== "project" || narrow === wide || (isLiteral && this.#open.length === 1)) return;
    this.claims.writeBack({ narrow, wide, field }, flow);
  }

  /** A member goes into the target's member of its name or, failing that, under its index signatures. */
  #relateMember(member: ts.Symbol, wanted: ts.Symbol | readonly ts.IndexInfo[], flow: Flow): void {
    const { types, escapes } = this.#context;
    const { checker } = types;
    const slot = (symbol: ts.Symbol): ts.Node | undefined =>
      symbol.valueDeclaration && types.isOwn(symbol.valueDeclaration) ? symbol.valueDeclaration : undefined;
    const from = slot(member);
    const pass = (target: ts.Type, declared?: Holder): void => {
      const into = declared ?? (types.isOpaque(target) ? escapes.holders.blur(flow.into) : flow.into);
      this.relate(checker.getTypeOfSymbol(member), target, { ...flow, from: from ?? flow.from, into });
    };
    if (!("flags" in wanted)) {
      for (const { type } of wanted) if (!isPrimitive(type)) pass(type);
      return;
    }
    const target = checker.getTypeOfSymbol(wanted);
    if (isPrimitive(target) && !isJavaScript(flow.at)) return;
    pass(target, slot(wanted) ?? this.#storedAs(member, target, flow));
    if (!(wanted.flags & ts.SymbolFlags.Method))
      this.#writeBack(checker.getTypeOfSymbol(member), target, flow, member.name);
    if (flow.receiver === "project" && !flow.inTest && from && isLibrarySlot(wanted, types))
      this.relate(checker.getTypeOfSymbol(member), target, { ...flow, from, receiver: "library" });
  }

  /** `function f({ store })` declares no member for `store`, so the value is kept under that name in the parameter. */
  #storedAs(member: ts.Symbol, target: ts.Type, { into }: Flow): Holder | undefined {
    const { types, escapes } = this.#context;
    const name = ts.getNameOfDeclaration(member.valueDeclaration);
    if (!into || !name || !ts.isIdentifier(name) || !types.isOwn(name) || !isUntyped(target)) return undefined;
    escapes.holders.store(name, into, name.text);
    return name;
  }

  /** Keeps track of a value for as long as its type hides it. */
  #hold(source: ts.Type, target: ts.Type, flow: Flow): void {
    const { types, escapes } = this.#context;
    const isForeign = isGeneric(target) && !types.isOwnSymbol(target.getSymbol());
    const hidden = types.isOpaque(source) ? (flow.from ?? ANYWHERE) : undefined;
    if (types.isOpaque(target) || (isForeign && flow.receiver !== "project")) {
      if (flow.receiver === "project" || flow.receiver === "container")
        escapes.holders.put(hidden ?? source, flow.into ?? ANYWHERE);
      else if (hidden !== undefined && (flow.receiver !== "standard" || target.getSymbol()?.name === "Function"))
        escapes.pin(hidden, flow.receiver === "library" ? "unknown" : "called", { reason: "callback", node: flow.at });
      // A blind receiver may hand the value on, as it may one whose type is known.
      if (hidden !== undefined && flow.receiver === "blind")
        escapes.pin(hidden, "library", { reason: "callback", node: flow.at });
    } else if (hidden !== undefined && types.saysNothing(source)) {
      for (const shape of shapesOf(target, types)) escapes.holders.put(hidden, shape);
      const blocker = { reason: "dynamic-call", node: flow.at } as const;
      const isCallable = (type: ts.Type | undefined): boolean =>
        !!type &&
        !isPrimitive(type) &&
        partsOf(type.getNonNullableType()).every((part) => types.signaturesOf(part).length > 0);
      if (isCallable(target) || isCallable(target.getNumberIndexType())) escapes.pin(hidden, "called", blocker);
      if (isCallable(target.getStringIndexType())) escapes.pin(hidden, "methods", blocker);
    }
  }

  /** A value of no known type takes one that is not known yet either. */
  #retype(source: ts.Type, target: ts.Type, { at, from = ANYWHERE }: Flow): void {
    const { types, byName, escapes } = this.#context;
    const wanted = typesToCome(target, types);
    const given = wanted.length === 0 ? [] : typesToCome(source, types);
    for (const type of wanted.filter((each) => !given.includes(each))) {
      byName.assume(type, at);
      if (types.signaturesOf(type).length > 0)
        escapes.pin(isGeneric(source) ? source : from, "methods", { reason: "untyped-use", node: at });
    }
  }

  /** The target is `any`, a type parameter or the like, and shows no more than its constraint. */
  #forget(source: ts.Type, target: ts.Type, flow: Flow): void {
    const { types, escapes, byName } = this.#context;
    if (!types.saysNothing(target) && (!isGeneric(target) || types.isOwnSymbol(target.getSymbol())))
      escapes.holders.put(source, target);
    const isThis = target.isTypeParameter() && target.getSymbol()?.flags !== ts.SymbolFlags.TypeParameter;
    // The project's own type parameter is pinned where it is filled.
    const staysGeneric = isGeneric(source) && isGeneric(target) && flow.receiver === "project";
    if (!isThis && !staysGeneric) this.#lose(source, flow);
    if (!isGeneric(target)) for (const each of source.getCallSignatures()) byName.assumeParameters(each, flow.at);
    else if (!isUntyped(types.bound(target))) this.relate(source, types.bound(target), flow);
  }

  #lose(source: ts.Type, { at, receiver }: Flow): void {
    const reason = receiver === "project" || receiver === "container" ? "untyped-use" : "callback";
    const { escapes } = this.#context;
    if (receiver === "blind") escapes.pin(source, "library", { reason, node: at });
    escapes.pin(source, receiver === "library" ? "unknown" : "untyped", { reason, node: at });
  }

  /** The members of a union that a value may be taken for. */
  #fitting(source: ts.Type, union: ts.UnionType): readonly ts.Type[] {
    if (union.types.includes(source)) return [];
    const objects = union.types.filter((part) => !isPrimitive(part));
    if (objects.length < 2) return objects;
    const fitting = objects.filter((part) => this.#context.types.checker.isTypeAssignableTo(source, part));
    return fitting.length > 0 ? fitting : objects;
  }

  #relateObjects(source: ts.Type, target: ts.Type, flow: Flow): void {
    const { types, escapes } = this.#context;
    const [from, to] = [source.getSymbol(), target.getSymbol()];
    const sameGeneric = isReference(source) && isReference(target) && source.target === target.target;
    const library =
      types.isLibraryType(source) && types.isLibraryType(target) && target.getCallSignatures().length === 0;
    // A generic type can unfold for ever, but not into its own arguments.
    const unfolds = ([outer, wanted]: [ts.Type, ts.Symbol | undefined]): boolean =>
      outer.getSymbol() === from && wanted === to && !isWithin(source, outer, types);
    if (!sameGeneric && !library && this.#open.filter(unfolds).length > 1) return;
    this.#open.push([source, to]);
    // `any[]` and its kin are shared by unrelated values, which declarations hold instead.
    const isShared = types.isOpaque(target) && !types.isOwnSymbol(to);
    if (!sameGeneric && !isShared && mayStandBehind(source, target, types)) escapes.holders.put(source, target);
    // What is in the project's `Box<any>` is behind its type parameter, and is not the box.
    const parameters = sameGeneric && types.isOwnSymbol(to) ? source.target.typeParameters : undefined;
    for (const [index, [given, wanted, isLinedUp]] of argumentPairs(source, target, types).entries()) {
      const parameter = parameters?.[index];
      if (isLinedUp) this.relate(given, wanted, parameter ? { ...flow, from: parameter, into: parameter } : flow);
      else this.giveUp(given, wanted, flow);
      if (isLinedUp && (parameters || MUTABLE.test(to?.name ?? "") || types.checker.isTupleType(target)))
        this.#writeBack(given, wanted, flow);
    }
    for (const [index, wanted] of sameGeneric && isJavaScript(flow.at) ? types.argumentsOf(target).entries() : [])
      if (isPrimitive(wanted)) this.relate(types.argumentsOf(source)[index] ?? wanted, wanted, flow);
    if (!sameGeneric && !library) {
      this.#relateSignatures(source, target, flow);
      this.relateMembers(source, target, flow);
    }
    this.#open.pop();
  }

  #relateSignatures(source: ts.Type, target: ts.Type, flow: Flow): void {
    const { types, graph } = this.#context;
    for (const wanted of target.getCallSignatures()) {
      for (const given of source.getCallSignatures()) {
        const [from, to] = [declarationOf(given), declarationOf(wanted)];
        const [ownFrom, ownTo] = [from && types.isOwn(from), to && types.isOwn(to)];
        const supplied: Reason = flow.inTest ? "mocked" : "foreign-signature";
        const inherited = ts.isExpressionWithTypeArguments(flow.at);
        if (from && to && ownFrom && ownTo) graph.join(from, to);
        else if (from && ownFrom)
          graph.pin(from, { reason: inherited ? "foreign-signature" : "callback", node: flow.at });
        else if (to && ownTo) graph.pin(to, { reason: supplied, node: flow.at });
        const isBare = source.getSymbol()?.flags === ts.SymbolFlags.TypeLiteral;
        if (from === to ? isBare : ownFrom || ownTo || isBare) this.relateEnds(given, wanted, flow);
      }
    }
    for (const wanted of target.getConstructSignatures()) {
      for (const given of source.getConstructSignatures()) {
        // A known framework fills a constructor's parameters by their tokens, which providers.ts follows.
        if (flow.receiver === "standard") this.relate(given.getReturnType(), wanted.getReturnType(), flow);
        else this.relateEnds(given, wanted, flow);
      }
    }
  }
}

function isPrototype({ flags }: ts.Symbol): boolean {
  return (flags & ts.SymbolFlags.Prototype) !== 0;
}

/** Whether it is the project's description of a function, behind which any function of that shape may be. */
function isFunctionType({ declaration }: ts.Signature, types: Types): boolean {
  return (
    declaration !== undefined &&
    (ts.isFunctionTypeNode(declaration) || ts.isTypeElement(declaration)) &&
    !hasBody(declaration) &&
    types.isOwn(declaration)
  );
}

/** A function behind `() => void` may return anything. */
function resultOf(signature: ts.Signature, types: Types): ts.Type {
  const type = signature.getReturnType();
  return type.flags & ts.TypeFlags.Void && isFunctionType(signature, types) ? types.checker.getUnknownType() : type;
}

/** What a library passes to the project's function stays in the project, and the reverse leaves it. */
function receiverOf(parameter: ts.Node | undefined, { receiver, inTest }: Flow, types: Types): Flow["receiver"] {
  if (parameter === undefined) return receiver;
  if (types.isOwn(parameter)) return "project";
  return receiver === "project" && !inTest && !takesOnlyData(parameter, types) ? "library" : receiver;
}
