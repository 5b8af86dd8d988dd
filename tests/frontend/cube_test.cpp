// Analytical schemas and cubes: their errors and warnings, and the choice of a plan.

#include "tests/frontend/helpers.h"

namespace trivium::frontend::testing {
namespace {

using Catch::Contains;
const Reader kCube{Language::Cube};

std::string withSchema(const std::string& cube) {
  return "SCHEMA { NODE ?x a :Person { ?x :name ?n } NODE ?x a :City { ?y :in ?x } "
         "EDGE ?x :livesIn ?y FROM :Person TO :City { ?x :home/:in ?y } } " +
         cube;
}

/// A cube with the dimensions ?a and ?b, the second bound by the pattern of the first.
std::string navigated(const std::string& operations) {
  return "FACTS ?x { ?x a :C } BY ?a { ?x :p ?a ; :q ?b } BY ?b MEASURE COUNT(*) AS ?n " +
         operations;
}

std::string counting(const std::string& pattern) {
  return "FACTS ?x { " + pattern + " } MEASURE COUNT(*) AS ?n ";
}

}  // namespace

TEST_CASE("cube: every static error is reported") {
  const auto [text, message] = GENERATE(table<std::string, std::string>({
      {"SCHEMA { NODE ?x a :A { ?x :p 1 } EDGE ?x :A ?y { ?x :p ?y } }",
       "two views have the label `:A`"},
      {"SCHEMA { EDGE ?x :e ?y FROM :A TO :A { ?x :p ?y } }", "`:A` is not a node"},
      {"SCHEMA { NODE ?x a :A { ?x :p 1 } EDGE ?x :e ?y FROM :A TO :e { ?x :p ?y } }",
       "`:e` is not a node"},
      {"SCHEMA { EDGE ?x rdf:type ?y { ?x :p ?y } }", "`rdf:type` cannot be the label of an edge"},
      {"SCHEMA { EDGE ?x a ?y { ?x :p ?y } }", "`rdf:type` cannot be the label of an edge"},
      {"SCHEMA { NODE ?x a :A { ?y :p 1 FILTER(?x) } }", "`?x` is not in scope"},
      {"SCHEMA { EDGE ?x :e ?y { ?x :p 1 MINUS { ?x :p ?y } } }", "`?y` is not in scope"},
      {"SCHEMA <other.cube>", "only in a query that comes from a file"},
      {"FACTS ?x MEASURE COUNT(*) AS ?n", "`?x` is not in scope"},
      {"FACTS ?x BY ?d { ?x :p ?e } MEASURE COUNT(*) AS ?n", "`?d` is not in scope"},
      {navigated("DRILL IN ?c"), "`?c` is not in scope"},
      {navigated("DRILL IN ?c DRILL OUT ?c"), "`?c` is not in scope"},
      {navigated("DRILL DOWN ?a TO ?c"), "`?c` is not in scope"},
      {navigated("MEASURE SUM(?v) AS ?s { ?x :p ?w }"), "`?v` is not in scope"},
      {navigated("MEASURE SUM(?v) AS ?s EACH ?a { ?x :p ?v }"), "`?a` is not in scope"},
      {navigated("MEASURE SUM(?v) AS ?s { ?a :p ?v }"), "does not bind the fact variable `?x`"},
      {navigated("MEASURE COUNT(*) AS ?n"), "two output columns are named `?n`"},
      {navigated("MEASURE COUNT(*) AS ?a"), "two output columns are named `?a`"},
      {navigated("DRILL IN ?a"), "two output columns are named `?a`"},
      {navigated("DRILL DOWN ?a TO ?b"), "two output columns are named `?b`"},
      {navigated("ROLL UP ?a TO ?n VIA :p"), "two output columns are named `?n`"},
      {navigated("ROLL UP ?a TO ?x VIA :p"), "ROLL UP needs a new variable"},
      {navigated("SLICE ?n = 1"), "`?n` is not a dimension"},
      {navigated("DICE ?a IN (1), ?c IN (2)"), "`?c` is not a dimension"},
      {navigated("DRILL OUT ?b DRILL OUT ?b"), "`?b` is not a dimension"},
      {navigated("ROLL UP ?a TO ?c VIA :p ROLL UP ?a TO ?d VIA :p"), "`?a` is not a dimension"},
      {navigated("DRILL DOWN ?a"), "no ROLL UP made `?a`"},
      {navigated("DRILL OUT ?a"), "removes the only binding of `?b`"},
      {navigated("DRILL OUT ?b DRILL IN ?c { BIND(?a AS ?c) } DRILL OUT ?a"),
       "removes the only binding of `?a`"},
      {"FACTS ?x BY ?a { ?x :p ?a } MEASURE COUNT(*) AS ?n DRILL OUT ?a",
       "removes the only binding of `?x`"},
      {navigated("DRILL IN ?c { BIND(1 AS ?a) BIND(1 AS ?c) }"), "already in scope"},
      {navigated("MEASURE SAMPLE(?v) AS ?s { ?x :p ?v }"), "not `SAMPLE`"},
      {navigated("MEASURE SUM(*) AS ?s"), "only COUNT takes `*`"},
      {navigated("HAVING(COUNT(*) > 1)"), "cannot stand in a cube's HAVING"},
      {"FACTS ?x { ?x :p 1 }", "`MEASURE`, but the text ends"},
      {"DESCRIBE SCHEMA", "expected `BASE`, `PREFIX`, `VERSION`, `SCHEMA` or `FACTS`"},
      {withSchema(counting("?x :name ?y")), "the predicate <e:name> is not a label"},
      {withSchema(counting("?x a :Town")), "the class <e:Town> is not a label"},
      {withSchema(counting("?x :livesIn/a :Town")), "the class <e:Town> is not a label"},
      {withSchema(counting("?x (:livesIn|^:in)+ ?y")), "the predicate <e:in> is not a label"},
      {withSchema(counting("?x a :City FILTER EXISTS { ?x !:in ?y }")), "<e:in> is not a label"},
      {withSchema(counting("?x a :City") + "MEASURE MIN(?v) AS ?m { ?x :name ?v }"),
       "<e:name> is not a label"},
      {withSchema(counting("?x :livesIn ?c") + "DRILL IN ?c ROLL UP ?c TO ?d VIA :in"),
       "<e:in> is not a label"},
  }));
  CAPTURE(text);
  CHECK_THAT(kCube.message(text), Contains(message));
  CHECK_THAT(kCube.error(text), Contains("q:1:") && Contains("^"));
  CHECK_THROWS_AS(check(Language::Cube, {"q", text}, withPrefix()), Error);
}

TEST_CASE("cube: a misspelt label gets a suggestion") {
  CHECK_THAT(kCube.error(withSchema(counting("?x :livesin ?y"))),
             Contains("did you mean <e:livesIn>?"));
}

TEST_CASE("cube: likely slips get a warning") {
  const auto [text, message] = GENERATE(table<std::string, std::string>({
      {counting("?x :p ?a . ?b :p ?c"), "no chain of shared variables"},
      {counting("?x :p ?a OPTIONAL { ?b :p+ ?c }"), "no chain of shared variables"},
      {counting("?x :p ?a") + "MEASURE SUM(?v) AS ?s { ?x :p ?b . ?a :q ?v }", "no chain"},
      {withSchema(counting("?x a :City ; :livesIn ?y")),
       "`?x` is placed in two different nodes, <e:City> and <e:Person>"},
      {withSchema(counting("?x :livesIn ?y . ?z ^:livesIn ?y")), "`?y` is placed in two"},
      {withSchema(counting("?x a :City") + "MEASURE MIN(?v) AS ?m { ?x :livesIn ?v }"),
       "`?x` is placed in two"},
      {withSchema(counting("?x :City ?y")), "is a node, so as a predicate it matches nothing"},
      {withSchema(counting("GRAPH ?g { ?x a :City }")), "no named graph"},
      {navigated("ORDER BY ?x"), "`?x` is no dimension or measure"},
  }));
  CAPTURE(text);
  CHECK_THAT(kCube.warnings(text), Contains(message) && Contains("^"));
}

TEST_CASE("cube: what is linked and placed well gets none") {
  const std::string text = GENERATE(
      counting("?c :p ?b . ?b :p [ :q ?x ]"), counting("?x :p ?a BIND(?a + 1 AS ?b) ?c :p ?b"),
      counting("?x :p ?a . ?c :p ?b FILTER(?a < ?b)"),
      withSchema(counting("?x a :Person ; :livesIn ?y . ?y a :City") +
                 "MEASURE COUNT(?y) AS ?m { ?x :livesIn/^:livesIn ?y }"));
  CHECK(kCube.warnings(text).empty());
}

TEST_CASE("cube: a view is a relation or stands in the patterns, as the plan says") {
  const auto views = [](CubePlan plan, const std::string& operations) {
    Options options = withPrefix();
    options.cubePlan = plan;
    const std::string cube = counting("?x a :Person ; :livesIn ?c") + "DRILL IN ?c " + operations;
    return all<ir::Let>(kCube.lower(withSchema(cube), options).plan).size();
  };
  CHECK(views(CubePlan::Materialize, "") == 2);
  CHECK(views(CubePlan::Rewrite, "") == 0);
  CHECK(views(CubePlan::Auto, "") == 1);
  CHECK(views(CubePlan::Auto, "SLICE ?c = :a") == 0);
}

TEST_CASE("cube: measures of the same values share a grouping") {
  const std::string text = counting("?x :p ?a") + "MEASURE SUM(?v) AS ?s { ?x :q ?v } " +
                           "MEASURE MAX(?w) AS ?m { ?x :q ?w }";
  CHECK(all<ir::Apply>(kCube.lower(text).plan).size() == 1);
}

TEST_CASE("cube: it is told from the text, and asks for entailment") {
  for (const char* text : {"FACTS ?x", "PREFIX : <e:> schema {", "SCHEMA <a.cube>", "facts $x"}) {
    CHECK(detectLanguage(text) == Language::Cube);
  }
  CHECK(detectLanguage("facts = SELECT s, p, o FROM E") == Language::Trial);
  CHECK(detectLanguage("schema :/p") == Language::RdfPath);
  CHECK(lower(Language::Cube, {"q", counting("?x :p 1")}, withPrefix()).prefersEntailment);
}

}  // namespace trivium::frontend::testing
