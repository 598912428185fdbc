// How the time to render a diff grows with the file: ten times the lines should take about ten times as long.
import { tmpdir } from "node:os";
import { join } from "node:path";
import { renderDiff } from "../dist/changes/diff.js";

const shapes = {
  "distinct functions": (index) => `function f${index}() {\n  throw e;\n}\n\n`,
  "no line unique": () => "{\n  throw e;\n}\n\n",
};

function cpuMilliseconds(block, lines) {
  const before = Array.from({ length: lines / 4 }, (_, index) => block(index)).join("");
  const change = { path: join(tmpdir(), "bench.ts"), before, after: before.replaceAll("throw e", "return err(e)") };
  const times = Array.from({ length: 3 }, () => {
    const start = process.cpuUsage();
    renderDiff({ root: tmpdir(), label: "bench", changes: [change] });
    return process.cpuUsage(start).user / 1000;
  });
  return Math.min(...times);
}

for (const [name, block] of Object.entries(shapes)) {
  const [small, large] = [20_000, 200_000].map((lines) => cpuMilliseconds(block, lines));
  console.log(
    `${name}: 200,000 lines take ${(large / small).toFixed(1)} times as long as 20,000 (${large.toFixed(0)} ms)`,
  );
}
