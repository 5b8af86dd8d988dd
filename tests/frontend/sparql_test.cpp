#include "tests/frontend/helpers.h"

namespace trivium::frontend::testing {
namespace {

using Catch::Contains;

}  // namespace

TEST_CASE("SPARQL: a misspelt prefix points to the one that was meant") {
  CHECK(kSparql.error("PREFIX foaf: <e:>\nASK { ?a foa:knows ?b }") ==
        "q:2:10: error: the prefix `foa:` of `foa:knows` is not declared\n"
        "  2 | ASK { ?a foa:knows ?b }\n"
        "    |          ^^^^^^^^^\n"
        "help: did you mean `foaf:`? If not, add `PREFIX foa: <IRI>` or pass --prefix foa:=IRI\n"
        "  1 | PREFIX foaf: <e:>\n"
        "    |        ----- declared here\n");
}

TEST_CASE("SPARQL: syntax errors say what could have come") {
  CHECK(kSparql.message("SELECT *") == "expected `FROM`, `WHERE` or `{`, but the text ends");
  CHECK(kSparql.message("ASK { :s ; :p :o }") == "expected a predicate, but found `;`");
  CHECK(kSparql.message("ASK { FILTER(1 +) }") == "expected an expression, but found `)`");
  CHECK_THAT(kSparql.error("ASK { ?s ?p ?o"), Contains("opened here"));
  CHECK_THAT(kSparql.error("SELCT * {}"), Contains("did you mean `SELECT`?"));
  CHECK_THAT(kSparql.error("ASK { ?s ?p ?o OPTONAL {} }"), Contains("did you mean `OPTIONAL`?"));
  CHECK_THAT(kSparql.error("ASK { FILTER(STRLENN(?x)) }"), Contains("did you mean `STRLEN`?"));
}

TEST_CASE("SPARQL: the rules beyond the grammar are enforced") {
  const auto [text, expected] = GENERATE(table<std::string, std::string>({
      {"SELECT ?s (COUNT(*) AS ?n) { ?s ?p ?o }", "`?s` is neither a key of GROUP BY"},
      {"SELECT * { ?s ?p ?o } GROUP BY ?s", "`SELECT *` cannot be used with GROUP BY"},
      {"SELECT (1 AS ?s) { ?s ?p ?o }", "`?s` is already in scope"},
      {"ASK { ?s ?p ?o BIND(1 AS ?o) }", "`?o` is already in scope"},
      {"ASK { FILTER(COUNT(*) > 1) }", "`COUNT` cannot stand in FILTER"},
      {"SELECT (SUM(MAX(?x)) AS ?y) {}", "cannot stand in another aggregate"},
      {"ASK { _:a :p 1 OPTIONAL { _:a :q 2 } }", "already used in another basic graph pattern"},
      {"ASK { VALUES (?a ?b) { (1) } }", "this row has 1 value, but VALUES lists 2 variables"},
      {"ASK { FILTER(STRLEN(1, 2)) }", "`STRLEN` takes 1 argument, not 2"},
      {"CONSTRUCT { ?s :p+ ?o } {}", "a property path cannot stand in a CONSTRUCT template"},
      {"ASK { ?s :p{3,2} ?o }", "the lower bound `3` is above the upper bound `2`"},
      {"ASK { ?s :p 'a\\q' }", "unknown escape `\\q`"},
  }));
  CHECK_THAT(kSparql.message(text), Contains(expected));
}

TEST_CASE("SPARQL: an update passes the check, but is no query") {
  const std::string update = "INSERT DATA { :a :b :c }";
  CHECK(check(Language::Sparql, {"q", update}, withPrefix()).empty());
  CHECK_THAT(kSparql.message(update), Contains("SPARQL Update"));
  CHECK_THROWS_WITH(check(Language::Sparql, {"q", "DELETE DATA { ?a :b :c }"}, withPrefix()),
                    "a variable cannot stand in DELETE DATA");
}

TEST_CASE("SPARQL: likely slips get a warning") {
  CHECK(kSparql.warnings("SELECT ?nmae { ?s :p ?name }") ==
        "q:1:8: warning: `?nmae` is selected, but nothing binds it\n"
        "  1 | SELECT ?nmae { ?s :p ?name }\n"
        "    |        ^^^^^\n"
        "help: did you mean `?name`?\n");
  CHECK_THAT(kSparql.warnings("SELECT (COUNT(*) AS ?n) {} HAVING(?n > 1)"), Contains("HAVING"));
  CHECK_THAT(kSparql.warnings("ASK { FILTER(:f(1)) }"), Contains("there is no function <e:f>"));
  CHECK(kSparql.warnings("SELECT ?s { OPTIONAL { ?s :p 1 } }").empty());
}

TEST_CASE("SPARQL: a parameter acts as its value, and keeps its column") {
  Options options = withPrefix();
  options.parameters.emplace("s", "<e:a>");
  CHECK(kSparql.print("SELECT ?o { ?s :p* ?o }", options) ==
        kSparql.print("SELECT ?o { :a :p* ?o }"));
  CHECK(kSparql.lower("SELECT * { ?s :p ?o }", options).plan.schema().binds("s"));
  CHECK_THAT(kSparql.message("ASK { BIND(1 AS ?s) }", options), Contains("is a parameter"));
}

TEST_CASE("SPARQL: equal paths get equal plans") {
  const auto [path, same] = GENERATE(table<std::string, std::string>({
      {":p{1,}", ":p+"},
      {":p{0,}", ":p*"},
      {":p{0,1}", ":p?"},
      {"(:p+)+", ":p+"},
      {"(:p*|:q)+", "(:p|:q)*"},
      {"^(^:p)", ":p"},
  }));
  CHECK(kSparql.print("SELECT * { ?a " + path + " ?b }") ==
        kSparql.print("SELECT * { ?a " + same + " ?b }"));
}

TEST_CASE("SPARQL: a counted path becomes joins if it is short, and rounds if not") {
  const auto loops = [](const std::string& path) {
    return all<ir::Fixpoint>(kSparql.lower("SELECT * { ?a " + path + " ?b }").plan);
  };
  CHECK(loops(":p{3}").empty());
  CHECK(loops(":p{2,5}").at(0).maxRounds.value().rounds == 3);
  CHECK(loops(":p{1000}").at(0).maxRounds.value().rounds == 999);
  CHECK_FALSE(loops(":p{2,}").at(0).maxRounds);
}

TEST_CASE("SPARQL: OPTIONAL, MINUS and EXISTS are applied to each row") {
  const auto kindIn = [](const std::string& element) {
    return all<ir::Apply>(kSparql.lower("SELECT * { ?a :p ?b " + element + " }").plan).at(0).kind;
  };
  CHECK(kindIn("OPTIONAL { ?b :q ?c }") == ir::ApplyKind::Optional);
  CHECK(kindIn("MINUS { ?b :q ?c }") == ir::ApplyKind::Anti);
  CHECK(kindIn("FILTER EXISTS { ?b :q ?c }") == ir::ApplyKind::Semi);
  CHECK(kindIn("FILTER(!EXISTS { ?b :q ?c })") == ir::ApplyKind::Anti);
  CHECK(kindIn("FILTER(?a || EXISTS { ?b :q ?c })") == ir::ApplyKind::Mark);
  CHECK(kSparql.print("ASK { ?a :p ?b MINUS { ?c :q ?d } }") == kSparql.print("ASK { ?a :p ?b }"));
}

TEST_CASE("SPARQL: each form of query has its result") {
  CHECK(headerOf(kSparql.lower("SELECT * { ?b :p [ :q ?a ] }")) ==
        std::vector<std::string>{"b", "a"});
  CHECK(kSparql.lower("ASK {}").form == ResultForm::Boolean);
  CHECK(kSparql.lower("CONSTRUCT WHERE { ?s :p ?o }").form == ResultForm::Triples);
  CHECK(kSparql.lower("DESCRIBE :a").form == ResultForm::Triples);
}

TEST_CASE("SPARQL: depth is limited, and breadth is not") {
  CHECK(kSparql.exceedsLimit("ASK " + repeated("{", 100'000)));
  CHECK(kSparql.exceedsLimit("ASK { FILTER(1" + repeated(" + 1", 5'000) + ") }"));
  for (const std::string operand : {"EXISTS {}", "BNODE('b')", "1 + 2 * 3 IN (4, 5)"}) {
    CAPTURE(operand);
    CHECK(kSparql.exceedsLimit("ASK { FILTER(1" + repeated(" || " + operand, 2'500) + ") }"));
    CHECK(kSparql.error("ASK { {}" + repeated(" UNION { FILTER(" + operand + ") }", 2'500) + "}")
              .empty());
  }
  CHECK(
      kSparql.exceedsLimit("SELECT (COALESCE(1" + repeated(", SUM(1 + 1)", 2'500) + ") AS ?n) {}"));
  CHECK(kSparql.exceedsLimit("CONSTRUCT {" + repeated(" [] :p 1 .", 2'500) + "} {}"));
  CHECK(kSparql.error("ASK " + repeated("{", 200) + repeated("}", 200)).empty());
  CHECK(kSparql.error("ASK { VALUES ?x {" + repeated(" 1", 10'000) + "} }").empty());
}

}  // namespace trivium::frontend::testing
