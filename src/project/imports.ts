import { ts } from "./compiler.js";
import { installedAt, type Package } from "./packages.js";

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

/** The files that a file's imports lead to. */
export function importedFiles(checker: ts.TypeChecker, file: ts.SourceFile): ts.SourceFile[] {
  return importedModules(file).flatMap((specifier) => importedFile(checker, specifier) ?? []);
}

/** "@scope/name/deep" → "@scope/name". */
export function packageNameOf(specifier: string): string {
  return specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");
}

/** Whether the file has an `import` or `export` statement. */
export function hasModuleSyntax(file: ts.SourceFile): boolean {
  const isModuleSyntax = (each: ts.Statement): boolean =>
    ts.isImportDeclaration(each) ||
    ts.isExportDeclaration(each) ||
    ts.isExportAssignment(each) ||
    (ts.canHaveModifiers(each) &&
      (ts.getModifiers(each)?.some(({ kind }) => kind === ts.SyntaxKind.ExportKeyword) ?? false));
  return file.statements.some(isModuleSyntax);
}

export function usesCommonJs(file: ts.SourceFile): boolean {
  return /\brequire\s*\(|\bmodule\.exports\b|\bexports\.\w+\s*=/.test(file.text);
}

/** Whether an import is there when the program runs, and not only for its types. */
export function isLoaded({ parent }: ts.StringLiteralLike): boolean {
  if (ts.isImportDeclaration(parent)) return parent.importClause?.phaseModifier !== ts.SyntaxKind.TypeKeyword;
  return !ts.isLiteralTypeNode(parent) && !(ts.isExportDeclaration(parent) && parent.isTypeOnly);
}

/** Whether an import that does not resolve could be a bundler's alias for a file of the project. */
export function mayBeOwn(specifier: string, owner: Package): boolean {
  if (/^node:|\.(css|s[ac]ss|less|svg|png|jpe?g|json|vue|svelte|html|graphql|md)(\?.*)?$/.test(specifier)) return false;
  if (specifier.startsWith(".")) return true;
  return /^[@~#$]|\//.test(specifier) && installedAt(owner.dir, packageNameOf(specifier)) === undefined;
}

/** Whether the call is `import(…)` or `require(…)`. */
export function isLoader({ expression }: ts.CallExpression): boolean {
  return (
    expression.kind === ts.SyntaxKind.ImportKeyword || (ts.isIdentifier(expression) && expression.text === "require")
  );
}
