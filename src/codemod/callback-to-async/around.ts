import type * as t from "@babel/types";
import { type Edit, keepingComments } from "../syntax/edits.js";
import { type Call, endOf, startOf } from "../syntax/nodes.js";
import type { SourceFile } from "../syntax/source-file.js";

/** Replaces what surrounds a call's value, so that the value's own text stays. */
export function around(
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
