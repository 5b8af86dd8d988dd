// Unicode text, places in it, and how diagnostics show them.

#include "support/text.h"

#include "tests/catch.h"
#include "trivium/error.h"

namespace trivium {
namespace {

TEST_CASE("malformed UTF-8 is found") {
  CHECK_FALSE(findMalformedUtf8("aé東😀"));
  for (const char* text : {"a\x80", "a\xC3", "a\xC0\x80", "a\xED\xA0\x80", "a\xF4\x90\x80\x80"}) {
    CHECK(findMalformedUtf8(text) == 1);
  }
}

TEST_CASE("characters and terminal columns are counted apart") {
  CHECK(countCodePoints("e\u0301東京") == 4);
  CHECK(displayWidth("e\u0301東京") == 5);
}

TEST_CASE("printable text cannot steer a terminal") {
  CHECK(printable("a\tb\x1b\u009B\xFF") == "a b\uFFFD\uFFFD\uFFFD");
}

TEST_CASE("only a close word is a near miss") {
  const std::vector<std::string> words = {"SELECT", "FILTER", "foaf"};
  CHECK(nearMiss("selcet", words) == "SELECT");
  CHECK(nearMiss("foa", words) == "foaf");
  CHECK_FALSE(nearMiss("rdf", words));
}

TEST_CASE("LF, CR LF and CR each end a line") {
  const Source source{"q", "a\nb\r\nc\ré d\n"};
  const Location place = source.locate({source.text.find('d'), 5});
  CHECK(place.line == 4);
  CHECK(place.column() == 3);
  CHECK(place.lineText == "é d");
  CHECK(place.inLine.length == 1);
}

TEST_CASE("a diagnostic shows its places under the right columns") {
  const Source source{"q.rq", "first\n東京 wrong"};
  CHECK(render({.message = "this is wrong",
                .location = source.locate({source.text.find("wrong"), 5}),
                .help = "mend it",
                .related = source.locate({0, 5}),
                .relatedLabel = "declared here"}) ==
        "q.rq:2:4: error: this is wrong\n"
        "  2 | 東京 wrong\n"
        "    |      ^^^^^\n"
        "help: mend it\n"
        "  1 | first\n"
        "    | ----- declared here\n");
  CHECK(render({.message = "odd", .severity = Severity::Warning}) == "warning: odd\n");
}

TEST_CASE("a very long line is shown around the caret only") {
  const Source source{"a.nt", std::string(5000, 'a') + "!" + std::string(5000, 'b')};
  const std::string text = render({.message = "here", .location = source.locate({5000, 1})});
  CHECK_THAT(text, Catch::StartsWith("a.nt:1:5001: ") && Catch::Contains("| …a") &&
                       Catch::Contains("a!b") && Catch::Contains("b…\n"));
  CHECK(text.size() < 400);
}

}  // namespace
}  // namespace trivium
