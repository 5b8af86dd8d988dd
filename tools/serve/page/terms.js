// Terms as SPARQL's JSON results give them.

import { button, element } from "./dom.js";

const XSD = "http://www.w3.org/2001/XMLSchema#";
const BARE = ["integer", "decimal", "double", "boolean"].map((name) => XSD + name);

let inForce = {};

/** Those that the text declares come before the data's. */
export function prefixesIn(ofData, text) {
  const declared = [...text.matchAll(/^\s*PREFIX\s+([\w.-]*):\s*<([^>]*)>/gim)];
  return { ...ofData, ...Object.fromEntries(declared.map((each) => each.slice(1))) };
}

export function usePrefixes(ofData, queryText = "") {
  inForce = prefixesIn(ofData, queryText);
}

export function shortened(iri, prefixes = inForce) {
  for (const [name, start] of Object.entries(prefixes)) {
    const local = iri.slice(start.length);
    if (iri.startsWith(start) && /^[\p{L}\d_]([\p{L}\d_.-]*[\p{L}\d_-])?$/u.test(local)) return `${name}:${local}`;
  }
  return `<${iri}>`;
}

export const isNode = (term) => term.type === "uri" || term.type === "bnode";
export const isOnWeb = (term) => term.type === "uri" && /^https?:\/\//i.test(term.value);

function spelt(term, iri, string) {
  if (term.type === "uri") return iri(term.value);
  if (term.type === "bnode") return `_:${term.value}`;
  if (term.type === "triple") {
    const parts = [term.value.subject, term.value.predicate, term.value.object];
    return `<<( ${parts.map((each) => spelt(each, iri, string)).join(" ")} )>>`;
  }
  const suffix = term.datatype ? `^^${iri(term.datatype)}` : term["xml:lang"] ? `@${term["xml:lang"]}` : "";
  return `${string(term.value)}${suffix}${term["its:dir"] ? `--${term["its:dir"]}` : ""}`;
}

/** For a query, whatever its prefixes are. An IRI there cannot hold these signs. */
export const inQuery = (term) => spelt(term,
  (iri) => `<${iri.replace(/[<>"{}|^`\\\u0000- ]/g, encodeURIComponent)}>`,
  JSON.stringify);

export const label = (term) => (BARE.includes(term.datatype) ? term.value : spelt(term, shortened, (text) => `"${text}"`));

export const identity = (...terms) => terms.map(inQuery).join(" ");

export const webLink = (term, text) => element("a", { href: term.value, target: "_blank", rel: "noopener noreferrer" }, text);

/** The nodes that show a cell. `openNode`, if given, is told of a plain click on a node. */
export function shown(term, openNode) {
  if (!term) return [];
  if (term.terms) return term.terms.flatMap((each, i) => [i > 0 ? " → " : "", ...shown(each, openNode)]);
  if (!isNode(term)) return [label(term)];
  if (!isOnWeb(term)) return [openNode ? button(label(term), () => openNode(term), { class: "link" }) : label(term)];
  const link = webLink(term, label(term));
  link.addEventListener("click", (event) => {
    if (!openNode || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    openNode(term);
  });
  return [link];
}
