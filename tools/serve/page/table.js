import { button, element, failure, toolbar, warning } from "./dom.js";
import { download } from "./endpoint.js";
import { inferredAmong } from "./facts.js";
import { reported } from "./run.js";
import { identity, shown } from "./terms.js";

export const cellOf = (row, name) => (Object.hasOwn(row, name) ? row[name] : undefined);

/** Each cell is a list of nodes. */
export function scrollingTable(title, headings, rows) {
  const head = element("tr", {}, headings.map((text) => element("th", { scope: "col" }, text)));
  const body = rows.map((cells) => element("tr", {}, cells.map((cell) => element("td", {}, cell))));
  const table = element("table", {}, headings.length > 0 ? [element("thead", {}, head)] : [], element("tbody", {}, body));
  return element("div", { class: "scrolls", tabindex: 0, role: "group", "aria-label": title }, table);
}

/** Nothing unless the triple is among the `inferred`. */
export function proofButton(triple, inferred, openProof) {
  if (!triple.every(Boolean) || !inferred.has(identity(...triple))) return [];
  return [button("inferred: why?", () => openProof(triple), { class: "link why" })];
}

export function tableOf({ columns, rows }, { openNode, openProof } = {}, inferred = new Set()) {
  const body = rows.map((row) => {
    const terms = columns.map((name) => cellOf(row, name));
    return [...terms.map((term) => shown(term, openNode)), ...(inferred.size > 0 ? [proofButton(terms, inferred, openProof)] : [])];
  });
  return scrollingTable("Rows", [...columns.map((name) => `?${name}`), ...(inferred.size > 0 ? [""] : [])], body);
}

function downloads(result, query) {
  const formats = result.isGraph
    ? { ttl: "Turtle", nt: "N-Triples", rdf: "RDF/XML" }
    : { csv: "CSV", tsv: "TSV", json: "JSON", xml: "XML" };
  const trouble = element("div");
  const save = async (format) => {
    trouble.replaceChildren();
    await reported((signal) => download(query, format, signal), () => "Downloaded").catch((error) =>
      trouble.replaceChildren(failure({ message: `Nothing was downloaded. ${error.message}` })));
  };
  return [toolbar("Download all as", Object.entries(formats).map(([format, name]) => button(name, () => save(format)))), trouble];
}

export async function resultView(result, query, actions) {
  if (result.boolean !== undefined) return [element("pre", {}, String(result.boolean))];
  const { columns, rows } = result;
  const notes = result.warning ? [warning(result.warning)] : [];
  const triples = actions.infers && columns.length === 3 ? rows.map((row) => columns.map((name) => cellOf(row, name))) : [];
  const inferred = await inferredAmong(query, triples).catch((error) => {
    notes.push(warning(`Inferred triples are not marked: ${error.message}`));
    return new Set();
  });
  return [...notes, tableOf(result, actions, inferred), ...downloads(result, query)];
}
