import type { Command } from "commander";

export function declareInsight(_program: Command): void {}
