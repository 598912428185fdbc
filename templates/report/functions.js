import { byId, code, counted, data, html, listed, placeOf, quiet, report } from "./dom.js";

const PAGE = 100;
const STATUS = { converts: "converts", stays: "stays", result: "has a Result" };

export function showFunctions() {
  const searchable = report.functions.map((each) => {
    const { name, file, errors, blocker } = each;
    return { each, text: [name, file, ...errors, blocker?.reason, blocker?.message].join(" ").toLowerCase() };
  });
  let matches = [];
  let shown = 0;
  const showMore = () => {
    byId("functions").append(...matches.slice(shown, shown + PAGE).map(rowOf));
    shown += PAGE;
    byId("more").hidden = shown >= matches.length;
  };
  const search = () => {
    const words = byId("search").value.toLowerCase().split(/\s+/);
    const status = byId("status").value;
    const found = searchable.filter(
      ({ each, text }) => (status === "" || each.status === status) && words.every((word) => text.includes(word)),
    );
    matches = found.map(({ each }) => each);
    shown = 0;
    byId("count").textContent = counted(matches.length, "function");
    byId("functions").replaceChildren();
    showMore();
  };
  byId("search").addEventListener("input", search);
  byId("status").addEventListener("change", search);
  byId("more").addEventListener("click", showMore);
  search();
}

function rowOf(each) {
  const { name, errors, status, blocker } = each;
  const opener = html("button", { type: "button", class: "opener", "aria-expanded": false }, name);
  const reason = blocker?.message ?? (status === "stays" ? "No failure that converts has to leave it" : "");
  const row = html(
    "tr",
    {},
    html("td", {}, opener, quiet(placeOf(each))),
    html("td", {}, code(listed(errors, 4))),
    html("td", {}, html("span", { class: `badge ${status}` }, STATUS[status]), reason),
  );
  opener.addEventListener("click", () => {
    const open = opener.getAttribute("aria-expanded") === "true";
    opener.setAttribute("aria-expanded", !open);
    if (open) row.nextSibling.remove();
    else row.after(html("tr", { class: "detail" }, html("td", { colspan: 3 }, ...detailsOf(each))));
  });
  return row;
}

function detailsOf(each) {
  const { blocker, errors } = each;
  const lines = diffOf(each);
  return [
    ...(errors.length > 4 ? [html("p", {}, code(errors.join(", ")))] : []),
    ...(blocker ? [html("p", {}, `${blocker.remedy} See ${blocker.detail ?? placeOf(blocker.cause)}.`)] : []),
    lines.some(({ className }) => className !== "") ? html("pre", {}, ...lines) : quiet("Its code would not change."),
  ];
}

/** The lines of the file's diff that lie in the function. */
function diffOf({ file, line: first, endLine: last }) {
  const lines = [];
  let old = 0;
  let replacing = false;
  for (const text of (data.diffs[file] ?? "").split(/\r?\n/)) {
    const [mark] = text;
    if (mark === "@") {
      old = Number(/\d+/.exec(text)[0]);
      if (lines.length > 0 && old <= last) lines.push(html("span", {}, "  ⋯"));
    } else if (mark === "+") {
      // It belongs to the line that it replaces, or else to the one that it comes before.
      if (replacing || (old > first && old <= last)) lines.push(html("span", { class: "added" }, text));
    } else if (mark === "-" || mark === " ") {
      const inside = old >= first && old <= last;
      if (inside) lines.push(html("span", mark === "-" ? { class: "removed" } : {}, text));
      replacing = mark === "-" && (inside || replacing);
      old++;
    }
  }
  return lines;
}
