// Where a generator block would not do what the function's own body does.
import { ts } from "../../project/compiler.js";
import type { Types } from "../facts/types.js";
import type { Plan } from "../plan/plan.js";
import { isQuiet } from "../plan/quiet.js";
import {
  type Body,
  calleeName,
  findAll,
  isAsync as isAsyncFunction,
  isAwait,
  isWritten,
  returnedExpressions,
  unwrapped,
} from "../syntax/nodes.js";
import { boundNames, isGuarded, ownerOf, usingsAround, variablesIn } from "../syntax/scopes.js";

/** Whether the body means the same inside `function* () { … }`. */
export function fitsInBlock(node: Body, isAsync: boolean, plan: Plan): boolean {
  const { types } = plan.facts;
  const parameters = new Set(node.parameters.flatMap(({ name }) => boundNames(name)));
  const breaks = (each: ts.Node): each is ts.Node =>
    each.kind === ts.SyntaxKind.SuperKeyword ||
    (ts.isMetaProperty(each) && each.keywordToken === ts.SyntaxKind.NewKeyword) ||
    (ts.isIdentifier(each) && /^(arguments|eval|yield)$/.test(each.text)) ||
    // A `var` with a parameter's name is that parameter, and would become a variable of its own.
    (ts.isVariableDeclaration(each) && isVar(each) && boundNames(each.name).some((name) => parameters.has(name))) ||
    (ts.isIdentifier(each) && parameters.has(each.text) && isWritten(each) && losesNarrowing(each.text, node)) ||
    // React's linter allows no hook in a callback.
    (ts.isCallExpression(each) && /^use[A-Z]/.test(calleeName(each) ?? ""));
  // A block takes three frames of the stack for each one of the function's.
  if (!isAsync && isRecursive(node, plan)) return false;
  if (findAll(node.body, breaks, bindsThis).length > 0 || startsWithDirective(node)) return false;
  if (usesThis(node) && classOfThis(node) === undefined) return false;
  if (isAsync && delaysCleanUp(node, types)) return false;
  return plan.generator?.catches !== true || cannotThrow(node, plan);
}

/** Whether leaving from here runs code on the way out. A library may abandon its generator, and so skip that code. */
export function isUnderCleanUp(node: ts.Node, owner: Body, types: Types): boolean {
  const around = ts.findAncestor(node, (each) =>
    each === owner ? "quit" : ts.isTryStatement(each) && each.finallyBlock !== undefined,
  );
  return around !== undefined || isGuarded(node, types.mayClose) || usingsAround(node, owner).length > 0;
}

export function usesThis({ body }: Body): boolean {
  const isThis = (each: ts.Node): each is ts.Node =>
    each.kind === ts.SyntaxKind.ThisKeyword ||
    each.kind === ts.SyntaxKind.ThisType ||
    (ts.isTypeQueryNode(each) && /^this\b/.test(each.exprName.getText()));
  return findAll(body, isThis, bindsThis).length > 0;
}

/** The type of `this` in a member of a named class, as a block's `this` parameter spells it. */
export function classOfThis(node: Body): string | undefined {
  const member = ts.findAncestor(node, (each) => bindsThis(each) || ts.isPropertyDeclaration(each));
  const owner = member?.parent;
  if (member === undefined || owner === undefined || !ts.isClassDeclaration(owner) || !owner.name) return undefined;
  if (!ts.isClassElement(member) || node.parameters[0]?.name.getText() === "this") return undefined;
  if (ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Static) return `typeof ${owner.name.text}`;
  const parameters = owner.typeParameters?.map(({ name }) => name.text).join(", ");
  return parameters === undefined ? owner.name.text : `${owner.name.text}<${parameters}>`;
}

/** In a block, a parameter that is assigned to is narrowed neither by its default nor for the closures that read it. */
function losesNarrowing(parameter: string, node: Body): boolean {
  const isDefaulted = ({ name, initializer }: ts.ParameterDeclaration): boolean =>
    boundNames(name).includes(parameter) && (initializer !== undefined || !ts.isIdentifier(name));
  const isCaptured = (use: ts.Identifier): boolean => use.text === parameter && ownerOf(use) !== node;
  return node.parameters.some(isDefaulted) || variablesIn(node.body).some(isCaptured);
}

/** Whether the function can call itself, also through others. */
function isRecursive(node: Body, { families }: Plan): boolean {
  const family = families.of(node);
  const callers = new Set([family]);
  for (const { calls, handovers } of callers) {
    for (const call of [...calls, ...handovers.map((each) => each.call)]) {
      const owner = ownerOf(call);
      const caller = owner && !isAsyncFunction(owner) ? families.of(owner) : undefined;
      if (caller === family) return true;
      if (caller) callers.add(caller);
    }
  }
  return false;
}

function bindsThis(node: ts.Node): boolean {
  return ts.isFunctionLike(node) && !ts.isArrowFunction(node) && !ts.isTypeNode(node);
}

function isVar(declaration: ts.VariableDeclaration): boolean {
  return !ts.isCatchClause(declaration.parent) && !(declaration.parent.flags & ts.NodeFlags.BlockScoped);
}

function startsWithDirective({ body }: Body): boolean {
  const first = ts.isBlock(body) ? body.statements[0] : undefined;
  return first !== undefined && ts.isExpressionStatement(first) && ts.isStringLiteral(first.expression);
}

/** An async generator awaits what it returns. Other tasks may then run before a `finally`, and a `catch` sees a rejection. */
function delaysCleanUp(node: Body, types: Types): boolean {
  const cleansUp = (each: ts.Node): each is ts.Node =>
    (ts.isTryStatement(each) && each.finallyBlock !== undefined) ||
    (ts.isVariableDeclarationList(each) && (each.flags & ts.NodeFlags.Using) !== 0) ||
    (ts.isForOfStatement(each) && (isAwait(each) || types.mayClose(each.expression)));
  const isPending = (value: ts.Expression): boolean =>
    !ts.isAwaitExpression(unwrapped(value)) && types.mayBeThenable(types.of(value)) && isGuarded(value, types.mayClose);
  return findAll(node.body, cleansUp, ts.isFunctionLike).length > 0 || returnedExpressions(node).some(isPending);
}

function cannotThrow(node: Body, plan: Plan): boolean {
  const returned = new Set<ts.Node>([...plan.returned].map((site) => site.node));
  const thrown = new Set<ts.Node>([...plan.thrown.keys()].map((site) => site.node));
  const outcomes = {
    isReturned: (each: ts.Node) => returned.has(each),
    isAdapted: (each: ts.Node) => thrown.has(each),
  };
  // Only the types say so, and a wrong one would turn a TypeError into the library's own exception.
  return plan.trustTypes && isQuiet([node.body], plan, outcomes);
}
