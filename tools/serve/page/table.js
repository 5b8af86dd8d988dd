import { button, element } from "./dom.js";
import { download } from "./endpoint.js";
import { shown } from "./terms.js";

const cellOf = (row, name) => (Object.hasOwn(row, name) ? row[name] : undefined);

export function tableOf({ columns, rows }) {
  const head = element("tr", {}, columns.map((name) => element("th", { scope: "col" }, `?${name}`)));
  const body = rows.map((row) =>
    element("tr", {}, columns.map((name) => element("td", {}, shown(cellOf(row, name))))));
  const table = element("table", {}, element("thead", {}, head), element("tbody", {}, body));
  return element("div", { class: "scrolls", tabindex: 0, role: "group", "aria-label": "Rows" }, table);
}

export function resultView(result, query) {
  if (result.boolean !== undefined) return [element("pre", {}, String(result.boolean))];
  const formats = result.isGraph
    ? { ttl: "Turtle", nt: "N-Triples", rdf: "RDF/XML" }
    : { csv: "CSV", tsv: "TSV", json: "JSON", xml: "XML" };
  const downloads = Object.entries(formats).map(([format, name]) => button(name, () => download(query, format)));
  const warning = result.warning ? [element("p", { class: "warning" }, result.warning)] : [];
  return [...warning, tableOf(result), element("div", { class: "toolbar" }, "Download all as", downloads)];
}
