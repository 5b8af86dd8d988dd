// N-Triples, N-Quads, Turtle and TriG.

#include <fmt/core.h>

#include <algorithm>
#include <random>

#include "runtime/read/turtle/serd_reader.h"
#include "runtime/read/turtle/syntax_check.h"
#include "support/vocabulary.h"
#include "tests/catch.h"
#include "tests/runtime/read/loading.h"

namespace trivium::test {
namespace {

using namespace std::string_literals;

Lines turtle(const std::string& text) { return load("a.ttl", "@prefix : <x:> .\n" + text); }

/// The one term that `text` stands for as an object.
std::string object(const std::string& text) {
  const Lines lines = turtle(":s :p " + text + ".");
  REQUIRE(lines.size() == 1);
  return lines.front().substr("<x:s> <x:p> "s.size());
}

TEST_CASE("serd loses nothing at a null byte or at the end of a page") {
  CHECK(object("'a\0b'"s) == Term::string("a\0b"s).text());
  for (size_t length = 4040; length < 4100; ++length) {
    const std::string content(length, 'a');
    CHECK(object("'" + content + "'") == Term::string(content).text());
  }
}

TEST_CASE("bare literals keep their spelling and datatype, even straight before the dot") {
  CHECK(object("1") == Term::integer(1).text());
  CHECK(object("+01") == Term::typed("+01", xsd::kInteger).text());
  CHECK(object("-.50") == Term::typed("-.50", xsd::kDecimal).text());
  CHECK(object("1.e3") == Term::typed("1.e3", xsd::kDouble).text());
  CHECK(object("true") == Term::boolean(true).text());
}

TEST_CASE("strings come out in canonical form") {
  CHECK(object(R"('a"\u00E9\U0001F600')") == R"("a\"é😀")");
  CHECK(object("\"\"\"a\"\\n\"\"b\r\n\"\"\"") == R"("a\"\n\"\"b\r\n")");
  CHECK(object("'a\0b\t'"s) == "\"a\0b\\t\""s);
  CHECK(object("'a' @EN-gb") == R"("a"@en-gb)");
  CHECK(object("'a'^^<http://www.w3.org/2001/XMLSchema#string>") == R"("a")");
  CHECK(object("'no number' ^^ <http://www.w3.org/2001/XMLSchema#integer>") ==
        Term::typed("no number", xsd::kInteger).text());
}

TEST_CASE("labels that differ in case, and nodes without one, are all different") {
  CHECK(turtle("_:B1 :p _:b1, [], _:1, _:B1 .") ==
        Lines{"_:1 <x:p> _:2", "_:1 <x:p> _:3", "_:1 <x:p> _:4", "_:1 <x:p> _:1"});
  CHECK(turtle("_:b1 :p _:B1 .") == Lines{"_:1 <x:p> _:2"});
}

TEST_CASE("names that look like keywords are names") {
  CHECK(
      turtle("@base <x:/> . PREFIX true: <t:> prefix a: <a:> <base> a: true:x . <graph> a: a:a.") ==
      Lines{"<x:/base> <a:> <t:x>", "<x:/graph> <a:> <a:a>"});
}

TEST_CASE("relative IRIs resolve by RFC 3986, and absolute ones stay as they are") {
  CHECK(
      turtle("@base <http://h/a/b/c> . @prefix p: <./d/../> . <x/./../y> p:q <http://h/../z> .") ==
      Lines{"<http://h/a/b/y> <http://h/a/b/q> <http://h/../z>"});
  CHECK_THAT(object("<#it>"), Catch::StartsWith("<file:///") && Catch::EndsWith("/a.ttl#it>"));
}

TEST_CASE("any IRI that the grammar allows loads") {
  CHECK(object(R"(:a\.b\/%41)") == "<x:a.b/%41>");
  CHECK(object(R"(<x:%zz[\u007b\u0041\u005C>)") == R"(<x:%zz[\u007BA\u005C>)");
  CHECK(load("a.nt", R"(<\u0078:s> <x:p> <x:a\u0020\u003e> .)") ==
        Lines{R"(<x:s> <x:p> <x:a\u0020\u003E>)"});
}

TEST_CASE("TriG and N-Quads keep their graphs") {
  CHECK(load("a.trig", "PREFIX : <x:> {:a :p :b} :g {:a :p :c.} graph [] {:a :p :d} :a :p :e .") ==
        Lines{"<x:a> <x:p> <x:b>", "<x:a> <x:p> <x:c> <x:g>", "<x:a> <x:p> <x:d> _:1",
              "<x:a> <x:p> <x:e>"});
  CHECK(load("a.nq", "_:g <x:p> \"a\" _:g .\n<x:s> <x:p> <x:o> .") ==
        Lines{"_:1 <x:p> \"a\" _:1", "<x:s> <x:p> <x:o>"});
}

TEST_CASE("a list of a million items loads") {
  constexpr size_t kItems = 1'000'000;
  const ScratchFolder folder;
  Loaded loaded;
  rt::readFile({folder.write("a.ttl", "<x:s> <x:p> (" + repeated("1 ", kItems) + ") .")}, loaded);
  CHECK(loaded.quads.size() == 2 * kItems + 1);
}

TEST_CASE("no line is lost between the parts that serd reads") {
  constexpr size_t kLines = 20'000;
  CHECK((load("a.nq", repeated("_:a <x:p> \"\\u00E9\" .\n", kLines)) ==
         Lines(kLines, "_:1 <x:p> \"é\"")));
}

TEST_CASE("nesting works up to its limit, and is refused beyond it") {
  const auto nested = [](size_t depth) {
    return "<x:s> <x:p> " + repeated("[ <x:p> ", depth) + "1" + repeated("]", depth) + ".";
  };
  CHECK(load("a.ttl", nested(rt::kMaxNesting)).size() == rt::kMaxNesting + 1);
  CHECK(refusal("a.ttl", nested(rt::kMaxNesting + 1)).failure() == Failure::Limit);
  CHECK(refusal("a.ttl", repeated("(", 200'000)).failure() == Failure::Limit);
}

TEST_CASE("a string may be longer than the window") {
  const std::string content = repeated("line é\r\n", 100'000);
  CHECK((object("'''" + content + "'''") == Term::string(content).text()));
}

TEST_CASE("a syntax error shows its line, and says what was expected") {
  Diagnostic diagnostic =
      refusal("a.ttl", "@prefix foaf: <f:> .\n<é> foa:knows <b> .").diagnostic();
  diagnostic.location->file = "a.ttl";
  CHECK(render(diagnostic) ==
        "a.ttl:2:5: error: prefix `foa:` is not declared\n"
        "  2 | <é> foa:knows <b> .\n"
        "    |     ^^^^\n"
        "help: did you mean `foaf:`?\n");

  const auto [name, text, expected] = GENERATE(table<std::string, std::string, std::string>({
      {"a.ttl", "<s> <p> <o>\n<t> <p> <o> .",
       "2:1: expected `,`, `;` or `.` after the object, found `<t>`"},
      {"a.ttl", "<s> <p> [ <q> 1\n\n",
       "1:16: expected `,`, `;` or `]` after the object, found the end of the file"},
      {"a.ttl", "<s> <p> 1, , 2 .",
       "1:12: expected an object (an IRI, a blank node or a literal), found `,`"},
      {"a.ttl", "<s> <p> (1 .", "1:12: expected a list item or `)`, found `.`"},
      {"a.ttl", "<g> { <s> <p> <o> }", "1:5: expected a predicate (an IRI), found `{`"},
      {"a.ttl", "<s> <p> “a” .",
       "1:9: expected an object (an IRI, a blank node or a literal), found the typographic quote "
       "`“`"},
      {"a.ttl", "<s>\u00A0<p> 1 .", "1:4: expected a predicate (an IRI), found a no-break space"},
      {"a.ttl", "<s> <p> '''a\n\nb", "1:9: this string is not closed"},
      {"a.ttl", "<s> <p> 'a\\qb' .", "1:11: `\\q` is not an escape"},
      {"a.ttl", "<s> <p> '\\uD800' .", "1:10: `\\uD800` is not a Unicode character"},
      {"a.ttl", "<s> <p> 'a'@en- .", "1:12: `@en-` is not a language tag"},
      {"a.trig", "{ <s> <p> <o> <t> <p> <o> }",
       "1:15: expected `,`, `;`, `.` or `}` after the object, found `<t>`"},
      {"a.nt", "<x:s> <x:p> <x:a b> .", "1:17: an IRI cannot hold a space"},
      {"a.nt", "<x:s> <x:p> <o> .", "1:13: the IRI `<o>` is relative"},
      {"a.nt", "<x:s> <x:p> \"a\nb\" .", "1:13: this string is not closed on its line"},
      {"a.nq", "<x:s> <x:p> <x:o>\r\n",
       "1:18: expected a graph or `.` after the object, found the end of the line"},
  }));
  CHECK(complaint(name, text) == expected);
}

TEST_CASE("a file in another syntax than its ending says gets a hint") {
  CHECK_THAT(refusal("a.nt", "@prefix : <x:> .").diagnostic().help, Catch::Contains("Turtle"));
  CHECK_THAT(refusal("a.nt", "<x:s> <x:p> <x:o> <x:g> .").diagnostic().help,
             Catch::Contains("N-Quads"));
  CHECK_THAT(refusal("a.ttl", "GRAPH <g> {}").diagnostic().help, Catch::Contains("TriG"));
}

TEST_CASE("lines are counted across windows, whatever ends them") {
  const std::string end = GENERATE("\n", "\r\n", "\r");
  const std::string name = GENERATE("a.nt", "a.ttl");
  // An odd length makes the end of some read fall inside a CR LF.
  CHECK_THAT(complaint(name, repeated("<x:s> <x:p> <x:o> ." + end, 150'000) + " ?"),
             Catch::StartsWith("150001:2: "));
}

/// The statements or the error, whichever way plain lines go.
Lines outcome(const std::string& text, rt::Syntax syntax, rt::PlainLines plainLines) {
  Loaded loaded;
  try {
    rt::PeekableStream stream(text);
    rt::TextWindow window(stream, "data");
    rt::QuadQueue queue(loaded, std::nullopt);
    rt::Declarations declarations{"x:/"};
    rt::readWithSerd(window, syntax, declarations, queue, plainLines);
    queue.flush();
  } catch (const Error& error) {
    return {render(error.diagnostic())};
  }
  Lines lines;
  for (const auto& [subject, predicate, object, graph] : loaded.quads) {
    lines.push_back(fmt::format("{} {} {} {}", loaded.terms.text(subject),
                                loaded.terms.text(predicate), loaded.terms.text(object),
                                loaded.terms.text(graph)));
  }
  std::sort(lines.begin(), lines.end());
  return lines;
}

TEST_CASE("the quick path for plain lines agrees with serd") {
  const Lines nodes = {"<http://h/é>", "<x:a>", "_:b1", "_:B1", "_:a.b", "<x:\\u0041>"};
  const Lines literals = {R"("")",         R"("a\"\\\n")",
                          R"("\u0041\b")", "\"\t\"",
                          R"("a"@en-GB)",  R"("a"@de)",
                          R"("1"^^<x:t>)", R"("a"^^<http://www.w3.org/2001/XMLSchema#string>)"};
  const std::string_view noise = " \t\r\n\"\\<>._-:@^#{1";
  std::mt19937 random(1);
  const auto pick = [&](const auto& choices) { return choices[random() % choices.size()]; };
  for (int round = 0; round < 5000; ++round) {
    std::string text;
    for (int line = 0; line < 2; ++line) {
      text += pick(nodes) + " <x:p> ";
      text += pick(random() % 2 == 0 ? nodes : literals);
      text += random() % 8 == 0 ? " " + pick(nodes) + " .\n" : " .\n";
    }
    if (round % 4 != 0) {
      const size_t at = random() % text.size();
      const size_t removed = random() % 2;
      text.replace(at, removed, random() % 2, pick(noise));
    }
    const rt::Syntax syntax =
        pick(std::array{rt::Syntax::NTriples, rt::Syntax::NQuads, rt::Syntax::TriG});
    CAPTURE(text, syntax);
    REQUIRE(outcome(text, syntax, rt::PlainLines::Bypass) ==
            outcome(text, syntax, rt::PlainLines::Parse));
  }
}

}  // namespace
}  // namespace trivium::test
