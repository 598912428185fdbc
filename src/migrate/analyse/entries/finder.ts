import type { ts } from "../../../project/compiler.js";

/** An export that something outside the program calls. */
export interface EntryPoint {
  /** The source file, absolute. */
  readonly file: string;
  /** The exported name ("default" included), or undefined for every export of the file. */
  readonly name: string | undefined;
  /** Only "public-api" entry points are released by `--public-api convert`. */
  readonly kind: "lambda" | "framework" | "public-api" | "declared";
  /** Who says so, for the report: "template.yaml", "package.json exports". */
  readonly origin: string;
}

export interface FinderContext {
  readonly root: string;
  /** Every file of the project that git does not ignore, absolute. */
  readonly files: readonly string[];
  /** The parsed source files of the project, with parent pointers. */
  readonly sources: readonly ts.SourceFile[];
  readonly read: (path: string) => string | undefined;
  /** The source file behind an absolute path that may lack its extension, name a folder, or lie in a build folder. */
  readonly sourceOf: (path: string) => string | undefined;
}

/** What a finder learnt. A problem is a file that should name entry points but cannot be read; it stops the run. */
export interface Findings {
  readonly entries: readonly EntryPoint[];
  readonly problems?: readonly string[];
}

export interface EntryFinder {
  readonly name: string;
  readonly find: (context: FinderContext) => Findings;
}
