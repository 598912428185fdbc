import { readFileSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { declareCommands } from "./commands.js";

export async function main(argv: readonly string[]): Promise<void> {
  const manifest: { version: string } = JSON.parse(
    readFileSync(new URL("../../package.json", import.meta.url), "utf8"),
  );
  const program = new Command("throwless")
    .description("Rewrite throwing code into Result-returning code, and scaffold Lambda services in that style.")
    .version(manifest.version)
    .exitOverride();
  declareCommands(program);
  // A reader such as `head` may close the pipe early.
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") throw error;
  });
  try {
    await program.parseAsync(argv);
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : 2;
      return;
    }
    const detail = error instanceof Error ? error.stack : String(error);
    process.stderr.write(`throwless failed, and that is a bug in throwless:\n${detail}\n`);
    process.exitCode = 2;
  }
}
