import type { Command } from "commander";
import { collect, lazily } from "./options.js";

export function declareErrors(_program: Command, add: Command): void {
  add
    .command("error")
    .description("record an error in throwless.json, and regenerate the vocabulary")
    .argument("<Name>", "the error's name and tag, such as OutOfStock")
    .option("--status <code>", "its HTTP status, from 400 to 599 (default: 500)")
    .option("--meta <fields>", "its metadata, such as sku:string,available:number", collect)
    .option("--message <text>", "its message, in which {field} stands for a field of the metadata")
    .option("--description <text>", "when it happens, for the catalogue")
    .option("--retryable", "the same call may succeed later")
    .option("--expose", "show clients the message and metadata (the default below 500)")
    .option("--no-expose", "hide them")
    .option("--no-generate", "change throwless.json only")
    .option("--dry-run", "print the diff and write nothing")
    .action(lazily(() => import("../add-error.js")));

  add
    .command("runtime")
    .description("copy modules of the Result runtime into the project, or update them")
    .argument("[module...]", "such as result, attempt, combine, flow, errors, boundary, cancel, rules or fetch")
    .option("--dry-run", "print the diff and write nothing")
    .action(lazily(() => import("../add-runtime.js")));
}
