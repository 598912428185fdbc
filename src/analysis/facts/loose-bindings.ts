// Names that do not mean what the compiler takes them to mean:
//
//   var send = mail; var send = print; // only the first declaration gives `send` its type
//   declare const port: Port;          // its value is put there by code that no type connects with it
import { ts } from "../../project/compiler.js";
import { hasModuleSyntax } from "../../project/imports.js";
import { isJavaScript } from "../syntax/nodes.js";
import type { Flows } from "./flows.js";
import type { Relating } from "./relate.js";

export function visitLooseBinding(node: ts.Node, context: Relating, flows: Flows): void {
  if (ts.isVariableDeclaration(node) && node.initializer) visitRedeclaration(node, node.initializer, context, flows);
  else if (ts.isVariableDeclaration(node) || ts.isClassDeclaration(node)) visitAmbient(node, context, flows);
  else if (ts.isFunctionDeclaration(node)) visitBlockFunction(node, context);
  else if (ts.isPropertyAccessExpression(node) && node.name.text === "callee") visitCallee(node, context);
}

function visitRedeclaration(
  node: ts.VariableDeclaration,
  value: ts.Expression,
  { types }: Relating,
  flows: Flows,
): void {
  const symbol = node.parent.flags & ts.NodeFlags.BlockScoped ? undefined : types.symbolOf(node.name);
  const first = symbol?.valueDeclaration;
  if (symbol && first !== node) flows.flow(value, () => types.checker.getTypeOfSymbol(symbol), { into: first });
}

function visitAmbient(node: ts.VariableDeclaration | ts.ClassDeclaration, context: Relating, flows: Flows): void {
  const file = node.getSourceFile();
  // What a module's declarations describe is that module, which is followed as such.
  if (flows.inTest || (file.isDeclarationFile && ts.isExternalModule(file))) return;
  if (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Ambient) context.byName.assume(context.types.of(node), node);
}

/** Outside strict mode, a function in a block is also assigned to a variable of its name in the function around it. */
function visitBlockFunction(node: ts.FunctionDeclaration, { types, escapes }: Relating): void {
  const { name, parent } = node;
  const isInBlock = !ts.isSourceFile(parent) && !ts.isFunctionLike(parent.parent);
  if (!name || !isJavaScript(node) || !isInBlock || hasModuleSyntax(node.getSourceFile())) return;
  const outer = types.checker.resolveName(name.text, parent.parent, ts.SymbolFlags.Value, true);
  for (const type of [types.of(node), ...(outer ? [types.checker.getTypeOfSymbol(outer)] : [])])
    escapes.pin(type, "called", { reason: "dynamic-call", node });
}

function visitCallee(node: ts.PropertyAccessExpression, { graph }: Relating): void {
  if (!ts.isIdentifier(node.expression) || node.expression.text !== "arguments") return;
  const owner = ts.findAncestor(node, (each) => ts.isFunctionLike(each) && !ts.isArrowFunction(each));
  if (owner && ts.isFunctionLike(owner)) graph.pin(owner, { reason: "dynamic-call", node });
}
