import type { FileChange } from "../../changes/change-set.js";
import { ts } from "../../project/compiler.js";
import { importedFile, importedModules } from "../../project/imports.js";
import { isInside, normalise } from "../../project/paths.js";
import type { Project, ProjectFile } from "../../project/project.js";
import { SOURCE_FILE } from "../../project/roles.js";
import type { Unit } from "../../project/tsconfig.js";

/** Type-checks the edited program in memory, each file under its own tsconfig. */
export class Verifier {
  readonly #project: Project;
  readonly #originals = new Map<Unit, ts.Program>();
  readonly #importers = new Map<ts.SourceFile, ts.SourceFile[]>();

  constructor(project: Project) {
    this.#project = project;
    const checker = project.program.getTypeChecker();
    for (const file of project.files.keys()) {
      for (const target of importedModules(file).flatMap((specifier) => importedFile(checker, specifier) ?? [])) {
        const importers = this.#importers.get(target) ?? [];
        importers.push(file);
        this.#importers.set(target, importers);
      }
    }
  }

  /** The errors that the changes add. Those that were there before do not count. */
  newErrors(changes: readonly FileChange[], onFile?: (done: number, total: number) => void): ts.Diagnostic[] {
    const { programs, program, files } = this.#project;
    const overlay = new Map(
      changes.flatMap(({ path, after }) =>
        after !== undefined && SOURCE_FILE.test(path) ? [[normalise(path), after] as const] : [],
      ),
    );
    const affected = new Set([...overlay.keys()].flatMap((path) => program.getSourceFile(path) ?? []));
    for (const file of affected) for (const importer of this.#importers.get(file) ?? []) affected.add(importer);
    const checked = [...files.values()].filter(({ node }) => affected.has(node));
    const added = [...overlay.keys()].filter((path) => program.getSourceFile(path) === undefined);

    const found: ts.Diagnostic[] = [];
    let done = 0;
    for (const unit of new Set(checked.map((file) => file.unit))) {
      programs.forgetResolutions();
      const { roots, options } = this.#requestFor(unit);
      const included = added.filter((path) => unit.folders.some((folder) => isInside(folder, path)));
      const edited = programs.create({ roots: [...roots, ...included], options, overlay });
      const own = checked.filter((file) => file.unit === unit).map(({ node }) => node.fileName);
      for (const path of [...own, ...added.filter((each) => isInside(unit.dir, each))]) {
        onFile?.(done++, checked.length + added.length);
        const after = errorsIn(edited, path);
        if (after.length > 0) found.push(...beyond(after, errorsIn(this.#original(unit), path)));
      }
    }
    return found;
  }

  #requestFor(unit: Unit): { roots: readonly string[]; options: ts.CompilerOptions } {
    const { program, units, files } = this.#project;
    if (units.length === 1) return { roots: program.getRootFileNames(), options: program.getCompilerOptions() };
    const own = [...files.values()].filter((file: ProjectFile) => file.unit === unit).map(({ node }) => node.fileName);
    return { roots: [...new Set([...unit.files, ...own])], options: unit.options };
  }

  #original(unit: Unit): ts.Program {
    const { program, programs, units } = this.#project;
    if (units.length === 1) return program;
    if (!this.#originals.has(unit)) programs.forgetResolutions();
    const original = this.#originals.get(unit) ?? programs.create(this.#requestFor(unit));
    this.#originals.set(unit, original);
    return original;
  }
}

function errorsIn(program: ts.Program, path: string): ts.Diagnostic[] {
  const file = program.getSourceFile(path);
  if (file === undefined) return [];
  const { declaration, composite } = program.getCompilerOptions();
  const emitsTypes = (declaration || composite) && !(file.flags & ts.NodeFlags.JavaScriptFile);
  const all = [
    ...program.getSyntacticDiagnostics(file),
    ...program.getSemanticDiagnostics(file),
    ...(emitsTypes ? program.getDeclarationDiagnostics(file) : []),
  ];
  return all.filter(({ category }) => category === ts.DiagnosticCategory.Error);
}

/** An old error may be worded anew when a type's name changes, so errors are counted by their code. */
function beyond(after: readonly ts.Diagnostic[], before: readonly ts.Diagnostic[]): ts.Diagnostic[] {
  const count = (all: readonly ts.Diagnostic[], code: number): number =>
    all.filter((each) => each.code === code).length;
  const more = after.filter(({ code }) => count(after, code) > count(before, code));
  const old = new Set(before.map(messageOf));
  const reworded = more.filter((each) => !old.has(messageOf(each)));
  return reworded.length > 0 ? reworded : more;
}

export function messageOf({ code, messageText }: ts.Diagnostic): string {
  return `TS${code} ${ts.flattenDiagnosticMessageText(messageText, " ").replace(/\s+/g, " ")}`;
}
