// Terms as SPARQL's JSON results give them.

import { element } from "./dom.js";

const XSD = "http://www.w3.org/2001/XMLSchema#";
const BARE = ["integer", "decimal", "double", "boolean"].map((name) => XSD + name);

let prefixes = [];

/** Those that the query declares come before the data's. */
export function usePrefixes(ofData, queryText = "") {
  const declared = [...queryText.matchAll(/^\s*PREFIX\s+([\w.-]*):\s*<([^>]*)>/gim)];
  prefixes = Object.entries({ ...ofData, ...Object.fromEntries(declared.map((each) => each.slice(1))) });
}

function shortened(iri) {
  for (const [name, start] of prefixes) {
    const local = iri.slice(start.length);
    if (iri.startsWith(start) && /^[\p{L}\d_][\p{L}\d_-]*$/u.test(local)) return `${name}:${local}`;
  }
  return `<${iri}>`;
}

/** For a query, whatever its prefixes are. Only for IRIs, in which a query cannot spell these signs. */
export const inQuery = (term) => `<${term.value.replace(/[<>"{}|^`\\\u0000- ]/g, encodeURIComponent)}>`;

export function label(term) {
  if (term.type === "uri") return shortened(term.value);
  if (term.type === "bnode") return `_:${term.value}`;
  if (term.type === "triple") return `<<( ${[term.value.subject, term.value.predicate, term.value.object].map(label).join(" ")} )>>`;
  if (BARE.includes(term.datatype)) return term.value;
  const suffix = term.datatype ? `^^${shortened(term.datatype)}` : term["xml:lang"] ? `@${term["xml:lang"]}` : "";
  return `"${term.value}"${suffix}${term["its:dir"] ? `--${term["its:dir"]}` : ""}`;
}

export const identity = (term) => JSON.stringify([term.type, term.value, term.datatype, term["xml:lang"], term["its:dir"]]);

/** The nodes that show a cell. */
export function shown(term) {
  if (!term) return [];
  if (term.terms) return term.terms.flatMap((each, i) => [i > 0 ? " → " : "", ...shown(each)]);
  if (term.type !== "uri" || !/^https?:\/\//i.test(term.value)) return [label(term)];
  return [element("a", { href: term.value, target: "_blank", rel: "noopener noreferrer" }, label(term))];
}
