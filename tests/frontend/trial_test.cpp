#include "tests/frontend/helpers.h"

namespace trivium::frontend::testing {
namespace {

using Catch::Contains;
using Header = std::vector<std::string>;
const Reader kTrial{Language::Trial};

const std::string kWorded = "w = SELECT s, p, o WITH p FROM E; ";

std::string selecting(const std::string& condition) {
  return "SELECT s, p, o FROM E FILTER " + condition;
}

}  // namespace

TEST_CASE("TriAL-QL: a definition cannot read itself") {
  CHECK(kTrial.error("t = t UNION E") ==
        "q:1:5: error: the relation `t` is used before it is assigned\n"
        "  1 | t = t UNION E\n"
        "    |     ^\n"
        "help: a statement reads only earlier ones; to recurse, write `ON … USING right`\n"
        "  1 | t = t UNION E\n"
        "    | - assigned here\n");
}

TEST_CASE("TriAL-QL: mistakes are named") {
  const auto [text, expected] = GENERATE(table<std::string, std::string>({
      {"SELECT s1, p1, o2 FROM E ON o1 = s2;", "`USING`, but found `;`"},
      {"SELECT s1, p1, o2 FROM E", "a selection has no position `o2`"},
      {"SELECT s, p1, o2 FROM E JOIN E", "a join or closure has no position `s`"},
      {"E UNION E WITH r", "a set operator has no position `r`"},
      {"SELECT s, p, r FROM E", "`r` is a word and not a term"},
      {selecting("p = left"), "expected a position or a constant, but found `left`"},
      {selecting("p = 'no:such'"), "the prefix `no:` of `no:such` is not declared"},
      {"STORE E AS t; DROP t; t UNION E", "`t` is used after it was dropped"},
      {"STORE E AS t; DROP t", "`t` is the result, but is dropped"},
      {"DROP E", "DROP needs a relation that is already assigned, and `E` is not"},
      {"E MERGE E", "MERGE needs a relation that is already assigned"},
      {"LOAD E", "the program has no result"},
      {"SELECT s, p, o FROM E FILTER p = x:a; PREFIX x: <e:>", "the prefix `x:`"},
  }));
  CHECK_THAT(kTrial.message(text), Contains(expected));
}

TEST_CASE("TriAL-QL: habits from SQL get help") {
  CHECK_THAT(kTrial.error("SELECT s, p, o FROM E WHERE s = a"), Contains("FILTER, not WHERE"));
  CHECK_THAT(kTrial.error("SELECT * FROM E"), Contains("name three positions"));
}

TEST_CASE("TriAL-QL: several names for the input graph get a warning") {
  CHECK(kTrial.warnings("E UNION E").empty());
  CHECK_THAT(kTrial.warnings("STORE E AS knows; E UNION knws"),
             Contains("`E` and `knws` are never assigned") && Contains("did you mean `knows`?"));
}

TEST_CASE("TriAL-QL: different spellings get the same plan") {
  const auto [text, same] = GENERATE(table<std::string, std::string>({
      {selecting("p = ':a'"), selecting("P1 = '<e:a>' -- a comment")},
      {selecting("p = 'a'"), selecting("p = \"a\"")},
      {selecting("p = ':a'@en"), selecting("p = \":a\"@en")},
      {selecting("s = a OR p = a, o = a"), selecting("(s = a or p = a) and o = a")},
      {selecting("o > 1"), selecting("1 < o")},
      {"PREFIX on: <e:> @prefix s: <e:>. " + selecting("on:a = s:b"), selecting("a = b")},
      {"s = E UNION E WITH s p  o = s MINUS E WITH PROVENANCE",
       "x = E UNION E WITH s1, p2; y = x MINUS E WITH r1;"},
      {"SELECT s1, p1, o2 FROM E ON o1 = s2 USING left[*]",
       "select s1, p1, o2 from G on o1 = s2 using LEFT"},
      {kWorded + "STORE (PROVENANCE) w AS v; LOAD CACHE v", kWorded},
  }));
  CAPTURE(text);
  CHECK(kTrial.print(text) == kTrial.print(same));
}

TEST_CASE("TriAL-QL: ON joins by term, and FILTER compares by value") {
  const std::string join = "SELECT s1, p1, o2 FROM E JOIN E ";
  CHECK(all<ir::Filter>(kTrial.lower(join + "ON o1 = s2").plan).empty());
  CHECK_THAT(kTrial.print(join + "FILTER o1 = s2"), Contains("total-equal"));
  CHECK_THAT(kTrial.print(selecting("o = 21")), Contains("total-equal"));
  CHECK_THAT(kTrial.print(selecting("o = Bob")), Contains("same-term"));
}

TEST_CASE("TriAL-QL: a depth counts joins") {
  const auto loops = [](const std::string& depth) {
    return all<ir::Fixpoint>(
        kTrial.lower("SELECT s1, p1, o2 FROM E ON o1 = s2 USING right" + depth).plan);
  };
  CHECK(loops("(0)").empty());
  CHECK(loops("(2)").empty());
  CHECK(loops("(*,3)").at(0).maxRounds.value().rounds == 3);
  CHECK(loops("(2,3)").at(0).maxRounds.value().rounds == 1);
  CHECK(loops("(100)").at(0).maxRounds.value().rounds == 100);
  CHECK_FALSE(loops("(+)").at(0).maxRounds);
}

TEST_CASE("TriAL-QL: words are built only if something reads them") {
  const std::string closure = "c = SELECT s1, p1, o2 WITH r1 o1 FROM w ON o1 = s2 USING right; ";
  CHECK(all<ir::Fixpoint>(kTrial.lower(kWorded + closure).plan).at(0).members.at(0).keyed);
  for (const char* ending :
       {"DROP PROVENANCE c", "STORE c AS d", "c UNION w", "SELECT s, p, o FROM c"}) {
    CAPTURE(ending);
    CHECK_THAT(kTrial.print(kWorded + closure + ending), !Contains("path"));
  }
  CHECK(kTrial.print(kWorded + "E MINUS E") == kTrial.print("E MINUS E"));
}

TEST_CASE("TriAL-QL: provenance adds a column, or is mapped to RDF") {
  CHECK(headerOf(kTrial.lower(kWorded)) == Header{"s", "p", "o", "prov"});
  CHECK(headerOf(kTrial.lower(kWorded + "STORE E AS t; t MERGE w")) ==
        Header{"s", "p", "o", "prov"});
  CHECK(headerOf(kTrial.lower(kWorded + "DROP PROVENANCE w")) == Header{"s", "p", "o"});
  Options options = withPrefix();
  options.wantsTriples = true;
  CHECK(kTrial.print(kWorded, options) == kTrial.print(kWorded + "STORE RDFS w AS m"));
  CHECK(kTrial.lower("E UNION E", options).form == ResultForm::Triples);
}

TEST_CASE("TriAL-QL: parameters stand for constants") {
  Options options = withPrefix();
  options.parameters.emplace("who", "<e:Bob>");
  CHECK(kTrial.print("SELECT $who, p, o FROM E FILTER s = $who", options) ==
        kTrial.print("SELECT Bob, p, o FROM E FILTER s = Bob"));
}

}  // namespace trivium::frontend::testing
