// SPARQAL: its static errors, and the shape of its loops.

#include "tests/frontend/helpers.h"

namespace trivium::frontend::testing {
namespace {

using Catch::Contains;
const Reader kSparqal{Language::Sparqal};

/// A procedure that first assigns the table `t`, with the column ?a.
std::string afterLet(const std::string& rest) { return "LET t = (SELECT ?a { ?a :p ?b }) " + rest; }

std::string loopUntil(const std::string& condition) {
  return afterLet("DO (LET t = (SELECT * { QVALUES(t) })) UNTIL (" + condition + ") RETURN t");
}

ir::Loop onlyLoop(const std::string& text) {
  const std::vector<ir::Loop> loops = all<ir::Loop>(kSparqal.lower(text).plan);
  REQUIRE(loops.size() == 1);
  return loops.front();
}

}  // namespace

TEST_CASE("sparqal: every static error is reported") {
  const auto [text, message] = GENERATE(table<std::string, std::string>({
      {"LET t = (SELECT * { QVALUES(t) }) RETURN t", "`t` is used before it is assigned"},
      {afterLet("RETURN(T)"), "`T` is used before it is assigned"},
      {loopUntil("FIXPOINT(u)"), "`u` is used before it is assigned"},
      {loopUntil("ASK { QVALUES(u) }"), "`u` is used before it is assigned"},
      {loopUntil("FIXPOINT(:g)"), "graph <e:g> is used in FIXPOINT before it is updated"},
      {afterLet("DO (LET t = (SELECT ?a ?b { ?a :p ?b })) UNTIL (TIMES 1) RETURN t"),
       "changes the columns of `t` from (?a) to (?a ?b)"},
      {"DO (" + afterLet("DO (LET t = (SELECT ?b { ?a :p ?b })) UNTIL (TIMES 1)") +
           afterLet(") UNTIL (TIMES 1) RETURN t"),
       "changes the columns of `t`"},
      {"", "ends without RETURN"},
      {afterLet(""), "ends without RETURN"},
      {afterLet("DO (RETURN t) UNTIL (TIMES 1) RETURN t"), "RETURN cannot stand inside a loop"},
      {afterLet("RETURN t; RETURN t"), "RETURN must be the last statement"},
      {loopUntil("TIMES 0"), "TIMES needs a whole number of at least 1"},
      {loopUntil("TIMES -1"), "TIMES needs"},
      {loopUntil("TIMES 1.5"), "TIMES needs"},
      {loopUntil("TIMES ?n"), "TIMES needs"},
      {loopUntil("TIMES"), "TIMES needs"},
      {"LET t = (ASK {}) RETURN t", "`SELECT`, but found `ASK`"},
      {"LET GRAPH :g = (SELECT * {})", "`CONSTRUCT`, but found `SELECT`"},
      {":g ← (SELECT * {})", "`CONSTRUCT`, but found `SELECT`"},
      {loopUntil("SELECT * {}"), "`ASK`"},
      {afterLet("DO () UNTIL (TIMES 1) RETURN t"), "but found `)`"},
      {"LET t = (SELECT ?a (1 AS ?a) { ?a :p ?b }) RETURN t", "`?a` is selected twice"},
      {"LET t = (SELECT (1 AS ?a) (2 AS ?a) {}) RETURN t", "`?a` is selected twice"},
      {afterLet("LET u = (SELECT * { QVALUES(t) BIND(1 AS ?a) }) RETURN u"), "already in scope"},
      {"LET é = (SELECT * {}) RETURN é", "cannot name a table"},
      {"LET t = (SELECT * { FILTER(1 ← 2) }) RETURN t", "but found `←`"},
      {"LET t = (WITH RECURSIVE :g AS { CONSTRUCT { ?a :p ?b } { ?a :p ?b MINUS { GRAPH :g { ?a "
       ":p ?b } } } } SELECT * {}) RETURN t",
       "may never converge"},
  }));
  CAPTURE(text);
  CHECK_THAT(kSparqal.message(text), Contains(message));
  CHECK_THAT(kSparqal.error(text), Contains("q:1:") && Contains("^"));
  CHECK_THROWS_AS(check(Language::Sparqal, {"q", text}, withPrefix()), Error);
}

TEST_CASE("sparqal: a misspelt word gets a suggestion") {
  CHECK_THAT(kSparqal.error("LET ranks = (SELECT * {}) RETURN rank"),
             Contains("did you mean `ranks`?"));
  CHECK_THAT(kSparqal.error(afterLet("DO (" + afterLet(") UNTILL (TIMES 1)"))),
             Contains("did you mean `UNTIL`?"));
}

TEST_CASE("sparqal: plain SPARQL knows nothing of it") {
  const Reader sparql{Language::Sparql};
  CHECK_THAT(sparql.error("SELECT * { QVALUES(t) }"), !Contains("`QVALUES`,"));
  CHECK_THAT(sparql.message("SELECT * { FILTER(times(1)) }"), Contains("unknown function"));
  CHECK_THAT(sparql.error("SELECT * { node :p 1 }"), Contains("a name needs a prefix"));
  CHECK_THAT(sparql.message("SELECT (1 AS ?a) { ?a :p ?b }"), Contains("already in scope"));
}

TEST_CASE("sparqal: a loop carries what its body assigns, in the narrowest types") {
  const ir::Loop loop = onlyLoop(afterLet(
      "LET u = (SELECT ?a (COUNT(*) AS ?n) (COUNT(*) AS ?x) { QVALUES(t) } GROUP BY ?a)\n"
      "DO (LET u = (SELECT ?a ?n (?x / 2 AS ?x) { QVALUES(t) QVALUES(u) })) WHILE (FIXPOINT u) "
      "RETURN u"));
  CHECK(loop.label == "line 2");
  CHECK(loop.watched == 0U);
  REQUIRE(loop.carried.size() == 1);
  CHECK(loop.carried[0].relation.cells == std::vector<ir::CellType>{{Type::Term, false},
                                                                    {Type::Integer, false},
                                                                    {Type::Value, true}});
}

TEST_CASE("sparqal: a table is sorted only where that shows") {
  const std::string sorted = "LET t = (SELECT ?a { ?a :p ?b } ORDER BY ?b) ";
  CHECK(all<ir::Order>(kSparqal.lower(sorted + "RETURN t").plan).size() == 1);
  CHECK(all<ir::Order>(kSparqal.lower(sorted + afterLet("RETURN t")).plan).empty());
}

TEST_CASE("sparqal: nested loops are not lowered an exponential number of times") {
  const std::string level = "LET t = (SELECT (COUNT(*) AS ?a) {}) DO (";
  const std::string step = "LET t = (SELECT (?a / 2 AS ?a) { QVALUES(t) })) UNTIL (TIMES 2) ";
  const ir::Plan plan = kSparqal.lower(repeated(level, 60) + repeated(step, 60) + "RETURN t").plan;
  CHECK(all<ir::Loop>(plan).size() == 60);
}

TEST_CASE("sparqal: a warning in a loop is given once") {
  const std::string warnings = kSparqal.warnings(
      afterLet("DO (LET t = (SELECT (:f(?a) AS ?a) { QVALUES(t) })) UNTIL (TIMES 2) RETURN t"));
  REQUIRE_THAT(warnings, Contains("there is no function"));
  CHECK(warnings.find("warning") == warnings.rfind("warning"));
}

TEST_CASE("sparqal: length and nesting have limits") {
  CHECK(kSparqal.exceedsLimit(repeated("LET t = (SELECT * {}) ", 5000) + "RETURN t"));
  CHECK(kSparqal.exceedsLimit(repeated("DO (", 5000)));
}

TEST_CASE("sparqal: it is told from the text") {
  for (const char* text : {"LET t = (", "PREFIX : <e:> let graph :g = (", "DO ( LET", ":g <- (",
                           "<e:g><-(CONSTRUCT", "e:g←(", "e: <- (", "<e:g> ← ("}) {
    CAPTURE(text);
    CHECK(detectLanguage(text) == Language::Sparqal);
  }
  for (const char* text : {"let = SELECT s, p, o FROM E", "do :/p", "DESCRIBE <-a>", "'←' :/p"}) {
    CAPTURE(text);
    CHECK(detectLanguage(text) != Language::Sparqal);
  }
}

}  // namespace trivium::frontend::testing
