// Follows the callback through the file's own functions: `const finish = (error) => callback(error)`, `load(id, finish)`.
import * as t from "@babel/types";
import { contains, descendants, isCall, unwrapped } from "../syntax/nodes.js";
import type { SourceFile } from "../syntax/source-file.js";
import { type Answer, isInErrorListener, readAnswer } from "./answers.js";

export interface Reach {
  /** The handler, and the file's functions that it can reach by name. */
  readonly functions: readonly t.Function[];
  /** Every mention of the callback, or of a function or a parameter that stands for it. */
  readonly mentions: readonly t.Node[];
  /** Those that can answer with a success. */
  readonly successes: readonly t.Node[];
}

/** The function that a name or an expression stands for, if it is written in this file. */
export function localFunction(file: SourceFile, node: t.Node): t.Function | undefined {
  const inner = unwrapped(node);
  if (t.isFunction(inner)) return inner;
  const binding = file.bindingOf(inner);
  if (binding === undefined || file.usesOf(binding).some(file.isWrite)) return undefined;
  const owner = file.parentOf(binding);
  if (t.isFunctionDeclaration(owner) || t.isFunctionExpression(owner)) return owner.id === binding ? owner : undefined;
  const value = t.isVariableDeclarator(owner) && owner.init ? unwrapped(owner.init) : undefined;
  return t.isFunction(value) ? value : undefined;
}

export function reachOf(file: SourceFile, handler: t.Function, answers: readonly Answer[]): Reach {
  const functions = new Set([handler]);
  const named: { readonly use: t.Node; readonly fn: t.Function }[] = [];
  for (const reached of functions) {
    for (const use of file.namesIn(reached.body)) {
      const fn = file.bindingOf(use) === use ? undefined : localFunction(file, use);
      if (fn === undefined || contains(fn, use)) continue;
      named.push({ use, fn });
      functions.add(fn);
    }
  }
  const calls = [...functions].flatMap((fn) => descendants(fn.body)).filter(isCall);

  function spread(seeds: readonly t.Node[], keep: (use: t.Node) => boolean): t.Node[] {
    const found = new Set(seeds);
    for (const mention of found) {
      // A function stands for the callback if it closes over it, and a parameter if it is given it.
      const source = file.bindingOf(t.isMemberExpression(mention) ? mention.object : mention);
      for (const { use, fn } of named) {
        if (contains(fn, mention) && source !== undefined && !contains(fn, source)) found.add(use);
      }
      for (const call of calls) {
        const index = call.arguments.findIndex((argument) => contains(argument, mention));
        const param = index === -1 ? undefined : localFunction(file, call.callee)?.params[index];
        if (t.isIdentifier(param)) for (const use of file.usesOf(param).filter(keep)) found.add(use);
      }
    }
    return [...found];
  }

  const canSucceed = ({ outcome, channel, node }: Answer): boolean =>
    outcome === "success" || (outcome === "either" && channel !== "fail" && !isInErrorListener(file, node));
  return {
    functions: [...functions],
    mentions: spread(
      answers.map(({ node }) => node),
      () => true,
    ),
    successes: spread(
      answers.filter(canSucceed).map(({ node }) => node),
      (use) => canSucceed(readAnswer(file, use, "callback")),
    ),
  };
}
