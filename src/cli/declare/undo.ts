import type { Command } from "commander";

export function declareUndo(_program: Command): void {}
