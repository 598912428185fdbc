export const byId = (id) => document.getElementById(id);

export const data = JSON.parse(byId("data").textContent);
export const { report } = data;

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  // `append` makes a text node of a string, so the project's text never becomes markup.
  node.append(...children);
  return node;
}

export function html(tag, attributes, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export const quiet = (text) => html("div", { class: "quiet" }, text);
export const code = (text) => html("code", {}, text);
export const placeOf = ({ file, line }) => `${file}:${line}`;
export const errorsOf = (origins) => [...new Set(origins.map((id) => report.origins[id].error))].sort();

export function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : noun.endsWith("ch") ? "es" : "s"}`;
}

export function listed(names, limit) {
  return names.slice(0, limit).join(", ") + (names.length > limit ? `, and ${names.length - limit} more` : "");
}
