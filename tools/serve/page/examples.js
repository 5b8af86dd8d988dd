// Queries to start from, made from what the data holds.

import { select } from "./endpoint.js";
import { shortened } from "./terms.js";

const TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type";
const PREDICATES_TRIED = 12;

export const membersOf = (name) => `SELECT ?thing { ?thing a ${name} } LIMIT 100`;
export const pairsOf = (name) => `SELECT ?subject ?object { ?subject ${name} ?object } LIMIT 100`;

function schemaFor(classes, predicates) {
  const views = [
    ...classes.slice(0, 8).map(({ name }) => `  NODE ?x a ${name} { ?x a ${name} }`),
    ...predicates.slice(0, 12).map(({ name }) => `  EDGE ?x ${name} ?y { ?x ${name} ?y }`),
  ];
  return `# Open the tab Cube to build a cube on this schema.\nSCHEMA {\n${views.join("\n")}\n}\nDESCRIBE SCHEMA`;
}

/** The commonest predicate that has a chain of two edges, or else any edge, and a node where one starts. */
async function findLink(predicates, prefixes) {
  for (const goesOn of [true, false]) {
    for (const { name } of predicates.slice(0, PREDICATES_TRIED)) {
      const text = `SELECT ?start { { SELECT * { ?start ${name} ?next } LIMIT 1000 }
        FILTER(isIRI(?start) && isIRI(?next) && ?start != ?next) ${goesOn ? `?next ${name} []` : ""} } LIMIT 1`;
      const { rows } = await select({ text, fields: { stated: "true" } }).catch(() => ({ rows: [] }));
      if (rows.length > 0) return { link: name, start: shortened(rows[0].start.value, prefixes) };
    }
  }
  return null;
}

const alongLink = ({ link, start }) => ({
  [`What ${start} reaches`]: `SELECT ?end { ${start} ${link}+ ?end } LIMIT 100`,
  "The shortest ways there (RDFPath)": `${start} :/${link}(+) .shortest() .limit(30)`,
  "The most linked nodes": `SELECT ?node (COUNT(*) AS ?links) { [] ${link} ?node }\nGROUP BY ?node ORDER BY DESC(?links) LIMIT 20`,
  "A recursive graph": [
    "WITH RECURSIVE <urn:reach> AS {",
    `  CONSTRUCT { ?a ${link} ?c } WHERE {`,
    `    { ?a ${link} ?c } UNION { GRAPH <urn:reach> { ?a ${link} ?b } ?b ${link} ?c }`,
    "  }",
    "}",
    `SELECT (COUNT(*) AS ?reached) { GRAPH <urn:reach> { ${start} ?p ?c } }`,
  ].join("\n"),
  "A closure (TriAL-QL)": [
    `direct = SELECT s, p, o FROM E FILTER p = ${link};`,
    "reach = SELECT s1, p1, o2 FROM direct ON o1 = s2 USING right;",
    `SELECT s, p, o FROM reach FILTER s = ${start};`,
  ].join("\n"),
  "A loop (SPARQAL)": [
    `LET near = (SELECT ?node { VALUES ?node { ${start} } });`,
    "DO (",
    "  LET near = (SELECT DISTINCT ?node {",
    `    { QVALUES(near) } UNION { { SELECT (?node AS ?last) { QVALUES(near) } } ?last ${link} ?node }`,
    "  });",
    ") UNTIL (TIMES 2);",
    "RETURN(near);",
  ].join("\n"),
});

export async function examplesFor(overview) {
  const predicates = overview.predicates.filter(({ iri }) => iri !== TYPE);
  const classes = overview.classes.filter(({ iri }) => iri);
  const found = await findLink(predicates, overview.prefixes);
  const byTitle = {
    "Some triples": "CONSTRUCT WHERE { ?s ?p ?o } LIMIT 50",
    ...(overview.graphs > 0 && { "The named graphs": "SELECT ?graph (COUNT(*) AS ?triples) { GRAPH ?graph { ?s ?p ?o } }\nGROUP BY ?graph ORDER BY DESC(?triples)" }),
    ...(found && alongLink(found)),
    ...((overview.schema || classes.length > 0) && { "A cube schema": overview.schema || schemaFor(classes, predicates) }),
  };
  return Object.entries(byTitle).map(([title, text]) => ({ title, text }));
}
