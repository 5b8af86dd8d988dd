// Turns a result into edges to draw.

import { counted, hint, warning } from "./dom.js";
import { drawing } from "./drawing.js";
import { holding, namesOf } from "./facts.js";
import { cellOf } from "./table.js";
import { identity } from "./terms.js";

const MOST_EDGES = 300;

/** Each as `[from, along, to]`. A path that stops at a predicate leaves a lone node. */
function stepsOf(paths) {
  return paths.flatMap(({ terms }) =>
    terms.flatMap((term, i) => (i % 2 === 1 || (i > 0 && i + 2 >= terms.length) ? [] : [i + 2 < terms.length ? terms.slice(i, i + 3) : [term]])));
}

function rowsAsEdges({ columns, rows }) {
  if (columns.length !== 2 && columns.length !== 3) return [];
  return rows.map((row) => columns.map((name) => cellOf(row, name)))
    .map((cells) => [cells[0], cells.length === 3 ? cells[1] : undefined, cells.at(-1)])
    .filter(([from, , to]) => from && to);
}

const distinct = (edges) => [...new Map(edges.map((edge) => [identity(...edge.filter(Boolean)), edge])).values()];

/** A path does not tell which of its steps are inverse, so the data is asked. A step that is no triple either way has no direction. */
async function asInData(steps, query) {
  const reversed = ([from, along, to]) => [to, along, from];
  const triples = await holding(query, [...steps, ...steps.map(reversed)]);
  return distinct(steps.map((step) => {
    if (step.length < 3 || triples.has(identity(...step))) return step;
    return triples.has(identity(...reversed(step))) ? reversed(step) : Object.assign([...step], { isUndirected: true });
  }));
}

export async function pictureView(result, query, { openNode }) {
  // The provenance of TriAL-QL is a sequence of terms too, but no path.
  const columns = result.columns.filter((name) => name !== "prov");
  const paths = result.rows.flatMap((row) => columns.map((name) => cellOf(row, name)).filter((cell) => cell?.terms));
  const all = distinct(paths.length > 0 ? stepsOf(paths) : rowsAsEdges({ columns, rows: result.rows }));
  if (all.length === 0) return [hint("Run a query that gives paths, triples, or two or three columns.")];

  const first = all.slice(0, MOST_EDGES);
  const [edges, names] = await Promise.all([paths.length > 0 ? asInData(first, query) : first, namesOf(first.flat().filter(Boolean))]);
  const source = result.isCut ? `in the first ${counted(result.rows.length, "row")} of a longer result` : "in the result";
  const notes = first.length < all.length ? [warning(`Only ${MOST_EDGES} of the ${counted(all.length, "edge")} ${source} are drawn.`)]
    : result.isCut ? [warning(`Only the edges ${source} are drawn.`)] : [];
  return [...notes, drawing(edges, openNode, names)];
}
