import { ts } from "../../project/compiler.js";
import { isLoader } from "../../project/imports.js";
import type { ProjectFile } from "../../project/project.js";
import { isTestPath } from "../../project/roles.js";
import {
  accessedName,
  hasBody,
  isAccess,
  isAssignment,
  isFunctionValue,
  isJavaScript,
  isWrapper,
  isWritten,
  unwrapped,
} from "../syntax/nodes.js";
import { Arguments, type Handover } from "./arguments.js";
import { isAssertionChain } from "./callbacks.js";
import { Casts } from "./casts.js";
import { visitDerivedType } from "./derived-types.js";
import { type ModuleUse, moduleUsesOf, pinNamedInStrings } from "./doubles.js";
import { Flows, instanceOf, mayHoldFunction } from "./flows.js";
import { visitLooseBinding } from "./loose-bindings.js";
import { visitNarrowing } from "./narrowings.js";
import { visitPromised } from "./promised.js";
import { Receivers } from "./receivers.js";
import { isBulkLoader, Reflection } from "./reflection.js";
import type { Relating } from "./relate.js";
import type { Signature } from "./signature-graph.js";
import { TypeArguments } from "./type-arguments.js";
import { TypeTests } from "./type-tests.js";
import { isUntyped, partsOf } from "./types.js";
import { UnseenWrites } from "./unseen-writes.js";
import { calledThrough, pinValueUses } from "./value-uses.js";

interface Found {
  readonly signatures: Signature[];
  readonly calls: Map<ts.CallExpression, Signature>;
  readonly knownCalls: Map<ts.CallExpression, string>;
  readonly handovers: readonly Handover[];
  readonly throws: ts.ThrowStatement[];
  readonly tries: ts.TryStatement[];
  readonly derivedTypes: Map<ts.TypeReferenceNode, Signature>;
  readonly writtenProperties: Set<string>;
}

/** The one walk over the project's syntax trees. */
export class Walk {
  readonly found: Found;
  readonly moduleUses: ModuleUse[] = [];
  readonly #context: Relating;
  readonly #flows: Flows;
  readonly #casts: Casts;
  readonly #arguments: Arguments;
  readonly #reflection: Reflection;
  readonly #receivers: Receivers;
  readonly #typeArguments: TypeArguments;
  readonly #typeTests: TypeTests;
  readonly #unseenWrites: UnseenWrites;

  constructor(context: Relating) {
    this.#context = context;
    this.#flows = new Flows(context);
    this.#casts = new Casts(context, this.#flows);
    this.#unseenWrites = new UnseenWrites(context, this.#flows);
    this.#reflection = new Reflection(context, this.#flows, this.#unseenWrites);
    this.#receivers = new Receivers(context, this.#flows);
    this.#typeArguments = new TypeArguments(context, this.#flows);
    this.#typeTests = new TypeTests(context, this.#flows);
    this.#arguments = new Arguments(context, this.#flows, this.#reflection);
    this.found = {
      signatures: [],
      calls: new Map(),
      knownCalls: new Map(),
      handovers: this.#arguments.handovers,
      throws: [],
      tries: [],
      derivedTypes: new Map(),
      writtenProperties: context.writtenProperties,
    };
  }

  visitFile(file: ProjectFile): void {
    this.#flows.inTest = isTestPath(file.path);
    // A stack, since a long chain of `+` or `else if` nests deeper than the call stack allows.
    const pending: ts.Node[] = [file.node];
    for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
      this.#visit(node);
      const first = pending.length;
      ts.forEachChild(node, (child) => {
        if (child.kind > ts.SyntaxKind.LastToken) pending.push(child);
      });
      for (const child of pending.splice(first).reverse()) pending.push(child);
    }
  }

  #visit(node: ts.Node): void {
    const { byName, accounted } = this.#context;
    if (accounted.has(node) && (ts.isCallOrNewExpression(node) || isAccess(node) || isWrapper(node))) return;
    if (ts.isCallOrNewExpression(node)) this.#arguments.visit(node);
    else this.#flows.visit(node);
    this.#casts.visit(node);
    pinValueUses(node, this.#context);
    this.#visitIndirect(node);
    visitPromised(node, this.#context, this.#flows);
    visitNarrowing(node, this.#context, this.#flows);
    this.#typeTests.visit(node);
    visitLooseBinding(node, this.#context, this.#flows);
    this.#unseenWrites.visit(node);
    this.#noteDeclaration(node);
    if (ts.isFunctionLike(node)) this.#visitSignature(node);
    else if (ts.isCallExpression(node)) this.#visitCall(node);
    else if (isAccess(node)) this.#visitAccess(node);
    else if (ts.isThrowStatement(node)) this.found.throws.push(node);
    else if (ts.isTryStatement(node) && node.catchClause) this.found.tries.push(node);
    else if (ts.isTypeReferenceNode(node) || ts.isConditionalTypeNode(node))
      visitDerivedType(node, this.found.derivedTypes, this.#context);
    else if (ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent)) {
      const name = node.propertyName ?? node.name;
      if (ts.isIdentifier(name) || ts.isStringLiteralLike(name)) byName.read(name.text, node, node.parent);
    }
  }

  /** What ties two types together, or reaches a member, with no flow to show it. */
  #visitIndirect(node: ts.Node): void {
    const { types } = this.#context;
    if (ts.isCallOrNewExpression(node)) {
      if (isAssertionChain(node, types)) return;
      this.#typeArguments.visitCall(node);
      this.#reflection.visitBlindConstruction(node);
    } else if (ts.isJsxOpeningLikeElement(node)) this.#typeArguments.visitElement(node);
    else if (ts.isObjectLiteralExpression(node)) this.#receivers.visitLiteral(node);
    else if (ts.isTypeParameterDeclaration(node)) this.#typeArguments.visitDefault(node);
    else if (ts.isDecorator(node)) this.#reflection.visitDecorator(node);
    else if (ts.isTypeReferenceNode(node) || ts.isTypeQueryNode(node) || ts.isImportTypeNode(node))
      this.#typeArguments.visitWritten(node);
    else if (ts.isExpressionWithTypeArguments(node)) {
      this.#typeArguments.visitWritten(node);
      const { parent } = node;
      if (ts.isHeritageClause(parent) && parent.token === ts.SyntaxKind.ExtendsKeyword && ts.isClassLike(parent.parent))
        this.#reflection.visitBase(node, instanceOf(parent.parent, types));
    } else if (ts.isPropertyDeclaration(node) && node.initializer && !isFunctionValue(node.initializer))
      this.#receivers.visitBorrowed(node.initializer, () => types.of(node.parent));
    else if (ts.isBinaryExpression(node) && isAssignment(node) && isAccess(node.left) && mayHoldFunction(node.right)) {
      const owner = node.left.expression;
      this.#receivers.visitBorrowed(node.right, () => types.of(owner));
    }
  }

  #noteDeclaration(node: ts.Node): void {
    const member =
      ts.isClassElement(node) ||
      ts.isObjectLiteralElement(node) ||
      ts.isPropertySignature(node) ||
      ts.isMethodSignature(node);
    const topLevel = ts.isFunctionDeclaration(node)
      ? ts.isSourceFile(node.parent)
      : ts.isVariableDeclaration(node) && ts.isSourceFile(node.parent.parent.parent);
    if (this.#context.accounted.has(node)) return;
    if (!member && !topLevel && !(ts.isParameter(node) && ts.isParameterPropertyDeclaration(node, node.parent))) return;
    const declaration: ts.NamedDeclaration = node as ts.NamedDeclaration;
    const { name } = declaration;
    if (name !== undefined && (ts.isIdentifier(name) || ts.isStringLiteral(name)))
      this.#context.byName.declare(name.text, declaration);
  }

  #visitSignature(node: Signature): void {
    const { types, graph } = this.#context;
    this.found.signatures.push(node);
    const siblings = ts.isCallSignatureDeclaration(node)
      ? ts.isInterfaceDeclaration(node.parent) || ts.isTypeLiteralNode(node.parent)
        ? node.parent.members
        : []
      : node.name === undefined || ts.isAccessor(node)
        ? []
        : (types.checker.getSymbolAtLocation(node.name)?.declarations ?? []);
    for (const overload of siblings) {
      if (overload === node || overload.kind !== node.kind || !ts.isFunctionLike(overload)) continue;
      if (types.isOwn(overload)) graph.join(node, overload);
      else graph.pin(node, { reason: "foreign-signature", node });
      // A call is checked against an overload, and runs the implementation.
      const [run, called] = hasBody(node)
        ? [node, overload].map((each) => types.checker.getSignatureFromDeclaration(each))
        : [];
      if (run && called)
        this.#flows.relations.relateEnds(run, called, { at: node, receiver: "project", inTest: this.#flows.inTest });
    }
  }

  #visitCall(call: ts.CallExpression): void {
    const { types, graph } = this.#context;
    const [first] = call.arguments;
    const loads = isLoader(call);
    if ((loads && first !== undefined && !ts.isStringLiteralLike(first)) || isBulkLoader(call))
      this.#reflection.visitComputedLoad(call);
    else if (ts.isIdentifier(call.expression) && call.expression.text === "eval") this.#reflection.visitEval(call);
    this.moduleUses.push(...moduleUsesOf(call, this.#context));
    if (loads || call.expression.kind === ts.SyntaxKind.SuperKeyword || isAssertionChain(call, types)) return;

    this.#receivers.visitCall(call);
    this.#reflection.visitBlindCall(call);
    const indirect = calledThrough(call, types);
    if (indirect !== undefined) {
      this.found.calls.set(call, indirect);
      return;
    }
    const type = types.of(call.expression);
    const signatures = types.signaturesOf(type);
    const own = signatures.filter((signature) => types.isOwn(signature));
    const [callee] = own;
    this.#reflection.visitGuard(call, signatures[0]);
    if (callee === undefined) this.#unseenWrites.visitHiddenStore(call);
    if (callee === undefined || this.#flows.inTest) pinNamedInStrings(call, this.#context, this.#flows.inTest);
    if (callee === undefined) {
      this.#noteKnownCall(call, signatures[0]);
      return;
    }
    for (const signature of own) graph.join(callee, signature);
    const unknown = partsOf(types.bound(type)).some((part) => isUntyped(part) || part.getSymbol()?.name === "Function");
    if (own.length < signatures.length || unknown) {
      graph.pin(callee, { reason: this.#flows.inTest ? "mocked" : "foreign-signature", node: call });
    }
    this.found.calls.set(call, callee);
  }

  #noteKnownCall(call: ts.CallExpression, signature: Signature | undefined): void {
    const { types } = this.#context;
    // The runtime declares a function with several signatures as a constant.
    const constant = signature && ts.isCallSignatureDeclaration(signature) ? signature.parent.parent : undefined;
    if (constant && ts.isVariableDeclaration(constant) && types.isRuntime(constant))
      this.found.knownCalls.set(call, constant.name.getText());
    if (signature?.name === undefined || !ts.isIdentifier(signature.name)) return;
    const owner = signature.parent;
    if (types.isRuntime(signature))
      this.found.knownCalls.set(call, signature.name.text.replace("unwrapUnion", "unwrap"));
    else if (ts.isInterfaceDeclaration(owner) && owner.name.text === "PromiseConstructor" && types.isStandard(owner)) {
      this.found.knownCalls.set(call, `Promise.${signature.name.text}`);
    } else if (signature.name.text === "then" && call.arguments.length === 1 && call.arguments.every(ts.isIdentifier)) {
      const adapter = types.signaturesOf(types.of(call.arguments[0] ?? call)).find((each) => types.isRuntime(each));
      if (/^unwrap(Union)?OrThrow$/.test(adapter?.name?.getText() ?? ""))
        this.found.knownCalls.set(call, "then(unwrapOrThrow)");
    }
  }

  #visitAccess(node: ts.AccessExpression): void {
    const { byName } = this.#context;
    const name = accessedName(node);
    if (name === undefined) {
      if (!ts.isElementAccessExpression(node)) return;
      byName.readComputed(node);
      this.#reflection.visitComputed(node);
      return;
    }
    if (isWrapper(node.expression)) this.#reflection.visitCastRead(node);
    if (!name.startsWith("#")) byName.read(name, node, node.expression);
    if (!isWritten(node)) return;
    this.#unseenWrites.visitHiddenWrite(node, name);
    const owner = ts.findAncestor(node, ts.isFunctionLike);
    const initialises =
      owner && ts.isConstructorDeclaration(owner) && unwrapped(node.expression).kind === ts.SyntaxKind.ThisKeyword;
    if (!initialises) this.found.writtenProperties.add(name);
    // `exports.f = …` and `Thing.prototype.m = …` declare members in JavaScript.
    if (ts.isPropertyAccessExpression(node) && isJavaScript(node)) byName.declare(name, node);
  }
}
