// Reading in chunks on several threads, and reading leniently.

#include <fmt/core.h>

#include <algorithm>
#include <random>

#include "runtime/read/turtle/chunk_reader.h"
#include "tests/catch.h"
#include "tests/runtime/read/loading.h"

namespace trivium::test {
namespace {

using rt::Syntax;

constexpr size_t kOneChunk = size_t{1} << 20;

struct Outcome {
  /// Sorted. Blank nodes without a label read as `_:a`.
  Lines statements;
  size_t terms = 0;
  Lines messages;

  bool operator==(const Outcome&) const = default;
};

Outcome outcomeOf(const std::string& text, Syntax syntax, bool isLenient,
                  size_t chunkBytes = kOneChunk, unsigned threads = 1) {
  Outcome outcome;
  const auto note = [&](const Diagnostic& diagnostic) {
    outcome.messages.push_back(fmt::format(
        "{}: {}", diagnostic.location ? diagnostic.location->line : 0, diagnostic.message));
  };
  Loaded loaded;
  try {
    rt::PeekableStream stream(text);
    rt::ThreadPool pool(threads);
    rt::readInChunks(stream, {"data", syntax, "x:/", std::nullopt, isLenient, chunkBytes}, loaded,
                     pool)
        .report("data", note);
  } catch (const Error& error) {
    note(error.diagnostic());
    return outcome;
  }
  for (const rt::Quad& quad : loaded.quads) {
    std::string& line = outcome.statements.emplace_back();
    for (const rt::TermId term : {quad.subject, quad.predicate, quad.object, quad.graph}) {
      const std::string_view spelt = loaded.terms.text(term);
      if (!line.empty() && !spelt.empty()) line += ' ';
      line += spelt.starts_with("_:a") ? "_:a" : spelt;
    }
  }
  std::ranges::sort(outcome.statements);
  outcome.terms = loaded.terms.size();
  return outcome;
}

TEST_CASE("where a text is cut changes nothing") {
  const Lines plain = {"<x:a> <x:p> <x:b> .", "_:n <x:p> \"é\"@EN .", "# a comment .", "",
                       "_:m <x:p> _:n . # <x:a>"};
  const Lines turtle = {":a :p [ :q ( 1 2.5 ) ] .",
                        "@prefix : <y:> .",
                        "PREFIX : <z:>",
                        "@base <x:/b/> .",
                        "<r> :p :b ;\n  :q [] .",
                        ":a :p \"\"\"\n:b :p :c .\n\"\"\" .",
                        ":a :p # so .\n :b .",
                        ":g {\n:a :p [] .\n:b :p :c .\n}"};
  const Lines noise = {"\"", "'''", "<",    ">", "{",  "}",       ".",
                       "[",  "\\",  "\xFF", " ", "\n", "@prefix "};
  std::mt19937 random(5);
  const auto pick = [&](const Lines& lines) { return lines[random() % lines.size()]; };
  for (int round = 0; round < 1500; ++round) {
    const Syntax syntax = round % 3 == 0 ? Syntax::NQuads : Syntax::TriG;
    const std::string end = pick({"\n", "\r\n", "\r"});
    std::string text = syntax == Syntax::TriG ? "PREFIX : <x:>" : "";
    for (int line = 0; line < 20; ++line) {
      text += end + pick(syntax == Syntax::TriG && random() % 2 == 0 ? turtle : plain);
    }
    for (int mistakes = round % 4 * 2; mistakes > 0; --mistakes) {
      const size_t at = random() % text.size();
      text.replace(at, random() % 2, pick(noise));
    }
    const bool isLenient = round % 4 > 0;
    const size_t chunkBytes = 1 + random() % 100;
    CAPTURE(text, syntax, chunkBytes);
    const Outcome whole = outcomeOf(text, syntax, isLenient);
    REQUIRE(outcomeOf(text, syntax, isLenient, chunkBytes, round % 5 == 0 ? 3 : 1) == whole);
    if (!isLenient) REQUIRE(whole.messages.empty());
  }
}

TEST_CASE("a mistake in a late chunk has its own line") {
  const std::string text = repeated("<x:a> <x:p> <x:b> .\n", 500) + "<x:a> .\n<x:b> .\n";
  CHECK(outcomeOf(text, GENERATE(Syntax::NTriples, Syntax::Turtle), false, 100, 3).messages ==
        Lines{"501: expected a predicate (an IRI), found `.`"});
}

const Lines kGood = {"<x:a> <x:p> <x:1>", "<x:a> <x:p> <x:2>"};

TEST_CASE("a lenient reader skips a bad line and no more") {
  const std::string bad = GENERATE("<x:a> <x:p> <x:b>", "<x:a b> <x:p> <x:b> .",
                                   "<x:a> <x:p> \"open .", "<x:a> <x:p> \"\"\"open .",
                                   "<x:a> <x:p> \"caf\xE9\" .", "<a> <x:p> <x:b> .", "\xFF");
  CAPTURE(bad);
  const Outcome outcome =
      outcomeOf(kGood[0] + " .\n" + bad + "\n" + kGood[1] + " .", Syntax::NTriples, true);
  CHECK(outcome.statements == kGood);
  REQUIRE(outcome.messages.size() == 2);
  CHECK_THAT(outcome.messages[0], Catch::StartsWith("2: "));
  CHECK(outcome.messages[1] == "0: skipped 1 bad statement in `data`");
}

TEST_CASE("a lenient reader skips all of a bad Turtle statement and no more") {
  const std::string bad =
      GENERATE(":a :p :b ;\n :q [ :r ?? ] ;\n :s 1.5 .", ":a no:p :b .", ":a :p <x: y>, \"x. y\" .",
               ":a :p \"\"\"\\x\n:a :p :b .\n\"\"\" .", ":a :p \"open .", ":a :p :b/c.d .",
               ":a :p :b\\ .", "@prefix : <y: z> .", "PREFIX : y", "?? { :a :p :b . :a :p :c }",
               ":g { :a :p }", ":a :p :b @prefix q: <q:> .");
  CAPTURE(bad);
  const Outcome outcome =
      outcomeOf("PREFIX : <x:> :a :p :1 .\n" + bad + "\n:a :p :2 .", Syntax::TriG, true);
  CHECK(outcome.statements == kGood);
  CHECK(outcome.messages.size() == 2);
}

TEST_CASE("a lenient reader keeps the whole statements of a file that is cut off") {
  CHECK(outcomeOf("PREFIX : <x:> :g { :a :p :1 . :a :p :2, ", Syntax::TriG, true).statements ==
        Lines{"<x:a> <x:p> <x:1> <x:g>"});
}

TEST_CASE("Turtle in a file named .nt is read if it starts with a directive") {
  CHECK(load("a.nt", "# about\n@prefix : <x:> .\n:a :p :1, :2 .") == kGood);
  CHECK_THAT(refusal("a.nt", "<x:a> <x:p> <x:1>, <x:2> .").diagnostic().help,
             Catch::Contains("--data-format ttl"));
}

}  // namespace
}  // namespace trivium::test
