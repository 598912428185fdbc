import type { Command } from "commander";

export function declareCodemod(_program: Command): void {}
