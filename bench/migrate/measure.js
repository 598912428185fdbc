// The time and the peak memory of a Node program, with the processes that it starts.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";

const SAMPLE_MS = 250;

function residentMegabytes(pid) {
  const rows = execFileSync("ps", ["-A", "-o", "pid=,ppid=,rss="], { encoding: "utf8" }).trim().split("\n");
  const family = rows.map((row) => row.trim().split(/\s+/).map(Number)).filter((row) => row.slice(0, 2).includes(pid));
  return family.reduce((sum, [, , kilobytes]) => sum + kilobytes, 0) / 1024;
}

/** `statuses` are the exit codes that count as success. */
export async function measure(args, statuses = [0]) {
  const started = performance.now();
  const child = spawn(process.execPath, args, { stdio: ["ignore", "ignore", "pipe"] });
  let megabytes = 0;
  const sampler = setInterval(() => {
    megabytes = Math.max(megabytes, residentMegabytes(child.pid));
  }, SAMPLE_MS);
  const [stderr, [status]] = await Promise.all([text(child.stderr), once(child, "close")]);
  clearInterval(sampler);
  if (!statuses.includes(status)) throw new Error(`${args.join(" ")} ended with ${status}: ${stderr}`);
  return { seconds: (performance.now() - started) / 1000, megabytes };
}

/** Runs the programs in turn, `rounds` times, and gives each one's least time and greatest memory. */
export async function bestOf(rounds, programs) {
  const best = {};
  for (let round = 0; round < rounds; round++) {
    for (const [name, [args, statuses]] of Object.entries(programs)) {
      const run = await measure(args, statuses);
      const { seconds, megabytes } = best[name] ?? run;
      best[name] = { seconds: Math.min(seconds, run.seconds), megabytes: Math.max(megabytes, run.megabytes) };
    }
  }
  return best;
}
