import type { DeclaredError } from "./model.js";

/** The vocabulary as Markdown: a table of all errors, then a section for each. */
export function catalogueOf(errors: readonly DeclaredError[]): string {
  const table = tableOf(
    ["Error", "Status", "Retryable", "Details shown to clients"],
    errors.map(({ name, status, retryable, expose }) => [
      `[${name}](#${name.toLowerCase()})`,
      `${status}`,
      yesNo(retryable),
      yesNo(expose),
    ]),
  );
  const introduction = "Over HTTP, each is an RFC 9457 problem of the type `application/problem+json`.";
  return `${["", "# Errors", introduction, table, ...errors.flatMap(sectionOf)].join("\n\n").slice(1)}\n`;
}

/** Padded as formatters pad a table, so that a project's format check passes. */
function tableOf(head: readonly string[], rows: readonly (readonly string[])[]): string {
  const widths = head.map((title, column) => Math.max(title.length, ...rows.map((row) => row[column]?.length ?? 0)));
  const rule = widths.map((width) => "-".repeat(width));
  return [head, rule, ...rows]
    .map((row) => `| ${row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join(" | ")} |`)
    .join("\n");
}

function sectionOf({ name, status, problemType, message, description, fields }: DeclaredError): string[] {
  const meta = fields.map((field) => `\`${field.name}${field.optional ? "?" : ""}: ${field.type}\``);
  const facts = [
    `- Status: ${status}`,
    `- Problem type: ${literal(problemType)}`,
    `- Message: ${literal(message)}`,
    ...(meta.length > 0 ? [`- Metadata: ${meta.join(", ")}`] : []),
    ...(description ? [`- When: ${literal(description)}`] : []),
  ];
  return [`## ${name}`, facts.join("\n")];
}

function yesNo(value: boolean): string {
  return value ? "yes" : "no";
}

/** Escapes all that Markdown could read as markup within a line. */
function literal(text: string): string {
  return text
    .replace(/[\\`*_[\]<>|&~$]/g, "\\$&")
    .replace(/\r\n|[\r\n\u2028\u2029]/g, "<br>")
    .replace(/\p{Cc}/gu, " ");
}
