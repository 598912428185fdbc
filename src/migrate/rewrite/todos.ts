import { ts } from "../../project/compiler.js";
import { triviaBefore } from "../syntax/comments.js";
import { Work } from "./work.js";

export interface Todo {
  /** The `throw` or `try` statement that stays. */
  readonly node: ts.Node;
  readonly text: string;
}

const MARK = "TODO(throwless)";

/** Puts each note above the statement that starts its line, unless an earlier run has. */
export function addTodos(works: Map<ts.SourceFile, Work>, todos: readonly Todo[]): void {
  for (const { node, text } of todos) {
    const host = ts.findAncestor(node, (each) => {
      const inList =
        ts.isStatement(each) &&
        (ts.isBlock(each.parent) ||
          ts.isSourceFile(each.parent) ||
          ts.isCaseOrDefaultClause(each.parent) ||
          ts.isModuleBlock(each.parent));
      return inList && (each.pos === 0 || triviaBefore(each).includes("\n"));
    });
    // A comment that speaks of the next line must stay next to it.
    if (host === undefined || /TODO\(throwless\)|-next-line|-ignore\b|@ts-expect-error/.test(triviaBefore(host)))
      continue;
    const work = works.get(host.getSourceFile()) ?? new Work();
    works.set(host.getSourceFile(), work);
    work.touch(host);
    work.todos.set(host, [...new Set([...(work.todos.get(host) ?? []), `// ${MARK}: ${text}`])]);
  }
}
