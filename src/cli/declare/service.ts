import type { Command } from "commander";

export function declareService(_program: Command, _add: Command): void {}
