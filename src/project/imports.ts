import { ts } from "./compiler.js";

/** Every module that a file names in an import, an export, `import()` or, in JavaScript, `require()`. */
export function importedModules(file: ts.SourceFile): readonly ts.StringLiteralLike[] {
  // The program collects these while it loads. The list is not in the public types, and a second walk would be slow.
  const collected = (file as ts.SourceFile & { imports?: readonly ts.StringLiteralLike[] }).imports ?? [];
  return collected.filter((literal) => literal.pos >= 0);
}

/** The file that an import leads to. */
export function importedFile(checker: ts.TypeChecker, specifier: ts.Expression): ts.SourceFile | undefined {
  return checker.getSymbolAtLocation(specifier)?.declarations?.find(ts.isSourceFile);
}

/** "@scope/name/deep" → "@scope/name". */
export function packageNameOf(specifier: string): string {
  return specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");
}

export function usesCommonJs(file: ts.SourceFile): boolean {
  return /\brequire\s*\(|\bmodule\.exports\b|\bexports\.\w+\s*=/.test(file.text);
}

/** Whether an import is there when the program runs, and not only for its types. */
export function isLoaded({ parent }: ts.StringLiteralLike): boolean {
  if (ts.isImportDeclaration(parent)) return parent.importClause?.phaseModifier !== ts.SyntaxKind.TypeKeyword;
  return !ts.isLiteralTypeNode(parent) && !(ts.isExportDeclaration(parent) && parent.isTypeOnly);
}
