import * as t from "@babel/types";
import { type Edit, keepingComments, restOfLine } from "../syntax/edits.js";
import { endOf, startOf } from "../syntax/nodes.js";
import type { SourceFile } from "../syntax/source-file.js";

/** Removes the imports, such as `Callback`, that only the dropped parameters used. */
export function removeUnusedTypes(original: SourceFile, file: SourceFile): Edit[] {
  const wasUsed = new Set(
    importsOf(original).flatMap(({ specifiers }) =>
      specifiers.flatMap(({ local }) => (original.usesOf(local).length > 0 ? [local.name] : [])),
    ),
  );
  const isStale = ({ local }: { local: t.Identifier }): boolean =>
    wasUsed.has(local.name) && file.usesOf(local).length === 0;
  return importsOf(file)
    .flatMap((declaration): Edit[] => {
      const { specifiers } = declaration;
      if (!specifiers.some(isStale)) return [];
      if (specifiers.every(isStale)) {
        const alone = restOfLine(file, endOf(declaration)) === "";
        const gap = alone ? (/^(\r?\n)+/.exec(file.text.slice(endOf(declaration)))?.[0] ?? "") : "";
        const removed = startOf(declaration) === 0 ? gap : (/^\r?\n/.exec(gap)?.[0] ?? "");
        return [{ start: startOf(declaration), end: endOf(declaration) + removed.length, text: "" }];
      }
      if (!specifiers.every((each) => t.isImportSpecifier(each))) return [];
      const firstKept = specifiers.findIndex((each) => !isStale(each));
      return specifiers.flatMap((each, index) => {
        if (!isStale(each)) return [];
        if (index < firstKept) return [{ start: startOf(each), end: startOf(specifiers[index + 1] ?? each), text: "" }];
        return [{ start: endOf(specifiers[index - 1] ?? each), end: endOf(each), text: "" }];
      });
    })
    .map((edit) => keepingComments(file, edit));
}

function importsOf(file: SourceFile): t.ImportDeclaration[] {
  return file.program.body.filter((node) => t.isImportDeclaration(node));
}
