// A type argument ties two types together without any assignment:
//
//   class Users extends Repository<User> {} // Repository calls User.validate through the constraint of its parameter
//   resolve<Notifier>("notifier").send(""); // what comes back was registered under no type at all
import { ts } from "../../project/compiler.js";
import { findAll } from "../syntax/nodes.js";
import { calleeKind } from "./callbacks.js";
import type { Flows } from "./flows.js";
import { parameterAt } from "./line-up.js";
import type { Flow, Relating } from "./relate.js";
import { isClassType, isGeneric, isPrimitive, isUntyped, type Types } from "./types.js";

type Written = ts.TypeReferenceNode | ts.ExpressionWithTypeArguments | ts.TypeQueryNode | ts.ImportTypeNode;

export class TypeArguments {
  readonly #context: Relating;
  readonly #flows: Flows;

  constructor(context: Relating, flows: Flows) {
    this.#context = context;
    this.#flows = flows;
  }

  /** `Repository<User>`, as a type, a base class or an instantiated function. */
  visitWritten(node: Written): void {
    const { types } = this.#context;
    if (node.typeArguments === undefined) return;
    const name = nameOf(node);
    const symbol = name && types.symbolOf(name);
    // Nothing checks that the methods of such an object are called on a value of this type.
    for (const self of symbol?.name === "ThisType" ? node.typeArguments : [])
      this.#context.byName.assume(types.checker.getTypeFromTypeNode(self), node);
    for (const declaration of symbol?.declarations ?? []) {
      const isAlias = ts.isTypeAliasDeclaration(declaration);
      const generic = ts.isVariableDeclaration(declaration)
        ? types.signaturesOf(types.of(declaration))[0]
        : declaration;
      // An alias has no code of its own to call through its constraint.
      if (isAlias || generic === undefined || !types.isOwn(generic)) continue;
      const parameters = ts.getEffectiveTypeParameterDeclarations(generic as ts.DeclarationWithTypeParameters);
      for (const [index, argument] of node.typeArguments.entries()) {
        const parameter = parameters[index];
        if (parameter) this.#fill(types.of(parameter), types.checker.getTypeFromTypeNode(argument), argument);
      }
    }
  }

  visitDefault(node: ts.TypeParameterDeclaration): void {
    const { types } = this.#context;
    if (node.default === undefined || ts.isTypeAliasDeclaration(node.parent)) return;
    this.#fill(types.of(node), types.checker.getTypeFromTypeNode(node.default), node.default);
  }

  visitCall(call: ts.CallExpression | ts.NewExpression): void {
    const { types, byName } = this.#context;
    const { checker } = types;
    const callee = types.of(call.expression).getNonNullableType();
    const candidates = ts.isNewExpression(call) ? callee.getConstructSignatures() : callee.getCallSignatures();
    const generic = candidates.filter(({ typeParameters }) => typeParameters);
    const isOwn = ts.isNewExpression(call) ? types.isOwnSymbol(callee.getSymbol()) : false;
    const relevant = ({ declaration }: ts.Signature): boolean =>
      isOwn || (declaration !== undefined && (types.isOwn(declaration) || mayInvent(declaration, call, types)));
    const resolved = generic.some(relevant) ? checker.getResolvedSignature(call) : undefined;
    const declared = generic.find(({ declaration }) => declaration === resolved?.declaration);
    const given = resolved && declared && checker.getTypeArgumentsForResolvedSignature(resolved);
    for (const [index, argument] of given?.entries() ?? []) {
      const parameter = declared?.typeParameters?.[index];
      if (parameter === undefined) continue;
      if (types.isOwnSymbol(parameter.getSymbol())) this.#fill(parameter, argument, call);
      // `container.get<Notifier>(token)` has only the caller's word for it, unless the token is that class.
      else if (isClassType(argument) && calleeKind(call, types) === "inspector") continue;
      else if (call.typeArguments || types.awaited(types.of(call)).getNonNullableType() === argument)
        byName.assume(argument, call);
    }
    if (declared?.declaration && types.isOwn(declared.declaration) && given?.some(isUntyped))
      this.#visitLooseCall(call, declared);
  }

  /** `append(ports, anything)` makes its `T` an `any`, and may then put that in the `T[]`. */
  #visitLooseCall(call: ts.CallExpression | ts.NewExpression, declared: ts.Signature): void {
    const { types, byName } = this.#context;
    if (this.#flows.inTest || (call.arguments?.length ?? 0) < 2) return;
    for (const [index, argument] of call.arguments?.entries() ?? []) {
      const isContainer = types.argumentsOf(parameterAt(declared, index).type).some(isGeneric);
      if (isContainer && this.#flows.mayCarry(argument)) byName.assume(types.of(argument), argument);
    }
  }

  /** `<List items={users} />` infers type arguments as a call does. */
  visitElement(element: ts.JsxOpeningLikeElement): void {
    const { types } = this.#context;
    const component = types.of(element.tagName);
    const generic = [...component.getCallSignatures(), ...component.getConstructSignatures()].find(
      ({ typeParameters }) => typeParameters?.some((each) => types.isOwnSymbol(each.getSymbol())),
    );
    const resolved = generic && types.checker.getResolvedSignature(element);
    const given = resolved && types.checker.getTypeArgumentsForResolvedSignature(resolved);
    for (const [index, argument] of given?.entries() ?? []) {
      const parameter = generic?.typeParameters?.[index];
      if (parameter) this.#fill(parameter, argument, element);
    }
  }

  #fill(parameter: ts.Type, argument: ts.Type, at: ts.Node): void {
    if (isPrimitive(argument) || argument === parameter) return;
    const { types, byName, escapes } = this.#context;
    if (isUntyped(argument)) {
      // A `Repository<any>` takes any row, and still calls it through the constraint.
      byName.assume(types.bound(parameter), at);
      return;
    }
    // A method's signature has copies of the type parameters that its body uses.
    const symbol = parameter.getSymbol();
    for (const each of new Set([parameter, symbol ? types.checker.getDeclaredTypeOfSymbol(symbol) : parameter])) {
      byName.instantiate(each, argument);
      escapes.holders.put(argument, each);
    }
    const constraint = types.bound(parameter);
    if (types.isOpaque(constraint) && types.acceptsAnything(constraint)) return;
    const flow: Flow = { at, receiver: "project", inTest: types.isInTest(at), from: argument, into: parameter };
    this.#flows.relations.relate(argument, constraint, flow);
  }
}

function nameOf(node: Written): ts.Node | undefined {
  if (ts.isTypeReferenceNode(node)) return node.typeName;
  if (ts.isExpressionWithTypeArguments(node)) return node.expression;
  return ts.isTypeQueryNode(node) ? node.exprName : node.qualifier;
}

/** Whether a library's function may return, or pass to a callback, a value of its type parameter that no argument gave it. */
function mayInvent(
  declaration: ts.SignatureDeclaration | ts.JSDocSignature,
  call: ts.CallExpression | ts.NewExpression,
  types: Types,
): boolean {
  if (types.isStandard(declaration) || types.isRuntime(declaration) || declaration.type === undefined) return false;
  if (call.typeArguments && call.arguments?.some((each) => types.signaturesOf(types.of(each)).length > 0)) return true;
  const names = new Set(findAll(declaration.type, ts.isIdentifier).map(({ text }) => text));
  return ts.getEffectiveTypeParameterDeclarations(declaration).some(({ name }) => names.has(name.text));
}
