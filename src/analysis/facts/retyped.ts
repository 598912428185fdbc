// A type that is computed from a type parameter is not known where a value is cast to it, so nothing can be lined up:
//
//   type Quiet<T> = { [K in keyof T]: () => void };
//   const hush = <T>(service: T) => service as Quiet<T>;
import { ts } from "../../project/compiler.js";
import { findAll } from "../syntax/nodes.js";
import { isGeneric, isPrimitive, type Types } from "./types.js";

/** The types that a mapped or conditional type will put in place, once its argument is known. */
export function typesToCome(type: ts.Type, types: Types): readonly ts.Type[] {
  if (type.isUnionOrIntersection()) return type.types.flatMap((part) => typesToCome(part, types));
  const node = deferredNode(type, types);
  if (node === undefined) return [];
  const given = type.aliasTypeArguments ?? [];
  if (type.aliasSymbol?.name === "Record" && !types.isOwn(node)) return concrete(given);
  if (!types.isOwn(node)) return given.flatMap((each) => typesToCome(each, types));
  const known = types.about(node.getSourceFile(), nothingYet);
  const found = known.get(node) ?? concrete(writtenIn(node, types));
  known.set(node, found);
  return found;
}

/** The types from which a mapped or conditional type will be computed, and of which it may be any part. */
export function computedFrom(type: ts.Type, types: Types): readonly ts.Type[] {
  const node = deferredNode(type, types);
  if (node === undefined) return [];
  if (type.aliasTypeArguments) return type.aliasTypeArguments;
  const written = findAll(node, ts.isTypeReferenceNode).filter(({ typeArguments }) => typeArguments === undefined);
  const tested = type.flags & ts.TypeFlags.Conditional ? [(type as ts.ConditionalType).checkType] : [];
  return [...tested, ...written.map((each) => types.checker.getTypeFromTypeNode(each)).filter(isGeneric)];
}

function nothingYet(): Map<ts.Node, readonly ts.Type[]> {
  return new Map();
}

function concrete(all: readonly ts.Type[]): ts.Type[] {
  return all.filter((each) => !isPrimitive(each) && !isGeneric(each));
}

function deferredNode(type: ts.Type, { checker }: Types): ts.Node | undefined {
  if (type.flags & ts.TypeFlags.Conditional) return (type as ts.ConditionalType).root.node;
  const node = type.flags & ts.TypeFlags.Object ? type.getSymbol()?.declarations?.[0] : undefined;
  if (!node || !ts.isMappedTypeNode(node) || type.getStringIndexType()) return undefined;
  const { constraint } = node.typeParameter;
  const isWritten = !((type as ts.ObjectType).objectFlags & ts.ObjectFlags.Instantiated);
  const keys = isWritten && constraint ? checker.getTypeFromTypeNode(constraint).flags : 0;
  const isOpen = keys & ts.TypeFlags.Instantiable || type.aliasTypeArguments?.some(isGeneric);
  return isOpen || type.getProperties().length === 0 ? node : undefined;
}

/** The types that the branches of a type name, also through the project's generic aliases. */
function writtenIn(root: ts.Node, types: Types): ts.Type[] {
  const isPattern = (node: ts.Node): boolean =>
    ts.isTypeParameterDeclaration(node) ||
    (ts.isConditionalTypeNode(node.parent) && (node.parent.extendsType === node || node.parent.checkType === node));
  const isWhole = (node: ts.Node): node is ts.TypeNode => ts.isFunctionTypeNode(node) || ts.isTypeLiteralNode(node);
  const isPart = (node: ts.Node): node is ts.TypeNode =>
    (isWhole(node) || ts.isTypeReferenceNode(node)) && !isPattern(node);
  const found: ts.Type[] = [];
  const roots = new Set([root]);
  for (const each of roots) {
    for (const node of findAll(each, isPart, (inner) => isPattern(inner) || isWhole(inner))) {
      const alias =
        ts.isTypeReferenceNode(node) && node.typeArguments
          ? types.symbolOf(node.typeName)?.declarations?.find(ts.isTypeAliasDeclaration)
          : undefined;
      if (alias === undefined) found.push(types.checker.getTypeFromTypeNode(node));
      else if (types.isOwn(alias)) roots.add(alias.type);
    }
  }
  return found;
}
