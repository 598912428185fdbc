import { createRequire } from "node:module";
import { readText } from "../changes/text.js";
import { ts } from "./compiler.js";
import { parseWithinLimit } from "./parse.js";
import { foldersAbove } from "./paths.js";
import type { Unit } from "./tsconfig.js";

interface BundledLibraries {
  readonly libFolderInMemoryPath: string;
  getLibFiles(): { fileName: string; text: string }[];
}

export interface ProgramRequest {
  readonly roots: readonly string[];
  readonly options: ts.CompilerOptions;
  /** Texts that replace or add to the files on disk. */
  readonly overlay?: ReadonlyMap<string, string>;
}

export interface Resolver {
  readonly unitOf: (file: string) => Unit | undefined;
  /** The project's source for an import that leads to build output or to an unbuilt workspace package. */
  readonly redirect: (specifier: string, importer: string, resolved: string | undefined) => string | undefined;
}

/** Builds programs that share their parsed files, and resolves each file's imports by that file's own tsconfig. */
export class Programs {
  /** Files that could not be read, with the cause. */
  readonly unreadable = new Map<string, string>();
  readonly #libraries: Map<string, string>;
  readonly #libraryFolder: string;
  readonly #parsed = new Map<string, ts.SourceFile | undefined>();
  readonly #edited = new Map<string, ts.SourceFile>();
  readonly #caches = new Map<ts.CompilerOptions, ts.ModuleResolutionCache>();
  readonly #resolver: Resolver;

  constructor(resolver: Resolver) {
    // ts-morph keeps the compiler's lib.*.d.ts files in memory, not on disk.
    const fromMorph = createRequire(createRequire(import.meta.url).resolve("ts-morph"));
    const bundled: BundledLibraries = fromMorph("@ts-morph/common");
    this.#libraryFolder = bundled.libFolderInMemoryPath;
    this.#libraries = new Map(bundled.getLibFiles().map((lib) => [`${this.#libraryFolder}/${lib.fileName}`, lib.text]));
    this.#resolver = resolver;
  }

  create({ roots, options, overlay = new Map() }: ProgramRequest): ts.Program {
    const folders = new Set([...overlay.keys()].flatMap((path) => [...foldersAbove(path)]));
    const disk = ts.createCompilerHost(options);
    const host: ts.CompilerHost = {
      ...disk,
      jsDocParsingMode: ts.JSDocParsingMode.ParseForTypeInfo,
      getDefaultLibLocation: () => this.#libraryFolder,
      getDefaultLibFileName: (each) => `${this.#libraryFolder}/${ts.getDefaultLibFileName(each)}`,
      fileExists: (path) => overlay.has(path) || this.#libraries.has(path) || disk.fileExists(path),
      directoryExists: (path) => folders.has(path) || ts.sys.directoryExists(path),
      getSourceFile: (path, settings) => this.#parse(path, settings, overlay.get(path)),
      resolveModuleNameLiterals: (literals, _importer, _reference, _options, file) =>
        literals.map((literal) => this.#resolve(literal, file, { host, options })),
    };
    return ts.createProgram({ rootNames: roots, options, host });
  }

  #parse(
    path: string,
    settings: ts.ScriptTarget | ts.CreateSourceFileOptions,
    edited: string | undefined,
  ): ts.SourceFile | undefined {
    if (edited !== undefined) {
      const earlier = this.#edited.get(path);
      const file = earlier?.text === edited ? earlier : ts.createSourceFile(path, edited, settings);
      this.#edited.set(path, file);
      return file;
    }
    if (!this.#parsed.has(path)) this.#parsed.set(path, this.#load(path, settings));
    return this.#parsed.get(path);
  }

  #load(path: string, settings: ts.ScriptTarget | ts.CreateSourceFileOptions): ts.SourceFile | undefined {
    if (this.#libraries.has(path) || path.includes("/node_modules/") || !ts.sys.fileExists(path)) {
      const library = this.#libraries.get(path) ?? ts.sys.readFile(path);
      return library === undefined ? undefined : ts.createSourceFile(path, library, settings);
    }
    const text = readText(path);
    const file = text.ok ? parseWithinLimit(path, text.value, settings) : text;
    if (file.ok) return file.value;
    this.unreadable.set(path, file.error.message);
    return undefined;
  }

  #resolve(
    literal: ts.StringLiteralLike,
    file: ts.SourceFile,
    program: { host: ts.CompilerHost; options: ts.CompilerOptions },
  ): ts.ResolvedModuleWithFailedLookupLocations {
    const options = this.#resolver.unitOf(file.fileName)?.options ?? program.options;
    let cache = this.#caches.get(options);
    if (cache === undefined) {
      cache = ts.createModuleResolutionCache(program.host.getCurrentDirectory(), (name) => name, options);
      this.#caches.set(options, cache);
    }
    const mode = ts.getModeForUsageLocation(file, literal, options);
    const found = ts.resolveModuleName(literal.text, file.fileName, options, program.host, cache, undefined, mode);
    const resolved = found.resolvedModule;
    const source = this.#resolver.redirect(literal.text, file.fileName, resolved?.resolvedFileName);
    if (source === undefined) return found;
    const extension = source.slice(source.lastIndexOf("."));
    return { resolvedModule: { resolvedFileName: source, extension, isExternalLibraryImport: false } };
  }

  /** Forgets what imports resolved to, before a program in which other files exist. */
  forgetResolutions(): void {
    this.#caches.clear();
  }
}
