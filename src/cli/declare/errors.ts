import type { Command } from "commander";

export function declareErrors(_program: Command, _add: Command): void {}
