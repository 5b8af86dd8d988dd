#include <filesystem>
#include <future>
#include <set>

#include "tests/catch.h"
#include "trivium/trivium.h"

namespace trivium {
namespace {

DataSource turtle(std::string text) { return {.path = "inline.ttl", .content = std::move(text)}; }

Database chainOf(int links) {
  std::string text;
  for (int at = 0; at < links; ++at)
    text += "<x:" + std::to_string(at) + "> <x:p> <x:" + std::to_string(at + 1) + "> .\n";
  return Database({turtle(text)});
}

Database clique() {
  std::string text;
  for (int at = 0; at < 144; ++at)
    text += "<x:" + std::to_string(at / 12) + "> <x:p> <x:" + std::to_string(at % 12) + "> .\n";
  return Database({turtle(text)});
}

int64_t numberFrom(const Database& database, const std::string& text, QueryOptions options = {}) {
  const Table table = Query(database, {"", text}, std::move(options)).run();
  return std::get<int64_t>(literalValueOf(*table[0][0]));
}

TEST_CASE("a table has each term once, and outlives its database") {
  const Table table = Query(Database({turtle("<x:a> <x:p> 1, 2 .")}),
                            {"", "SELECT ?s ?o (?o + 1 AS ?next) ?none { ?s ?p ?o } ORDER BY ?o"})
                          .run();
  REQUIRE(table.rowCount == 2);
  CHECK(table.codeCount() == 5);
  CHECK(table.columns[2].cells[0] == table.columns[1].cells[1]);
  CHECK(table[1]["next"]->content() == "3");
  CHECK(!table[0]["none"]);
  CHECK_THROWS_AS(table[0]["nothing"], UsageError);
}

TEST_CASE("what the data lacks is a hint, and a warning of each run until the data has it") {
  Database database = chainOf(1);
  Query query(database, {"", "SELECT (COUNT(*) AS ?n) { ?s <x:q> ?o }"});
  CHECK(query.hints().size() == 1);
  for (int run = 0; run < 2; ++run) {
    query.run();
    CHECK(query.runWarnings().size() == 1);
  }
  database.load({turtle("<x:a> <x:q> 1 .")});
  query.run();
  CHECK(query.runWarnings().empty());
}

TEST_CASE("a path is a list of terms") {
  const Table table = Query(chainOf(2), {"", "<x:0> :/<x:p>/<x:p>"}).run();
  REQUIRE(table.rowCount == 1);
  const std::vector<TermView> path = table[0].path(table.columnNamed("path"));
  REQUIRE(path.size() == 5);
  CHECK(path[2].text() == "<x:1>");
  CHECK_THROWS_AS(table[0]["path"], UsageError);
}

TEST_CASE("parameters are bound after preparing, and stay one term") {
  const Database database = chainOf(5);
  Query paths(database, {"", "$start :/<x:p>(+)"});
  CHECK_THROWS_AS(paths.run(), QueryError);
  CHECK(paths.bind("start", Term::iri("x:0")).run().rowCount == 5);
  CHECK(paths.bind("start", Term::iri("x:3")).run().rowCount == 2);

  const Term tricky = Term::string("\" } UNION { \\u0022 \n");
  Query echo(database, {"", "SELECT ?x { BIND(?value AS ?x) }"});
  const Table table = echo.bind("value", tricky).run();
  CHECK(table[0][0]->text() == tricky.text());
}

TEST_CASE("a stream hands on every row, in tables of the wanted size") {
  std::set<std::string> pairs;
  std::multiset<size_t> sizes;
  const auto take = [&](const Table& table) {
    sizes.insert(table.rowCount);
    for (const Table::Row row : table) pairs.insert(row[0]->content() + row[1]->content());
  };
  CHECK(Query(chainOf(300), {"", "SELECT * { ?a <x:p>+ ?b }"}).stream(take, 1000) == 45150);
  CHECK(pairs.size() == 45150);
  CHECK(sizes.count(1000) == 45);
  CHECK(sizes.count(150) == 1);
}

TEST_CASE("errors have a type and a place") {
  const Database database;
  try {
    const Query query(database, {"mine.rq", "SELECT *\n{ ?a nope:b ?c }"});
    FAIL("it was accepted");
  } catch (const QueryError& error) {
    CHECK(error.diagnostic().location->line == 2);
    CHECK(error.diagnostic().location->column() == 6);
  }
  CHECK_THROWS_AS(Database({turtle("<x:a> <x:p> .")}), DataError);
  CHECK_THROWS_AS(Database::openStore("/no/such/store"), DataError);
  CHECK_THROWS_AS(Query(database, {"", "ASK {}"}).run({.format = "nope"}), UsageError);
}

TEST_CASE("another thread or a watchdog ends a run") {
  Query endless(clique(), {"", "* :/<x:p>(+) .count()"});
  RunControl control;
  auto run = std::async(std::launch::async, [&] { endless.run(&control); });
  control.interrupt();
  CHECK_THROWS_AS(run.get(), Interrupted);

  RunControl limited;
  const Watchdog watchdog({.seconds = 0.05}, [&](const Error& excess) { limited.cancel(excess); });
  CHECK_THROWS_AS(endless.run(&limited), LimitError);
}

TEST_CASE("an analysis that meets a limit hands on its plan, and throws") {
  Query endless(clique(), {"", "* :/<x:p>(+) .count()"});
  RunControl control;
  const Watchdog watchdog({.seconds = 2}, [&](const Error& excess) { control.cancel(excess); });
  std::string partial;
  CHECK_THROWS_AS(endless.explain({.analyzes = true}, &control,
                                  [&](const std::string& text) { partial = text; }),
                  LimitError);
  CHECK(partial.starts_with("Partial figures"));
  CHECK(endless.explain().find("Partial") == std::string::npos);
}

TEST_CASE("a prepared query sees later changes, and a failed update changes nothing") {
  Database database = chainOf(1);
  Query query(database, {"", "SELECT * { ?a <x:q> ?b }"});
  CHECK(query.run().rowCount == 0);
  database.update({"", "INSERT { ?a <x:q> ?b } WHERE { ?a <x:p> ?b }"});
  CHECK(query.run().rowCount == 1);
  CHECK_THROWS_AS(database.update({"", "CLEAR ALL; DROP GRAPH <x:missing>"}), QueryError);
  CHECK_THROWS_AS(database.load({turtle("<x:c> <x:q> <x:d> . oops")}), DataError);
  CHECK(query.run().rowCount == 1);
}

TEST_CASE("a run keeps its data while that is changed") {
  Database database = chainOf(200);
  const auto replaceAll = [&](const Table& /*rows*/) {
    database.update({"", "DELETE { ?a ?p ?b } INSERT { [] ?p [] } WHERE { ?a ?p ?b }"});
  };
  Query closure(database, {"", "SELECT * { ?a <x:p>+ ?b }"});
  CHECK(closure.stream(replaceAll, 5000) == 20100);
  CHECK(closure.run().rowCount == 200);
}

TEST_CASE("threads query, saturate and update one database at once") {
  Database database = chainOf(100);
  database.load({turtle("<x:q> <http://www.w3.org/2000/01/rdf-schema#subPropertyOf> <x:r> .")});
  const auto read = [&](Entailment entailment, const std::string& predicate) {
    bool isRight = true;
    for (int turn = 0; turn < 30; ++turn) {
      isRight &= numberFrom(database, "SELECT (COUNT(*) AS ?n) { ?a <x:p>+ ?b }") == 5050;
      const std::string count = "SELECT (COUNT(*) AS ?n) { ?a " + predicate + " ?b }";
      isRight &= numberFrom(database, count, {.entailment = entailment}) % 200 == 0;
    }
    return isRight;
  };
  std::array readers = {std::async(std::launch::async, read, Entailment::None, "<x:q>"),
                        std::async(std::launch::async, read, Entailment::RdfsSaturate, "<x:r>"),
                        std::async(std::launch::async, read, Entailment::RdfsSaturate, "<x:r>")};
  const std::string insert = "INSERT { ?a <x:q> [] } WHERE { ?a <x:p> ?b };";
  for (int turn = 0; turn < 30; ++turn) database.update({"", insert + insert});
  for (std::future<bool>& reader : readers) CHECK(reader.get());
  CHECK(numberFrom(database, "SELECT (COUNT(*) AS ?n) { ?a <x:r> ?b }",
                   {.entailment = Entailment::Rdfs}) == 6000);
}

TEST_CASE("changes to an open store are written to it") {
  std::string folder = std::filesystem::temp_directory_path() / "trivium-api-XXXXXX";
  REQUIRE(mkdtemp(folder.data()) != nullptr);
  loadStore(folder, {turtle("<x:a> <x:p> 1 .")});
  Database writer = Database::openStore(folder), reader = Database::openStore(folder);
  ChangeCounts counts;
  writer.update({"", "INSERT DATA { <x:a> <x:p> 1, 2 }"}, {.counts = &counts});
  CHECK((counts.added == 1 && counts.removed == 0));
  writer.load({turtle("<x:a> <x:p> 3 .")});
  writer.load({turtle("<x:a> <x:p> 1, 2, 3 .")}, {}, counts);
  CHECK(counts.added == 0);
  const std::string sum = "SELECT (SUM(?o) AS ?n) { ?s ?p ?o }";
  CHECK(numberFrom(writer, sum) == 6);
  CHECK(numberFrom(reader, sum) == 1);
  reader.refresh();
  CHECK(numberFrom(reader, sum) == 6);
  std::filesystem::remove_all(folder);
}

TEST_CASE("a Datalog program runs more than once, and blames a rule that fails") {
  const std::string text = ".decl r(x: number) .printsize r r(6 / x) :- x = range(FIRST, 4).";
  const DatalogProgram program({"p.dl", text}, {.macros = {"FIRST=1"}});
  std::string printed;
  const auto print = [&](std::string_view piece) { printed += piece; };
  CHECK(program.run(print).rows == 3);
  CHECK(program.run(print).rows == 3);
  CHECK(printed == "r\t3\nr\t3\n");
  CHECK_THROWS_AS(DatalogProgram({"p.dl", text}, {.macros = {"FIRST=0"}}).run(print), QueryError);
}

TEST_CASE("a Datalog program takes rows, gives tables, and answers questions") {
  const DatalogProgram program({"p.dl",
                                ".decl cost, twice(item: symbol, n: number) .input cost "
                                ".output twice twice(i, 2 * n) :- cost(i, n), n > 1."});
  const DatalogFacts facts = {{"cost", DatalogTable::ofRows({{"tea", 1}, {"cake", 4}})}};
  const DatalogModel model = program.evaluate(facts);
  const DatalogTable table = model.table("twice");
  REQUIRE(table.rowCount == 1);
  CHECK(std::get<std::string>(table.at(0, 0)) == "cake");
  CHECK(std::get<int64_t>(table.at(0, 1)) == 8);
  CHECK_THROWS_AS(model.table("cost"), UsageError);

  DatalogTable reversed = table;
  std::swap(reversed.columns[0], reversed.columns[1]);
  CHECK(std::get<int64_t>(program.evaluate({{"cost", reversed}}).table("twice").at(0, 1)) == 16);
  CHECK(program.asking({"q", "cost(i, _)"}).evaluate(facts).size(DatalogProgram::kAnswer) == 2);

  CHECK_THROWS_AS(program.evaluate({{"twice", table}}), UsageError);
  CHECK_THROWS_AS(program.evaluate({{"cost", DatalogTable::ofRows({{"tea", 0.5}})}}), DataError);
  CHECK_THROWS_AS(DatalogTable::ofRows({{"tea"}, {1}}), UsageError);
}

TEST_CASE("a live model tells what a change does to its outputs") {
  const DatalogProgram program({"p.dl",
                                ".decl e, p(a: number, b: number) .input e .output p p(a, b) :- "
                                "e(a, b); p(a, c), e(c, b)."});
  LiveDatalogModel model = program.live({{"e", DatalogTable::ofRows({{1, 2}, {2, 3}})}});
  const DatalogChange change = model.change({.added = {{"e", DatalogTable::ofRows({{0, 1}})}},
                                             .removed = {{"e", DatalogTable::ofRows({{2, 3}})}}});
  CHECK(change.added.at("p").rowCount == 2);
  CHECK(change.removed.at("p").rowCount == 2);
  CHECK(model.size("p") == 3);
  CHECK(model.change({}).added.empty());
}

TEST_CASE("a query like earlier ones is ready, whatever its constant, until the data drifts") {
  Database database = chainOf(2000);
  const auto from = [](int node) {
    return Source{"", "SELECT ?x { <x:" + std::to_string(node) + "> <x:p>/<x:p> ?x }"};
  };
  const auto isReady = [&](int node) {
    return Query::ifReady(database, from(node), {}, 60).has_value();
  };
  CHECK_FALSE(isReady(1));
  for (const int node : {1, 2}) Query(database, from(node)).run();
  CHECK(isReady(3));
  database.update(
      {"", "INSERT { <x:7> <x:p> ?o } WHERE { ?s <x:p> ?o FILTER (STRLEN(STR(?o)) < 5) }"});
  CHECK(isReady(3));
  database.update({"",
                   "INSERT { <x:9> <x:p> ?o, ?copy } WHERE { ?s <x:p> ?o BIND (IRI(CONCAT(STR(?o), "
                   "'c')) AS ?copy) }"});
  CHECK_FALSE(isReady(3));
  Query(database, from(3)).run();
  CHECK(isReady(4));
  // A hub gets a plan of its own.
  CHECK_FALSE(isReady(9));
}

TEST_CASE("an update is undone, with what kept rules have inferred of it") {
  Database database = chainOf(2);
  database.keep({.rules = {{{"r.srl", "RULE { ?b <x:q> ?a } WHERE { ?a <x:p> ?b }"}}}});
  const std::string count = "SELECT (COUNT(*) AS ?n) { ?s <x:q> ?o }";
  ChangeRecord record;
  database.update({"", "DELETE WHERE { <x:0> ?p ?o }"}, {.record = &record});
  CHECK(numberFrom(database, count) == 1);
  CHECK(database.undo(record).added == 1);
  CHECK(numberFrom(database, count) == 2);
  CHECK(database.kept().rules.size() == 1);
}

TEST_CASE("a proof has its steps from the top, and leaves the database as it was") {
  const Database database({{.path = "d.nt", .content = "<e:a> <e:p> <e:b> ."}});
  const QueryOptions options{
      .rules = {{{"r.srl", "\nRULE { ?b <e:q> ?a } WHERE { ?a <e:p> ?b }"}}}};
  const Proof proof = why(database, {"fact", "<e:b> <e:q> <e:a>"}, options);
  REQUIRE(proof.steps.size() == 2);
  CHECK(proof.rules.at(proof.steps[0].rule.value()).location.line == 2);
  CHECK(proof.steps[1].kind == Proof::Kind::Stated);
  CHECK_FALSE(why(database, {"fact", "<e:b> <e:q> <e:a>"}).holds());
  CHECK(DatalogProgram({"p.dl", ".decl a, b() a(). b() :- a()."}).why({"fact", "b()"}).text() ==
        "b()  [p.dl:1]\n└─ a()  [stated]\n");
  RunControl control;
  control.interrupt();
  CHECK_THROWS_AS(why(database, {"fact", "<e:b> <e:q> <e:a>"}, options, &control), Interrupted);
}

}  // namespace
}  // namespace trivium
