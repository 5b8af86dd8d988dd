// Draws edges in layers. Dagre finds the places, and leaves room for every caption.

import { captionsOf } from "./captions.js";
import { button, counted, element, toolbar } from "./dom.js";
import { identity, isNode, label } from "./terms.js";

/** Of the font that the style gives a drawing, in which all signs are equally wide but for East Asian ones. */
const SIGN_WIDTH = 7.3;
const NODE_HEIGHT = 24;
const ZOOM_STEP = 1.4;
/** Below this scale no caption can be read. */
const LEAST_FIRST_SCALE = 0.7;

let drawings = 0;

function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children.flat());
  return made;
}

const widthOf = (text) => SIGN_WIDTH * [...text].reduce((sum, sign) => sum + (sign >= "\u1100" && sign !== "…" ? 2 : 1), 0);

function captionsBy(terms, names) {
  const distinct = [...new Map(terms.map((term) => [identity(term), term]))];
  const captions = captionsOf(distinct.map(([key, term]) => ({ name: names.get(key), spelling: label(term) })));
  return new Map(distinct.map(([key, term], at) => [key, { term, caption: captions[at] }]));
}

/** Edges between the same nodes become one. If all have the same predicate, it is left to the legend. */
function laidOut(edges, names) {
  const graph = new dagre.graphlib.Graph().setGraph({ rankdir: "LR", nodesep: 12, edgesep: 8, ranksep: 50, marginx: 12, marginy: 12 });
  const predicates = captionsBy(edges.map(([, along]) => along).filter(Boolean), names);
  for (const [key, node] of captionsBy(edges.flatMap(([from, , to]) => (to ? [from, to] : [from])), names)) {
    graph.setNode(key, { ...node, width: widthOf(node.caption) + 14, height: NODE_HEIGHT });
  }
  for (const edge of edges.filter(([, , to]) => to)) {
    const ends = [identity(edge[0]), identity(edge[2])];
    const { captions = [], isUndirected = true } = graph.edge(...ends) ?? {};
    if (edge[1] && predicates.size > 1) captions.push(predicates.get(identity(edge[1])).caption);
    const caption = captions.join(", ");
    const room = caption ? { width: widthOf(caption), height: 16, labelpos: "c" } : {};
    graph.setEdge(...ends, { captions, caption, isUndirected: isUndirected && Boolean(edge.isUndirected), ...room });
  }
  dagre.layout(graph);
  return { graph, onlyPredicate: predicates.size === 1 ? [...predicates.values()][0].caption : "" };
}

/** From the first point to the last, round the corners between. */
function curveThrough(points) {
  const bends = points.slice(1, -1).map(({ x, y }, at) => {
    const next = points[at + 2];
    return `Q${x},${y} ${at + 3 === points.length ? `${next.x},${next.y}` : `${(x + next.x) / 2},${(y + next.y) / 2}`}`;
  });
  return `M${points[0].x},${points[0].y} ${bends.join(" ")}`;
}

function edgeShape({ points, caption, isUndirected, x, y }, title, arrow) {
  const line = shape("path", { d: curveThrough(points), ...(isUndirected ? { class: "undirected" } : { "marker-end": `url(#${arrow})` }) });
  return shape("g", { class: "edge" }, shape("title", {}, title), line, caption ? [shape("text", { x, y }, caption)] : []);
}

function nodeShape({ term, caption, x, y, width, height }, onPick) {
  const box = shape("rect", { x: x - width / 2, y: y - height / 2, width, height, rx: isNode(term) ? height / 2 : 2 });
  const made = shape("g", { class: isNode(term) ? "node" : "node literal" }, shape("title", {}, label(term)), box, shape("text", { x, y }, caption));
  if (!isNode(term)) return made;
  made.setAttribute("tabindex", 0);
  made.setAttribute("role", "button");
  made.addEventListener("click", () => onPick(term));
  made.addEventListener("keydown", ({ key }) => key === "Enter" && onPick(term));
  return made;
}

/** A box that scrolls, and buttons that zoom. */
function viewport(svg, { width, height }, start) {
  const box = element("div", { class: "drawing", tabindex: 0 }, svg);
  let scale;
  const zoomTo = (wanted, centre) => {
    centre ??= { x: (box.scrollLeft + box.clientWidth / 2) / scale, y: (box.scrollTop + box.clientHeight / 2) / scale };
    scale = wanted;
    svg.setAttribute("width", Math.floor(width * scale));
    svg.setAttribute("height", Math.floor(height * scale));
    box.scrollTo(centre.x * scale - box.clientWidth / 2, centre.y * scale - box.clientHeight / 2);
  };
  const fitting = () => Math.min(1, box.clientWidth / width, (parseFloat(getComputedStyle(box).maxHeight) - 2) / height);
  // It has no size until it is shown.
  new ResizeObserver(() => !scale && box.clientWidth > 0 && zoomTo(Math.max(LEAST_FIRST_SCALE, fitting()), start)).observe(box);
  return [box, [
    button("−", () => zoomTo(scale / ZOOM_STEP), { "aria-label": "Zoom out" }),
    button("+", () => zoomTo(scale * ZOOM_STEP), { "aria-label": "Zoom in" }),
    button("Fit", () => zoomTo(fitting())),
  ]];
}

/** Each edge is `[from, along, to]`, or a lone node. `onPick` is told of a node that is clicked. */
export function drawing(edges, onPick, names = new Map()) {
  const { graph, onlyPredicate } = laidOut(edges, names);
  const summary = `${counted(graph.nodeCount(), "node")} and ${counted(edges.filter(([, , to]) => to).length, "edge")}`;
  const arrow = `arrow-${(drawings += 1)}`;
  const head = { id: arrow, viewBox: "0 -4 9 8", refX: 9, markerWidth: 9, markerHeight: 8, orient: "auto" };
  const titleOf = ({ v, w }) => `${label(graph.node(v).term)} → ${label(graph.node(w).term)}`;
  const { width, height } = graph.graph();
  const svg = shape("svg", { viewBox: `0 0 ${width} ${height}`, role: "group", "aria-label": summary },
    shape("marker", head, shape("path", { d: "M0,-4L9,0L0,4" })),
    graph.edges().map((ends) => edgeShape(graph.edge(ends), titleOf(ends), arrow)),
    graph.nodes().map((key) => nodeShape(graph.node(key), onPick)));
  const [box, zooms] = viewport(svg, { width, height }, graph.node(identity(edges[0][0])));
  const legend = `${summary}${onlyPredicate && `, all by ${onlyPredicate}`}.`;
  return element("div", {}, box, toolbar(zooms, element("span", { class: "hint" }, legend)));
}
