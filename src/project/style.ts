/** The habits of a file or a project, which new lines follow. */
export interface CodeStyle {
  /** One level of indentation. */
  readonly indent: string;
  readonly quote: '"' | "'";
  readonly semicolons: boolean;
  readonly eol: "\n" | "\r\n";
}

/** How a project's files are written and refer to one another. */
export interface ModuleStyle {
  readonly language: "ts" | "js";
  /** The syntax in the source: `import` or `require`. */
  readonly syntax: "esm" | "cjs";
  /** What relative imports end in. With "js" as the language, ".mjs" and ".cjs" are the files' extension too. */
  readonly importExtension: "" | ".js" | ".ts" | ".mjs" | ".cjs";
}
