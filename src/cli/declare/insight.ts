import { type Command, Option } from "commander";
import { collect, lazily } from "./options.js";

export function declareInsight(program: Command): void {
  withProjectOptions(program.command("check"))
    .description("find Results that are dropped or misused, and exit with 1 if there are any")
    .argument("[dir]", "the project's folder", ".")
    .addOption(
      new Option("--format <format>", "how to print").choices(["text", "json", "sarif", "github"]).default("text"),
    )
    .option("--baseline <file>", "the findings to allow (default: throwless-baseline.json in the project)")
    .option("--no-baseline", "report the findings in the baseline too")
    .option("--update-baseline", "write today's findings to the baseline")
    .action(lazily(() => import("../check.js")));
}

function withProjectOptions(command: Command): Command {
  return command
    .option("--project <tsconfig>", "the tsconfig to use")
    .option("--entry <file#name>", "treat this function as an entry point (repeatable)", collect)
    .option("--target <library>", "the project's Result library");
}
