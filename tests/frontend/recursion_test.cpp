// SPARQL's WITH RECURSIVE.

#include "tests/frontend/helpers.h"

namespace trivium::frontend::testing {
namespace {

using Catch::Contains;

/// A query whose one clause has the given pattern, in which `#` stands for a read of its graph.
std::string recursion(std::string pattern, const std::string& bound = "") {
  for (size_t at = pattern.find('#'); at != std::string::npos; at = pattern.find('#')) {
    pattern.replace(at, 1, "GRAPH :t { ?x :r ?y }");
  }
  return "WITH RECURSIVE :t AS { CONSTRUCT { ?x :r ?y } WHERE { " + pattern + " } } " + bound +
         " ASK { GRAPH :t { ?s ?p ?o } }";
}

}  // namespace

TEST_CASE("recursion: what may never converge needs a bound") {
  const auto [pattern, word] = GENERATE(table<std::string, std::string>({
      {"?x :p ?y MINUS { # }", "MINUS"},
      {"?x :p ?y OPTIONAL { # }", "OPTIONAL"},
      {"?x :p ?y FILTER NOT EXISTS { # }", "NOT EXISTS"},
      {"?x :p ?y FILTER(!EXISTS { # })", "EXISTS"},
      {"{ SELECT ?x (COUNT(*) + 1 AS ?y2) { # } GROUP BY ?x }", "aggregate"},
      {"{ SELECT * { # } LIMIT 1 }", "LIMIT or OFFSET"},
      {"# BIND(?y + 1 AS ?z)", "BIND"},
      {"# SERVICE <http://e/{?y}> { ($.next) AS (?z) }", "SERVICE"},
      {"{ SELECT (?y + 1 AS ?z) { # } }", "SELECT"},
      {"?x :p ?y MINUS { ?x :p ?y MINUS { ?x :p ?y MINUS { # } } }", "MINUS"},
      {"?x :p ?y FILTER NOT EXISTS { # FILTER NOT EXISTS { # } }", "NOT EXISTS"},
      {"?x :p ?y MINUS { ?x :p ?y OPTIONAL { ?x :p ?y MINUS { # } } }", "OPTIONAL"},
      {"?x :p ?y MINUS { ?x :p ?y MINUS { FILTER(IF(EXISTS { # }, 0, 1)) } }", "EXISTS"},
      {"?x :p ?y MINUS { ?x :p ?y MINUS { # BIND(?y + 1 AS ?z) } }", "BIND"},
      {"?x :p ?y MINUS { GRAPH ?g { ?x :r ?y } }", "MINUS"},
  }));
  CHECK(kSparql.message(recursion(pattern)) ==
        word + " over the recursive graph <e:t> may never converge; add MAXRECURSION");
  CHECK(kSparql.error(recursion(pattern, "MAXRECURSION 3")).empty());
}

TEST_CASE("recursion: what is monotone needs none") {
  const std::string pattern =
      GENERATE("# . # FILTER(?x != ?y)", "# MINUS { ?x :p ?y }", "# OPTIONAL { ?x :p ?z }",
               "?x :p ?y FILTER(?x = ?y || EXISTS { # })", "BIND(1 + 1 AS ?z) #",
               "# BIND(?x AS ?z)", "GRAPH :t { ?x :r+ ?y }", "{ SELECT DISTINCT * { # } }",
               "?x :p ?y MINUS { ?x :p ?y FILTER NOT EXISTS { # } }",
               "?x :p ?y FILTER(!(?x = ?y && NOT EXISTS { # }))");
  CHECK(kSparql.error(recursion(pattern)).empty());
}

TEST_CASE("recursion: some mistakes no bound can mend") {
  const std::string body = " AS { CONSTRUCT {} {} } ";
  CHECK_THAT(kSparql.message(recursion("#", "MAXRECURSION 0")), Contains("MAXRECURSION"));
  CHECK_THAT(kSparql.message(recursion("#", "MAXRECURSION 1.5")), Contains("MAXRECURSION"));
  CHECK(kSparql.message(recursion("# FILTER(rand() < 1)", "MAXRECURSION 2")) ==
        "RAND cannot be used in the recursive definition of <e:t>");
  CHECK(kSparql.message("WITH RECURSIVE :t" + body + "WITH RECURSIVE <e:t>" + body + "ASK {}") ==
        "graph <e:t> is defined twice");
  CHECK(kSparql.message("WITH RECURSIVE :t AS { CONSTRUCT {} FROM :u {} } WITH RECURSIVE :u" +
                        body + "ASK {}") == "graph <e:u> is used before its definition");
  CHECK_THAT(kSparql.message("WITH RECURSIVE :t AS { SELECT * {} } ASK {}"),
             Contains("<e:t> must be exactly one CONSTRUCT"));
}

TEST_CASE("recursion: a clause is one member that starts from the stored graph") {
  const auto loops = all<ir::Fixpoint>(kSparql.lower(recursion("#", "MAXRECURSION 4")).plan);
  REQUIRE(loops.size() == 1);
  CHECK(loops[0].maxRounds.value().rounds == 4);
  REQUIRE(loops[0].members.size() == 1);
  const ir::Member& member = loops[0].members[0];
  CHECK(member.columns.size() == 3);
  CHECK(all<ir::Scan>(member.seed).at(0).graph == ir::Operand(Term::iri("e:t")));
  CHECK(all<ir::Fixpoint>(kSparql.lower(recursion("?x :p ?y")).plan).empty());
}

TEST_CASE("recursion: only a subject that may be a literal is tested") {
  CHECK_THAT(kSparql.print(recursion("{ ?x :p ?y } UNION { # }")), !Contains("is-node"));
  CHECK_THAT(kSparql.print(recursion("{ ?y :p ?x } UNION { # }")), Contains("is-node"));
}

TEST_CASE("recursion: the spellings of the first implementation are read") {
  CHECK(
      kSparql.print("WITH RECURSIVE http://e/t#x AS{ CONSTRUCT { ?x :r ?y } "
                    "FROM <Quad.defaultGraphIRI> WHERE { ?x :p ?y } UNION { ?x :q ?y } } ASK {}") ==
      kSparql.print("WITH RECURSIVE <http://e/t#x> AS { CONSTRUCT { ?x :r ?y } "
                    "WHERE { { ?x :p ?y } UNION { ?x :q ?y } } } ASK {}"));
}

}  // namespace trivium::frontend::testing
