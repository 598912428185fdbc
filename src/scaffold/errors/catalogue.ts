import type { DeclaredError } from "./model.js";

/** The vocabulary as Markdown: a table of all errors, then a section for each. */
export function catalogueOf(errors: readonly DeclaredError[]): string {
  const rows = errors.map(({ name, status, retryable, expose }) => {
    return `| [${name}](#${name.toLowerCase()}) | ${status} | ${yesNo(retryable)} | ${yesNo(expose)} |`;
  });
  const table = ["| Error | Status | Retryable | Details shown to clients |", "| --- | --- | --- | --- |", ...rows];
  const introduction = "Over HTTP, each is an RFC 9457 problem of the type `application/problem+json`.";
  return `${["", "# Errors", introduction, table.join("\n"), ...errors.flatMap(sectionOf)].join("\n\n").slice(1)}\n`;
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
