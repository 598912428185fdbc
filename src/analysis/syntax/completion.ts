import { ts } from "../../project/compiler.js";
import { findAll, withoutParentheses } from "./nodes.js";

/** Whether a call never returns. */
export type NeverReturns = (call: ts.CallExpression) => boolean;

/** Whether control can reach the end of the statement. A `switch` without `default` can, whatever its type says. */
export function completes(node: ts.Statement, never: NeverReturns): boolean {
  if (ts.isReturnStatement(node) || ts.isThrowStatement(node) || ts.isBreakOrContinueStatement(node)) return false;
  if (ts.isBlock(node)) return allComplete(node.statements, never);
  if (ts.isExpressionStatement(node)) return !(ts.isCallExpression(node.expression) && never(node.expression));
  if (ts.isIfStatement(node)) {
    return (
      node.elseStatement === undefined || completes(node.thenStatement, never) || completes(node.elseStatement, never)
    );
  }
  if (ts.isTryStatement(node)) {
    if (node.finallyBlock !== undefined && !completes(node.finallyBlock, never)) return false;
    return (
      completes(node.tryBlock, never) || (node.catchClause !== undefined && completes(node.catchClause.block, never))
    );
  }
  if (ts.isLabeledStatement(node)) return completes(node.statement, never) || isBrokenOutOf(node, never);
  if (ts.isSwitchStatement(node)) {
    const { clauses } = node.caseBlock;
    return (
      !clauses.some(ts.isDefaultClause) ||
      allComplete(clauses.at(-1)?.statements ?? [], never) ||
      isBrokenOutOf(node, never)
    );
  }
  if (ts.isDoStatement(node) && !completes(node.statement, never))
    return jumpsTo(node).some((jump) => isReached(jump, node, never));
  if (ts.isWhileStatement(node) || ts.isDoStatement(node))
    return !isTrue(node.expression) || isBrokenOutOf(node, never);
  if (ts.isForStatement(node))
    return (node.condition !== undefined && !isTrue(node.condition)) || isBrokenOutOf(node, never);
  return true;
}

export function allComplete(statements: readonly ts.Statement[], never: NeverReturns): boolean {
  return statements.every((statement) => completes(statement, never));
}

function isTrue(node: ts.Expression): boolean {
  return withoutParentheses(node).kind === ts.SyntaxKind.TrueKeyword;
}

function isBrokenOutOf(node: ts.Statement, never: NeverReturns): boolean {
  return jumpsTo(node).some((jump) => ts.isBreakStatement(jump) && isReached(jump, node, never));
}

function isReached(node: ts.Node, from: ts.Node, never: NeverReturns): boolean {
  return node === from || (!followsExit(node, never) && isReached(node.parent, from, never));
}

/** Whether an earlier statement of the same block never completes. */
export function followsExit(node: ts.Node, never: NeverReturns): boolean {
  const { parent } = node;
  const siblings = ts.isBlock(parent) || ts.isCaseOrDefaultClause(parent) ? parent.statements : [];
  return siblings.some((each) => each.end <= node.pos && !completes(each, never));
}

/** The `break` and `continue` statements that aim at this loop, switch or label. */
export function jumpsTo(node: ts.Statement): ts.BreakOrContinueStatement[] {
  return jumpsIn(node).filter((jump) => targetOf(jump) === node);
}

export function jumpsIn(node: ts.Node): ts.BreakOrContinueStatement[] {
  return findAll(node, ts.isBreakOrContinueStatement, ts.isFunctionLike);
}

export function targetOf(jump: ts.BreakOrContinueStatement): ts.Node | undefined {
  const { label } = jump;
  const target = ts.findAncestor(jump, (node) =>
    label === undefined
      ? ts.isIterationStatement(node, false) || (ts.isSwitchStatement(node) && ts.isBreakStatement(jump))
      : ts.isLabeledStatement(node) && node.label.text === label.text,
  );
  let loop = target;
  while (ts.isContinueStatement(jump) && loop !== undefined && ts.isLabeledStatement(loop)) loop = loop.statement;
  return loop;
}
