import { ts } from "../../project/compiler.js";
import { calleeName, isAccess, isFunctionValue, unwrapped } from "../syntax/nodes.js";
import { takesAdapter } from "./adapters.js";
import {
  type CalleeKind,
  calleeKind,
  indirectCallee,
  isAssertionChain,
  isListMethod,
  isOwnByConstraint,
  isPlainCallback,
  isRebinding,
  matcherOf,
} from "./callbacks.js";
import { type Flows, mayHoldFunction } from "./flows.js";
import { behaviourOf, dottedName, importedFrom, isHarmlessDecorator } from "./known-libraries.js";
import { extentOf, isFixedTuple, parameterAt } from "./line-up.js";
import { ANYWHERE, type Holder, held } from "./origins.js";
import type { Reflection } from "./reflection.js";
import type { Flow, Relating } from "./relate.js";
import { pinSentAsText } from "./sent-as-text.js";
import type { Signature } from "./signature-graph.js";
import { declarationOf, isGeneric, isUntyped, partsOf } from "./types.js";

/** A function of the project handed straight to code that only calls it, so that a wrapper can stand in. */
export interface Handover {
  readonly argument: ts.Expression;
  readonly call: ts.CallExpression;
  readonly signature: Signature;
}

type Call = ts.CallExpression | ts.NewExpression;

// After any other matcher, the function is called, taken for a double, or compared by its type.
const HARMLESS_MATCHERS =
  /^(parameters?|toBeCallableWith|toBeFunction|toBe(Defined|Truthy|Falsy|InstanceOf)?|to(Strict)?Equal)$/;

/** Follows each argument of a call into its parameter. */
export class Arguments {
  readonly handovers: Handover[] = [];
  readonly #context: Relating;
  readonly #flows: Flows;
  readonly #reflection: Reflection;

  constructor(context: Relating, flows: Flows, reflection: Reflection) {
    this.#reflection = reflection;
    this.#context = context;
    this.#flows = flows;
  }

  visit(call: Call): void {
    if (call.expression.kind === ts.SyntaxKind.ImportKeyword || !call.arguments?.some(mayHoldFunction)) return;
    if (ts.isCallExpression(call) && isRebinding(call)) return;
    const { types } = this.#context;
    const mayCarry = (argument: ts.Expression): boolean => isFunctionValue(argument) || this.#flows.mayCarry(argument);
    if (!isAssertionChain(call, types) && !call.arguments.some(mayCarry)) return;
    const kind = calleeKind(call, types);
    if (kind === "standard") this.#reflection.visitKnownCall(call, behaviourOf(call, types));
    for (const [index, argument] of call.arguments.entries()) {
      if (!mayHoldFunction(argument) || this.#handOver(call, argument, index)) continue;
      if (kind === "inspector") this.#inspect(call, argument);
      else this.#pass({ call, argument, index }, kind);
    }
  }

  #inspect(call: Call, argument: ts.Expression): void {
    const { types, graph } = this.#context;
    if (calleeName(call) === "String") pinSentAsText(argument, this.#context);
    if (HARMLESS_MATCHERS.test(matcherOf(call) ?? calleeName(call) ?? "")) return;
    for (const signature of types.signaturesOf(types.of(argument)))
      graph.pin(signature, { reason: "callback", node: argument });
  }

  #pass(
    { call, argument, index }: { call: Call; argument: ts.Expression; index: number },
    kind: Exclude<CalleeKind, "inspector">,
  ): void {
    const { types } = this.#context;
    const { checker } = types;
    const flows = this.#flows;
    const receiver = kind === "library" ? this.#foreignReceiver(call) : kind;
    const resolved = checker.getResolvedSignature(call);
    const into = kind === "project" && resolved ? parameterAt(resolved, index).declaration : this.#store(call);
    const pass = (target: () => ts.Type | undefined): void => flows.flow(argument, target, { receiver, into });
    const spread = call.arguments?.findIndex(ts.isSpreadElement) ?? -1;
    if (resolved && spread >= 0 && index >= spread) this.#passSpread({ argument, spread }, resolved, receiver);
    else pass(() => checker.getContextualType(argument) ?? checker.getAnyType());

    // An `any` takes the first overload, as in `list.concat(item as any)`, whose parameter need not line up with it.
    const isLoose = kind === "container" && !flows.inTest && isUntyped(types.of(argument));
    if (isLoose) this.#context.byName.assume(checker.getContextualType(argument) ?? checker.getAnyType(), argument);

    // `f.call(self, …)` takes its parameter types from its arguments, so those of `f` are looked up.
    const indirect = kind === "container" && index > 0 ? indirectCallee(call) : undefined;
    for (const callee of indirect ? types.signaturesOf(types.of(indirect)) : []) {
      const isListed = calleeName(call) !== "apply" && spread < 0;
      const signature = isListed ? undefined : checker.getSignatureFromDeclaration(callee);
      if (signature) this.#passSpread({ argument, spread: 0 }, signature, "project");
      else flows.flow(argument, () => this.#declaredType(callee, index - 1), { into: callee.parameters[index - 1] });
    }

    // The parameter as it was declared: `T` takes anything, although this call has made it the argument's own type.
    const declaration = kind === "container" ? undefined : declarationOf(resolved);
    const generic =
      declaration && (kind !== "project" || declaration.typeParameters || ts.isConstructorDeclaration(declaration));
    if (generic) pass(() => this.#declaredType(declaration, index));
    else if (declaration && into) {
      this.#context.escapes.holders.put(held(argument, types).holder, into);
      // A `Cell<unknown>` takes anything, and may be a `Cell<Port>` under another name.
      const declared =
        resolved && isUntyped(parameterAt(resolved, index).type) && this.#declaredType(declaration, index);
      if (declared && isGeneric(declared) && flows.mayCarry(argument)) this.#context.byName.assume(declared, argument);
    }
  }

  #foreignReceiver(call: Call): Flow["receiver"] {
    const { types } = this.#context;
    if (this.#flows.inTest) return "standard";
    // `@Module({ providers: [Users] })` has a framework build the class. `useClass` is followed in providers.ts.
    if (ts.isDecorator(call.parent)) return isHarmlessDecorator(call.parent, types) ? "standard" : "blind";
    if (/^Reflect\.(apply|construct)$/.test(dottedName(call.expression))) return "blind";
    if (!types.saysNothing(types.of(call.expression)) || importedFrom(call.expression, types)) return "library";
    if (isListMethod(call)) return "container";
    if (isOwnByConstraint(call, types)) return "project";
    return indirectCallee(call) || !isAccess(unwrapped(call.expression)) || types.declaresMethod(calleeName(call) ?? "")
      ? "blind"
      : "library";
  }

  /** Where a container keeps its arguments: in itself, or in what the call returns. */
  #store(call: Call): Holder {
    const callee = unwrapped(call.expression);
    const slot = isAccess(callee) ? this.#context.escapes.holders.slotOf(callee.expression) : ANYWHERE;
    return slot === ANYWHERE ? call : slot;
  }

  /** `f(...list)`: from the spread on, an argument may land in any parameter, but for the items of a tuple. */
  #passSpread(
    { argument, spread }: { argument: ts.Expression; spread: number },
    signature: ts.Signature,
    receiver: Flow["receiver"],
  ): void {
    const { types } = this.#context;
    const list = ts.isSpreadElement(argument) ? argument.expression : argument;
    const type = types.bound(types.of(list));
    const isList = ts.isSpreadElement(argument) || types.checker.isArrayLikeType(type);
    const first = ts.isCallOrNewExpression(argument.parent) && argument.parent.arguments?.[spread] === argument;
    const items = first && isFixedTuple(type, types) ? types.argumentsOf(type) : undefined;
    const item = ts.isSpreadElement(argument) ? types.of(argument) : (isList && type.getNumberIndexType()) || type;
    const count = Math.max(extentOf(signature, types).count, spread + (items?.length ?? 1));
    for (let position = spread; position < count; position++) {
      const given = items ? items[position - spread] : item;
      const { type: wanted, declaration: into } = parameterAt(signature, position);
      const flow: Flow = { at: argument, receiver, inTest: this.#flows.inTest, from: list, into };
      if (given !== undefined) this.#flows.relations.relate(given, wanted, flow);
    }
  }

  #declaredType(declaration: Signature, index: number): ts.Type | undefined {
    const { types } = this.#context;
    const parameters = declaration.parameters.filter(
      (each) => ts.isParameter(each) && !(ts.isIdentifier(each.name) && each.name.text === "this"),
    );
    const parameter = parameters[Math.min(index, parameters.length - 1)];
    if (parameter?.dotDotDotToken === undefined) return parameter && types.of(parameter);
    return types.of(parameter).getNumberIndexType() ?? types.checker.getAnyType();
  }

  #handOver(call: Call, argument: ts.Expression, index: number): boolean {
    const { types } = this.#context;
    const direct = isFunctionValue(argument) || ts.isIdentifier(argument) || ts.isPropertyAccessExpression(argument);
    if (
      !direct ||
      !ts.isCallExpression(call) ||
      !(isPlainCallback(call, index, types) || takesAdapter(call, index, types))
    )
      return false;
    const [given, overload] = types.of(argument).getCallSignatures();
    const signature = declarationOf(given);
    if (!given || !signature || overload || types.of(argument).isUnion() || !types.isOwn(signature)) return false;
    this.handovers.push({ argument, call, signature });
    const context = partsOf(types.checker.getContextualType(argument) ?? types.checker.getAnyType());
    const expected = context.flatMap((part) => part.getCallSignatures());
    if (!isPlainCallback(call, index, types)) this.#context.byName.callBlindly(given, argument);
    for (const wanted of expected) {
      this.#flows.relations.relateEnds(given, wanted, {
        at: argument,
        receiver: "container",
        inTest: this.#flows.inTest,
      });
    }
    return true;
  }
}
