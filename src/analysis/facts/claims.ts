// A value can be taken for a type with members that its own type does not show:
//
//   const row: { id: number } = new Order();
//   const live: { id: number; ship?(): void } = row; // `live.ship` is Order.ship
//
// They are the members of whatever is behind the value's type, which is known once every flow has been seen.
import { ts } from "../../project/compiler.js";
import { Pairs } from "./pairs.js";
import type { Flow, Relating } from "./relate.js";
import type { Signature } from "./signature-graph.js";
import { isClassType, isPrimitive, partsOf } from "./types.js";

type RelateMember = (member: ts.Symbol, wanted: ts.Symbol | readonly ts.IndexInfo[], flow: Flow) => void;

/** What a container or a field holds, under its own type and under a wider one. */
interface View {
  readonly narrow: ts.Type;
  readonly wide: ts.Type;
  readonly field: string | undefined;
}

export class Claims {
  readonly #claimed = new Pairs<ts.Symbol | ts.Type>();
  readonly #writtenBack = new Pairs();
  readonly #context: Relating;
  readonly #relateMember: RelateMember;

  constructor(context: Relating, relateMember: RelateMember) {
    this.#context = context;
    this.#relateMember = relateMember;
  }

  add(source: ts.Type, target: ts.Type, flow: Flow): void {
    const { types, later } = this.#context;
    const keyOf = (type: ts.Type): ts.Symbol | ts.Type => {
      const symbol = type.getSymbol();
      return symbol && types.isOwnSymbol(symbol) ? symbol : type;
    };
    if (this.#claimed.add(keyOf(source), keyOf(target))) later.push(() => this.#claim(source, target, flow));
  }

  /** A class that extends a value also overrides the methods that the value's type does not show. */
  override(base: ts.Type, instance: ts.Type, flow: Flow): void {
    this.#context.later.push(() => this.#claimMethods(base, instance, flow));
  }

  /** A `Live[]` that is seen as a `Row[]` can be given any row, which is then read as a `Live`. So can a field. */
  writeBack({ narrow, wide, field }: View, flow: Flow): void {
    const { types, later, writtenProperties } = this.#context;
    const shapes = (type: ts.Type): ts.Type[] =>
      partsOf(type).filter((part) => part.flags & ts.TypeFlags.Object && types.isOwnSymbol(part.getSymbol()));
    const own = shapes(narrow);
    const sources = own.length === 0 ? [] : shapes(wide).filter((each) => !own.includes(each));
    if (sources.length === 0) return;
    // The other members of a union are not taken for a class.
    const targets = sources.length > 1 ? own.filter((each) => !isClassType(each)) : own;
    later.push(() => {
      if (field !== undefined && !writtenProperties.has(field)) return;
      for (const target of targets.filter((each) => types.mayHaveMethods(each)))
        for (const source of sources)
          if (source.getSymbol() !== target.getSymbol() && this.#writtenBack.add(source, target)) {
            if (isClassType(target)) this.#claimMethods(source, target, flow);
            else this.#claim(source, target, flow);
          }
    });
  }

  /** Classes that are seen through one base have many fields in common by chance, so only their methods are joined. */
  #claimMethods(source: ts.Type, target: ts.Type, flow: Flow): void {
    const { types, escapes, graph, byName } = this.#context;
    const behind = escapes.holders.typesBehind(source);
    const signaturesOf = (member: ts.Symbol | undefined): Signature[] =>
      member ? types.signaturesOf(types.checker.getTypeOfSymbol(member)).filter((each) => types.isOwn(each)) : [];
    for (const method of target.getProperties().filter(({ name }) => !source.getProperty(name))) {
      const [wanted] = signaturesOf(method);
      if (wanted === undefined) continue;
      if (behind === undefined) byName.claim(method, flow.at);
      for (const given of behind?.flatMap((each) => signaturesOf(each.getProperty(method.name))) ?? [])
        graph.join(given, wanted);
    }
  }

  #claim(source: ts.Type, target: ts.Type, flow: Flow): void {
    const { types, escapes, byName } = this.#context;
    const { checker } = types;
    const behind = escapes.holders.typesBehind(source);
    if (behind?.length === 0) return;
    const shown = new Set(checker.getPropertiesOfType(source).map((each) => each.escapedName));
    const isClaimed = (each: ts.Symbol): boolean => !shown.has(each.escapedName);
    const wanted = new Map(checker.getPropertiesOfType(target).map((each) => [each.escapedName, each]));
    const indexes = checker.getIndexInfosOfType(target).filter((each) => isByName(each) && !types.isOpaque(each.type));
    if (behind === undefined) {
      const claimed = [...wanted.values()].filter((each) => isClaimed(each) && types.isOwnSymbol(each));
      for (const each of claimed) byName.claim(each, flow.at);
      if (indexes.some(({ type }) => types.signaturesOf(type).length > 0))
        escapes.pin(source, "methods", { reason: "dynamic-call", node: flow.at });
    }
    for (const member of behind?.flatMap((each) => checker.getPropertiesOfType(each).filter(isClaimed)) ?? [])
      this.#relateMember(member, wanted.get(member.escapedName) ?? indexes, flow);
  }
}

export function isByName({ keyType, type }: ts.IndexInfo): boolean {
  return !isPrimitive(type) && !(keyType.flags & (ts.TypeFlags.Number | ts.TypeFlags.ESSymbol));
}
