import { ts } from "../../project/compiler.js";
import {
  calleeName,
  isAccess,
  isAsync,
  isFunctionValue,
  isWrapper,
  shortCircuitOf,
  unwrapped,
  withoutParentheses,
} from "../syntax/nodes.js";
import { calleeKind, indirectCallee, isPlainCallback, matcherOf } from "./callbacks.js";
import { type Flow, type Relating, Relations } from "./relate.js";
import type { Signature } from "./signature-graph.js";
import { declarationOf, isPrimitive, isUntyped, partsOf } from "./types.js";

/** A function of the project handed straight to an array or promise method. */
export interface Handover {
  readonly argument: ts.Expression;
  readonly call: ts.CallExpression;
  readonly signature: Signature;
}

/** Finds the places where a value moves from one type to another. */
export class Flows {
  readonly handovers: Handover[] = [];
  /** Whether the file being walked is a test. */
  inTest = false;
  readonly #context: Relating;
  readonly #relations: Relations;

  constructor(context: Relating) {
    this.#context = context;
    this.#relations = new Relations(context);
  }

  visit(node: ts.Node): void {
    const { types } = this.#context;
    const { checker } = types;
    if (ts.isCallExpression(node) || ts.isNewExpression(node)) this.#visitArguments(node);
    else if (
      ts.isVariableDeclaration(node) ||
      ts.isParameter(node) ||
      ts.isPropertyDeclaration(node) ||
      ts.isBindingElement(node)
    ) {
      const declared =
        ts.isBindingElement(node) ||
        ts.isParameter(node) ||
        node.type !== undefined ||
        ts.getJSDocType(node) !== undefined;
      if (node.initializer && declared) this.#flow(node.initializer, () => types.of(node));
    } else if (ts.isBinaryExpression(node)) this.#visitBinary(node);
    else if (ts.isReturnStatement(node) && node.expression) this.#visitReturned(node.expression);
    else if (ts.isArrowFunction(node) && !ts.isBlock(node.body)) this.#visitReturned(node.body);
    else if (ts.isAssertionExpression(node) || ts.isSatisfiesExpression(node)) this.#visitCast(node);
    else if (ts.isConditionalExpression(node)) {
      for (const branch of [node.whenTrue, node.whenFalse]) this.#flow(branch, () => types.of(node));
    } else if (ts.isArrayLiteralExpression(node) && node.elements.length > 1) {
      // `[a, b]` has the type of `a` alone where `b` looks like it.
      const element = (): ts.Type | undefined =>
        checker.isArrayType(types.of(node)) ? types.of(node).getNumberIndexType() : undefined;
      for (const each of node.elements) if (!ts.isOmittedExpression(each)) this.#flow(each, element);
    } else if (ts.isYieldExpression(node) && node.expression) {
      const { expression } = node;
      this.#flow(expression, () => checker.getContextualType(expression));
    } else if (ts.isThrowStatement(node) && !ts.isNewExpression(node.expression))
      this.#flow(node.expression, () => checker.getAnyType());
    else if (ts.isTaggedTemplateExpression(node) && ts.isTemplateExpression(node.template)) {
      for (const span of node.template.templateSpans)
        this.#flow(span.expression, () => checker.getAnyType(), "library");
    } else if (ts.isJsxExpression(node) && node.expression) this.#visitJsx(node.expression);
    else if (ts.isJsxSpreadAttribute(node)) this.#visitJsx(node.expression);
    else if (ts.isHeritageClause(node)) this.#visitHeritage(node);
    else if (ts.isShorthandPropertyAssignment(node) && node.objectAssignmentInitializer) {
      this.#flow(node.objectAssignmentInitializer, () => types.of(node.name));
    }
  }

  #flow(expression: ts.Expression, target: () => ts.Type | undefined, receiver: Flow["receiver"] = "project"): void {
    const sources = this.#sourcesOf(expression);
    const type = sources.length === 0 ? undefined : target();
    if (type === undefined) return;
    for (const source of sources)
      this.#relations.relate(source, type, { at: expression, receiver, inTest: this.inTest });
  }

  /** The types of an expression that might hold a function. A cast to `any` hides nothing: what it wraps counts. */
  #sourcesOf(expression: ts.Expression): ts.Type[] {
    if (!mayHoldFunction(expression)) return [];
    const { types } = this.#context;
    const inner = unwrapped(expression);
    const own = types.of(inner);
    const cast = inner === withoutParentheses(expression) ? own : types.of(expression);
    return (cast === own || isUntyped(cast) ? [own] : [own, cast]).filter((type) => !isPrimitive(type));
  }

  #visitArguments(call: ts.CallExpression | ts.NewExpression): void {
    const { types } = this.#context;
    const { checker } = types;
    if (call.expression.kind === ts.SyntaxKind.ImportKeyword || !call.arguments?.some(mayHoldFunction)) return;
    const kind = calleeKind(call, types);
    if (kind === "inspector") {
      if (/^(parameters?|toBeCallableWith|toBeFunction|toBeDefined)$/.test(matcherOf(call) ?? "")) return;
      // The assertion may call the function, compare its type, or take it for a double.
      for (const [index, argument] of call.arguments.entries()) {
        if (!mayHoldFunction(argument) || (ts.isCallExpression(call) && this.#handOver(call, argument, index)))
          continue;
        for (const signature of types.signaturesOf(types.of(argument))) {
          this.#context.graph.pin(signature, { reason: "callback", node: argument });
        }
      }
      return;
    }
    const declaration = declarationOf(checker.getResolvedSignature(call));
    // A test's helpers compare and print what they are given.
    const receiver = kind === "library" && this.inTest ? "standard" : kind;
    for (const [index, argument] of call.arguments.entries()) {
      if (ts.isCallExpression(call) && this.#handOver(call, argument, index)) continue;
      this.#flow(argument, () => checker.getContextualType(argument) ?? checker.getAnyType(), receiver);
      // `f.call(self, …)` takes its parameter types from its arguments, so those of `f` are looked up.
      const indirect = kind === "container" ? indirectCallee(call) : undefined;
      for (const callee of indirect && index > 0 ? types.signaturesOf(types.of(indirect)) : []) {
        this.#flow(argument, () =>
          calleeName(call) === "apply" ? checker.getAnyType() : this.#declaredType(callee, index - 1),
        );
      }
      if (kind === "container" || declaration === undefined) continue;
      // The parameter as it was declared: `T` takes anything, although this call has made it the argument's own type.
      const generic =
        kind !== "project" || declaration.typeParameters !== undefined || ts.isConstructorDeclaration(declaration);
      if (generic) this.#flow(argument, () => this.#declaredType(declaration, index), receiver);
    }
  }

  #declaredType(declaration: Signature, index: number): ts.Type | undefined {
    const { types } = this.#context;
    const parameters = declaration.parameters.filter((each) => ts.isParameter(each) && each.name.getText() !== "this");
    const parameter = parameters[Math.min(index, parameters.length - 1)];
    if (parameter?.dotDotDotToken === undefined) return parameter && types.of(parameter);
    return types.of(parameter).getNumberIndexType() ?? types.checker.getAnyType();
  }

  #handOver(call: ts.CallExpression, argument: ts.Expression, index: number): boolean {
    const { types } = this.#context;
    const direct = isFunctionValue(argument) || ts.isIdentifier(argument) || ts.isPropertyAccessExpression(argument);
    if (!direct || !isPlainCallback(call, index, types)) return false;
    const [given, ...overloads] = types.of(argument).getCallSignatures();
    const signature = declarationOf(given);
    if (!given || !signature || overloads.length > 0 || types.of(argument).isUnion() || !types.isOwn(signature))
      return false;
    this.handovers.push({ argument, call, signature });
    for (const part of partsOf(types.checker.getContextualType(argument) ?? types.checker.getAnyType())) {
      for (const wanted of part.getCallSignatures()) {
        this.#relations.relateEnds(given, wanted, { at: argument, receiver: "container", inTest: this.inTest });
      }
    }
    return true;
  }

  #visitBinary(node: ts.BinaryExpression): void {
    const { types } = this.#context;
    const operator = ts.tokenToString(node.operatorToken.kind);
    const shortCircuit = shortCircuitOf(node);
    if (operator === "=" || (shortCircuit !== undefined && operator !== shortCircuit)) {
      this.#flow(node.right, () => this.#declaredTypeOfTarget(node.left));
    } else if (shortCircuit === "||" || shortCircuit === "??") {
      for (const side of [node.left, node.right]) this.#flow(side, () => types.of(node));
    }
  }

  #declaredTypeOfTarget(target: ts.Expression): ts.Type {
    const { types } = this.#context;
    const symbol =
      ts.isIdentifier(target) || ts.isPropertyAccessExpression(target)
        ? types.checker.getSymbolAtLocation(target)
        : undefined;
    return symbol === undefined ? types.of(target) : types.checker.getTypeOfSymbol(symbol);
  }

  #visitReturned(expression: ts.Expression): void {
    const { types } = this.#context;
    const owner = ts.findAncestor(expression.parent, ts.isFunctionLike);
    if (owner === undefined || ("asteriskToken" in owner && owner.asteriskToken)) return;
    for (const source of this.#sourcesOf(expression)) {
      const [from, to] = [source, types.returnTypeOf(owner)].map((type) =>
        isAsync(owner) ? types.awaited(type) : type,
      );
      if (from && to) this.#relations.relate(from, to, { at: expression, receiver: "project", inTest: this.inTest });
    }
  }

  #visitCast(node: ts.AssertionExpression | ts.SatisfiesExpression): void {
    const { types, byName } = this.#context;
    if (ts.isConstTypeReference(node.type)) return;
    const target = types.checker.getTypeFromTypeNode(node.type);
    let outer = node.parent;
    while (ts.isParenthesizedExpression(outer)) outer = outer.parent;
    // `(value as any).name` goes no further than that one member, which is matched by name.
    const isRead = isAccess(outer) && unwrapped(outer.expression) === unwrapped(node);
    if (isUntyped(target) && (isRead || (isWrapper(outer) && !ts.isNonNullExpression(outer)))) return;
    this.#flow(unwrapped(node), () => target);
    if (isPrimitive(target) || isUntyped(target) || !mayHoldFunction(node)) return;
    // A downcast claims members that the value's type does not show.
    const source = types.bound(types.of(unwrapped(node)));
    const known = partsOf(source).some((part) => part === target || types.checker.isTypeAssignableTo(part, target));
    if (!known && !ts.isObjectLiteralExpression(unwrapped(node))) byName.assume(target, node);
  }

  #visitJsx(expression: ts.Expression): void {
    const { checker } = this.#context.types;
    this.#flow(expression, () => checker.getContextualType(expression) ?? checker.getAnyType());
  }

  #visitHeritage(clause: ts.HeritageClause): void {
    const { types, escapes } = this.#context;
    const { checker } = types;
    const declared = types.of(clause.parent);
    const instance = ts.isClassExpression(clause.parent)
      ? (declared.getConstructSignatures()[0]?.getReturnType() ?? declared)
      : declared;
    for (const base of clause.types) {
      const flow: Flow = { at: base, receiver: "project", inTest: this.inTest };
      if (isUntyped(types.of(base))) escapes.pin(instance, "library", { reason: "foreign-signature", node: base });
      this.#relations.relate(instance, types.of(base), flow);
      const symbol = instance.getSymbol();
      if (ts.isClassLike(clause.parent) && clause.token === ts.SyntaxKind.ExtendsKeyword && symbol !== undefined) {
        this.#relations.relateMembers(checker.getTypeOfSymbol(symbol), types.of(base.expression), flow);
      }
    }
  }
}

/** False where the syntax alone shows that there is no function in the value, which spares the type checker. */
function mayHoldFunction(node: ts.Node): boolean {
  if (ts.isLiteralExpression(node) || ts.isTemplateExpression(node) || ts.isPrefixUnaryExpression(node)) return false;
  if (node.kind === ts.SyntaxKind.TrueKeyword || node.kind === ts.SyntaxKind.FalseKeyword) return false;
  if (node.kind === ts.SyntaxKind.NullKeyword || ts.isTypeOfExpression(node)) return false;
  if (ts.isIdentifier(node)) return node.text !== "undefined";
  if (ts.isArrayLiteralExpression(node)) return node.elements.some(mayHoldFunction);
  if (ts.isObjectLiteralExpression(node)) return node.properties.some(mayHoldFunction);
  if (ts.isPropertyAssignment(node)) return mayHoldFunction(node.initializer);
  if (ts.isBinaryExpression(node))
    return /^(=|,|(&&|\|\||\?\?)=?)$/.test(ts.tokenToString(node.operatorToken.kind) ?? "");
  return !isWrapper(node) || mayHoldFunction(node.expression);
}
