// One member of an untyped object is less than the object:
//
//   constructor({ config }) { client.connect(config.url); } // the library gets the URL, and not all that `config` leads to
import { hasBody } from "../syntax/nodes.js";
import { type Holders, isType, type Opened } from "./holders.js";
import { declared, type Holder, type Origin, same } from "./origins.js";
import { isGeneric, isPrimitive, isUntyped, type Types } from "./types.js";

const MAX_DEPTH = 4;

export class Members {
  readonly #known = new Map<Holder, Map<string, readonly Origin[] | undefined>>();
  readonly #holders: Holders;
  readonly #types: Types;

  constructor(holders: Holders, types: Types) {
    this.#holders = holders;
    this.#types = types;
  }

  /** The same origin, by way of the members of that name where they can all be found. Ask once every flow is seen. */
  narrow(origin: Origin, depth = 0): readonly Origin[] {
    const { holder, step, name, method } = origin;
    if (depth > MAX_DEPTH) return [origin];
    if (method !== undefined) return this.#resultsOf(this.#named(holder, method, depth) ?? []) ?? [origin];
    return (step === "named" && name !== undefined ? this.#named(holder, name, depth) : undefined) ?? [origin];
  }

  /** What these members return, if they are all the project's functions. */
  #resultsOf(members: readonly Origin[]): Origin[] | undefined {
    const types = this.#types;
    const held = members.map(({ holder }) => holder).filter(isType);
    const signatures = held.map((each) => types.signaturesOf(each));
    const isKnown = signatures.length > 0 && signatures.every((all) => all.length > 0 && all.every(hasBody));
    return isKnown ? signatures.flat().flatMap((each) => [same(each), same(types.returnTypeOf(each))]) : undefined;
  }

  #named(holder: Holder, name: string, depth: number): readonly Origin[] | undefined {
    const byName = this.#known.get(holder) ?? new Map<string, readonly Origin[] | undefined>();
    this.#known.set(holder, byName);
    // While it is being worked out, a cycle gets the whole object.
    if (!byName.has(name)) byName.set(name, undefined).set(name, this.#find(holder, name, depth));
    return byName.get(name);
  }

  #find(start: Holder, name: string, depth: number): Origin[] | undefined {
    const found: Origin[] = [];
    const reached = new Set<Holder>([start]);
    const opened: Opened = new Set();
    for (const holder of reached) {
      if (this.#holders.isTooWide(holder, reached.size) || this.#holders.isBlurred(holder)) return undefined;
      if (isType(holder) && (isPrimitive(holder) || isUntyped(holder))) continue;
      if (isType(holder) && !isGeneric(holder) && !holder.isUnionOrIntersection()) {
        const member = holder.getProperty(name);
        const own = member?.declarations?.filter((each) => this.#types.isOwn(each)) ?? [];
        if (member) found.push(same(this.#types.checker.getTypeOfSymbol(member)));
        found.push(...own.flatMap((each) => declared(each, this.#types)));
        for (const { type } of member ? [] : this.#types.checker.getIndexInfosOfType(holder)) found.push(same(type));
        // A list or a promise shares a holder with its contents.
        if (this.#types.isLibraryType(holder)) for (const each of this.#types.argumentsOf(holder)) reached.add(each);
      }
      for (const origin of this.#holders.originsOf(holder, opened).flatMap((each) => this.narrow(each, depth + 1))) {
        if (origin.isWrapped) return undefined;
        if (origin.step === "same") reached.add(origin.holder);
        else if (origin.step !== "stored") return undefined;
        else if (origin.name === undefined || origin.name === name) found.push(same(origin.holder));
      }
    }
    return found;
  }
}
