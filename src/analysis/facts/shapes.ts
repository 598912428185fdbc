// Which types can have a value of another type behind them.
import type { ts } from "../../project/compiler.js";
import { isClassType, isPrimitive, type Types } from "./types.js";

const MAX_DEPTH = 10;

/** The types that any object can be behind. Behind a class there is only its instance, or a stand-in found by name. */
export function shapesOf(type: ts.Type, types: Types, depth = 0): ts.Type[] {
  if (isPrimitive(type) || depth > MAX_DEPTH) return [];
  if (!type.isUnion() && !types.isLibraryType(type)) return isClassType(type) ? [] : [type];
  return (type.isUnion() ? type.types : types.argumentsOf(type)).flatMap((each) => shapesOf(each, types, depth + 1));
}

/** A cast from a base class or a library's type brings a class nothing but its instances. A `Date` is a `Date`. */
export function mayStandBehind(source: ts.Type, target: ts.Type, types: Types): boolean {
  const descends = (type: ts.Type): boolean =>
    types.basesOf(type).some((base) => base.getSymbol() === source.getSymbol() || descends(base));
  const isBuiltIn = types.isLibraryType(target) && types.isStandard(target.getSymbol()?.valueDeclaration);
  if (isBuiltIn && types.argumentsOf(target).length === 0) return isClassType(source);
  return !isClassType(target) || !(types.isLibraryType(source) || descends(target));
}
