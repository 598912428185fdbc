// What can run after a statement, and whether every path comes to an answer.
import * as t from "@babel/types";
import { alwaysLeaves, childrenOf, contains, isBranchOf, isCall, isMember, methodOf } from "../syntax/nodes.js";
import type { SourceFile } from "../syntax/source-file.js";
import { localFunction } from "./carriers.js";

/** The statements that can run after this one in its function, in order. A loop is its own follower. */
export function followersOf(file: SourceFile, node: t.Node): t.Node[] {
  const parent = file.parentOf(node);
  if (parent === undefined || t.isFunction(parent) || t.isReturnStatement(node) || t.isThrowStatement(node)) return [];
  if (t.isLoop(parent)) return [parent, ...followersOf(file, parent)];
  const followers: t.Node[] = [];
  for (const next of laterSiblings(file, node, parent)) {
    if (t.isBreakStatement(next) && !next.label) {
      const left = file.ancestorsOf(next).find((above) => t.isLoop(above) || t.isSwitchStatement(above));
      return [...followers, ...followersOf(file, left ?? parent)];
    }
    if (!t.isFunctionDeclaration(next) && !t.isEmptyStatement(next)) followers.push(next);
    const jumps = t.isBreakStatement(next) || t.isContinueStatement(next);
    if (alwaysLeaves(next) && !jumps) return followers;
  }
  return [...followers, ...followersOf(file, parent)];
}

function laterSiblings(file: SourceFile, node: t.Node, parent: t.Node): t.Node[] {
  const switched = t.isSwitchCase(parent) ? file.parentOf(parent) : undefined;
  const all: t.Node[] = t.isSwitchStatement(switched)
    ? switched.cases.flatMap(({ consequent }) => consequent)
    : t.isBlockStatement(parent)
      ? parent.body
      : [];
  return all.includes(node) ? all.slice(all.indexOf(node) + 1) : [];
}

/** Whether every path answers, throws, or hands the callback to code that is trusted to call it. */
export function alwaysAnswers(file: SourceFile, handler: t.Function, mentions: readonly t.Node[]): boolean {
  const entered = new Set<t.Node>();

  function inFunction(fn: t.Function): boolean {
    if (entered.has(fn)) return true;
    entered.add(fn);
    const answered = t.isBlockStatement(fn.body) ? inSequence(fn.body.body, false) : inExpression(fn.body);
    entered.delete(fn);
    return answered;
  }

  /** `after` says whether an answer comes once these statements have run to their end, `broken` after a break. */
  function inSequence(statements: readonly t.Node[], after: boolean, broken = false): boolean {
    return statements.reduceRight((rest, statement) => inStatement(statement, rest, broken), after);
  }

  function inStatement(node: t.Node | null | undefined, after: boolean, broken: boolean): boolean {
    if (!node || t.isFunctionDeclaration(node)) return after;
    if (t.isThrowStatement(node)) return true;
    if (t.isReturnStatement(node)) return node.argument ? inExpression(node.argument) : false;
    if (t.isBreakStatement(node) || t.isContinueStatement(node)) return broken && !node.label;
    if (t.isBlockStatement(node)) return inSequence(node.body, after, broken);
    if (t.isIfStatement(node))
      return inStatement(node.consequent, after, broken) && inStatement(node.alternate, after, broken);
    if (t.isLoop(node) || t.isLabeledStatement(node)) return after && inStatement(node.body, after, after);
    if (t.isTryStatement(node)) {
      const caught = !node.handler || inStatement(node.handler.body, after, broken);
      return inStatement(node.finalizer, false, false) || (inStatement(node.block, after, broken) && caught);
    }
    if (t.isSwitchStatement(node)) {
      const from = (index: number): t.Node[] => node.cases.slice(index).flatMap(({ consequent }) => consequent);
      const covered = after || node.cases.some(({ test }) => !test);
      return covered && node.cases.every((_case, index) => inSequence(from(index), after, after));
    }
    if (t.isVariableDeclaration(node))
      return after || node.declarations.some(({ init }) => isCall(init) && inExpression(init));
    return after || (t.isExpressionStatement(node) && inExpression(node.expression));
  }

  function inExpression(node: t.Node): boolean {
    if (!mentions.some((mention) => contains(node, mention))) return false;
    const fn = t.isFunction(node) || t.isIdentifier(node) ? localFunction(file, node) : undefined;
    if (fn !== undefined) return inFunction(fn);
    if (mentions.includes(node)) return true;
    if (t.isConditionalExpression(node)) return inExpression(node.consequent) && inExpression(node.alternate);
    if (isCall(node) && isMember(node.callee)) {
      const [first, second] = node.arguments;
      // An error listener alone does not answer a success, and one that swallows the error does not answer that.
      if (methodOf(node) === "catch") return first !== undefined && inExpression(first) && inExpression(node.callee);
      if (methodOf(node) === "then" && second !== undefined && !inExpression(second)) return false;
      if (t.isStringLiteral(first, { value: "error" }) && /^(on|once)$/.test(methodOf(node)))
        return inExpression(node.callee);
      if (methodOf(node) === "forEach") return false;
    }
    const callee = isCall(node) ? localFunction(file, node.callee) : undefined;
    if (callee !== undefined && mentions.some((mention) => contains(callee, mention))) return inFunction(callee);
    return childrenOf(node).some((child) => !isBranchOf(node, child) && inExpression(child));
  }

  return inFunction(handler);
}
