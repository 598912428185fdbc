// The places where a handler answers its invocation, and what each says.
import * as t from "@babel/types";
import { type Call, contains, dottedName, isCall, isMember, keyName, methodOf, unwrapped } from "../syntax/nodes.js";
import type { SourceFile } from "../syntax/source-file.js";

export type Channel = "callback" | "done" | "succeed" | "fail";

export interface Answer {
  /** `callback` or `context.succeed`. */
  readonly node: t.Node;
  readonly channel: Channel;
  /** Undefined where the function is handed on, and not called. */
  readonly call: Call | undefined;
  /** "either" when it depends on a value at run time. */
  readonly outcome: "success" | "failure" | "either";
  /** The result or the error. */
  readonly value: t.Node | undefined;
}

export function contextChannel(node: t.Node | undefined): Channel | undefined {
  const name = isMember(node) ? keyName(node.property, node.computed) : undefined;
  return name === "done" || name === "succeed" || name === "fail" ? name : undefined;
}

export function findAnswers(file: SourceFile, { params: [, context, callback] }: t.Function): Answer[] {
  const usesOf = (param: t.Node | undefined) => (t.isIdentifier(param) ? file.usesOf(param) : []);
  return [
    ...usesOf(callback).map((use) => readAnswer(file, use, "callback")),
    ...usesOf(context).flatMap((use) => {
      const member = file.parentOf(use);
      const channel = contextChannel(member);
      return member === undefined || channel === undefined ? [] : [readAnswer(file, member, channel)];
    }),
  ];
}

export function readAnswer(file: SourceFile, node: t.Node, channel: Channel): Answer {
  const parent = file.parentOf(node);
  const call = isCall(parent) && parent.callee === node ? parent : undefined;
  const known = (outcome: Answer["outcome"], value?: t.Node): Answer => ({ node, channel, call, outcome, value });
  if (call === undefined || call.arguments.some((each) => t.isSpreadElement(each))) return known("either");
  const [first, second, ...more] = call.arguments;
  if (channel === "succeed" || channel === "fail")
    return second === undefined ? known(channel === "fail" ? "failure" : "success", first) : known("either");
  if (more.length > 0) return known("either");
  if (first === undefined || isNullish(first)) return known("success", second);
  const droppable = second === undefined || isNullish(second) || t.isStringLiteral(second);
  return droppable && isAnError(file, first) ? known("failure", first) : known("either");
}

/** Whether the node is, or lies in, the argument of `.catch(…)` or `.on("error", …)`. */
export function isInErrorListener(file: SourceFile, node: t.Node): boolean {
  return [node, ...file.ancestorsOf(node)].some((each) => isErrorListener(file, each));
}

function isErrorListener(file: SourceFile, node: t.Node): boolean {
  const call = file.parentOf(node);
  if (!isCall(call)) return false;
  const [first, second] = call.arguments;
  if (methodOf(call) === "catch") return first === node;
  const onError = /^(on|once)$/.test(methodOf(call)) && t.isStringLiteral(first, { value: "error" });
  return second === node && (onError || methodOf(call) === "then");
}

function isNullish(node: t.Node): boolean {
  return t.isNullLiteral(node) || t.isIdentifier(node, { name: "undefined" });
}

/** Lambda takes anything but null and undefined for an error. */
function isAnError(file: SourceFile, node: t.Node): boolean {
  const value = unwrapped(node);
  if (t.isNewExpression(value) || t.isObjectExpression(value) || t.isBinaryExpression(value)) return true;
  if (t.isLiteral(value)) return !t.isNullLiteral(value);
  if (isCall(value)) return /^(Error|TypeError|RangeError|String)$/.test(dottedName(value.callee) ?? "");
  const binding = file.bindingOf(value);
  if (binding === undefined || file.usesOf(binding).some(file.isWrite)) return false;
  const owner = file.parentOf(binding);
  if (t.isCatchClause(owner)) return true;
  if (t.isFunction(owner) && owner.params[0] === binding && isErrorListener(file, owner)) return true;
  if (t.isVariableDeclarator(owner) && t.isNewExpression(owner.init)) return true;
  return file
    .ancestorsOf(value)
    .some(
      (above) => t.isConditional(above) && file.bindingOf(above.test) === binding && contains(above.consequent, value),
    );
}
