import { ts } from "../project/compiler.js";
import type { Context } from "./context.js";
import type { Edit } from "./edits.js";
import type { Rewrite } from "./rewrite.js";

/** A compiler error that the edits would cause. */
export interface Regression {
  readonly path: string;
  /** Its place in the file as it is now. Undefined in a new file. */
  readonly node: ts.Node | undefined;
  readonly message: string;
}

/** Type-checks the edited program in memory. Errors that the project has already do not count. */
export function findRegressions({ changes, edits }: Rewrite, { project }: Context): Regression[] {
  if (changes.length === 0) return [];
  const overlay = new Map(changes.map(({ path, after }) => [path, after ?? ""]));
  const roots = [...new Set([...project.program.getRootFileNames(), ...overlay.keys()])];
  const edited = project.programs.create({ roots, options: project.program.getCompilerOptions(), overlay });
  const errorsIn = (program: ts.Program, file: ts.SourceFile | undefined): ts.Diagnostic[] =>
    file === undefined ? [] : [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)];

  const paths = new Set([...[...project.files.keys()].map(({ fileName }) => fileName), ...overlay.keys()]);
  return [...paths].flatMap((path) => {
    const errors = errorsIn(edited, edited.getSourceFile(path));
    const original = project.program.getSourceFile(path);
    const known = errors.length === 0 ? [] : errorsIn(project.program, original);
    return errors.flatMap(({ start = 0, messageText }): Regression[] => {
      const position = positionBefore(start, edits.get(path) ?? []);
      if (known.some((each) => each.start === position)) return [];
      return [
        {
          path,
          node: original && nodeAt(original, position),
          message: ts.flattenDiagnosticMessageText(messageText, "\n"),
        },
      ];
    });
  });
}

function positionBefore(position: number, edits: readonly Edit[]): number {
  let shift = 0;
  for (const { start, end, text } of edits) {
    if (position < start + shift) break;
    if (position < start + shift + text.length) return start;
    shift += text.length - (end - start);
  }
  return position - shift;
}

function nodeAt(node: ts.Node, position: number): ts.Node {
  return (
    ts.forEachChild(node, (child) =>
      child.pos <= position && position < child.end ? nodeAt(child, position) : undefined,
    ) ?? node
  );
}
