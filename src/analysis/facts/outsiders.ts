// Callers that are not in the program: entry points, files that cannot be parsed, and imports that do not resolve.
import { basename, dirname, resolve } from "node:path";
import { normalise } from "../../disk/paths.js";
import { fail, type Outcome, succeed } from "../../outcome.js";
import { ts } from "../../project/compiler.js";
import { hasModuleSyntax, importedModules, mayBeOwn } from "../../project/imports.js";
import type { Project, ProjectFile } from "../../project/project.js";
import { isUnresolved } from "../../project/unresolved.js";
import type { Blocker, Reason } from "../../reasons/reasons.js";
import type { EntryPoint } from "../frameworks/finder.js";
import { findAll, isAccess, nameOf, qualifiedName } from "../syntax/nodes.js";
import type { ModuleUse } from "./doubles.js";
import { mayBeHandler } from "./hosted.js";
import { dottedName } from "./known-libraries.js";
import { pinMentioned } from "./mentioned.js";
import type { Relating } from "./relate.js";
import type { Signature } from "./signature-graph.js";
import { findStandIns } from "./stand-ins.js";

const PLATFORM_VARIANT = /\.(ios|android|native|web|browser|node)(\.[cm]?[jt]sx?)$/;

export class Outsiders {
  readonly #project: Project;
  readonly #context: Relating;

  constructor(project: Project, context: Relating) {
    this.#project = project;
    this.#context = context;
  }

  /** Pins the entry points. Returns the signatures of the public API where those are to convert instead. */
  pinEntryPoints(entries: readonly EntryPoint[], publicApi: "keep" | "convert"): Set<Signature> {
    const { files, program } = this.#project;
    const published: ts.Type[] = [];
    for (const { file, name, kind, origin, hosted } of entries) {
      const source = program.getSourceFile(normalise(file));
      if (source === undefined) continue;
      const exports = this.#exportsOf(source).filter(
        (each) => name === undefined || each.name === name || each.name === "export=",
      );
      if (kind === "public-api" && publicApi === "convert")
        published.push(...exports.flatMap((each) => this.#typesOf(each)));
      else if (hosted)
        this.#pinEntries(
          exports.filter((each) => mayBeHandler(each, this.#context.types)),
          name,
          origin,
        );
      else if (kind === "public-api") this.#expose(exports, { reason: "public-api", detail: origin });
      else this.#pinEntries(exports, name, origin);
    }
    const [anywhere] = files.keys();
    return anywhere === undefined ? new Set() : this.#context.escapes.reachableFrom(published, anywhere);
  }

  /** Pins what `--entry file#name` names. */
  pinDeclared(entry: string, signatures: readonly Signature[]): Outcome<void> {
    const [path = "", name] = entry.split(/#(.*)/s);
    const { program, root } = this.#project;
    const source = program.getSourceFile(normalise(resolve(root, path))) ?? program.getSourceFile(normalise(path));
    if (source === undefined)
      return fail(`the entry point ${entry} names no source file of the project`, "Write it as src/file.ts#name.");
    const exports = this.#exportsOf(source).filter((each) => !name || each.name === name);
    const named = signatures.filter(
      (each) => each.getSourceFile() === source && [qualifiedName(each), nameOf(each)].includes(name ?? ""),
    );
    if (exports.length + named.length === 0)
      return fail(`the entry point ${entry} names no function or export of that file`);
    this.#expose(exports, { reason: "entry-point", detail: "--entry" });
    for (const node of named) this.#context.graph.pin(node, { reason: "entry-point", node, detail: "--entry" });
    return succeed(undefined);
  }

  pinModule({ specifier, kind }: ModuleUse): void {
    const reason = kind === "mocked" ? "mocked" : "untyped-use";
    for (const { node } of this.#filesFor(specifier)) this.#expose(this.#exportsOf(node), { reason, node: specifier });
  }

  pinUnseenCallers(): void {
    const { files, listing } = this.#project;
    const { types, byName } = this.#context;
    this.#pinNamedByOpaque();
    this.#pinMentioned();
    this.#pinStandIns();
    const stemsOf = (mark: RegExp, paths = listing): Set<string> =>
      new Set(paths.filter((path) => mark.test(path)).map((path) => path.replace(mark, "")));
    const mocked = stemsOf(
      /__mocks__\//,
      listing.map((path) => path.replace(/\.[^./]+$/, "")),
    );
    const declared = stemsOf(/\.d\.[cm]?ts$/);
    const varied = stemsOf(PLATFORM_VARIANT);
    for (const file of files.values()) {
      const { fileName } = file.node;
      const stem = fileName.replace(/\.[^./]+$/, "");
      if (mocked.has(stem) && !this.#context.accounted.has(file.node))
        this.#expose(this.#exportsOf(file.node), { reason: "mocked", detail: "__mocks__" });
      // An import finds a TypeScript file before the declarations beside it.
      const isDeclared = declared.has(stem) && /\.[cm]?jsx?$/.test(fileName);
      if (!file.node.isDeclarationFile && (isDeclared || varied.has(stem) || PLATFORM_VARIANT.test(fileName))) {
        this.#expose(this.#exportsOf(file.node), {
          reason: "foreign-signature",
          detail: "another file stands in for this one",
        });
      }
      const ownExports = readOfOwnExports(file.node);
      if (ownExports) this.#expose(this.#exportsOf(file.node), { reason: "untyped-use", node: ownExports });
      for (const specifier of importedModules(file.node)) {
        if (types.checker.getSymbolAtLocation(specifier) !== undefined || !mayBeOwn(specifier.text, file.owner))
          continue;
        byName.loadUntypedModule();
        const why = isUnresolved(specifier, file, types.checker)
          ? ({ reason: "unresolved-import", detail: `"${specifier.text}" in ${file.path}` } as const)
          : ({ reason: "untyped-use" } as const);
        for (const { node } of this.#filesFor(specifier))
          this.#expose(this.#exportsOf(node), { ...why, node: specifier });
        const imported = ts.isImportDeclaration(specifier.parent)
          ? specifier.parent.importClause?.namedBindings
          : undefined;
        for (const each of imported && ts.isNamedImports(imported) ? imported.elements : []) {
          byName.pinLater((each.propertyName ?? each.name).text, { ...why, node: each });
        }
      }
    }
  }

  /** A file that cannot be parsed may call any export that it names, and the default of any module that it names. */
  #pinNamedByOpaque(): void {
    const { files, opaque } = this.#project;
    if (opaque.length === 0) return;
    const mentioners = new Map<string, string>();
    for (const { path, text } of opaque.toReversed()) {
      const words = text.match(/[\p{ID_Start}_$][\p{ID_Continue}$]*/gu) ?? [];
      const segments = text.split(/[/\\'"`?#<>=\n]/).map(stemOfSegment);
      for (const each of [...words, ...segments]) mentioners.set(each, path);
    }
    for (const { node, path } of files.values()) {
      for (const symbol of this.#exportsOf(node)) {
        const isDefault = /^(default|export=)$/.test(symbol.name);
        const detail = mentioners.get(symbol.name) ?? (isDefault ? mentioners.get(stemOf(path)) : undefined);
        if (detail !== undefined) this.#expose([symbol], { reason: "unreadable-caller", detail });
      }
    }
  }

  #pinStandIns(): void {
    const { types, byName } = this.#context;
    const found = findStandIns([...this.#project.files.values()], (each) => this.#exportsOf(each), types);
    for (const { original, standIn, exports } of found) {
      this.#expose(exports, {
        reason: "foreign-signature",
        detail: `${standIn.path} may stand in for ${original.path}`,
      });
      for (const type of exports.map((each) => types.checker.getTypeOfSymbol(each)))
        for (const signature of [...type.getCallSignatures(), ...type.getConstructSignatures()])
          byName.assumeParameters(signature, signature.declaration ?? standIn.node);
    }
  }

  #pinMentioned(): void {
    const { exports, modules } = pinMentioned(this.#project, this.#context);
    for (const { file, place, reaches } of modules) {
      const reached = this.#exportsOf(file.node).filter(({ name }) => reaches(name));
      if (reached.length > 0) this.#expose(reached, { reason: "unreadable-caller", detail: place() });
    }
    for (const { node } of exports.size === 0 ? [] : this.#project.files.values()) {
      for (const symbol of this.#exportsOf(node)) {
        const place = exports.get(symbol.name);
        const isClass = place !== undefined && this.#context.types.resolveAlias(symbol).flags & ts.SymbolFlags.Class;
        if (place !== undefined && !isClass) this.#pinEntries([symbol], undefined, place(), "unreadable-caller");
      }
    }
  }

  /** The files that a module name may mean: the one it resolves to, or else all of that name. */
  #filesFor(specifier: ts.StringLiteralLike): ProjectFile[] {
    const { files, program } = this.#project;
    const importer = specifier.getSourceFile();
    const options = files.get(importer)?.unit.options ?? {};
    const resolved = ts.resolveModuleName(specifier.text, importer.fileName, options, ts.sys).resolvedModule
      ?.resolvedFileName;
    const source = resolved === undefined ? undefined : program.getSourceFile(resolved);
    const exact = [source && files.get(source)].filter((file) => file !== undefined);
    if (exact.length > 0 || resolved?.includes("/node_modules/") || /^(node:)?\w+$/.test(specifier.text)) return exact;
    return [...files.values()].filter(
      ({ path, owner }) => stemOf(path) === stemOf(specifier.text.replace(/\?.*/, "")) || owner.name === specifier.text,
    );
  }

  #exportsOf(file: ts.SourceFile): ts.Symbol[] {
    const { checker } = this.#context.types;
    // The checker hands out the symbol of an ES module only; a CommonJS file has one too.
    const module = checker.getSymbolAtLocation(file) ?? (file as ts.SourceFile & { symbol?: ts.Symbol }).symbol;
    if (module === undefined) return [];
    const assigned = module.exports?.get(ts.InternalSymbolName.ExportEquals);
    return [...checker.getExportsOfModule(module), ...(assigned ? [assigned] : [])];
  }

  #typesOf(exported: ts.Symbol): ts.Type[] {
    const { types } = this.#context;
    const symbol = types.resolveAlias(exported);
    const inner = symbol.flags & ts.SymbolFlags.Module ? types.checker.getExportsOfModule(symbol) : [];
    return [
      ...(symbol.flags & ts.SymbolFlags.Value ? [types.checker.getTypeOfSymbol(symbol)] : []),
      ...[symbol, ...inner.map((each) => types.resolveAlias(each))]
        .filter((each) => each.flags & ts.SymbolFlags.Type)
        .map((each) => types.checker.getDeclaredTypeOfSymbol(each)),
    ];
  }

  #expose(exports: readonly ts.Symbol[], why: { reason: Reason; node?: ts.Node; detail?: string }): void {
    for (const symbol of exports) {
      const node = why.node ?? symbol.declarations?.[0];
      if (node === undefined) continue;
      for (const type of this.#typesOf(symbol)) this.#context.escapes.pin(type, "outside", { ...why, node });
    }
  }

  /** A runtime or a framework calls an entry point and uses what it returns, but knows nothing of its parameters' types. */
  #pinEntries(
    exports: readonly ts.Symbol[],
    name: string | undefined,
    detail: string,
    reason: Reason = "entry-point",
  ): void {
    const { types, escapes } = this.#context;
    for (const exported of exports) {
      const symbol = types.resolveAlias(exported);
      const node = symbol.declarations?.[0];
      if (node === undefined || !(symbol.flags & ts.SymbolFlags.Value)) continue;
      const blocker: Blocker = { reason, node, detail };
      const type = types.checker.getTypeOfSymbol(symbol);
      const member = exported.name === "export=" && name !== undefined ? type.getProperty(name) : undefined;
      escapes.pin(member ? types.checker.getTypeOfSymbol(member) : type, "library", blocker);
    }
  }
}

/** Where a file with `export` statements reaches them as the CommonJS that it is compiled to. */
function readOfOwnExports(file: ts.SourceFile): ts.Node | undefined {
  if (!hasModuleSyntax(file) || !/\bmodule\.exports\b|(?<![.\w$])exports[.[]/.test(file.text)) return undefined;
  return findAll(file, isAccess).find(({ expression }) => /^(module\.)?exports$/.test(dottedName(expression)));
}

/** "src/users/index.ts" → "users". */
function stemOf(path: string): string {
  const stem = stemOfSegment(basename(path));
  return stem === "index" ? basename(dirname(path)) : stem;
}

function stemOfSegment(segment: string): string {
  return segment.replace(/\.[cm]?[jt]sx?$/, "");
}
