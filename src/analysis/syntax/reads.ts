// What becomes of a value that is read, as far as the syntax around it shows.
import { ts } from "../../project/compiler.js";
import { accessedName, isAccess, withWrappers } from "./nodes.js";

const FUNCTION_METHODS = new Set(["call", "apply", "bind"]);

/** A read whose value is only tested or compared cannot lead to a call. */
export function isOnlyTested(node: ts.Expression): boolean {
  const whole = withWrappers(node);
  const { parent } = whole;
  if (ts.isBinaryExpression(parent)) {
    const operator = ts.tokenToString(parent.operatorToken.kind) ?? "";
    return /^([!=]==?|[<>]=?|[-+*/%]|instanceof|in)$/.test(operator) || (operator === "&&" && parent.left === whole);
  }
  if (ts.isConditionalExpression(parent)) return parent.condition === whole;
  return (
    ts.isIfStatement(parent) ||
    ts.isTypeOfExpression(parent) ||
    ts.isPrefixUnaryExpression(parent) ||
    ts.isTemplateSpan(parent)
  );
}

/** Whether the value is called, here or through the variable that it initialises. */
export function mayBeCalled(node: ts.Node): boolean {
  const whole = withWrappers(node);
  const { parent } = whole;
  if (ts.isCallExpression(parent)) return parent.expression === whole;
  if (isAccess(parent)) return parent.expression === whole && FUNCTION_METHODS.has(accessedName(parent) ?? "");
  if (ts.isBinaryExpression(parent) && /^(\|\||\?\?)$/.test(parent.operatorToken.getText())) return mayBeCalled(parent);
  if (!ts.isVariableDeclaration(parent) || !ts.isIdentifier(parent.name)) return false;
  const { text } = parent.name;
  const isCalledUse = (each: ts.Node): boolean =>
    ts.isIdentifier(each)
      ? each.text === text && !ts.isVariableDeclaration(each.parent) && mayBeCalled(each)
      : (ts.forEachChild(each, isCalledUse) ?? false);
  return isCalledUse(ts.findAncestor(parent, ts.isFunctionLike) ?? parent.getSourceFile());
}
