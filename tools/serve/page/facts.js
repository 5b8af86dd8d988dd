// What the page asks about the terms of a result. It sees the data as the result's query did.

import { select } from "./endpoint.js";
import { identity, inQuery, isNode } from "./terms.js";

export const MOST_TRIPLES = 100;
/** The first that a node has wins. */
const NAMING = [
  "http://www.w3.org/2000/01/rdf-schema#label",
  "http://www.w3.org/2004/02/skos/core#prefLabel",
  "http://schema.org/name",
  "https://schema.org/name",
  "http://xmlns.com/foaf/0.1/name",
  "http://purl.org/dc/terms/title",
  "http://purl.org/dc/elements/1.1/title",
];

/** The rules and the entailment of `query`, for another text. */
export const underRulesOf = (query, text) => ({ text, rules: query.isRules ? query.text : query.rules, entail: query.entail });

/** Through `values`, as a query's own text cannot name a blank node of the data. */
function ask(query, text, variables, rows, { isStated = false } = {}) {
  const values = JSON.stringify({ variables, rows: rows.map((row) => row.map(inQuery)) });
  const fields = { values, stated: isStated && "true" };
  return select({ ...underRulesOf(query, text), language: "sparql", fields }, undefined, Infinity).then((result) => result.rows);
}

/** The identities of those of the triples that hold. */
export async function holding(query, triples, options) {
  const legal = triples.filter(([s, p, o]) => s && p && o && isNode(s) && p.type === "uri");
  if (legal.length === 0) return new Set();
  const rows = await ask(query, "SELECT ?s ?p ?o { ?s ?p ?o }", ["s", "p", "o"], legal, options);
  return new Set(rows.map(({ s, p, o }) => identity(s, p, o)));
}

/** The same for those that hold without being stated. */
export async function inferredAmong(query, triples) {
  const [all, stated] = await Promise.all([holding(query, triples), holding(query, triples, { isStated: true })]);
  return new Set([...all].filter((each) => !stated.has(each)));
}

/** Those with `term` as the variable `s`, `p` or `o`, and one more than are shown if there are more. */
export async function triplesWith(query, variable, term) {
  const rows = await ask(query, `SELECT ?s ?p ?o { ?s ?p ?o } LIMIT ${MOST_TRIPLES + 1}`, [variable], [[term]]);
  return rows.map(({ s, p, o }) => [s, p, o]).sort((one, other) => identity(...one).localeCompare(identity(...other)));
}

/** What the data calls the nodes, by their identities. The reader's language comes first. */
export async function namesOf(terms) {
  const nodes = terms.filter(isNode);
  if (nodes.length === 0) return new Map();
  const text = `SELECT ?node ?by ?name { ${NAMING.map((iri, at) => `{ ?node <${iri}> ?name BIND(${at} AS ?by) }`).join(" UNION ")} }`;
  const rows = await ask({}, text, ["node"], nodes.map((each) => [each]), { isStated: true });
  const languages = [...navigator.languages.map((each) => each.split("-")[0]), "", "en"];
  const rank = ({ by, name }) => {
    const language = languages.indexOf((name["xml:lang"] ?? "").split("-")[0]);
    return (language < 0 ? languages.length : language) * NAMING.length + Number(by.value);
  };
  const worstFirst = rows.filter(({ name }) => name.type === "literal")
    .sort((one, other) => rank(other) - rank(one) || other.name.value.localeCompare(one.name.value));
  return new Map(worstFirst.map(({ node, name }) => [identity(node), name.value]));
}
