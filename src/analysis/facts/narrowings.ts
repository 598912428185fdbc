// The type that the compiler gives a value at one place can leave out what the value may be:
//
//   if (!(box.port instanceof Mailer)) { swap(); box.port.send(); } // `swap` may have put a Mailer there
//   const ports = []; ports.push(mailer, printer);                   // the items are typed as one, if they look alike
import { ts } from "../../project/compiler.js";
import { accessedName, calleeName, isAccess, unwrapped } from "../syntax/nodes.js";
import { variablesIn } from "../syntax/scopes.js";
import { type Flows, instanceOf } from "./flows.js";
import type { Relating } from "./relate.js";
import type { Signature } from "./signature-graph.js";
import { partsOf } from "./types.js";

/** Joins a method with those of the same name that narrowing has ruled out, if its object can be replaced since. */
export function joinRuledOut(call: ts.CallExpression, callee: Signature, context: Relating): void {
  const { types, graph, later, writtenProperties } = context;
  const method = unwrapped(call.expression);
  const name = isAccess(method) ? accessedName(method) : undefined;
  const receiver = isAccess(method) ? unwrapped(method.expression) : undefined;
  const symbol = receiver && (ts.isIdentifier(receiver) || isAccess(receiver)) ? types.symbolOf(receiver) : undefined;
  const declaration = symbol?.valueDeclaration;
  if (name === undefined || !receiver || !symbol || !declaration) return;
  const isField = (symbol.flags & ts.SymbolFlags.Property) !== 0;
  if (!isField && !(ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Let)) return;
  const declared = types.checker.getTypeOfSymbol(symbol);
  if (!declared.isUnion() || declared.getNonNullableType() === types.of(receiver).getNonNullableType()) return;
  later.push(() => {
    if (isField && !writtenProperties.has(symbol.name)) return;
    for (const member of declared.types.flatMap((part) => part.getProperty(name) ?? []))
      for (const other of types.signaturesOf(types.checker.getTypeOfSymbol(member)))
        if (types.isOwn(other)) graph.join(callee, other);
  });
}

export function visitNarrowing(node: ts.Node, context: Relating, flows: Flows): void {
  if (ts.isVariableDeclaration(node)) visitGrowingList(node, context, flows);
  else if (
    ts.isComputedPropertyName(node) &&
    ts.isClassLike(node.parent.parent) &&
    node.expression.getText() === "Symbol.hasInstance"
  ) {
    // Any object may now pass for an instance.
    for (const member of instanceOf(node.parent.parent, context.types).getProperties())
      context.byName.claim(member, node);
  }
}

/** `const list = []` takes its type from what is added to it. */
function visitGrowingList(declaration: ts.VariableDeclaration, { types }: Relating, flows: Flows): void {
  const { name, type, initializer } = declaration;
  if (type || !initializer || !ts.isArrayLiteralExpression(initializer) || initializer.elements.length > 0) return;
  const uses = variablesIn(declaration.parent.parent.parent).filter(
    (each) => each !== name && each.text === name.getText() && types.symbolOf(each)?.valueDeclaration === declaration,
  );
  const added = uses.flatMap(addedTo).filter((each) => flows.mayCarry(each));
  if (added.length < 2) return;
  const items = new Set(uses.flatMap((use) => types.of(use).getNumberIndexType() ?? []).flatMap(partsOf));
  for (const value of added)
    for (const item of items)
      if (!types.saysNothing(item) && types.checker.isTypeAssignableTo(types.of(value), item))
        flows.flow(value, () => item);
}

function addedTo({ parent }: ts.Identifier): readonly ts.Expression[] {
  const use = isAccess(parent) ? parent.parent : undefined;
  if (use && ts.isCallExpression(use)) return /^(push|unshift)$/.test(calleeName(use) ?? "") ? use.arguments : [];
  return use && ts.isBinaryExpression(use) && use.left === parent ? [use.right] : [];
}
