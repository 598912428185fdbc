// The syntax whose handling of values is accounted for. A value under any other kind is taken to go to unknown code.
import { ts } from "../../project/compiler.js";

const { SyntaxKind: Kind } = ts;

/** What these do with a value is a flow or a pin of its own. */
const FOLLOWED = [
  Kind.ArrayLiteralExpression,
  Kind.ArrowFunction,
  Kind.AsExpression,
  Kind.BindingElement,
  Kind.CallExpression,
  Kind.Decorator,
  Kind.ElementAccessExpression,
  Kind.ExpressionWithTypeArguments,
  Kind.ForOfStatement,
  Kind.JsxAttribute,
  Kind.JsxClosingElement,
  Kind.JsxElement,
  Kind.JsxExpression,
  Kind.JsxFragment,
  Kind.JsxOpeningElement,
  Kind.JsxSelfClosingElement,
  Kind.NewExpression,
  Kind.PropertyAccessExpression,
  Kind.ReturnStatement,
  Kind.SpreadAssignment,
  Kind.SpreadElement,
  Kind.TaggedTemplateExpression,
  Kind.TemplateSpan,
  Kind.SatisfiesExpression,
  Kind.ThrowStatement,
  Kind.TypeAssertionExpression,
];

/** These pass a value on under its own type. */
const TRANSPARENT = [
  Kind.AwaitExpression,
  Kind.ExportAssignment,
  Kind.NonNullExpression,
  Kind.ParenthesizedExpression,
  Kind.PropertyAssignment,
  Kind.ShorthandPropertyAssignment,
];

/** These test a value, name it or drop it. */
const INERT = [
  Kind.BreakStatement,
  Kind.CaseClause,
  Kind.ComputedPropertyName,
  Kind.ContinueStatement,
  Kind.DeleteExpression,
  Kind.DoStatement,
  Kind.EnumDeclaration,
  Kind.EnumMember,
  Kind.ExportDeclaration,
  Kind.ExportSpecifier,
  Kind.ExpressionStatement,
  Kind.ExternalModuleReference,
  Kind.ForInStatement,
  Kind.ForStatement,
  Kind.IfStatement,
  Kind.ImportAttribute,
  Kind.ImportClause,
  Kind.ImportDeclaration,
  Kind.ImportEqualsDeclaration,
  Kind.ImportSpecifier,
  Kind.InterfaceDeclaration,
  Kind.JsxNamespacedName,
  Kind.LabeledStatement,
  Kind.MetaProperty,
  Kind.ModuleDeclaration,
  Kind.NamespaceExport,
  Kind.NamespaceExportDeclaration,
  Kind.NamespaceImport,
  Kind.PostfixUnaryExpression,
  Kind.PrefixUnaryExpression,
  Kind.PropertySignature,
  Kind.QualifiedName,
  Kind.SwitchStatement,
  Kind.TypeAliasDeclaration,
  Kind.TypeOfExpression,
  Kind.TypeParameter,
  Kind.VoidExpression,
  Kind.WhileStatement,
];

const UNDERSTOOD: ReadonlySet<ts.SyntaxKind> = new Set([...FOLLOWED, ...TRANSPARENT, ...INERT]);

export function isUnderstood(node: ts.Node): boolean {
  return UNDERSTOOD.has(node.kind) || ts.isTypeNode(node) || ts.isFunctionLike(node) || ts.isClassLike(node);
}
