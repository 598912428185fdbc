import { ts } from "../../project/compiler.js";
import {
  accessedName,
  findAll,
  hasBody,
  isAccess,
  isAsync,
  isJavaScript,
  isWrapper,
  isWritten,
  returnedExpressions,
  shortCircuitOf,
  unwrapped,
  withoutParentheses,
} from "../syntax/nodes.js";
import { isRebinding } from "./callbacks.js";
import { isLibrarySlot } from "./known-libraries.js";
import { ANYWHERE, type Holder, held, isIndexed, ownDeclarations, slotOf, THROWN } from "./origins.js";
import { type Flow, type Relating, Relations } from "./relate.js";
import { isUnderstood } from "./syntax-kinds.js";
import { isGeneric, isMisdeclared, isNever, isPrimitive, isUntyped, type Types } from "./types.js";

/** Finds the places where a value moves from one type to another. */
export class Flows {
  /** Whether the file being walked is a test. */
  inTest = false;
  readonly #context: Relating;
  readonly relations: Relations;

  constructor(context: Relating) {
    this.#context = context;
    this.relations = new Relations(context);
  }

  visit(node: ts.Node): void {
    const { types } = this.#context;
    const { checker } = types;
    if (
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
      if (node.initializer && declared) this.flow(node.initializer, () => types.of(node), { into: node });
      if (node.initializer && ts.isBindingElement(node) && mayHoldFunction(node.initializer))
        this.#visitDefaulted(node);
      // The rest of an object also takes the members that its type does not show.
      if (ts.isBindingElement(node) && node.dotDotDotToken && ts.isObjectBindingPattern(node.parent))
        this.#context.escapes.holders.put(types.of(node.parent), types.of(node));
    } else if (ts.isBinaryExpression(node)) this.#visitBinary(node);
    else if (ts.isReturnStatement(node) && node.expression) this.#visitReturned(node.expression);
    else if (ts.isArrowFunction(node) && !ts.isBlock(node.body)) this.#visitReturned(node.body);
    else if (ts.isConditionalExpression(node)) {
      for (const branch of [node.whenTrue, node.whenFalse]) this.flow(branch, () => types.of(node));
    } else if (ts.isArrayLiteralExpression(node) && node.elements.length > 1) {
      // `[a, b]` has the type of `a` alone where `b` looks like it.
      const element = (): ts.Type | undefined =>
        checker.isArrayType(types.of(node)) ? types.of(node).getNumberIndexType() : undefined;
      for (const each of node.elements) if (!ts.isOmittedExpression(each)) this.flow(each, element);
    } else if (ts.isYieldExpression(node) && node.expression) this.#visitYielded(node, node.expression);
    else if (ts.isForOfStatement(node) && !ts.isVariableDeclarationList(node.initializer))
      this.#giveUp(node.expression, node.initializer);
    else if (ts.isThrowStatement(node) && (!ts.isNewExpression(node.expression) || this.#hasMethods(node.expression)))
      this.flow(node.expression, () => checker.getAnyType());
    else if (ts.isTaggedTemplateExpression(node) && ts.isTemplateExpression(node.template)) {
      for (const span of node.template.templateSpans)
        this.flow(span.expression, () => checker.getAnyType(), { receiver: "library" });
    } else if (ts.isJsxExpression(node) && node.expression) this.#visitJsx(node.expression);
    else if (ts.isJsxSpreadAttribute(node)) this.#visitJsx(node.expression);
    else if (ts.isHeritageClause(node)) this.#visitHeritage(node);
    else if (ts.isShorthandPropertyAssignment(node) && node.objectAssignmentInitializer) {
      this.flow(node.objectAssignmentInitializer, () => types.of(node.name));
    } else if (ts.isSetAccessor(node) && node.parameters[0]) {
      // An assignment is related to the type that the getter has.
      this.relate(types.of(node), types.of(node.parameters[0]), node, node.parameters[0]);
    } else if (!isUnderstood(node)) {
      ts.forEachChild(node, (child) => {
        if (ts.isExpression(child)) this.flow(child, () => checker.getAnyType(), { receiver: "library" });
      });
    }
  }

  flow(
    expression: ts.Expression,
    target: () => ts.Type | undefined,
    to: Partial<Pick<Flow, "receiver" | "into">> = {},
  ): void {
    const sources = this.#sourcesOf(expression);
    const type = sources.length === 0 ? undefined : target();
    if (type === undefined) return;
    const { holder: from } = held(expression, this.#context.types);
    // Where no declaration takes the value, the expression around it does.
    const { receiver = "project", into = ts.isThrowStatement(expression.parent) ? THROWN : expression.parent } = to;
    for (const source of sources) {
      const wanted = isMisdeclared(source, type) ? this.#context.types.checker.getAnyType() : type;
      this.relations.relate(source, wanted, { at: expression, receiver, inTest: this.inTest, from, into });
    }
  }

  /** A flow inside the project that no one expression stands for. */
  relate(source: ts.Type, target: ts.Type, at: ts.Node, into?: Holder): void {
    const inTest = this.#context.types.isInTest(at);
    this.relations.relate(source, target, { at, receiver: "project", inTest, from: at, into });
  }

  /** Whether the expression is worth following at all. */
  mayCarry(expression: ts.Expression): boolean {
    return this.#sourcesOf(expression).length > 0;
  }

  /** The types of an expression that might hold a function. A cast to `any` hides nothing: what it wraps counts. */
  #sourcesOf(expression: ts.Expression): ts.Type[] {
    if (!mayHoldFunction(expression) || this.#context.accounted.has(expression)) return [];
    const { types } = this.#context;
    const inner = unwrapped(expression);
    if (ts.isCallExpression(inner) && isRebinding(inner)) return [];
    const own = types.of(inner);
    if (isNever(own) && hidesBehindNever(inner, types)) return [types.checker.getAnyType()];
    const cast = inner === withoutParentheses(expression) ? own : types.of(expression);
    return (cast === own || isUntyped(cast) ? [own] : [own, cast]).filter((type) => !isPrimitive(type));
  }

  #hasMethods(instance: ts.NewExpression): boolean {
    const { types } = this.#context;
    const isMethod = (member: ts.Symbol): boolean =>
      !!(member.flags & ts.SymbolFlags.Method) && types.isOwnSymbol(member);
    return types.of(instance).getProperties().some(isMethod);
  }

  #visitBinary(node: ts.BinaryExpression): void {
    const { types } = this.#context;
    const operator = ts.tokenToString(node.operatorToken.kind);
    const shortCircuit = shortCircuitOf(node);
    if (operator === "=" || (shortCircuit !== undefined && operator !== shortCircuit)) {
      if (isPattern(node.left)) this.#giveUp(node.right, node.left);
      else if (isScriptGlobal(node.left)) this.flow(node.right, () => types.checker.getAnyType(), { into: ANYWHERE });
      else this.flow(node.right, () => this.#declaredTypeOfTarget(node.left), { into: this.#slotOf(node) });
      const member = isAccess(node.left) && mayHoldFunction(node.right) ? types.symbolOf(node.left) : undefined;
      if (member && !this.inTest && isLibrarySlot(member, types))
        this.flow(node.right, () => types.checker.getTypeOfSymbol(member), { receiver: "library" });
    } else if (shortCircuit === "||" || shortCircuit === "??") {
      for (const side of [node.left, node.right]) this.flow(side, () => types.of(node));
    }
  }

  /** What takes the value of an assignment. The operator stands for a member that nothing declares. */
  #slotOf({ left, operatorToken }: ts.BinaryExpression): Holder {
    const { types, escapes } = this.#context;
    const target = unwrapped(left);
    if (!isAccess(target) || ownDeclarations(target, types).length > 0) return slotOf(left, types);
    const slot = escapes.holders.slotOf(target.expression);
    if (isIndexed(target, types)) return slot;
    escapes.holders.store(operatorToken, slot, accessedName(target));
    return operatorToken;
  }

  /** `[a, b] = pair` and `for (a of list)` assign parts of a value, which are not lined up. */
  #giveUp(value: ts.Expression, pattern: ts.Expression): void {
    const { types } = this.#context;
    const isBlind = ts.isObjectLiteralExpression(pattern) && types.hides(types.of(value));
    for (const { name } of isBlind ? pattern.properties : [])
      if (name) this.#context.byName.pinLater(name.getText(), { reason: "untyped-use", node: name });
    const isTarget = (node: ts.Node): node is ts.Expression =>
      (ts.isIdentifier(node) || isAccess(node)) && isWritten(node);
    for (const target of findAll(pattern, isTarget)) {
      const symbol = ts.isShorthandPropertyAssignment(target.parent) ? types.symbolOf(target) : undefined;
      const type = symbol ? types.checker.getTypeOfSymbol(symbol) : this.#declaredTypeOfTarget(target);
      if (isPrimitive(type)) continue;
      const into = this.#context.escapes.holders.blur(slotOf(target, types));
      this.#context.escapes.holders.put(value, into);
      for (const source of this.#sourcesOf(value)) {
        const flow: Flow = { at: value, receiver: "project", inTest: this.inTest, into };
        if (!isPattern(pattern) && source.getNumberIndexType() === type) continue;
        this.relations.giveUp(source, type, flow);
        for (const member of ts.isObjectLiteralExpression(pattern) ? source.getProperties() : [])
          this.relations.giveUp(types.checker.getTypeOfSymbol(member), type, flow);
      }
    }
  }

  /** `{ port = fallback }` has the type of `fallback` alone where the member looks like it. */
  #visitDefaulted(node: ts.BindingElement): void {
    const { types } = this.#context;
    const whole = types.bound(types.of(node.parent));
    const key = ts.isArrayBindingPattern(node.parent)
      ? String(node.parent.elements.indexOf(node))
      : (node.propertyName ?? node.name).getText();
    const member = whole.getProperty(key);
    const given = member
      ? types.checker.getTypeOfSymbol(member)
      : (whole.getNumberIndexType() ?? whole.getStringIndexType());
    if (given !== undefined) this.relate(given, types.of(node), node, node);
  }

  #visitYielded(node: ts.YieldExpression, value: ts.Expression): void {
    const { types } = this.#context;
    const owner = ts.findAncestor(node, ts.isFunctionLike);
    const generator = owner && types.returnTypeOf(owner);
    const inferred = node.asteriskToken ? generator : generator && types.argumentsOf(generator)[0];
    const context = node.asteriskToken ? undefined : types.checker.getContextualType(value);
    this.flow(value, () => context ?? inferred ?? types.checker.getAnyType(), { into: owner });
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
    if (owner === undefined) return;
    if (ts.isConstructorDeclaration(owner)) this.#visitSubstitute(expression, instanceOf(owner.parent, types));
    if ("asteriskToken" in owner && owner.asteriskToken) {
      const [, returned = types.checker.getAnyType()] = types.argumentsOf(types.returnTypeOf(owner));
      this.flow(expression, () => returned, { into: owner });
      return;
    }
    // With nothing declared and nothing else to return, the function's type is that of the expression.
    if (ts.isArrowFunction(owner) && owner.body === expression && isInferred(owner) && !isWrapper(expression)) return;
    const settled = (type: ts.Type): ts.Type => (isAsync(owner) ? types.awaited(type) : type);
    if (!mayHoldFunction(expression) || (owner.type && isPrimitive(settled(types.returnTypeOf(owner))))) return;
    for (const source of this.#sourcesOf(expression)) {
      const flow: Flow = {
        at: expression,
        receiver: "project",
        inTest: this.inTest,
        from: held(expression, types).holder,
        into: owner,
      };
      this.relations.relate(settled(source), settled(types.returnTypeOf(owner)), flow);
    }
  }

  /** What a constructor returns takes the place of the instance, also of a subclass's. */
  #visitSubstitute(node: ts.Expression, instance: ts.Type): void {
    const { escapes } = this.#context;
    const strangers = this.#sourcesOf(node).filter((type) => type.getSymbol() !== instance.getSymbol());
    for (const holder of strangers.length === 0 ? [] : [...strangers, node, instance])
      escapes.pin(holder, "methods", { reason: "dynamic-call", node });
  }

  #visitJsx(expression: ts.Expression): void {
    const { types } = this.#context;
    const { checker } = types;
    const element = ts.findAncestor(expression, (each) => ts.isJsxElement(each) || ts.isJsxOpeningLikeElement(each));
    const tag = element && (ts.isJsxElement(element) ? element.openingElement : (element as ts.JsxOpeningLikeElement));
    const isOwn = tag && types.isOwnSymbol(types.of(tag.tagName).getSymbol());
    const receiver = isOwn
      ? "project"
      : this.inTest || /^[a-z]/.test(tag?.tagName.getText() ?? "a")
        ? "standard"
        : "library";
    this.flow(expression, () => checker.getContextualType(expression) ?? checker.getAnyType(), {
      receiver,
      into: ANYWHERE,
    });
  }

  #visitHeritage(clause: ts.HeritageClause): void {
    const { types } = this.#context;
    const { checker } = types;
    const instance = instanceOf(clause.parent, types);
    for (const base of clause.types) {
      const flow: Flow = { at: base, receiver: "project", inTest: this.inTest, from: clause, into: clause };
      // A mixin overrides whatever the class that it is given has of the same name.
      const mixin =
        ts.isClassLike(clause.parent) &&
        clause.token === ts.SyntaxKind.ExtendsKeyword &&
        isGeneric(types.of(base.expression));
      for (const { name } of mixin ? clause.parent.members : []) {
        if (name !== undefined) this.#context.byName.pinLater(name.getText(), { reason: "dynamic-call", node: name });
      }
      this.relations.relate(instance, types.of(base), flow);
      const symbol = instance.getSymbol();
      if (ts.isClassLike(clause.parent) && clause.token === ts.SyntaxKind.ExtendsKeyword && symbol !== undefined) {
        this.#context.escapes.holders.put(checker.getTypeOfSymbol(symbol), types.of(base.expression));
        this.relations.relateMembers(checker.getTypeOfSymbol(symbol), types.of(base.expression), flow);
        if (isComputedBase(base, types)) this.relations.claims.override(types.of(base), instance, flow);
      }
    }
  }
}

export function instanceOf(node: ts.ClassLikeDeclaration | ts.InterfaceDeclaration, types: Types): ts.Type {
  const declared = types.of(node);
  return ts.isClassExpression(node) ? (declared.getConstructSignatures()[0]?.getReturnType() ?? declared) : declared;
}

/** Whether a base is one of the project's classes, but not named as such. */
function isComputedBase(base: ts.ExpressionWithTypeArguments, types: Types): boolean {
  const type = types.of(base);
  const isOwn = (type.isIntersection() ? type.types : [type]).some((part) => types.isOwnSymbol(part.getSymbol()));
  return isOwn && !((types.symbolOf(base.expression)?.flags ?? 0) & ts.SymbolFlags.Class);
}

/** Whether an expression of type `never` may have a value all the same, by way of a cast. */
function hidesBehindNever(node: ts.Expression, types: Types): boolean {
  if (!ts.isCallExpression(node)) return ts.isIdentifier(node) || isAccess(node);
  const callees = types.signaturesOf(types.of(node.expression)).filter(hasBody);
  return callees.flatMap(returnedExpressions).some(ts.isAssertionExpression);
}

function isPattern(node: ts.Node): boolean {
  return ts.isArrayLiteralExpression(node) || ts.isObjectLiteralExpression(node);
}

/** In JavaScript, `global.check = check` makes a variable that no use of `check` resolves to. */
function isScriptGlobal(target: ts.Expression): boolean {
  if (!isJavaScript(target) || !ts.isPropertyAccessExpression(target)) return false;
  return ts.isIdentifier(target.expression) && /^(global|globalThis|window)$/.test(target.expression.text);
}

function isInferred(signature: ts.SignatureDeclaration): boolean {
  return signature.type === undefined && !isJavaScript(signature);
}

/** False where the syntax alone shows that there is no function in the value, which spares the type checker. */
export function mayHoldFunction(node: ts.Node): boolean {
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
