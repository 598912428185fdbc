import * as t from "@babel/types";
import {
  asArrowBody,
  type Edit,
  excerpt,
  freeName,
  indentAt,
  insertion,
  keepingComments,
  terminator,
} from "../syntax/edits.js";
import { annotationOf, type Call, contains, endOf, returnedBy, startOf } from "../syntax/nodes.js";
import type { SourceFile } from "../syntax/source-file.js";
import type { Answer } from "./answers.js";
import { type HandlerPlan, isPromiseChain } from "./plan.js";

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

/** Replaces what surrounds a call's value, so that the value's own text stays. */
function around(
  file: SourceFile,
  whole: { start: number; call: Call; value?: t.Node | undefined },
  [open, close]: readonly [string, string],
): Edit[] {
  const { start, call, value } = whole;
  const edits =
    value === undefined
      ? [{ start, end: endOf(call), text: open.trimEnd() + close }]
      : [
          { start, end: startOf(value), text: open },
          { start: endOf(value), end: endOf(call), text: close },
        ];
  return edits.map((edit) => keepingComments(file, edit));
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

function promiseBody(file: SourceFile, plan: HandlerPlan): Edit {
  const { fn, answers } = plan;
  const { eol, indent } = file.style;
  const taken = new Set(file.namesIn(fn).map(({ name }) => name));
  const resolve = freeName(["resolve", "resolveHandler"], taken);
  const reject = freeName(["reject", "rejectHandler"], taken);
  const outer = indentAt(file, startOf(fn));

  // Where the outcome is decided at run time, a local function stands in for Lambda's.
  const callback = fn.params[2];
  const adapted = (channel: string): boolean =>
    answers.some((each) => each.channel === channel && each.outcome === "either");
  const adapters = new Map<string, { readonly name: string; readonly type: string | undefined }>();
  if (adapted("callback") && t.isIdentifier(callback)) {
    const own = annotationOf(callback.typeAnnotation);
    const type = own
      ? file.textOf(own)
      : plan.type && file.language === "ts"
        ? `Parameters<${file.textOf(plan.type)}>[2]`
        : undefined;
    adapters.set("callback", { name: callback.name, type });
  }
  const done = answers.find(({ channel }) => channel === "done");
  if (adapted("done") && done !== undefined) {
    const type = file.language === "ts" ? `typeof ${file.textOf(done.node)}` : undefined;
    adapters.set("done", { name: freeName(["done", "finish"], taken), type });
  }

  const edits = answers.flatMap(({ node, channel, call, outcome, value }): Edit[] => {
    const name = adapters.get(channel)?.name;
    if (name !== undefined || call === undefined || outcome === "either")
      return [
        keepingComments(file, {
          start: startOf(node),
          end: endOf(node),
          text: name ?? (channel === "fail" ? reject : resolve),
        }),
      ];
    const none = value === undefined && outcome === "success" && file.language !== "js" ? "undefined" : "";
    return around(file, { start: startOf(call), call, value }, [
      `${outcome === "success" ? resolve : reject}(${none}`,
      ")",
    ]);
  });
  // Lambda reports the rejection of a promise that the handler returns.
  const chains = returnedBy(fn).filter(
    (value) => isPromiseChain(value) && !/\.catch\([\w.]+\)$/.test(file.textOf(value)),
  );
  edits.push(...chains.map((chain) => insertion(endOf(chain), `.catch(${reject})`)));

  const inner = eol + outer + indent + indent;
  const moved = statementsOf(file, fn, { edits, outer });
  const declarations = [...adapters.values()].map(({ name, type }, index) => {
    const declared = type === undefined ? name : `${name}: ${type}`;
    const end = terminator(file, index === adapters.size - 1 ? moved.statements : "");
    return `${inner}const ${declared} = (error, result) => (error == null ? ${resolve}(result) : ${reject}(error))${end}`;
  });
  const rejects = adapters.size > 0 || edits.some(({ text }) => text.includes(reject));
  const resolves = adapters.size > 0 || edits.some(({ text }) => text.includes(resolve));
  const parameters = rejects ? `${resolves ? "" : "_"}${resolve}, ${reject}` : resolve;
  const lines = [
    `{${moved.prologue}`,
    `${outer}${indent}return new Promise((${parameters}) => {${declarations.join("")}${moved.statements}`,
    `${outer}${indent}})${terminator(file)}`,
    `${outer}}`,
  ];
  return { start: startOf(fn.body), end: endOf(fn.body), text: lines.join(eol) };
}

/** The body without its braces, one level deeper. Directives, and a comment beside the brace, stay where they are. */
function statementsOf(
  file: SourceFile,
  { body }: t.Function,
  { edits, outer }: { readonly edits: readonly Edit[]; readonly outer: string },
): { prologue: string; statements: string } {
  const { eol, indent } = file.style;
  const inner = eol + outer + indent + indent;
  if (!t.isBlockStatement(body)) {
    const text = excerpt(file, body, { edits, reindent: [indentAt(file, startOf(body)), outer + indent + indent] });
    return { prologue: "", statements: inner + text + terminator(file) };
  }
  const head =
    endOf(body.directives.at(-1) ?? body) === endOf(body) ? startOf(body) + 1 : endOf(body.directives.at(-1) ?? body);
  const end = head + (/^[ \t]*\/\/.*/.exec(file.text.slice(head))?.[0].length ?? 0);
  const text = excerpt(file, body, {
    edits: [{ start: startOf(body), end, text: "" }, ...edits],
    reindent: [outer, outer + indent],
  });
  const statements = text.slice(0, -1).trimEnd();
  return {
    prologue: file.text.slice(startOf(body) + 1, end),
    statements: /^[ \t]*\r?\n/.test(statements) ? statements.replace(/^\s*\n/, eol) : inner + statements.trimStart(),
  };
}
