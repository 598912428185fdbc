// migrate, scan and check against one type check of the same project, and --help against a bare Node.
// Give folders to measure those instead of the generated projects, or --large to add a million lines.
import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { ofCalls, ofLines } from "./migrate/projects.js";

const here = (path) => join(import.meta.dirname, path);
const BIN = here("../bin/throwless.js");
const folders = process.argv.slice(2).filter((argument) => !argument.startsWith("--"));

function measure(args, { memory = true } = {}) {
  const started = performance.now();
  const probe = memory ? ["--import", here("migrate/peak-memory.js")] : [];
  const run = spawnSync(process.execPath, [...probe, ...args], {
    stdio: ["ignore", "ignore", "pipe", "pipe"],
    maxBuffer: 1 << 30,
  });
  if (run.status === null || run.status > 2 || (run.status === 2 && args[0] === BIN))
    throw new Error(`${args.join(" ")}: ${run.stderr}`);
  return { seconds: (performance.now() - started) / 1000, megabytes: Number(run.output[3]) / 1024 };
}

function compare(name, root) {
  const yardstick = measure([here("migrate/type-check.js"), root]);
  const native = measure([here("../node_modules/typescript/bin/tsc"), "--noEmit", "-p", root], { memory: false });
  const migrate = measure([BIN, "migrate", root, "--dry-run", "--public-api", "convert"]);
  const times = (run, base = yardstick) => `${(run.seconds / base.seconds).toFixed(2)}×`;
  return {
    project: name,
    "type check": `${yardstick.seconds.toFixed(1)} s, ${yardstick.megabytes.toFixed(0)} MB`,
    migrate: times(migrate),
    "its memory": `${(migrate.megabytes / yardstick.megabytes).toFixed(2)}×`,
    "to TypeScript 7": times(migrate, native),
    scan: times(measure([BIN, "scan", root])),
    check: times(measure([BIN, "check", root])),
  };
}

const generated = [
  ["10,000 lines", () => ofLines(10_000)],
  ["100,000 lines", () => ofLines(100_000)],
  ...(process.argv.includes("--large") ? [["1,000,000 lines", () => ofLines(1_000_000)]] : []),
  ["a chain of 5,000 calls", () => ofCalls(5000, { cycle: false })],
  ["a cycle of 1,000 functions", () => ofCalls(1000, { cycle: true })],
];

const rows = folders.map((folder) => compare(folder.split("/").at(-1), folder));
for (const [name, create] of folders.length > 0 ? [] : generated) {
  const root = create();
  rows.push(compare(name, root));
  rmSync(root, { recursive: true });
}
console.table(rows);

const rounds = Array.from({ length: 20 }, () =>
  [
    ["-e", "0"],
    [BIN, "--help"],
  ].map((args) => measure(args, { memory: false }).seconds),
);
const [bare, help] = [0, 1].map((index) => Math.min(...rounds.map((round) => round[index])));
console.log(`--help takes ${(help / bare).toFixed(2)}× a bare node -e 0 (best of 20)`);
