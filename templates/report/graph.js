import { svg } from "./dom.js";

const BOX = { height: 38, gapX: 40, gapY: 10, padding: 8, letter: 7.3, letters: 34 };

/** Draws paths of boxes from left to right. Boxes with one key are one box. */
export function drawGraph(paths) {
  const boxes = new Map();
  const routes = paths.map((path) =>
    path.map((box) => {
      if (!boxes.has(box.key)) boxes.set(box.key, { ...box, sources: new Set(), places: new Set() });
      boxes.get(box.key).places.add(box.place);
      return boxes.get(box.key);
    }),
  );
  for (const route of routes) for (const [index, box] of route.slice(1).entries()) box.sources.add(route[index]);
  const { width, height, edges } = layOut([...boxes.values()], new Set(routes.map((route) => route.at(-1))));

  const lines = edges.map((edge) => ({
    ...edge,
    line: svg("path", { class: "edge", d: curveOf(edge), "marker-end": "url(#arrow)" }),
  }));
  const light = (box) => {
    const through = routes.filter((route) => route.includes(box));
    for (const { from, to, line } of lines) {
      line.classList.toggle(
        "lit",
        through.some((route) => route.includes(from) && route[route.indexOf(from) + 1] === to),
      );
    }
  };
  const arrow = {
    id: "arrow",
    viewBox: "0 0 8 8",
    refX: 8,
    refY: 4,
    markerWidth: 8,
    markerHeight: 8,
    markerUnits: "userSpaceOnUse",
  };
  return svg(
    "svg",
    { width, height, role: "group", "aria-label": "The calls from each throw to where its error ends" },
    svg("marker", arrow, svg("path", { d: "M0 0 8 4 0 8z" })),
    ...lines.map(({ line }) => line),
    ...[...boxes.values()].map((box) => drawBox(box, light)),
  );
}

/** Origins go in the first column and endings in the last. An edge keeps a lane in each column that it crosses. */
function layOut(boxes, endings) {
  const columnOf = (box) => {
    if (box.column === undefined) {
      // Set first, so that recursion between functions ends here.
      box.column = 0;
      box.column = Math.max(-1, ...[...box.sources].map(columnOf)) + 1;
    }
    return box.column;
  };
  const last = Math.max(...boxes.map(columnOf));
  for (const box of endings) box.column = last;
  const columns = Array.from({ length: last + 1 }, (_, index) => boxes.filter(({ column }) => column === index));
  const edges = boxes.flatMap((to) => {
    const lanes = new Map();
    const sources = [...to.sources];
    to.feeds = new Set();
    return sources.map((from) => {
      const points = [from];
      for (let column = from.column + 1; column < to.column; column++) {
        if (!lanes.has(column)) {
          lanes.set(column, { feeds: new Set(), isLane: true });
          columns[column].push(lanes.get(column));
        }
        lanes.get(column).feeds.add(points.at(-1));
        points.push(lanes.get(column));
      }
      to.feeds.add(points.at(-1));
      return { from, to, points: [...points, to] };
    });
  });

  let [x, height] = [1, 0];
  for (const column of columns) {
    const letters = Math.max(
      8,
      ...column.map((box) => (box.isLane ? 0 : Math.max(box.name.length, captionOf(box).length * 0.88))),
    );
    const width = Math.min(letters, BOX.letters) * BOX.letter + 2 * BOX.padding;
    height = Math.max(height, stack(column));
    for (const box of column) Object.assign(box, { x, width });
    x += width + BOX.gapX;
  }
  return { width: x - BOX.gapX + 1, height, edges };
}

/** Puts each box level with what leads to it, as far as its neighbours allow. Gives the column's height. */
function stack(column) {
  for (const box of column) {
    const levels = [...box.feeds].flatMap(({ y }) => y ?? []);
    box.y = levels.reduce((sum, y) => sum + y, 0) / (levels.length || 1);
  }
  let top = 1;
  for (const box of column.sort((a, b) => a.y - b.y)) {
    const half = box.isLane ? 0 : BOX.height / 2;
    box.y = Math.max(box.y, top + half);
    top = box.y + half + BOX.gapY;
  }
  return top;
}

function curveOf({ points: [first, ...rest] }) {
  let from = first;
  let path = `M${first.x + first.width} ${first.y}`;
  for (const to of rest) {
    path += `C${from.x + from.width + BOX.gapX / 2} ${from.y} ${to.x - BOX.gapX * 0.7} ${to.y} ${to.x} ${to.y}`;
    if (to.isLane) path += `h${to.width}`;
    from = to;
  }
  return path;
}

function captionOf({ place, places }) {
  return place.split("/").at(-1) + (places.size > 1 ? ` and ${places.size - 1} more` : "");
}

function drawBox(box, light) {
  const { x, y, width, name, kind, places } = box;
  const fitted = (text) => (text.length > BOX.letters ? `${text.slice(0, BOX.letters - 1)}…` : text);
  const group = svg(
    "g",
    { class: `box ${kind}`, transform: `translate(${x} ${y - BOX.height / 2})`, tabindex: 0 },
    svg("title", {}, [name, ...places].join("\n")),
    svg("rect", { width, height: BOX.height, rx: 6 }),
    svg("text", { class: "name", x: BOX.padding, y: 16 }, fitted(name)),
    svg("text", { class: "place", x: BOX.padding, y: 30 }, fitted(captionOf(box))),
  );
  for (const event of ["pointerenter", "focus"]) group.addEventListener(event, () => light(box));
  for (const event of ["pointerleave", "blur"]) group.addEventListener(event, () => light(undefined));
  return group;
}
