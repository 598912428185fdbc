// A type can show less than its value has, and what it hides can still be reached:
//
//   function expose(root: unknown) { rpc.serve(root); }
//   expose(new Users()); // the library may call Users.find, though no type on the way names it
//
// So each flow also notes what may be behind the type or the declaration that it ends in.
import { ts } from "../../project/compiler.js";
import { unwrapped } from "../syntax/nodes.js";
import { ANYWHERE, type Holder, type Origin, originsOf, ownDeclarations, same, slotOf, THROWN } from "./origins.js";
import { isGeneric, isPrimitive, isReference, type Types } from "./types.js";

export function isType(holder: Holder): holder is ts.Type {
  return typeof holder !== "string" && !("kind" in holder);
}

/** How many places a search looks in before it gives up. */
const MAX_PLACES = 300;

/** What one search has looked into. All instances of a generic type share their contents, which can be thousands. */
export type Opened = Set<Holder | ts.Symbol>;

export class Holders {
  readonly #behind = new Map<Holder | ts.Symbol, Set<Holder>>();
  readonly #stored = new Map<Holder, Origin[]>();
  readonly #blurred = new Set<Holder | ts.Symbol>();
  /** A search that comes upon one of these would give up too. */
  readonly #tooWide = new Set<Holder>();
  readonly #origins = new Map<ts.Node, readonly Origin[]>();
  readonly #types: Types;

  constructor(types: Types) {
    this.#types = types;
  }

  put(value: Holder, into: Holder): void {
    // Unrelated values share `object` and its kin, so declarations hold them instead.
    if (isType(into) && this.#types.saysNothing(into)) return;
    const key = this.#keyOf(into);
    const values = this.#behind.get(key) ?? new Set();
    if (value !== into) this.#behind.set(key, values.add(value));
  }

  /** Notes that a value becomes a member of what another holder holds. */
  store(value: Holder, into: Holder, name: string | undefined): void {
    const values = this.#stored.get(into) ?? [];
    values.push({ holder: value, step: "stored", name });
    this.#stored.set(into, values);
  }

  /** Notes that what is put in this holder may be a part of its value, under any name and at any depth. */
  blur<T extends Holder | undefined>(holder: T): T {
    if (holder !== undefined && !(isType(holder) && this.#types.saysNothing(holder)))
      this.#blurred.add(this.#keyOf(holder));
    return holder;
  }

  isBlurred(holder: Holder): boolean {
    return this.#blurred.has(this.#keyOf(holder));
  }

  /** What takes a value that is stored in this expression. For `a.list`, that is `a` unless something declares `list`. */
  slotOf(target: ts.Expression): Holder {
    const slot = slotOf(target, this.#types);
    const isWhole =
      target.kind === ts.SyntaxKind.ThisKeyword || ownDeclarations(unwrapped(target), this.#types).length > 0;
    return isWhole ? slot : this.blur(slot);
  }

  /** Whether a search that has reached so many places should give up at this one. */
  isTooWide(holder: Holder, reached: number): boolean {
    return Math.max(reached, this.#behind.get(this.#keyOf(holder))?.size ?? 0) > MAX_PLACES;
  }

  originsOf(holder: Holder, opened: Opened): Origin[] {
    const key = this.#keyOf(holder);
    const put = opened.has(key) ? [] : [...(this.#behind.get(key) ?? [])].map(same);
    opened.add(key);
    put.push(...(this.#stored.get(holder) ?? []));
    if (typeof holder === "string") return holder === ANYWHERE ? [...put, same(THROWN)] : put;
    if (isType(holder)) return [...put, ...this.#partsOf(holder)];
    const written = this.#origins.get(holder) ?? originsOf(holder, this.#types);
    this.#origins.set(holder, written);
    return [...put, ...written];
  }

  /** The object types that a holder's value may really have, or nothing if there are too many places to look in. */
  typesBehind(holder: Holder): ts.Type[] | undefined {
    const reached = new Set<Holder>([holder]);
    const opened: Opened = new Set();
    for (const each of reached) {
      if (this.#tooWide.has(each) || this.isTooWide(each, reached.size)) {
        this.#tooWide.add(holder);
        return undefined;
      }
      for (const origin of this.originsOf(each, opened)) if (origin.step === "same") reached.add(origin.holder);
    }
    reached.delete(holder);
    return [...reached].filter(isObjectType);
  }

  /** Every object type behind any of these holders, with the first that it is behind. This search has no limit. */
  typesBehindAll<T extends Holder>(holders: readonly T[]): Map<ts.Type, T> {
    const found = new Map<ts.Type, T>();
    const seen = new Set<Holder>();
    const opened: Opened = new Set();
    for (const start of holders) {
      const pending: Holder[] = [start];
      for (const each of pending) {
        if (seen.has(each)) continue;
        seen.add(each);
        if (isObjectType(each)) found.set(each, start);
        for (const origin of this.originsOf(each, opened)) if (origin.step === "same") pending.push(origin.holder);
      }
    }
    return found;
  }

  #partsOf(type: ts.Type): Origin[] {
    if (type.isUnionOrIntersection()) return type.types.filter((part) => !isPrimitive(part)).map(same);
    if (type.flags & ts.TypeFlags.IndexedAccess) {
      const { objectType, indexType } = type as ts.IndexedAccessType;
      // Whatever fills the parameter has been lined up with its constraint, member by member.
      const bound = this.#types.bound(type);
      if (!this.#types.isOpaque(bound) && !isGeneric(indexType)) return [same(bound)];
      if (indexType.isStringLiteral()) return [{ holder: objectType, step: "named", name: indexType.value }];
      return [{ holder: objectType, step: indexType.flags & ts.TypeFlags.NumberLike ? "same" : "picked" }];
    }
    if (type.flags & ts.TypeFlags.Substitution) return [same((type as ts.SubstitutionType).baseType)];
    return isGeneric(type) ? [this.#types.bound(type), ...(type.aliasTypeArguments ?? [])].map(same) : [];
  }

  /** One declaration has many types: one for each list of type arguments, and a literal's before and after widening. */
  #keyOf(holder: Holder): Holder | ts.Symbol {
    if (!isType(holder) || !(holder.flags & ts.TypeFlags.Object)) return holder;
    const symbol = holder.getSymbol();
    if (symbol === undefined || !this.#types.isOwnSymbol(symbol)) return holder;
    return isReference(holder) ? holder.target : symbol;
  }
}

function isObjectType(holder: Holder): holder is ts.Type {
  return isType(holder) && !isPrimitive(holder) && !isGeneric(holder) && !holder.isUnion();
}
