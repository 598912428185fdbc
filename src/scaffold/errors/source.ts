import { type DeclaredError, type MetaField, messageParts } from "./model.js";

const WIDTH = 120;

/** The vocabulary's module, in the templates' style. `runtime` is the specifier of the runtime's errors module. */
export function vocabularySource(errors: readonly DeclaredError[], runtime: string): string {
  const imported = [
    ...(errors.length > 0 ? ["defineError", "type ErrorFactory"] : []),
    ...(errors.some(({ fields }) => fields.length === 0) ? ["type NoMeta"] : []),
    "type TaggedError",
  ];
  return [
    `import { ${imported.join(", ")} } from ${quoted(runtime)};\n`,
    ...errors.map(factoryOf),
    unionOf(errors),
    PROBLEM_TYPES,
    `const PROBLEMS: Readonly<Record<AppError["tag"], ProblemKind>> = {${errors.length > 0 ? "\n" : ""}${errors.map(problemOf).join("")}};\n`,
    PROBLEM_FUNCTIONS,
  ].join("\n");
}

function escaped(text: string): string {
  return JSON.stringify(text)
    .slice(1, -1)
    .replace(/[\u2028\u2029]/g, (character) => `\\u${character.charCodeAt(0).toString(16)}`);
}

function quoted(text: string): string {
  return `"${escaped(text)}"`;
}

function commentOf({ status, description, message }: DeclaredError): string {
  const text = (description ?? message).replace(/[\s\p{Cc}]+/gu, " ").trim();
  return `/** HTTP ${status}. ${text.replaceAll("*/", "*\\/").replaceAll("@", "\\@")} */`;
}

function typeOf({ name, fields }: DeclaredError): string {
  const members = fields.map((field) => `${field.name}${field.optional ? "?" : ""}: ${field.type}`);
  const line = `export type ${name} = TaggedError<"${name}", ${fields.length === 0 ? "NoMeta" : `{ ${members.join("; ")} }`}>;`;
  if (line.length <= WIDTH || fields.length === 0) return line;
  return `export type ${name} = TaggedError<\n  "${name}",\n  {\n${members.map((each) => `    ${each};\n`).join("")}  }\n>;`;
}

function factoryOf(error: DeclaredError): string {
  const { name, retryable } = error;
  return [
    commentOf(error),
    typeOf(error),
    `export const ${name}: ErrorFactory<${name}> = defineError("${name}", {`,
    messageOf(error),
    ...(retryable ? ["  retryable: true,"] : []),
    "});\n",
  ].join("\n");
}

function messageOf(error: DeclaredError): string {
  const parts = messageParts(error);
  const text = (part: string): string =>
    escaped(part).replace(/\\.|`|\$\{/g, (found) =>
      found === '\\"' ? '"' : found.startsWith("\\") ? found : `\\${found}`,
    );
  const template = parts.map((part) => (typeof part === "string" ? text(part) : `\${${printed(part)}}`)).join("");
  const [head, value] = parts.every((part) => typeof part === "string")
    ? ["  message:", quoted(error.message)]
    : ["  message: (meta) =>", `\`${template}\``];
  return head.length + value.length + 2 <= WIDTH ? `${head} ${value},` : `${head}\n    ${value},`;
}

function printed({ name, type, optional }: MetaField): string {
  const fallback = optional ? ' ?? ""' : "";
  if (type.startsWith("unknown")) return `JSON.stringify(meta.${name})${fallback}`;
  return `meta.${name}${type.endsWith("[]") ? `${optional ? "?" : ""}.join(", ")` : ""}${fallback}`;
}

function unionOf(errors: readonly DeclaredError[]): string {
  const names = errors.map(({ name }) => name);
  const line = `export type AppError = ${names.join(" | ") || "never"};`;
  const declaration =
    line.length <= WIDTH ? line : `export type AppError =${names.map((name) => `\n  | ${name}`).join("")};`;
  return `/** Every error of this project. */\n${declaration}\n`;
}

function problemOf({ name, problemType, title, status, expose, fields }: DeclaredError): string {
  const shown = expose ? [`shown: [${fields.map((field) => quoted(field.name)).join(", ")}]`] : [];
  const members = [`type: ${quoted(problemType)}`, `title: ${quoted(title)}`, `status: ${status}`, ...shown];
  return `  ${name}: {\n${members.map((member) => `    ${member},\n`).join("")}  },\n`;
}

const PROBLEM_TYPES = `/** An RFC 9457 problem, with the extension members \`tag\`, \`retryable\` and \`meta\`. */
export interface Problem {
  type: string;
  title: string;
  status: number;
  detail?: string;
  instance?: string;
  tag: AppError["tag"];
  retryable: boolean;
  meta?: Record<string, unknown>;
}

export interface ProblemResponse {
  statusCode: number;
  headers: Record<string, string>;
  body: string;
}

interface ProblemKind {
  type: string;
  title: string;
  status: number;
  /** The metadata that clients see. Without this list they see neither the metadata nor the message. */
  shown?: readonly string[];
}
`;

const PROBLEM_FUNCTIONS = `/** What a client may know of an error. \`instance\` names this occurrence, by the request's path or id. */
export function toProblem(error: AppError, instance?: string): Problem {
  const { tag, message, meta, retryable }: TaggedError<AppError["tag"], Record<string, unknown>> = error;
  const { type, title, status, shown }: ProblemKind = PROBLEMS[tag];
  const problem: Problem = { type, title, status, tag, retryable };
  if (instance !== undefined) problem.instance = instance;
  if (shown === undefined) return problem;

  problem.detail = message;
  for (const field of shown) {
    if (meta[field] !== undefined) problem.meta = { ...problem.meta, [field]: meta[field] };
  }
  return problem;
}

/** A response for Lambda to return, or for Express or Fastify to send. */
export function toProblemResponse(error: AppError, instance?: string): ProblemResponse {
  const problem = toProblem(error, instance);
  return {
    statusCode: problem.status,
    headers: { "content-type": "application/problem+json" },
    body: JSON.stringify(problem),
  };
}
`;
