// Which type argument, or which parameter, of one type answers to which of another.
import { ts } from "../../project/compiler.js";
import { isGeneric, isPrimitive, isReference, isUntyped, partsOf, type Types } from "./types.js";

type Meeting = readonly [given: ts.Type, wanted: ts.Type];

/** What is given, what is wanted, and whether the two are known to answer to each other. */
type Pair = readonly [ts.Type, ts.Type, boolean];

interface Parameter {
  readonly type: ts.Type;
  readonly declaration: ts.Node | undefined;
}

const MAP = /^(Readonly|Weak)?Map$/;
const SEQUENCE =
  /^((Readonly|Concat)?Array(Like)?|(Readonly|Weak)?Set(Like)?|Promise(Like)?|\w*(Iterable|Iterator|IteratorObject|Generator))$/;

/** The type arguments that meet, where the members of the two types will not show them. */
export function argumentPairs(source: ts.Type, target: ts.Type, types: Types): Pair[] {
  const wanted = types.argumentsOf(target);
  if (!isReference(target) || wanted.every(isPrimitive)) return [];
  const { checker } = types;
  const inOrder = (list: readonly ts.Type[]): Pair[] => zip(list, wanted).map((pair) => [...pair, true]);
  const inherited = argumentsAs(source, target.target, types);
  if (inherited !== undefined) return inOrder(inherited);
  const base = libraryBaseOf(source, types);
  if (base === undefined || !types.isLibraryType(target)) return [];
  const given = argumentsAs(source, base.target, types) ?? [];

  const is = (kind: RegExp, type: ts.Type): boolean =>
    kind.test(type.getSymbol()?.name ?? "") && types.isStandard(type.getSymbol()?.declarations?.[0]);
  const everyPair = (from: readonly ts.Type[], to: readonly ts.Type[], isLinedUp: boolean): Pair[] =>
    from.flatMap((each) => to.map((other): Pair => [each, other, isLinedUp]));
  const [isTuple, wantsTuple] = [checker.isTupleType(source), checker.isTupleType(target)];
  if (isFixedTuple(source, types) && isFixedTuple(target, types)) return inOrder(given);
  if (isTuple && (wantsTuple || is(SEQUENCE, target)))
    return everyPair(given, wanted.slice(0, wantsTuple ? undefined : 1), true);
  if (wantsTuple && is(SEQUENCE, base)) return everyPair(given.slice(0, 1), wanted, true);
  if ((is(SEQUENCE, base) && is(SEQUENCE, target)) || (is(MAP, base) && is(MAP, target))) return inOrder(given);
  const [entry] = wanted;
  if (is(MAP, base) && entry !== undefined && checker.isTupleType(entry))
    return types
      .argumentsOf(entry)
      .flatMap((each, index): Pair[] => (given[index] ? [[given[index], each, true]] : []));
  const strangers = (list: readonly ts.Type[], others: readonly ts.Type[]): ts.Type[] =>
    list.filter((each) => !isPrimitive(each) && !others.includes(each));
  return everyPair(strangers(given, []), strangers(wanted, given), false);
}

/** Where two uses of one generic declaration differ, if their members have nothing to add to that. */
export function alikePairs(source: ts.Type, target: ts.Type, types: Types): Meeting[] | undefined {
  if (isGeneric(source) || isGeneric(target)) return constraintPairs(source, target);
  // A member may give out a value of an argument's type, or take one in.
  return aliasPairs(source, target, types)?.flatMap(([given, wanted]): Meeting[] => [
    [given, wanted],
    [wanted, given],
  ]);
}

/** Each difference must involve a generic type, since two others could select different branches of a conditional. */
function aliasPairs(source: ts.Type, target: ts.Type, types: Types): Meeting[] | undefined {
  const { aliasSymbol, aliasTypeArguments: given } = source;
  if (!given || aliasSymbol !== target.aliasSymbol || !types.isOwnSymbol(aliasSymbol)) return undefined;
  const pairs = zip(given, target.aliasTypeArguments ?? []).filter(([one, other]) => one !== other);
  const isOpen = (pair: Meeting): boolean =>
    pair.some(isGeneric) ? !pair.some(isUntyped) : aliasPairs(...pair, types) !== undefined;
  return pairs.length > 0 && pairs.every(isOpen) ? pairs : undefined;
}

/** Each use of a generic method has its own copy of a type parameter. Two copies differ only in their constraints. */
function constraintPairs(source: ts.Type, target: ts.Type): Meeting[] | undefined {
  const symbol = source.getSymbol();
  if (symbol?.flags !== ts.SymbolFlags.TypeParameter || symbol !== target.getSymbol()) return undefined;
  const [given = [], wanted = []] = [source, target]
    .map((each) => each.getConstraint())
    .map((each) => (each?.isIntersection() ? each.types : each ? [each] : []));
  return given.length === wanted.length ? zip(given, wanted) : undefined;
}

function zip(given: readonly ts.Type[], wanted: readonly ts.Type[]): Meeting[] {
  return given.flatMap((each, index): Meeting[] => (wanted[index] ? [[each, wanted[index]]] : []));
}

/** The generic type of a library that this type is, or extends. */
function libraryBaseOf(type: ts.Type, types: Types): ts.TypeReference | undefined {
  if (types.isLibraryType(type) && isReference(type) && types.argumentsOf(type).length > 0) return type;
  return types.basesOf(type).flatMap((base) => libraryBaseOf(base, types) ?? [])[0];
}

/** The type arguments that a type gives to a generic class or interface which it is, or extends. */
function argumentsAs(type: ts.Type, generic: ts.Type, types: Types): readonly ts.Type[] | undefined {
  if (isReference(type) && type.target === generic) return types.argumentsOf(type);
  for (const base of types.basesOf(type)) {
    const found = argumentsAs(base, generic, types);
    const parameters: readonly ts.Type[] = (isReference(type) && type.target.typeParameters) || [];
    if (found !== undefined) return found.map((each) => types.argumentsOf(type)[parameters.indexOf(each)] ?? each);
  }
  return undefined;
}

export function isFixedTuple(type: ts.Type, { checker }: Types): boolean {
  return (
    checker.isTupleType(type) && !((type as ts.TupleTypeReference).target.combinedFlags & ts.ElementFlags.Variable)
  );
}

/** Each parameter of the signature that is called, with the parameter of the function behind it that receives the argument. */
export function parameterPairs(called: ts.Signature, behind: ts.Signature, types: Types): [Parameter, Parameter][] {
  const { checker } = types;
  const [given, taken] = [extentOf(called, types), extentOf(behind, types)];
  const longest = Math.max(given.count, taken.count);
  const count = Math.min(given.isOpen ? longest : given.count, taken.isOpen ? longest : taken.count);
  const pairs = Array.from({ length: count }, (_, index): [Parameter, Parameter] => [
    parameterAt(called, index),
    parameterAt(behind, index),
  ]);
  const self = ({ thisParameter }: ts.Signature): Parameter | undefined =>
    thisParameter && { type: checker.getTypeOfSymbol(thisParameter), declaration: thisParameter.valueDeclaration };
  const [givenSelf, takenSelf] = [self(called), self(behind)];
  return givenSelf && takenSelf ? [[givenSelf, takenSelf], ...pairs] : pairs;
}

/** The types of the parameters that one signature has, and the other has no place for. */
export function beyond(longer: ts.Signature, shorter: ts.Signature, types: Types): ts.Type[] {
  const { count, isOpen } = extentOf(shorter, types);
  return isOpen ? [] : longer.parameters.slice(count).map((each) => types.checker.getTypeOfSymbol(each));
}

/** Whether a type is among the arguments of another, or among theirs. */
export function isWithin(inner: ts.Type, outer: ts.Type, types: Types, depth = 0): boolean {
  const parts = outer.aliasTypeArguments ?? (outer.isUnion() ? outer.types : types.argumentsOf(outer));
  return depth < 4 && parts.some((each) => each === inner || isWithin(inner, each, types, depth + 1));
}

/** The parameter that takes the argument at this position, which may be part of a rest parameter. */
export function parameterAt(signature: ts.Signature, index: number): Parameter {
  const { parameters } = signature;
  const declaration = parameters[Math.min(index, parameters.length - 1)]?.valueDeclaration;
  return { type: signature.getTypeParameterAtPosition(index), declaration };
}

/** How many positions a signature tells apart, and whether it takes any number more. */
export function extentOf({ parameters }: ts.Signature, types: Types): { count: number; isOpen: boolean } {
  const last = parameters.at(-1);
  const declaration = last?.valueDeclaration;
  if (!last || !declaration || !ts.isParameter(declaration) || !declaration.dotDotDotToken)
    return { count: parameters.length, isOpen: false };
  const rest = partsOf(types.checker.getTypeOfSymbol(last));
  const lengths = rest.map((each) => (types.checker.isTupleType(each) ? types.argumentsOf(each).length : 1));
  const isOpen = rest.some((each) => !isFixedTuple(each, types));
  return { count: parameters.length - 1 + Math.max(...lengths), isOpen };
}
