import { PRELUDE } from "./declarations.js";
import { LIBRARY_NAMES } from "./library.js";

const wordsOf = (text) => new Set(text.replaceAll("...", " ").match(/(?<![.\w])[A-Za-z]\w*/g));
const namesIn = (text) =>
  [...text.matchAll(/^(?:export )?(?:async )?(?:function|const|let|class|interface) (\w+)/gm)].map(([, name]) => name);

/** The generated declarations that `main` reaches, with their texts. */
export function reached(program) {
  const kept = [];
  let used = new Set(["main"]);
  for (const node of program.parts.toReversed()) {
    const text = printNode(node, program.style);
    if (!namesIn(text).some((name) => used.has(name))) continue;
    used = new Set([...used, ...wordsOf(text)]);
    kept.unshift({ node, text });
  }
  return kept;
}

/** The source text. The analysis matches some properties by name, so `suffix` keeps the programs of a batch apart. */
export function print(program, suffix = "") {
  const { style } = program;
  const texts = reached(program).map(({ text }) => text);
  for (const [name, text] of Object.entries(PRELUDE).toReversed()) {
    if (wordsOf(texts.join("\n")).has(name)) texts.unshift(text);
  }
  const words = wordsOf(texts.join("\n"));
  const imported = LIBRARY_NAMES.filter((name) => words.has(name)).map((name) =>
    name === "Entry" ? "type Entry" : name,
  );
  if (imported.length > 0) texts.unshift(`import { ${imported.join(", ")} } from "library";`);
  const whole = `${texts.join("\n\n")}\n`;
  return (style.semicolons ? whole : whole.replace(/;(?=( \/\/ note\d+)?\n)/g, ""))
    .replaceAll("\t", style.indent)
    .replace(/\berror\b/g, style.caught)
    .replaceAll("§", suffix)
    .replaceAll("¦", ";")
    .replace(/[\n↵]/g, style.eol);
}

function printNode(node, style) {
  if (typeof node === "string") return node;
  if (node.sort === "block") return printBlock(node, style);
  let text = "";
  for (const [index, part] of node.parts.entries()) {
    if (typeof part === "string") {
      // What follows a body without braces starts a line.
      text += /^ (else|while)/.test(part) && !text.endsWith("}") ? `\n${part.slice(1)}` : part;
      continue;
    }
    let child = printNode(part, style);
    if (part.sort === "operand" && part.parts[0].sort !== "block")
      child = asOperand(child, { before: text, after: node.parts[index + 1] });
    if (part.sort === "statement" && /(^|\n)\t*$/.test(text) && text !== "") child = safeStart(child, style);
    const indent = /(?:^|\n)(\t*)[^\n]*$/.exec(text)[1];
    text = (child.startsWith("\n") ? text.trimEnd() : text) + child.replaceAll("\n", `\n${indent}`);
  }
  if (node.comment === undefined) return text;
  const note = `note${node.comment.id}`;
  return { above: `// ${note}\n${text}`, after: `${text} // ${note}`, inline: `/* ${note} */ ${text}` }[
    node.comment.style
  ];
}

function asOperand(text, { before, after }) {
  let outline = text.replace(/\/\*.*?\*\/ |\/\/.*\n/g, "").replaceAll("${", "{");
  for (let last; last !== outline; )
    [last, outline] = [outline, outline.replace(/\([^()]*\)|\[[^[\]]*\]|\{[^{}]*\}|`[^`]*`/g, "_")];
  outline = outline.replace(/^new /, "").replace(/\n\t*/g, "");
  const isHead = typeof after === "string" && /^([.[(!]|\?\.|\n\t\.)/.test(after);
  if (!isHead && !before.endsWith("-")) outline = outline.replace(/^(await |[!-])+/, "");
  return /^[\w"]\S*$/.test(outline) && !/^(\/\*.*?\*\/ )*\{/.test(text) ? text : `(${text})`;
}

/** Without semicolons, a line that starts with a bracket would continue the one above. */
function safeStart(text, style) {
  return style.semicolons ? text : text.replace(/^((?:\/\/.*\n|\/\*.*?\*\/ )*)(?=[([`+-])/, "$1¦");
}

function printBlock(node, style) {
  const lines = node.parts.map((part) => printNode(part, style));
  if (node.comment) lines.push(`// note${node.comment.id}`);
  const [first] = lines;
  if (first === undefined) return "{}";
  const declares = /^(\/\*.*?\*\/ )*(const|let|function) /m.test(first);
  if (node.layout.startsWith("bare") && node.parts.length === 1 && !node.comment && !declares) {
    return node.layout === "bare" && !first.startsWith("//") ? first : `\n${first}`.replaceAll("\n", "\n\t");
  }
  if (node.layout === "oneLine" && !lines.some((line) => /\n|\/\//.test(line))) {
    return `{ ${style.semicolons ? lines.join(" ") : lines.join(" ").replace(/;$/, "")} }`;
  }
  return `{${lines.map((line) => `\n${safeStart(line, style)}`.replaceAll("\n", "\n\t")).join("")}\n}`;
}
