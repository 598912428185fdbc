import { ts } from "../../project/compiler.js";
import type { Signature } from "../analyse/signature-graph.js";
import { declarationOf, isGeneric, isUntyped, partsOf } from "../analyse/types.js";
import { canSpell } from "../naming/spell-type.js";
import { type Blocker, outranking, type Reason } from "../reasons.js";
import { completes } from "../syntax/completion.js";
import {
  type Body,
  findAll,
  hasBody,
  hasModifier,
  holderOf,
  isAsync,
  isFunctionValue,
  nameOf,
} from "../syntax/nodes.js";
import type { Planning } from "./context.js";
import { isAssertion, keptByComment } from "./defects.js";
import type { Family } from "./families.js";

// Methods that the language, Node or a common library calls by name.
const PROTOCOL = /^(\[.*\]|to(JSON|String|LocaleString|BSON)|valueOf|then|inspect|handleEvent|asymmetricMatch)$/;
const ITERATOR = /^(next|return|throw)$/;

/** Why a family must keep its signature, whatever its callers and callees do. */
export function familyBlocker(family: Family, planning: Planning): Blocker | undefined {
  const { facts, excluded } = planning;
  const found = [
    ...family.members.flatMap((member) => [
      facts.graph.pinOf(member),
      excluded.get(member),
      memberBlocker(member, family, planning),
    ]),
    ...family.calls.map((call) => callBlocker(call, family, planning)),
    ...family.handovers.map(({ argument }) => frozenBlocker(argument, planning)),
    ...family.derivedTypes.map((node) => frozenBlocker(node, planning)),
    uncalledBlocker(family, planning),
  ];
  return found.reduce(outranking, undefined);
}

function memberBlocker(member: Signature, family: Family, planning: Planning): Blocker | undefined {
  const reason =
    declarationReason(member, planning) ?? (family.returnsResult ? undefined : typeReason(member, family, planning));
  return keptByComment(member) ?? (reason && { reason, node: member });
}

function declarationReason(member: Signature, planning: Planning): Reason | undefined {
  const { types } = planning.facts;
  if (hasBody(member) && isAssertion(member, types)) return "defect";
  if (frozenBlocker(member, planning) || member.flags & ts.NodeFlags.JSDoc || isAmbient(member)) return "not-editable";
  if (ts.isConstructorDeclaration(member) || ts.isAccessor(member) || (hasBody(member) && member.asteriskToken))
    return "cannot-return";
  const holder = holderOf(member);
  const name = nameOf(member) ?? "";
  const isMember =
    ts.isClassElement(holder) ||
    ts.isObjectLiteralElement(holder) ||
    ts.isTypeElement(holder) ||
    ts.isBinaryExpression(holder);
  if (isMember && (PROTOCOL.test(name) || (ITERATOR.test(name) && mayBeIteratorStep(member, planning))))
    return "protocol";
  if (name === "then") return "protocol";
  if ([holder, ...member.parameters].some((each) => ts.canHaveDecorators(each) && ts.getDecorators(each)?.length))
    return "decorated";
  if (isComponentOrHook(member, name)) return "component";
  const signature = types.checker.getSignatureFromDeclaration(member);
  return signature && types.checker.getTypePredicateOfSignature(signature) ? "type-guard" : undefined;
}

function isAmbient(member: Signature): boolean {
  return ts.findAncestor(member, (each) => hasModifier(each, ts.SyntaxKind.DeclareKeyword)) !== undefined;
}

function mayBeIteratorStep(member: Signature, { facts: { types } }: Planning): boolean {
  const step = types.awaited(types.returnTypeOf(member));
  return partsOf(step).some((part) => isUntyped(part) || part.getProperty("done") || part.getProperty("value"));
}

function isComponentOrHook(member: Signature, name: string): boolean {
  const file = member.getSourceFile();
  const jsx = /x$/.test(file.fileName);
  if (/^use[A-Z]/.test(name))
    return (
      jsx ||
      /["'](p?react|vue|solid-js)\b|\buse[A-Z]\w*\(/.test(
        hasBody(member) ? member.body.getText() + file.text.slice(0, 2000) : "",
      )
    );
  return jsx && /^[A-Z]/.test(name);
}

function typeReason(member: Signature, family: Family, planning: Planning): Reason | undefined {
  const { facts } = planning;
  const value = family.valueOf(member);
  if (!family.promises && family.members.some(isAsync)) return "mixed-async";
  if (!hasBody(member)) {
    if (isOpenCallback(member, value, planning)) return "generic-callback";
    // Any function may stand in for `() => void`, but only a Result<void> for a Result<void>.
    const returnsSomething = (body: Body): boolean => !isNothing(family.valueOf(body));
    if (value.flags & ts.TypeFlags.Void && family.bodies.some(returnsSomething)) return "generic-callback";
    return member.type === undefined ? "unnameable-type" : undefined;
  }
  if (fallsThrough(member, planning) && !admitsUndefined(value, planning)) return "falls-through";
  if (member.type !== undefined || contextualValue(member, planning) || canSpell(value, member, facts))
    return undefined;
  // Inference takes over from here, and it can neither follow recursion nor agree with an override.
  const overridden =
    family.bodies.length > 1 &&
    family.bodies.some(
      (body) =>
        body !== member && (ts.isClassElement(holderOf(body)) || family.members.length === family.bodies.length),
    );
  return overridden || isRecursive(member, planning) ? "unnameable-type" : undefined;
}

function isNothing(type: ts.Type): boolean {
  return partsOf(type).every((part) => part.flags & (ts.TypeFlags.VoidLike | ts.TypeFlags.Never | ts.TypeFlags.Any));
}

/** A function type that stands for any function at all: `retry<T>(run: () => T)`, or `(...args: any[]) => any`. */
function isOpenCallback(member: Signature, value: ts.Type, { facts }: Planning): boolean {
  if (!ts.isFunctionTypeNode(member)) return false;
  if (
    isUntyped(value) ||
    ts.findAncestor(
      member,
      (each) => ts.isTypeParameterDeclaration(each) || ts.isConditionalTypeNode(each) || ts.isMappedTypeNode(each),
    )
  )
    return true;
  const declaredBy = (part: ts.Type): ts.Node | undefined => part.getSymbol()?.declarations?.[0]?.parent;
  return partsOf(facts.types.awaited(value))
    .concat(partsOf(value))
    .some((part) => {
      const owner = declaredBy(part);
      return isGeneric(part) && owner !== member && (owner === undefined || ts.isFunctionLike(owner));
    });
}

export function fallsThrough({ body }: Body, { facts }: Pick<Planning, "facts">): boolean {
  return ts.isBlock(body) && completes(body, facts.types.neverReturns);
}

function admitsUndefined(value: ts.Type, { facts }: Planning): boolean {
  const { strict, strictNullChecks } = facts.project.program.getCompilerOptions();
  if ((strictNullChecks ?? strict) === false) return true;
  return partsOf(value).some((part) => isUntyped(part) || part.flags & ts.TypeFlags.VoidLike);
}

/** The value type that a function expression takes from a declared type which converts with it. */
export function contextualValue(
  member: Body,
  { facts, families }: Pick<Planning, "facts" | "families">,
): ts.Type | undefined {
  const { checker } = facts.types;
  const inLiteral = ts.isMethodDeclaration(member) && ts.isObjectLiteralExpression(member.parent);
  const context = isFunctionValue(member)
    ? checker.getContextualType(member)
    : inLiteral
      ? contextOfMethod(member, checker)
      : undefined;
  const family = families.of(member);
  const declared = partsOf(context ?? checker.getNeverType())
    .flatMap((part) => part.getCallSignatures())
    .find((signature) => {
      const each = declarationOf(signature);
      return each !== undefined && each !== member && each.type !== undefined && families.of(each) === family;
    });
  const returned = declared?.getReturnType();
  return returned && family.promises ? facts.types.awaited(returned) : returned;
}

function contextOfMethod(member: Body, checker: ts.TypeChecker): ts.Type | undefined {
  const literal = ts.isObjectLiteralExpression(member.parent) ? checker.getContextualType(member.parent) : undefined;
  const property = literal?.getNonNullableType().getProperty(nameOf(member) ?? "");
  return property && checker.getTypeOfSymbol(property);
}

/** Whether the function reaches itself through functions whose return types are all inferred. */
function isRecursive(member: Body, { facts, families }: Planning): boolean {
  const reached = new Set<Body>([member]);
  for (const body of reached) {
    const callees = findAll(body, ts.isCallExpression).flatMap((call) => families.calledBy(call)?.bodies ?? []);
    if (callees.includes(member)) return true;
    for (const callee of callees)
      if (callee.type === undefined && !canSpell(families.of(callee).valueOf(callee), callee, facts))
        reached.add(callee);
  }
  return false;
}

function callBlocker(call: ts.CallExpression, family: Family, planning: Planning): Blocker | undefined {
  const frozen = frozenBlocker(call, planning);
  if (frozen !== undefined || family.returnsResult) return frozen;
  if (ts.isOptionalChain(call)) {
    const { parent } = call;
    // `a?.f().b` skips `.b` too when there is no `a`, which an adapter around `a?.f()` would not.
    const continues =
      ts.isOptionalChain(parent) &&
      parent.expression === call &&
      (ts.isNonNullExpression(parent) || !parent.questionDotToken);
    if (planning.target.bare || (continues && !family.promises)) return { reason: "optional-chain", node: call };
  }
  if (ts.isExpressionStatement(call.parent) && planning.facts.types.neverReturns(call)) {
    // Only `return` can keep the narrowing that follows a call which never returns.
    const owner = ts.findAncestor(call, (each) => ts.isFunctionLike(each) || ts.isClassStaticBlockDeclaration(each));
    if (owner === undefined || ts.isSetAccessor(owner) || !ts.isFunctionLike(owner))
      return { reason: "position", node: call };
  }
  return undefined;
}

function frozenBlocker(node: ts.Node, { facts }: Planning): Blocker | undefined {
  const role = facts.project.files.get(node.getSourceFile())?.role ?? "frozen";
  return role === "frozen" ? { reason: "unreadable-caller", node } : undefined;
}

/** What nothing in the project calls must be called from outside it. */
function uncalledBlocker(family: Family, { facts }: Planning): Blocker | undefined {
  const [first] = family.bodies;
  const isRecursion = (call: ts.Node): boolean =>
    family.bodies.some((body) => ts.findAncestor(call, (each) => each === body));
  if (first === undefined || family.handovers.length > 0 || !family.calls.every(isRecursion)) return undefined;
  if (family.members.some((member) => facts.published.has(member))) return undefined;
  const hidden = hasModifier(first, ts.SyntaxKind.PrivateKeyword) && family.calls.length > 0;
  return hidden ? undefined : { reason: "no-caller", node: first };
}
