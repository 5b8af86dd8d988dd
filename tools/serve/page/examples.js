// Queries to start from, made from what the data holds.

export const membersOf = (name) => `SELECT ?thing { ?thing a ${name} } LIMIT 100`;
export const pairsOf = (name) => `SELECT ?subject ?object { ?subject ${name} ?object } LIMIT 100`;

function schemaFor(classes, predicates) {
  const views = [
    ...classes.slice(0, 8).map(({ name }) => `  NODE ?x a ${name} { ?x a ${name} }`),
    ...predicates.slice(0, 12).map(({ name }) => `  EDGE ?x ${name} ?y { ?x ${name} ?y }`),
  ];
  return `# Open the tab Cube to build a cube on this schema.\nSCHEMA {\n${views.join("\n")}\n}\nDESCRIBE SCHEMA`;
}

/** By their titles. */
export function examplesFor(overview) {
  const predicates = overview.predicates.filter(({ name }) => !["a", "rdf:type"].includes(name));
  const classes = overview.classes.filter(({ name }) => !name.startsWith("_:"));
  const link = predicates[0]?.name ?? "rdfs:subClassOf";
  return {
    "Some triples": "CONSTRUCT WHERE { ?s ?p ?o } LIMIT 50",
    "What reaches what": `SELECT ?start ?end { ?start ${link}+ ?end } LIMIT 100`,
    "A recursive graph": [
      "WITH RECURSIVE <urn:reach> AS {",
      `  CONSTRUCT { ?a ${link} ?c } WHERE {`,
      `    { ?a ${link} ?c } UNION { GRAPH <urn:reach> { ?a ${link} ?b } ?b ${link} ?c }`,
      "  }",
      "} MAXRECURSION 5",
      "SELECT (COUNT(*) AS ?pairs) { GRAPH <urn:reach> { ?a ?p ?c } }",
    ].join("\n"),
    "Whole paths (RDFPath)": `* :/${link}(1,3) .limit(30)`,
    "A closure (TriAL-QL)": [
      `direct = SELECT s, p, o FROM E FILTER p = ${link};`,
      "SELECT s1, p1, o2 FROM direct ON o1 = s2 USING right;",
    ].join("\n"),
    "A loop (SPARQAL)": [
      `LET ends = (SELECT DISTINCT ?node { [] ${link} ?node });`,
      "DO (",
      `  LET ends = (SELECT DISTINCT ?node { { SELECT (?node AS ?last) { QVALUES(ends) } } ?last ${link} ?node });`,
      ") UNTIL (TIMES 1);",
      "RETURN(ends);",
    ].join("\n"),
    ...(overview.schema || classes.length > 0 ? { "A cube schema": overview.schema || schemaFor(classes, predicates) } : {}),
  };
}
