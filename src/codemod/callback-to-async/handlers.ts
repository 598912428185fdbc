// Finds a file's Lambda handlers. With no type information, they are known by their exports and their parameters.
import * as t from "@babel/types";
import { annotationOf, dottedName, isWrapper, keyName } from "../syntax/nodes.js";
import type { SourceFile } from "../syntax/source-file.js";

export interface Handler {
  readonly fn: t.Function;
  readonly exported: boolean;
  /** The type that its variable or an assertion gives the whole function. */
  readonly type: t.Node | undefined;
  /** A mention that neither declares nor exports it. */
  readonly otherUse: t.Node | undefined;
}

const EVENT = /^_*(event|evt|ev|e)?$|Event$/;
const CONTEXT = /^_*(context|ctx)$/i;
const CALLBACK = /^_*(callback|cb|done)$/i;
const OTHER_FRAMEWORK = /^_*(req|request|res|response|next|context|ctx|parent|root|args)$/;

export function findHandlers(file: SourceFile): Handler[] {
  return file.nodes
    .filter((node) => t.isFunction(node))
    .filter((fn) => fn.params.length >= 2 && !t.isClassMethod(fn) && !t.isClassPrivateMethod(fn))
    .flatMap((fn) => {
      const value = outermost(file, fn);
      const holder = file.parentOf(value);
      const variable = t.isVariableDeclarator(holder) && t.isIdentifier(holder.id) ? holder.id : undefined;
      const own = "id" in fn && fn.id ? [fn.id] : [];
      const uses = [...own, ...(variable ? [variable] : [])].flatMap((binding) => file.usesOf(binding));
      const names = [fn, ...uses].flatMap((node) => exportNameOf(file, node) ?? []);
      const asserted = isWrapper(value) && "typeAnnotation" in value ? value.typeAnnotation : undefined;
      const type = annotationOf(variable?.typeAnnotation) ?? asserted;
      if (!looksLikeHandler(file, fn, { names, type })) return [];
      const otherUse = uses.find((use) => exportNameOf(file, use) === undefined);
      return [{ fn, exported: names.length > 0, type, otherUse }];
    });
}

function outermost(file: SourceFile, node: t.Node): t.Node {
  const parent = file.parentOf(node);
  return isWrapper(parent) ? outermost(file, parent) : node;
}

function exportNameOf(file: SourceFile, node: t.Node): string | undefined {
  const value = outermost(file, node);
  const parent = file.parentOf(value);
  const above = parent && file.parentOf(parent);
  if (t.isExportDefaultDeclaration(parent)) return "default";
  if (t.isExportSpecifier(parent)) return keyName(parent.exported, false);
  if (t.isExportNamedDeclaration(parent)) return t.isFunctionDeclaration(value) ? value.id?.name : undefined;
  if (t.isVariableDeclarator(parent) && above && t.isExportNamedDeclaration(file.parentOf(above)))
    return dottedName(parent.id);
  if (t.isAssignmentExpression(parent) && parent.right === value) {
    const target = /^(?:module\.)?exports(?:\.([^.]+))?$/.exec(dottedName(parent.left) ?? "");
    return target === null ? undefined : (target[1] ?? "default");
  }
  const [member, object] = t.isObjectMethod(value) ? [value, parent] : [parent, above];
  if (!t.isObjectMember(member) || object === undefined) return undefined;
  const isCommonJs = t.isAssignmentExpression(file.parentOf(object)) && exportNameOf(file, object) === "default";
  return isCommonJs ? keyName(member.key, member.computed) : undefined;
}

function looksLikeHandler(
  file: SourceFile,
  fn: t.Function,
  { names, type }: { readonly names: readonly string[]; readonly type: t.Node | undefined },
): boolean {
  const [first = "", second = "", third = ""] = fn.params.map((param) =>
    t.isAssignmentPattern(param) ? dottedName(param.left) : dottedName(param),
  );
  if (type !== undefined && isFromLambdaTypes(file, type)) return true;
  const context = fn.params[1];
  const contextType = t.isIdentifier(context) ? annotationOf(context.typeAnnotation) : undefined;
  if (contextType !== undefined && isFromLambdaTypes(file, contextType)) return true;
  if (OTHER_FRAMEWORK.test(first) || third === "next") return false;
  const named = names.some((name) => /handler/i.test(name));
  if (!CONTEXT.test(second))
    return named && CALLBACK.test(third) && !OTHER_FRAMEWORK.test(second) && second !== "event";
  return named || (EVENT.test(first) && (third === "" || CALLBACK.test(third)));
}

function isFromLambdaTypes(file: SourceFile, type: t.Node): boolean {
  const [name] = file.namesIn(type);
  const binding = name && file.bindingOf(name);
  const source = binding && file.ancestorsOf(binding).find((node) => t.isImportDeclaration(node))?.source.value;
  return source === "aws-lambda" || name?.name === "AWSLambda";
}
