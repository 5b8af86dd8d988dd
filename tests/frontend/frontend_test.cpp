// What the languages have in common.

#include "support/vocabulary.h"
#include "tests/frontend/helpers.h"

namespace trivium::frontend::testing {

using Catch::Contains;

TEST_CASE("the language is told from the text") {
  for (const char* text :
       {"SELECT * { ?s ?p ?o }", "prefix : <e:> # a/b\nASK {}", "SELECT ?a ?b {}", "DESCRIBE :a",
        "BASE <e:> CONSTRUCT WHERE {}", "WITH RECURSIVE :t AS {", "DROP ALL", "LOAD <e:x>", "",
        "SELECT * FROM <e:g>", "SELECT * FROM e:g", "SELECT * FROM NAMED", "SELCT ?x FROM g {}"}) {
    CAPTURE(text);
    CHECK(detectLanguage(text) == Language::Sparql);
  }
  for (const char* text : {"Bob :/knows", "* :\\*", "{a, b}./p", "@prefix e : <e:>; e:a:?(/p)",
                           "<e:a> :/p", "$start :/p", "select :/p", "\xEF\xBB\xBFx :/p"}) {
    CAPTURE(text);
    CHECK(detectLanguage(text) == Language::RdfPath);
  }
  for (const char* text :
       {"t = SELECT s, p, o FROM E", "PREFIX : <e:>\n-- c\nselect s,p,o from E", "a UNION b",
        "STORE E AS t", "LOAD CACHE E", "SELECT 'x', p, o FROM E", "SELECT $a, p, o FROM E",
        "SELCT s, p, o FROM E", "SELECT s p, o FROM E", "t SELECT s, p, o FROM E", "a UNOIN b",
        "STOR a AS b", "PREFX : <e:> SELECT s, p, o FROM E", "SELECT * FROM E"}) {
    CAPTURE(text);
    CHECK(detectLanguage(text) == Language::Trial);
  }
}

TEST_CASE("a parameter is read as exactly one term") {
  const auto term = [](const std::string& text) { return parseTerm({"p", text}, withPrefix()); };
  CHECK(term(":a") == Term::iri("e:a"));
  CHECK(term("<e:a>") == Term::iri("e:a"));
  CHECK(term("01") == Term::typed("01", xsd::kInteger));
  CHECK(term("-1.5e0") == Term::typed("-1.5e0", xsd::kDouble));
  CHECK(term("'a\\tb'@EN") == Term::tagged("a\tb", "en"));
  CHECK(term("\"1\"^^xsd:float") == Term::typed("1", xsd::kFloat));
  CHECK(term(" TRUE ") == Term::boolean(true));
  CHECK(term(".5") == Term::typed(".5", xsd::kDecimal));
  CHECK(term("'''a'b'''") == Term::string("a'b"));
  CHECK(term("''") == Term::string(""));
  CHECK(term(":a\\/b") == Term::iri("e:a/b"));
  CHECK(term("<e:\\u0041>") == Term::iri("e:A"));
  for (const char* text : {"", "a", "_:b", "1.", "1e", "+", "'a", "'a\\", "'a'@", "'a'^^1", "<e:a",
                           "<e:{>", "<e:\\-a>", ":a#b", ":a\\", "http://e/a", "\xFF"}) {
    CAPTURE(text);
    CHECK_THROWS_AS(term(text), Error);
  }
  CHECK_THROWS_WITH(term(":a } UNION {"), Contains("found `}`"));
  CHECK_THROWS_WITH(term("?x"), Contains("found `?x`"));
}

TEST_CASE("prefixes come from the query, then the options, then those built in") {
  const Reader path{Language::RdfPath};
  const Options options{.prefixes = {{"", "given:"}, {"rdfs", "given:"}}};
  CHECK_THAT(path.print("PREFIX : <old:> PREFIX : <own:> * :/p", options), Contains("<own:p>"));
  CHECK_THAT(path.print("* :/rdfs:p", options), Contains("<given:p>"));
  CHECK_THAT(path.print("* :/owl:p", options), Contains("<http://www.w3.org/2002/07/owl#p>"));
}

TEST_CASE("characters that were pasted in by mistake are named") {
  for (const Language language : {Language::Sparql, Language::RdfPath, Language::Trial}) {
    const Reader reader{language};
    CHECK(reader.message("\u201Cx\u201D") == "`\u201C` is a typographic quote");
    CHECK(reader.message("\u00A0") == "unexpected no-break space (U+00A0)");
    CHECK(reader.message("\"open") == "this string is not closed");
    CHECK(reader.message("a\xFF") == "malformed UTF-8");
  }
}

TEST_CASE("a parameter that the query does not use gets a warning") {
  Options options = withPrefix();
  options.parameters.emplace("persn", ":a");
  CHECK_THAT(Reader{Language::Sparql}.warnings("ASK { ?person :p 1 }", options),
             Contains("does not use the parameter `persn`") && Contains("did you mean `person`?"));
}

}  // namespace trivium::frontend::testing
