// Parents and scopes, which Babel's parser does not record.
import * as t from "@babel/types";
import { childrenOf, descendants, isMember, isWrapper } from "./nodes.js";

export type Name = t.Identifier | t.JSXIdentifier;

export interface Tree {
  /** Every node, parents first. */
  readonly nodes: readonly t.Node[];
  parentOf(node: t.Node): t.Node | undefined;
  /** From the parent up to the program. */
  ancestorsOf(node: t.Node): t.Node[];
  functionOf(node: t.Node): t.Function | undefined;
  /** The identifier that declares a name. Undefined for a global, and for a node that is no variable. */
  bindingOf(node: t.Node): t.Identifier | undefined;
  /** Every other mention of a declared name. */
  usesOf(binding: t.Identifier): readonly Name[];
  /** The identifiers below a node that name a variable or a type, as opposed to a property or a label. */
  namesIn(node: t.Node): Name[];
  /** Whether this mention of a variable or a property assigns to it. */
  isWrite(node: t.Node): boolean;
}

export function buildTree(program: t.Program): Tree {
  const nodes = descendants(program);
  const parents = new Map<t.Node, t.Node>();
  for (const node of nodes) for (const child of childrenOf(node)) parents.set(child, node);

  function ancestorsOf(node: t.Node): t.Node[] {
    const found: t.Node[] = [];
    for (let above = parents.get(node); above !== undefined; above = parents.get(above)) found.push(above);
    return found;
  }

  const scopes = new Map<t.Node | undefined, Map<string, t.Identifier>>();
  for (const node of nodes) {
    for (const { scope, pattern } of declaredBy(node, () => ancestorsOf(node))) {
      const names = scopes.get(scope) ?? new Map<string, t.Identifier>();
      scopes.set(scope, names);
      const inner = t.isTSParameterProperty(pattern) ? pattern.parameter : pattern;
      for (const id of Object.values(t.getBindingIdentifiers(inner))) if (!names.has(id.name)) names.set(id.name, id);
    }
  }

  const isName = (node: t.Node): node is Name => isVariable(node, parents.get(node));
  const bindings = new Map<t.Node, t.Identifier>();
  const uses = new Map<t.Identifier, Name[]>();
  for (const name of nodes.filter(isName)) {
    const scope = ancestorsOf(name).find((above) => scopes.get(above)?.has(name.name));
    const binding = scopes.get(scope)?.get(name.name);
    if (binding === undefined) continue;
    bindings.set(name, binding);
    if (binding !== name) (uses.get(binding) ?? uses.set(binding, []).get(binding))?.push(name);
  }

  function isWrite(node: t.Node): boolean {
    const parent = parents.get(node);
    if (t.isAssignmentExpression(parent) || t.isAssignmentPattern(parent) || t.isForXStatement(parent))
      return parent.left === node;
    if (t.isVariableDeclarator(parent)) return parent.id === node;
    if (t.isObjectProperty(parent)) return parent.value === node && t.isObjectPattern(parents.get(parent));
    if (isWrapper(parent)) return isWrite(parent);
    return t.isUpdateExpression(parent) || t.isArrayPattern(parent) || t.isRestElement(parent);
  }

  return {
    nodes,
    ancestorsOf,
    isWrite,
    parentOf: (node) => parents.get(node),
    functionOf: (node) => ancestorsOf(node).find((above) => t.isFunction(above)),
    bindingOf: (node) => bindings.get(node),
    usesOf: (binding) => uses.get(binding) ?? [],
    namesIn: (node) => descendants(node).filter(isName),
  };
}

interface Declared {
  readonly scope: t.Node | undefined;
  readonly pattern: t.Node;
}

function declaredBy(node: t.Node, ancestors: () => t.Node[]): Declared[] {
  const inBlock = (pattern: t.Node): Declared => ({ scope: ancestors().find(isBlockScope), pattern });
  const inSelf = (pattern: t.Node): Declared => ({ scope: node, pattern });
  if (t.isVariableDeclaration(node)) {
    const scope = ancestors().find(node.kind === "var" ? isVarScope : isBlockScope);
    return node.declarations.map(({ id }) => ({ scope, pattern: id }));
  }
  if (t.isImportDeclaration(node)) return node.specifiers.map(({ local }) => inBlock(local));
  if (t.isCatchClause(node)) return node.param ? [inSelf(node.param)] : [];
  const hasParams = t.isFunction(node) || t.isTSDeclareFunction(node) || t.isTSDeclareMethod(node);
  const params = hasParams ? node.params.map(inSelf) : [];
  if (!("id" in node) || !t.isIdentifier(node.id)) return params;
  if (t.isFunctionExpression(node) || t.isClassExpression(node)) return [...params, inSelf(node.id)];
  return t.isDeclaration(node) ? [...params, inBlock(node.id)] : params;
}

function isVarScope(node: t.Node): boolean {
  return t.isFunction(node) || t.isProgram(node) || t.isStaticBlock(node) || t.isTSModuleBlock(node);
}

function isBlockScope(node: t.Node): boolean {
  return isVarScope(node) || t.isBlockStatement(node) || t.isFor(node) || t.isSwitchStatement(node);
}

function isVariable(node: t.Node, parent: t.Node | undefined): boolean {
  if (parent === undefined) return false;
  if (t.isJSXIdentifier(node)) {
    if (t.isJSXMemberExpression(parent)) return parent.object === node;
    return t.isJSXOpeningElement(parent) && !/^[a-z]/.test(node.name);
  }
  if (!t.isIdentifier(node)) return false;
  if (isMember(parent)) return parent.object === node || parent.computed;
  if ("key" in parent && parent.key === node) return "computed" in parent && parent.computed === true;
  if ("label" in parent) return parent.label !== node;
  if (t.isImportSpecifier(parent) || t.isExportSpecifier(parent)) return parent.local === node;
  if (t.isTSQualifiedName(parent)) return parent.left === node;
  if ("parameters" in parent) return false;
  return !t.isPrivateName(parent) && !t.isMetaProperty(parent) && !t.isFunctionTypeParam(parent);
}
