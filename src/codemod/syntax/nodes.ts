// Questions about a node that need nothing but the node.
import * as t from "@babel/types";

export type Call = t.CallExpression | t.OptionalCallExpression;
export type Member = t.MemberExpression | t.OptionalMemberExpression;

export const startOf = (node: t.Node | t.Comment): number => node.start ?? 0;
export const endOf = (node: t.Node | t.Comment): number => node.end ?? 0;

export function contains(outer: t.Node, inner: t.Node | t.Comment): boolean {
  return startOf(outer) <= startOf(inner) && endOf(inner) <= endOf(outer);
}

export function childrenOf(node: t.Node): t.Node[] {
  const fields: Record<string, unknown> = { ...node };
  return (t.VISITOR_KEYS[node.type] ?? []).flatMap((key) => fields[key]).filter((child) => t.isNode(child));
}

/** The node and all below it, parents first. Nothing below a node for which `enter` is false. */
export function descendants(root: t.Node, enter: (node: t.Node) => boolean = () => true): t.Node[] {
  const found: t.Node[] = [];
  const pending = [root];
  for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
    found.push(node);
    if (enter(node)) for (const child of childrenOf(node).reverse()) pending.push(child);
  }
  return found;
}

/** What runs as part of `root` itself, and not in a function inside it. */
export function ownNodes(root: t.Node): t.Node[] {
  return descendants(root, (node) => !t.isFunction(node)).flatMap((node) =>
    t.isMethod(node) && node.computed ? [node, ...ownNodes(node.key)] : [node],
  );
}

export function isWrapper(
  node: t.Node | undefined,
): node is
  | t.ParenthesizedExpression
  | t.TSAsExpression
  | t.TSSatisfiesExpression
  | t.TSNonNullExpression
  | t.TSTypeAssertion
  | t.TypeCastExpression {
  return /^(Parenthesized|TSAs|TSSatisfies|TSNonNull|TypeCast)Expression$|^TSTypeAssertion$/.test(node?.type ?? "");
}

/** Without parentheses and type assertions. */
export function unwrapped(node: t.Node): t.Node {
  return isWrapper(node) ? unwrapped(node.expression) : node;
}

export function isCall(node: t.Node | null | undefined): node is Call {
  return t.isCallExpression(node) || t.isOptionalCallExpression(node);
}

export function isMember(node: t.Node | null | undefined): node is Member {
  return t.isMemberExpression(node) || t.isOptionalMemberExpression(node);
}

export function keyName(key: t.Node, computed: boolean): string | undefined {
  if (t.isStringLiteral(key)) return key.value;
  if (t.isNumericLiteral(key)) return String(key.value);
  if (t.isPrivateName(key)) return `#${key.id.name}`;
  return !computed && t.isIdentifier(key) ? key.name : undefined;
}

/** "a.b.c" for a chain of names, and undefined for any other expression. */
export function dottedName(node: t.Node): string | undefined {
  const inner = unwrapped(node);
  if (t.isIdentifier(inner)) return inner.name;
  if (t.isThisExpression(inner)) return "this";
  if (!isMember(inner)) return undefined;
  const [object, key] = [dottedName(inner.object), keyName(inner.property, inner.computed)];
  return object === undefined || key === undefined ? undefined : `${object}.${key}`;
}

/** "then" for `promise.then(…)`, and "" for what is not a method call. */
export function methodOf(node: t.Node | undefined): string {
  const callee = isCall(node) ? unwrapped(node.callee) : undefined;
  return (isMember(callee) ? keyName(callee.property, callee.computed) : undefined) ?? "";
}

export function annotationOf(holder: t.Node | null | undefined): t.Node | undefined {
  return t.isTSTypeAnnotation(holder) || t.isTypeAnnotation(holder) ? holder.typeAnnotation : undefined;
}

/** The expressions that a function returns. */
export function returnedBy(fn: t.Function): t.Node[] {
  if (!t.isBlockStatement(fn.body)) return [fn.body];
  return ownNodes(fn.body).flatMap((node) => (t.isReturnStatement(node) && node.argument ? [node.argument] : []));
}

/** Whether control never reaches the statement's end. False when it is not plain to see. */
export function alwaysLeaves(node: t.Node | null | undefined): boolean {
  if (t.isCompletionStatement(node)) return true;
  if (t.isBlockStatement(node)) return node.body.some(alwaysLeaves);
  if (t.isIfStatement(node)) return alwaysLeaves(node.consequent) && alwaysLeaves(node.alternate);
  return t.isTryStatement(node) && alwaysLeaves(node.block) && (!node.handler || alwaysLeaves(node.handler.body));
}

/** Whether the node decides if, or how often, its child runs. */
export function isBranchOf(node: t.Node, child: t.Node): boolean {
  if (t.isConditional(node)) return child !== node.test;
  if (t.isLogicalExpression(node) || t.isAssignmentPattern(node)) return child === node.right;
  if (t.isAssignmentExpression(node)) return child === node.right && /^(&&|\|\||\?\?)=$/.test(node.operator);
  if (t.isOptionalCallExpression(node)) return child !== node.callee;
  if (t.isForXStatement(node)) return child !== node.right;
  return t.isLoop(node) || t.isSwitchCase(node) || t.isCatchClause(node);
}
