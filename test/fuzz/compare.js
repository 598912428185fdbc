import { execute } from "./execute.js";

const MAX_RUNS = 60;
const ENDING = /^(returns|throws|rejects|unhandled|never)/;

/** Runs both versions with no failure, with each point that is reached, and with pairs. Stops at the first difference. */
export async function compare(original, migrated) {
  const queue = [[]];
  const known = new Set();
  let runs = 0;
  for (const switches of queue) {
    if (runs === MAX_RUNS) break;
    const before = await execute(original, switches);
    if (before.exhausted) continue;
    const after = await execute(migrated, switches);
    runs++;
    const finding = differenceOf(before.trace, after.trace, switches);
    if (finding !== undefined) return { runs, finding };
    if (switches.length === 0) {
      for (const [point, count] of before.visits) {
        known.add(point);
        queue.push([{ point }], ...(count > 1 ? [[{ point, visit: 2 }]] : []));
      }
    } else if (switches.length === 1) {
      // Points that only a failure reaches, as in a handler, and the last one, as in a clean-up or concurrent work.
      const points = [...before.visits.keys()].filter((point) => point !== switches[0].point);
      const partners = points.filter((point, index) => !known.has(point) || index === points.length - 1);
      queue.push(...partners.map((point) => [...switches, { point }]));
    }
  }
  return { runs };
}

function differenceOf(before, after, switches) {
  const at = (before.length > after.length ? before : after).findIndex(
    (_event, index) => before[index] !== after[index],
  );
  if (at < 0) return undefined;
  const verb = (event = "nothing") => ENDING.exec(event)?.[0] ?? "effect";
  const failing =
    switches.map(({ point, visit }) => (visit ? `${point} (visit ${visit})` : point)).join(" and ") || "none";
  const excerpt = (trace) => trace.slice(Math.max(0, at - 2), at + 4).join("; ");
  return {
    check: "behaviour",
    kind: `behaviour: ${verb(before[at])} became ${verb(after[at])}`,
    detail: `failing points: ${failing}\nbefore: ${excerpt(before)}\nafter:  ${excerpt(after)}`,
  };
}
