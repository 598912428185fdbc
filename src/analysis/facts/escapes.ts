import { ts } from "../../project/compiler.js";
import { type Blocker, REASONS } from "../../reasons/reasons.js";
import { hasModifier } from "../syntax/nodes.js";
import { Holders, isType, type Opened } from "./holders.js";
import { Members } from "./members.js";
import type { Holder, Origin } from "./origins.js";
import type { Signature, SignatureGraph } from "./signature-graph.js";
import { declarationOf, isClassType, isGeneric, isPrimitive, isUntyped, type Types } from "./types.js";

/**
 * Where a value went.
 * - untyped: into `any` or a type parameter, inside the project. Its methods are safe until something reaches for them.
 * - called: it is called, and its type does not say what it is.
 * - replaced: any of its methods may be overwritten.
 * - methods: to code that may call, wrap or replace any of its methods, also private ones and a subclass's.
 * - unknown: to code that may do so with every object that it leads to.
 * - library: to a framework, which may call its public methods.
 * - outside: to the project's users, who can reach everything that its type leads to.
 */
export type Destination = "untyped" | "called" | "replaced" | "methods" | "unknown" | "library" | "outside";

// Generic types can unfold for ever.
const MAX_DEPTH = 12;

/**
 * What has been followed to one destination, each with the rank of its reason. A pin keeps only the reason that ranks
 * first, so nothing is followed again for a later one.
 */
class Memory {
  readonly holders = new Map<Holder | ts.Symbol, number>();
  /** A function's node among the holders stands for its result. */
  readonly signatures = new Map<Signature, number>();
  readonly opened: Opened[] = [];
}

interface Walk {
  readonly destination: Destination;
  readonly memory: Memory;
  readonly rank: number;
  readonly found: (signature: Signature) => void;
  readonly blocker: Blocker;
  /** The walks that have branched off for the same blocker. */
  readonly turns: Partial<Record<Destination, Walk>>;
}

/** Follows a value that leaves typed code to the signatures that leave with it. */
export class Escapes {
  readonly holders: Holders;
  /** Methods of instances and interfaces that went into `any`, each with the place. */
  readonly untypedMethods = new Map<Signature, ts.Node>();
  /** The types of their other members, by name. */
  readonly untypedFields = new Map<string, Set<ts.Type>>();
  /** The names of the functions in object literals that left typed code, each with its declaration. */
  readonly looseMembers = new Map<ts.Declaration, string>();
  /** The types of the fields that may be overwritten with a value of no known type, each with the place. */
  readonly replacedFields = new Map<ts.Type, ts.Node>();
  readonly #seen = new Map<string, Memory>();
  /** What is behind these is known only once every flow has been seen. They are listed by the rank of their reason. */
  readonly #reached = REASONS.map((): [Holder, Walk][] => []);
  readonly #members: Members;
  readonly #types: Types;
  readonly #graph: SignatureGraph;

  constructor(types: Types, graph: SignatureGraph) {
    this.holders = new Holders(types);
    this.#members = new Members(this.holders, types);
    this.#types = types;
    this.#graph = graph;
  }

  pin(holder: Holder, destination: Destination, blocker: Blocker): void {
    this.#send(holder, this.#walkTo(destination, { blocker, turns: {} }));
  }

  /** Every signature that the project's users can reach from values of these types. */
  reachableFrom(roots: readonly ts.Type[], at: ts.Node): Set<Signature> {
    const reached = new Set<Signature>();
    const blocker: Blocker = { reason: "public-api", node: at };
    const found = (each: Signature): unknown => reached.add(each);
    const walk: Walk = { destination: "outside", memory: new Memory(), rank: 0, found, blocker, turns: {} };
    for (const root of roots) this.#follow(root, walk, 0);
    return reached;
  }

  /** Goes on to what is behind each type and declaration that was reached. */
  settle(): void {
    for (const reached of this.#reached) {
      for (const [holder, walk] of reached) {
        const isOutranked = (walk.memory.holders.get(holder) ?? walk.rank) < walk.rank;
        if (!isOutranked) this.#lookBehind(holder, walk);
      }
      reached.length = 0;
    }
  }

  #lookBehind(holder: Holder, walk: Walk): void {
    const opened = walk.memory.opened[walk.rank] ?? new Set();
    walk.memory.opened[walk.rank] = opened;
    for (const whole of this.holders.originsOf(holder, opened)) {
      for (const { holder: origin, step } of this.#members.narrow(whole)) {
        const destination = after(step, walk.destination);
        if (destination === undefined) continue;
        if (destination !== walk.destination) this.#send(origin, this.#walkTo(destination, walk));
        else if (isType(origin)) this.#follow(origin, walk, 0);
        else this.#reach(origin, walk);
      }
    }
  }

  #walkTo(destination: Destination, { blocker, turns }: Pick<Walk, "blocker" | "turns">): Walk {
    const known = turns[destination];
    if (known !== undefined) return known;
    const key = this.#graph.notesEveryPlace ? `${destination} ${this.#graph.keyOf(blocker)}` : destination;
    const memory = this.#seen.get(key) ?? new Memory();
    this.#seen.set(key, memory);
    const found = (each: Signature): void => this.#graph.pin(each, blocker);
    const walk: Walk = { destination, memory, rank: REASONS.indexOf(blocker.reason), found, blocker, turns };
    turns[destination] = walk;
    return walk;
  }

  #send(holder: Holder, walk: Walk): void {
    if (!isType(holder)) {
      this.#reach(holder, walk);
      return;
    }
    this.#follow(holder, walk, 0);
    const { node } = walk.blocker;
    if (ts.isVariableDeclaration(node) || ts.isExportAssignment(node)) this.#reachInto(node, holder, walk);
  }

  #reach(holder: Holder, walk: Walk): void {
    // Whatever is in a declaration that hides its type has gone there already.
    if (walk.destination !== "untyped" && enter(walk.memory.holders, holder, walk))
      this.#reached[walk.rank]?.push([holder, walk]);
  }

  #reachInto(declaration: ts.Node | undefined, type: ts.Type, walk: Walk): void {
    if (declaration !== undefined && this.#types.isOpaque(type)) this.#reach(declaration, walk);
  }

  #follow(type: ts.Type, walk: Walk, depth: number): void {
    if (isUntyped(type) || depth > MAX_DEPTH || isPrimitive(type) || !enter(walk.memory.holders, type, walk)) return;
    const types = this.#types;
    const { destination } = walk;
    const next = (inner: ts.Type): void => this.#follow(inner, walk, depth + 1);
    if (type.isUnionOrIntersection()) {
      for (const part of type.types) this.#follow(part, walk, depth);
      return;
    }
    // A framework, or a user, goes by the declared type.
    const looksBehind =
      destination === "called" ? isGeneric(type) : destination !== "library" && destination !== "outside";
    if (looksBehind) this.#reached[walk.rank]?.push([type, walk]);
    if (isGeneric(type)) {
      next(types.bound(type));
      return;
    }
    const isLibrary = types.isLibraryType(type);
    if (isLibrary || !isShallow(destination))
      [...types.argumentsOf(type), ...(type.aliasTypeArguments ?? [])].forEach(next);
    if (isLibrary) return;
    if (destination === "called") {
      this.#followSignatures(type, walk, depth);
      return;
    }

    // The members of a generic type are the same for every instance, and its arguments were followed above.
    const symbol = type.getSymbol();
    const generic = types.argumentsOf(type).length > 0 || type.aliasTypeArguments !== undefined;
    const shared = generic ? (type.aliasSymbol ?? symbol) : undefined;
    if (shared !== undefined && types.isOwnSymbol(shared) && !enter(walk.memory.holders, shared, walk)) return;
    // Named types and the project's literals restart the count: there are only so many of them.
    const isLiteral = !((type as ts.ObjectType).objectFlags & ts.ObjectFlags.Instantiated) && types.isOwnSymbol(symbol);
    const named = isLiteral || ((symbol?.flags ?? 0) & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface)) !== 0;
    for (const base of types.basesOf(type)) if (types.isLibraryType(base)) types.argumentsOf(base).forEach(next);
    this.#followSignatures(type, walk, named ? 0 : depth);
    this.#followMembers(type, walk, named ? 0 : depth);
  }

  #followSignatures(type: ts.Type, walk: Walk, depth: number): void {
    const types = this.#types;
    const { destination } = walk;
    // Each subclass inherits the same constructor, and makes another instance with it.
    if (isClassType(type) && destination !== "called")
      for (const each of type.getConstructSignatures()) this.#follow(each.getReturnType(), walk, depth + 1);
    for (const signature of [...type.getCallSignatures(), ...type.getConstructSignatures()]) {
      const declaration = declarationOf(signature);
      if (declaration === undefined) this.#follow(signature.getReturnType(), walk, depth + 1);
      // A signature is followed once, however often it is instantiated.
      if (declaration === undefined || !types.isOwn(declaration) || !enter(walk.memory.signatures, declaration, walk))
        continue;
      walk.found(declaration);
      if (isShallow(destination)) {
        this.#send(signature.getReturnType(), this.#walkTo("untyped", walk));
        continue;
      }
      this.#follow(signature.getReturnType(), walk, depth + 1);
      this.#reachInto(declaration, signature.getReturnType(), walk);
      for (const parameter of destination === "outside" ? signature.parameters : []) {
        const taken = types.checker.getTypeOfSymbol(parameter);
        this.#follow(taken, walk, depth + 1);
        // A callback is the user's own, and receives what the project passes to it.
        if (ts.isFunctionTypeNode(declaration)) this.#reachInto(parameter.valueDeclaration, taken, walk);
      }
    }
  }

  #followMembers(type: ts.Type, walk: Walk, depth: number): void {
    const types = this.#types;
    const { checker } = types;
    const { destination } = walk;
    const nominal = isClassType(type) || ((type.getSymbol()?.flags ?? 0) & ts.SymbolFlags.Interface) !== 0;
    for (const member of checker.getPropertiesOfType(type)) {
      const [declaration] = member.declarations ?? [];
      if (declaration !== undefined && (!types.isOwn(declaration) || isSealed(declaration))) continue;
      const memberType = checker.getTypeOfSymbol(member);
      const literal = declaration !== undefined && ts.isObjectLiteralElement(declaration) && destination !== "outside";
      if (literal && (isUntyped(memberType) || memberType.getCallSignatures().length > 0))
        this.looseMembers.set(declaration, member.name);
      const hidden = declaration !== undefined && hasModifier(declaration, ts.SyntaxKind.PrivateKeyword);
      if (
        destination === "replaced" &&
        declaration &&
        awaitsValue(declaration) &&
        !isClassType(memberType.getNonNullableType())
      )
        this.replacedFields.set(memberType, walk.blocker.node);
      if (isShallow(destination)) this.#pinMethod(memberType, walk);
      else if (destination === "unknown" || (destination === "outside" ? !hidden : !nominal)) {
        this.#follow(memberType, walk, depth + 1);
        this.#reachInto(declaration, memberType, walk);
      } else if (destination === "library" && !hidden) types.signaturesOf(memberType).forEach(walk.found);
      else if (destination !== "outside") this.#noteUntyped(member.name, memberType, walk.blocker.node);
    }
    for (const index of checker.getIndexInfosOfType(type)) {
      if (isShallow(destination)) this.#pinMethod(index.type, walk);
      else this.#follow(index.type, walk, depth + 1);
    }
  }

  #pinMethod(type: ts.Type, walk: Walk): void {
    if (walk.destination === "replaced") this.#types.signaturesOf(type).forEach(walk.found);
    else this.#send(type, this.#walkTo("called", walk));
  }

  #noteUntyped(name: string, type: ts.Type, at: ts.Node): void {
    if (isPrimitive(type)) return;
    this.untypedFields.set(name, (this.untypedFields.get(name) ?? new Set()).add(type));
    for (const signature of this.#types.signaturesOf(type))
      if (!this.untypedMethods.has(signature)) this.untypedMethods.set(signature, at);
  }
}

/** Notes that the walk comes here, and returns whether it has anything to add. */
function enter<T>(ranks: Map<T, number>, place: T, { rank }: Walk): boolean {
  if ((ranks.get(place) ?? Number.POSITIVE_INFINITY) <= rank) return false;
  ranks.set(place, rank);
  return true;
}

function isShallow(destination: Destination): boolean {
  return destination === "called" || destination === "replaced" || destination === "methods";
}

/** What becomes of an object when this becomes of one of its members. A call by name is matched by that name instead. */
function after(step: Origin["step"], destination: Destination): Destination | undefined {
  if (step === "same") return destination;
  if (!isShallow(destination)) return destination;
  if (step === "dug" && destination === "called") return "unknown";
  if (step === "stored") return destination === "methods" ? "called" : undefined;
  if (destination === "called") return step === "picked" ? "methods" : undefined;
  return destination === "methods" ? "unknown" : undefined;
}

/** A field that its own constructor need not set. */
function awaitsValue(declaration: ts.Declaration): boolean {
  return ts.isPropertySignature(declaration) || (ts.isPropertyDeclaration(declaration) && !declaration.initializer);
}

/** No reflection reaches a `#name`. */
function isSealed(declaration: ts.Declaration): boolean {
  const name = ts.getNameOfDeclaration(declaration);
  return name !== undefined && ts.isPrivateIdentifier(name);
}
