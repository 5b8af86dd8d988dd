#include <algorithm>

#include "tests/frontend/helpers.h"

namespace trivium::frontend::testing {
namespace {

using Catch::Contains;
using Header = std::vector<std::string>;
const Reader kPath{Language::RdfPath};

std::vector<ir::Fixpoint> loopsIn(const std::string& text) {
  return all<ir::Fixpoint>(kPath.lower(text).plan);
}

bool removesDuplicates(const std::string& text) {
  return kPath.lower(text).plan.getIf<ir::Distinct>() != nullptr;
}

}  // namespace

TEST_CASE("RDFPath: an error shows its place") {
  CHECK(kPath.error("Bob :/knows(7,5)") ==
        "q:1:13: error: the lower bound `7` is above the upper bound `5`\n"
        "  1 | Bob :/knows(7,5)\n"
        "    |             ^^^\n"
        "help: write the smaller number first\n");
  CHECK(kPath.message("Bob :/knows", {}) ==
        "`Bob` needs the prefix `:`; add `PREFIX : <IRI>` or pass --prefix :=IRI");
  CHECK_THAT(kPath.error("Bob :/knows [= Alice"), Contains("`]`") && Contains("opened here"));
  CHECK_THAT(kPath.error("Bob /knows"), Contains("as in `Bob :/knows`"));
  CHECK_THAT(kPath.error("Bob :/knows .cuont()"), Contains("did you mean `count`?"));
}

TEST_CASE("RDFPath: functions are checked") {
  const auto [text, expected] = GENERATE(table<std::string, std::string>({
      {"* :/p .median()", "unknown result function `median`"},
      {"* :/p[isFoo()]", "unknown filter function `isFoo`"},
      {"* :/p[prefix()]", "`prefix` takes one argument, not 0"},
      {"* :/p[isInt(1)]", "`isInt` takes no argument, not 1"},
      {"* :/p[< isInt()]", "`<` cannot stand before a function"},
      {"* :/p.project()", "`project` needs at least one position"},
      {"* :/p.project(1,0)", "`project` has no position `0`"},
      {"* :/p.limit()", "`limit` takes one argument, not 0"},
      {"* :/p.nodes().sum()", "`sum` cannot follow `nodes`"},
      {"* :/p.limit(1).count()", "`count` cannot follow `limit`"},
      {"* :/p.nodes().shortest()", "`shortest` cannot follow `nodes`"},
  }));
  CHECK(kPath.message(text) == expected);
}

TEST_CASE("RDFPath: different spellings get the same plan") {
  const auto [text, same] = GENERATE(table<std::string, std::string>({
      {"x :/(p | q)", "x :/(/p || /q)"},
      {"x :\\(p | /q)", "x :/(\\p || q)"},
      {"x./p+.", "<e:x>:/:p(1,*)"},
      {"{x, prefix} :/prefix[prefix(<e:>)]", "{x, :prefix} :/:prefix[prefix('e:')]"},
      {"x :/(*)", "x :/*"},
      {"x :/^(*)*", "x :/^*(*)"},
      {"x :/a", "x :/rdf:type"},
      {"x :/age.avg()", "x :/age AVG ( )"},
      {"x :/a.b.count()", "x :/<e:a.b> .count()"},
      {"x :/limit(2)", "x :/limit /limit"},
      {"x :/p(*) /p", "x :/p(+)"},
      {"x :/p(+)(+)", "x :/p(+)"},
      {"x :/p[[= prefix(http)]]", "x :/p[prefix('http')]"},
      {"x :/p[/q > 1 && < 5]", "x :/p[/q[> 1 && < 5]]"},
      {"x :/p[(/q > 1) && < 5]", "x :/p[/q[> 1] && (< 5)]"},
      {"x :/p[= TRUE]", "x :/p[= 'true'^^xsd:boolean]"},
      {"@prefix prefix : <e:>. prefix :/prefix:p", ":prefix :/p"},
  }));
  CAPTURE(text);
  CHECK(kPath.print(text) == kPath.print(same));
}

TEST_CASE("RDFPath: parameters stand for starts, predicates and constants") {
  Options options = withPrefix();
  options.parameters = {{"x", ":x"}, {"p", "<e:p>"}, {"n", "3"}};
  CHECK(kPath.print("$x :/$p[> $n || prefix($n)]", options) ==
        kPath.print("x :/p[> 3 || prefix(3)]"));
  CHECK(kPath.message("$x :/p") == "the parameter `$x` has no value");
  CHECK(check(Language::RdfPath, {"q", "$x :/p"}, withPrefix()).empty());
}

TEST_CASE("RDFPath: the header depends on the result function") {
  CHECK(headerOf(kPath.lower("* :/p")) == Header{"first", "last", "path"});
  CHECK(headerOf(kPath.lower("* :/p.project(9,1)")) == Header{"c1", "c2"});
  CHECK(headerOf(kPath.lower("* :/p.quad().limit(1)")) == Header{"s", "p", "o", "path"});
  CHECK(headerOf(kPath.lower("* :/p.shortest().nodes()")) == Header{"node"});
  CHECK(headerOf(kPath.lower("* :/p.rdfs().count()")) == Header{"count"});
  CHECK(headerOf(kPath.lower("* :/p.avg()")) == Header{"avg"});
}

TEST_CASE("RDFPath: only paths and triples can be written as RDF") {
  Options options = withPrefix();
  options.wantsTriples = true;
  CHECK(kPath.print("* :/p(+)", options) == kPath.print("* :/p(+).rdfs()"));
  CHECK(kPath.lower("* :/p.triple().limit(1)", options).form == ResultForm::Triples);
  CHECK(kPath.message("* :/p.triple().count()", options) ==
        "the result of `count` is a table, and cannot be written as RDF");
}

TEST_CASE("RDFPath: steps without repetition are a plain join") {
  const std::string text = "* :/p /q /q .project(1,3,5,7)";
  CHECK(all<ir::Join>(kPath.lower(text).plan).at(0).inputs.size() == 3);
  CHECK_THAT(kPath.print(text), !Contains("path") && !Contains("distinct"));
  CHECK(removesDuplicates("* :/p /q /q .project(1,3,7)"));
}

TEST_CASE("RDFPath: duplicates are removed only where two derivations can give one path") {
  for (const char* text : {"* :/p(+)", "* :/*(2,9)", "* :/(p|^p)(+)", "* :/p(*) /q(*)",
                           "* :/(p /q | q)(+)", "* :/{p,q}(*) /q", "* :/(p /q(*))(+)"}) {
    CAPTURE(text);
    CHECK_FALSE(removesDuplicates(text));
    CHECK(std::ranges::all_of(loopsIn(text), &ir::Fixpoint::derivesOnce));
  }
  for (const char* text :
       {"* :/(p | p /p)(+)", "* :/p(*) /^p(*)", "* :/(p(0,1))(+)", "* :/(* | \\*)(+)"}) {
    CAPTURE(text);
    CHECK(removesDuplicates(text));
    CHECK_FALSE(loopsIn(text).at(0).derivesOnce);
  }
}

TEST_CASE("RDFPath: ends are found without paths where the cycle rule cannot change them") {
  for (const char* text : {"x :/p(+).nodes()", "* :/^p(*).triple()", "x :/p[/q](1,9).max()",
                           "* :/p(+).shortest().count()"}) {
    CAPTURE(text);
    CHECK_THAT(kPath.print(text), !Contains("path"));
  }
  // Here it depends on the data, so both ways are planned.
  CHECK(loopsIn("x :/{p,q}(+) /r.nodes()").size() == 2);
  for (const char* text : {"x :/p(+) /q /p.nodes()", "x :/p(+).sum()"}) {
    CAPTURE(text);
    REQUIRE(loopsIn(text).size() == 1);
    CHECK_THAT(kPath.print(text), Contains("path-can-grow"));
  }
}

TEST_CASE("RDFPath: the shortest paths of a repeated step are searched for") {
  CHECK(loopsIn("x :/p[!= y](+).shortest()").at(0).members.at(0).keyed);
  CHECK_THAT(kPath.print("x :/p[!= y](+).shortest()"), !Contains("path-can-grow"));
  CHECK(loopsIn("x :/p(2,*).shortest()").at(0).members.at(0).keyed);
  CHECK_FALSE(loopsIn("x :/p(+) /q /p(+).shortest()").at(0).members.at(0).keyed);
}

TEST_CASE("RDFPath: a filter builds no path") {
  CHECK_THAT(kPath.print("x :/p[/q(+) ?(\\r) = y || /q(*) < /r].nodes()"), !Contains("path"));
  CHECK(kPath.print("x :/p[/q(+) ?(/r)]") == kPath.print("x :/p[/q]"));
}

TEST_CASE("RDFPath: nesting is limited") {
  CHECK(kPath.exceedsLimit("x :/p" + repeated("[/p", 10'000)));
  CHECK(kPath.exceedsLimit("x :/p" + repeated("(2)", 1'000)));
  CHECK(kPath.exceedsLimit("x :" + repeated("/p/q", 5'000)));
  CHECK(kPath.exceedsLimit("x :/p" + repeated("[/p", 40) + repeated("](4)", 40)));
  CHECK(kPath.error("x :/p(99999999999999999999,*)").empty());
}

}  // namespace trivium::frontend::testing
