// Text is spliced and never reprinted: a printer would change line ends, tabs and comments.
import * as t from "@babel/types";
import MagicString from "magic-string";
import { descendants, endOf, startOf } from "./nodes.js";
import type { SourceFile } from "./source-file.js";

export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export function insertion(at: number, text: string): Edit {
  return { start: at, end: at, text };
}

/** The edit, with the comments of the text that it replaces put in front. */
export function keepingComments(file: SourceFile, edit: Edit): Edit {
  const newLine = file.style.eol + indentAt(file, edit.start);
  const kept = file.comments
    .filter((comment) => edit.start <= startOf(comment) && endOf(comment) <= edit.end)
    .map((comment) => file.textOf(comment) + (comment.type === "CommentLine" ? newLine : " "));
  const gap = kept.length > 0 && /\S/.test(file.text[edit.start - 1] ?? "") ? " " : "";
  return { ...edit, text: gap + kept.join("") + edit.text };
}

export function splice(text: string, edits: readonly Edit[]): string {
  const spliced = new MagicString(text);
  for (const edit of edits) {
    if (edit.start === edit.end) spliced.appendLeft(edit.start, edit.text);
    else spliced.update(edit.start, edit.end, edit.text);
  }
  return spliced.toString();
}

export function lineStart({ text }: SourceFile, at: number): number {
  return at === 0 ? 0 : text.lastIndexOf("\n", at - 1) + 1;
}

export function indentAt(file: SourceFile, at: number): string {
  return /^[ \t]*/.exec(file.text.slice(lineStart(file, at), at + 1))?.[0] ?? "";
}

export function restOfLine({ text }: SourceFile, at: number): string {
  const end = text.indexOf("\n", at);
  return text.slice(at, end === -1 ? undefined : end).replace(/\r$/, "");
}

export interface ExcerptOptions {
  readonly edits?: readonly Edit[];
  /** Lines that start with the first indentation get the second in its place. */
  readonly reindent?: readonly [string, string];
}

/** A node's text with edits made. Lines inside a string or a template keep their indentation. */
export function excerpt(file: SourceFile, node: t.Node, { edits = [], reindent }: ExcerptOptions): string {
  const offset = startOf(node);
  const text = file.textOf(node);
  const all = [...edits];
  if (reindent !== undefined) {
    const [from, to] = reindent;
    const strings = descendants(node).filter((each) => t.isTemplateElement(each) || t.isStringLiteral(each));
    for (const { index } of text.matchAll(/\n(?![ \t]*\r?\n)/g)) {
      const start = offset + index + 1;
      const fixed =
        strings.some((each) => startOf(each) < start && start <= endOf(each)) ||
        edits.some((edit) => edit.start < start && start <= edit.end);
      if (!fixed && file.text.startsWith(from, start)) all.push({ start, end: start + from.length, text: to });
    }
  }
  return splice(
    text,
    all.map((edit) => ({ ...edit, start: edit.start - offset, end: edit.end - offset })),
  );
}

/** What ends a new statement: in a file without semicolons nothing, unless the text that follows needs one. */
export function terminator(file: SourceFile, following = ""): string {
  const next = following.replace(/^(?:\s|\/\/.*|\/\*[\s\S]*?\*\/)*/, "");
  const sameLine = !following.slice(0, following.length - next.length).includes("\n");
  return file.style.semicolons || /^[([`+\-/<*]/.test(next) || (sameLine && /^[^};]/.test(next)) ? ";" : "";
}

/** The text as an arrow function's body. */
export function asArrowBody(node: t.Node, text: string): string {
  return text.startsWith("{") || t.isSequenceExpression(node) ? `(${text})` : text;
}

/** The first of the wanted names that is free, or else the first with a number. */
export function freeName(wanted: readonly [string, ...string[]], taken: ReadonlySet<string>): string {
  let name = wanted.find((each) => !taken.has(each));
  for (let number = 2; name === undefined || taken.has(name); number++) name = wanted[0] + number;
  return name;
}
