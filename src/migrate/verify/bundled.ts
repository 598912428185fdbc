import { isJavaScript } from "../../analysis/index.js";
import { ts } from "../../project/compiler.js";
import type { Project } from "../../project/project.js";
import { type CheckRequest, type Compiler, type Fault, messageOf } from "./compiler.js";

/** TypeScript 6, which made the analysis. It reads every option and all JavaScript, and is slow. */
export class BundledCompiler implements Compiler {
  readonly #project: Project;

  constructor(project: Project) {
    this.#project = project;
  }

  errorsIn(request: CheckRequest): Fault[] {
    const { program: loaded, programs } = this.#project;
    const { roots, options, overlay } = request;
    const isLoaded =
      overlay === undefined && options === loaded.getCompilerOptions() && roots === loaded.getRootFileNames();
    const program = isLoaded ? loaded : programs.create(request);
    return request.paths.flatMap((path) => {
      request.onFile?.();
      return diagnosticsOf(program, path)
        .filter(({ category }) => category === ts.DiagnosticCategory.Error)
        .map(({ start = 0, code, messageText }) => {
          return { path, start, code, message: messageOf(code, ts.flattenDiagnosticMessageText(messageText, " ")) };
        });
    });
  }
}

function diagnosticsOf(program: ts.Program, path: string): ts.Diagnostic[] {
  const file = program.getSourceFile(path);
  if (file === undefined) return [];
  const { declaration, composite } = program.getCompilerOptions();
  const emitsTypes = (declaration || composite) && !isJavaScript(file);
  return [
    ...program.getSyntacticDiagnostics(file),
    ...program.getSemanticDiagnostics(file),
    ...(emitsTypes ? program.getDeclarationDiagnostics(file) : []),
  ];
}
