// Uses of a function that are neither a call nor a flow into another type: `f.bind(x)`, `new F()`, `<F />`, `@f`.
import { ts } from "../../project/compiler.js";
import type { Reason } from "../reasons.js";
import { accessedName, isAccess, unwrapped } from "../syntax/nodes.js";
import type { Relating } from "./relate.js";

const INDIRECT_CALLS = /^(call|apply|bind|toString|prototype)$/;
const DOUBLE_METHODS = /^mock([A-Z]\w*)?$|^(returns|resolves|rejects|throws|callsFake|withArgs|and|calledWith)$/;

export function pinValueUses(node: ts.Node, { types, graph, escapes }: Relating): void {
  const pin = (value: ts.Node, reason: Reason): void => {
    const type = types.of(ts.isExpression(value) ? unwrapped(value) : value);
    for (const signature of types.signaturesOf(type)) graph.pin(signature, { reason, node });
  };
  if (isAccess(node)) {
    const name = accessedName(node) ?? "";
    if (DOUBLE_METHODS.test(name)) pin(node.expression, "mocked");
    else if (INDIRECT_CALLS.test(name) && ts.isCallExpression(node.parent) === (name !== "prototype")) {
      pin(node.expression, "used-as-value");
    }
  } else if (ts.isNewExpression(node)) {
    pin(node.expression, "used-as-value");
    const [target] = node.arguments ?? [];
    if (target !== undefined && ts.isIdentifier(node.expression) && node.expression.text === "Proxy") {
      escapes.pin(types.of(target), "library", { reason: "dynamic-call", node });
    }
  } else if (ts.isTaggedTemplateExpression(node)) pin(node.tag, "used-as-value");
  else if (ts.isJsxOpeningLikeElement(node)) pin(node.tagName, "component");
  else if (ts.isDecorator(node)) pin(node.expression, "used-as-value");
  else if (ts.isExpressionWithTypeArguments(node) && ts.isHeritageClause(node.parent) && ts.isClassLike(node.parent.parent)) {
    if (node.parent.token === ts.SyntaxKind.ExtendsKeyword) pin(node.expression, "used-as-value");
  }
}
