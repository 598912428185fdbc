// The type that the compiler gives a value at one place can leave out what the value may be:
//
//   if (!(box.port instanceof Mailer)) { swap(); box.port.send(); } // `swap` may have put a Mailer there
//   const ports = []; ports.push(mailer, printer);                   // the items are typed as one, if they look alike
import { ts } from "../../project/compiler.js";
import { calleeName, isAccess, isAssignment } from "../syntax/nodes.js";
import { variablesIn } from "../syntax/scopes.js";
import type { Flows } from "./flows.js";
import type { Relating } from "./relate.js";
import { objectsOf, sharesCall } from "./type-tests.js";
import { partsOf } from "./types.js";

export function visitNarrowing(node: ts.Node, context: Relating, flows: Flows): void {
  if (ts.isVariableDeclaration(node)) visitGrowingList(node, context, flows);
  else if (ts.isBinaryExpression(node) && isAssignment(node)) visitReplacement(node, context, flows);
}

/** What one function assigns, another may read as the member of the union that it had narrowed to before. */
function visitReplacement({ left, right }: ts.BinaryExpression, { types }: Relating, flows: Flows): void {
  const isReference = ts.isIdentifier(left) || ts.isPropertyAccessExpression(left);
  const symbol = isReference && flows.mayCarry(right) ? types.symbolOf(left) : undefined;
  const declaration = symbol?.valueDeclaration;
  if (!symbol || !declaration || !types.isOwn(declaration)) return;
  const owner = ts.findAncestor(left, ts.isFunctionLike);
  const isLocal = ts.isIdentifier(left) && owner === ts.findAncestor(declaration, ts.isFunctionLike);
  if (isLocal || (owner && ts.isConstructorDeclaration(owner))) return;
  const parts = objectsOf(types.checker.getTypeOfSymbol(symbol)).filter((part) => !types.isLibraryType(part));
  for (const given of parts.length < 2 ? [] : objectsOf(types.of(right)))
    for (const part of parts) if (sharesCall(given, part, types)) flows.relate(given, part, right, declaration);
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
