import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const RUN = fileURLToPath(new URL("run.js", import.meta.url));

/** The fuzzer has a process of its own, since it listens for unhandled rejections. */
export function fuzz(...flags: string[]) {
  return spawnSync(process.execPath, [RUN, ...flags], { encoding: "utf8" });
}

export function fuzzAsJson(...flags: string[]) {
  const { stdout, stderr } = fuzz("--json", ...flags);
  if (stdout === "") throw new Error(`The fuzzer failed:\n${stderr}`);
  const findings: { kind: string; seeds: number[] }[] = JSON.parse(stdout).findings;
  return { ...JSON.parse(stdout), findings };
}
