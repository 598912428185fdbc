import { byId, code, counted, data, errorsOf, html, listed, placeOf, quiet, report } from "./dom.js";
import { showEntries } from "./entries.js";
import { showFunctions } from "./functions.js";

const swallowing = report.stops.filter(({ swallows }) => swallows);

function showTotals() {
  const { files, functions, throws, catches } = report.summary;
  const total = (count, rest, label) =>
    html("div", { class: "total" }, html("strong", {}, count.toLocaleString("en")), rest, quiet(label));
  const share = ({ converted, total: all }, label) => total(converted, ` of ${all.toLocaleString("en")}`, label);
  document.title = `${data.project}: throwless scan`;
  byId("project").textContent = data.project;
  byId("about").textContent =
    `throwless scan read ${counted(files, "file")}. The diffs are for the ${report.target} target, before migrate's type check.`;
  byId("totals").append(
    total(report.entryPoints.length, "", "entry points"),
    total(swallowing.length, "", swallowing.length === 1 ? "place swallows errors" : "places swallow errors"),
    share(functions, "functions would convert"),
    share(throws, "throws would become Errs"),
    share(catches, "catches would become checks"),
  );
}

function showNotices() {
  const notice = (...parts) => byId("notices").append(html("p", { class: "notice" }, ...parts));
  const handlers = report.callbackHandlers.length;
  if (handlers > 0)
    notice(
      `${counted(handlers, "Lambda handler")} in callback style, which Node 24 refuses. First run `,
      code(data.codemod),
    );
  for (const warning of report.warnings) notice(warning);
}

function showList(id, items) {
  for (const parts of items) byId(id).append(html("li", {}, ...parts));
  byId(id).parentElement.hidden = items.length === 0;
}

function amounts(counts) {
  return Object.entries(counts)
    .flatMap(([noun, count]) => (count > 0 ? counted(count, noun) : []))
    .join(", ");
}

showTotals();
showNotices();
showEntries();
showFunctions();
showList(
  "swallowed",
  swallowing.map((stop) => [
    code(listed(errorsOf(stop.origins), 8)),
    quiet(`${data.actions[stop.action]} in ${stop.function}, ${placeOf(stop)}`),
  ]),
);
showList(
  "blockers",
  report.blockers.map(({ reason, message, remedy, cause, functions, throws, adapters }) => [
    `${message}: up to ${amounts({ function: functions, throw: throws, adapter: adapters })}`,
    quiet(reason === "public-api" ? remedy : `${placeOf(cause)}. ${remedy}`),
  ]),
);
showList(
  "folders",
  report.folders.map(({ only, functions, catches }) => [
    code(only),
    ` ${amounts({ function: functions, catch: catches })}`,
  ]),
);
