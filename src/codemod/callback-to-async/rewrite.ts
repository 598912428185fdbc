import * as t from "@babel/types";
import { asArrowBody, type Edit, insertion, keepingComments } from "../syntax/edits.js";
import { annotationOf, contains, endOf, returnedBy, startOf } from "../syntax/nodes.js";
import type { SourceFile } from "../syntax/source-file.js";
import type { Answer } from "./answers.js";
import { around } from "./around.js";
import type { HandlerPlan } from "./plan.js";
import { promiseBody } from "./promise-body.js";

export function rewriteHandler(file: SourceFile, plan: HandlerPlan): Edit[] {
  const body = plan.form === "promise" ? [promiseBody(file, plan)] : plan.answers.flatMap((each) => direct(file, each));
  return [...signature(file, plan), ...body];
}

function signature(file: SourceFile, plan: HandlerPlan): Edit[] {
  const { fn, answers, form } = plan;
  const edits: Edit[] = [];
  // Under `async`, TypeScript would infer the promise's value as `void | Result`, which the handler's type refuses.
  const typedPromise = form === "promise" && file.language === "ts" && plan.type !== undefined;
  if (!fn.async && form !== "parameter" && !typedPromise) edits.push(insertion(startOf(fn), "async "));
  const [event, context] = fn.params;
  const typesDone =
    file.language === "ts" && answers.some((each) => each.channel === "done" && each.outcome === "either");
  const contextUnused =
    t.isIdentifier(context) &&
    !typesDone &&
    file.usesOf(context).every((use) => answers.some(({ node }) => contains(node, use)));
  const [kept, last] = [contextUnused ? event : context, fn.params.at(-1)];
  if (kept && last && kept !== last)
    edits.push(keepingComments(file, { start: endOf(kept), end: endOf(last), text: "" }));

  if (form === "parameter" || (answers.length === 0 && (fn.async || returnedBy(fn).length > 0))) return edits;
  const result = answers.length === 0 ? "void" : resultType(file, plan);
  const text = result === undefined ? "" : `: Promise<${result}>`;
  if (fn.returnType)
    edits.push(keepingComments(file, { start: startOf(fn.returnType), end: endOf(fn.returnType), text }));
  else if (answers.length > 0 && text !== "" && last) edits.push(insertion(afterParameters(file, last), text));
  return edits;
}

function afterParameters(file: SourceFile, last: t.Node): number {
  const close = /^(?:\s|,|\/\/.*|\/\*[\s\S]*?\*\/)*\)/.exec(file.text.slice(endOf(last)));
  return endOf(last) + (close?.[0].length ?? 0);
}

/** The `Reply` of `callback: Callback<Reply>`, where every path gives one. */
function resultType(file: SourceFile, { fn, total }: HandlerPlan): string | undefined {
  const callback = fn.params[2];
  const type = t.isIdentifier(callback) ? annotationOf(callback.typeAnnotation) : undefined;
  return total && type ? /^(?:\w+\.)?Callback<([^/]+)>$/.exec(file.textOf(type))?.[1] : undefined;
}

function direct(file: SourceFile, { call, outcome, value }: Answer): Edit[] {
  const statement = call && file.parentOf(call);
  if (call === undefined || statement === undefined) return [];
  if (t.isFunction(statement)) {
    const bare = value === undefined || asArrowBody(value, file.textOf(value)) === file.textOf(value);
    return around(file, { start: startOf(call), call, value }, bare ? ["", ""] : ["(", ")"]);
  }
  const edits = around(file, { start: startOf(statement), call, value }, [
    outcome === "failure" ? "throw " : "return ",
    "",
  ]);
  const parent = file.parentOf(statement);
  const siblings: t.Node[] = t.isBlockStatement(parent) ? parent.body : t.isSwitchCase(parent) ? parent.consequent : [];
  const next = siblings[siblings.indexOf(statement) + 1];
  if (t.isBreakStatement(next) || (t.isReturnStatement(next) && !next.argument)) {
    const start = file.text.slice(0, startOf(next)).trimEnd().length;
    edits.push(keepingComments(file, { start, end: endOf(next), text: "" }));
  }
  return edits;
}
