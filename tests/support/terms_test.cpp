// Terms, IRIs, and the names of functions.

#include "support/function.h"
#include "support/iri.h"
#include "support/vocabulary.h"
#include "tests/catch.h"
#include "trivium/term.h"

namespace trivium {
namespace {

TEST_CASE("each term has one text") {
  CHECK(Term::string("\\\"\t\n\r\b'é").text() == "\"\\\\\\\"\\t\\n\\r\b'é\"");
  CHECK(Term::typed("a", xsd::kString) == Term::string("a"));
  CHECK(Term::tagged("a", "en-GB").text() == "\"a\"@en-gb");
  CHECK(Term::iri("x:a b>").text() == R"(<x:a\u0020b\u003E>)");
  CHECK(Term::typed("01", xsd::kInteger) != Term::integer(1));
}

TEST_CASE("a view finds the parts, whatever they hold") {
  const std::string tricky = "\"@x^^<y>\\u0041\n\\";
  const Term typed = Term::typed(tricky, "x:me@host");
  CHECK(typed.view().content() == tricky);
  CHECK(typed.view().datatype() == "x:me@host");
  CHECK(typed.view().language().empty());
  const Term tagged = Term::tagged(tricky, "en");
  CHECK(tagged.view().content() == tricky);
  CHECK(tagged.view().datatype() == rdf::kLangString);
  CHECK(tagged.view().language() == "en");
  CHECK(Term::iri(tricky).view().content() == tricky);
  CHECK(Term::blank("b").view().content() == "b");
}

TEST_CASE("references resolve against a base") {
  const auto [reference, expected] = GENERATE(table<std::string, std::string>({
      {"", "http://h/a/b/c?q"},
      {"#g", "http://h/a/b/c?q#g"},
      {"?", "http://h/a/b/c?"},
      {"d", "http://h/a/b/d"},
      {".", "http://h/a/b/"},
      {"..", "http://h/a/"},
      {"../../../../d", "http://h/d"},
      {"d/./e/../..f", "http://h/a/b/d/..f"},
      {"d//../e", "http://h/a/b/d/e"},
      {"d?x/../y", "http://h/a/b/d?x/../y"},
      {"/./d", "http://h/d"},
      {"//other/a/..", "http://other/"},
      {"x:a/../b", "x:a/../b"},
  }));
  CHECK(resolveIri("http://h/a/b/c?q#f", reference) == expected);
}

TEST_CASE("bases without a path, and files") {
  CHECK(resolveIri("http://h", "a") == "http://h/a");
  CHECK(resolveIri("urn:a:b", "#c") == "urn:a:b#c");
  CHECK(fileIri("/my data/../é#.ttl") == "file:///%C3%A9%23.ttl");
  CHECK(isAbsoluteIri("a+b.c:"));
  for (const char* relative : {"", ":a", "1a:b", "a/b:c"}) CHECK_FALSE(isAbsoluteIri(relative));
}

TEST_CASE("every function and reducer is found by its name") {
  for (int number = 0; number <= static_cast<int>(Function::NextNumber); ++number) {
    const auto function = static_cast<Function>(number);
    CHECK(functionNamed(signatureOf(function).name) == function);
  }
  for (int number = 0; number <= static_cast<int>(Reducer::Concat); ++number) {
    const auto reducer = static_cast<Reducer>(number);
    CHECK(reducerNamed(nameOf(reducer)) == reducer);
  }
  CHECK_FALSE(functionNamed("nonsense"));
}

}  // namespace
}  // namespace trivium
