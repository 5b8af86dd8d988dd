// Paths and graphs, laid out by D3's forces.

import { counted, element, hint } from "./dom.js";
import { identity, label } from "./terms.js";

const MOST_EDGES = 300;
const RADIUS = 7;
const LONGEST_LABEL = 32;

/** Each as `[from, along, to]`. A lone node has no more than its first part. */
function edgesIn({ columns, rows }) {
  const paths = rows.flatMap((row) => Object.values(row).filter((cell) => cell.terms));
  if (paths.length > 0) {
    return paths.flatMap(({ terms }) =>
      terms.flatMap((term, i) => (i % 2 === 0 ? [i + 2 < terms.length ? terms.slice(i, i + 3) : [term]] : [])));
  }
  if (columns.length !== 2 && columns.length !== 3) return [];
  const [from, to] = [columns[0], columns.at(-1)];
  return rows.filter((row) => row[from] && row[to])
    .map((row) => [row[from], columns.length === 3 ? row[columns[1]] : undefined, row[to]]);
}

function graphOf(edges) {
  const nodes = new Map();
  const links = new Map();
  const nodeFor = (term) => {
    if (!nodes.has(identity(term))) nodes.set(identity(term), { term });
    return nodes.get(identity(term));
  };
  let isCut = false;
  for (const [from, along, to] of edges) {
    isCut = links.size >= MOST_EDGES || nodes.size >= 2 * MOST_EDGES;
    if (isCut) break;
    const source = nodeFor(from);
    if (!to) continue;
    const key = identity(from) + identity(to);
    if (!links.has(key)) links.set(key, { source, target: nodeFor(to), labels: new Set() });
    if (along) links.get(key).labels.add(label(along));
  }
  return { nodes: [...nodes.values()], links: [...links.values()], isCut };
}

const cut = (text) => (text.length > LONGEST_LABEL ? `${text.slice(0, LONGEST_LABEL - 1)}…` : text);

/** Slightly bent, so that the edges of both directions can be told apart. */
function bendOf({ source, target }) {
  if (source === target) return [source.x, source.y + 40];
  const [dx, dy] = [target.x - source.x, target.y - source.y];
  return [source.x + dx / 2 - dy / 7, source.y + dy / 2 + dx / 7];
}

function curveOf(link) {
  const { source, target } = link;
  const [x, y] = bendOf(link);
  const controls = source === target ? `C${x - 35},${y} ${x + 35},${y}` : `Q${x},${y}`;
  return `M${source.x},${source.y} ${controls} ${target.x},${target.y}`;
}

function layOut({ nodes, links }) {
  d3.forceSimulation(nodes)
    .force("links", d3.forceLink(links).distance(130))
    .force("apart", d3.forceManyBody().strength(-700))
    .force("x", d3.forceX().strength(0.02))
    .force("y", d3.forceY().strength(0.12))
    .stop()
    .tick(300);
  const span = (values, least) => {
    const [low, high] = d3.extent(values);
    const size = Math.max(least, high - low + least / 4);
    return [(low + high - size) / 2, size];
  };
  const [[left, width], [top, height]] = [span(nodes.map((n) => n.x), 640), span(nodes.map((n) => n.y), 300)];
  return [left, top, width, height];
}

/** `onPick`, if given, is told of a node that is clicked. */
export function drawing(edges, onPick) {
  const graph = graphOf(edges);
  const summary = `${counted(graph.nodes.length, "node")} and ${counted(graph.links.length, "edge")}`;
  const svg = d3.create("svg").attr("class", "drawing").attr("viewBox", layOut(graph))
    .attr("role", "img").attr("aria-label", summary);
  const arrow = `arrow-${Math.random().toString(36).slice(2)}`;
  svg.append("marker").attr("id", arrow).attr("viewBox", "0 -4 10 8").attr("refX", 10 + RADIUS)
    .attr("markerWidth", 10).attr("markerHeight", 8).attr("orient", "auto")
    .append("path").attr("d", "M0,-4L10,0L0,4");
  const layer = svg.append("g");
  svg.call(d3.zoom().on("zoom", () => layer.attr("transform", d3.event.transform)));

  const link = layer.selectAll(".edge").data(graph.links).join("g").attr("class", "edge");
  link.append("path").attr("marker-end", `url(#${arrow})`);
  link.append("text").text((each) => cut([...each.labels].join(", ")));
  const node = layer.selectAll(".node").data(graph.nodes).join("g")
    .attr("class", "node").classed("literal", (each) => each.term.type === "literal");
  node.append("circle").attr("r", RADIUS);
  node.append("text").attr("y", -RADIUS - 5).text((each) => cut(label(each.term)));
  node.append("title").text((each) => label(each.term));
  if (onPick) node.on("click", (each) => onPick(each.term));

  const place = () => {
    node.attr("transform", (each) => `translate(${each.x},${each.y})`);
    link.select("path").attr("d", curveOf);
    link.select("text").attr("transform", (each) => `translate(${bendOf(each)})`);
  };
  node.call(d3.drag().on("drag", (each) => {
    Object.assign(each, { x: d3.event.x, y: d3.event.y });
    place();
  }));
  place();
  return element("div", {}, svg.node(), hint(`${graph.isCut ? "The first " : ""}${summary}. Drag to move, scroll to zoom.`));
}

export function pictureView(result) {
  const edges = result ? edgesIn(result) : [];
  return edges.length > 0 ? drawing(edges) : hint("Run a query that gives paths, triples, or two or three columns.");
}
