#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <sstream>
#include <thread>

#include "contract/resource.h"
#include "runtime/terms/numeral.h"
#include "runtime/write/writer.h"
#include "support/text.h"
#include "support/vocabulary.h"
#include "tests/catch.h"
#include "tests/runtime/read/loading.h"

namespace trivium::test {
namespace {

using rt::Format;

/// A result that a test fills cell by cell.
class Result {
 public:
  explicit Result(std::vector<rt::ResultColumn> columns) : columns_(std::move(columns)) {}

  template <class Cell>
  Result& cell(Cell value) {
    const auto words = std::bit_cast<std::array<uint32_t, sizeof(Cell) / 4>>(value);
    words_.insert(words_.end(), words.begin(), words.end());
    return *this;
  }

  /// An empty text is unbound.
  Result& terms(const Lines& texts) {
    for (const std::string& text : texts)
      cell(text.empty() ? rt::TermId::Unbound : terms_.intern(text));
    return *this;
  }

  Result& path(const Lines& texts) {
    const rt::PathCell* last = nullptr;
    uint32_t length = 0;
    for (const std::string& text : texts) {
      paths_.push_back({last, terms_.intern(text), ++length});
      last = &paths_.back();
    }
    return cell(reinterpret_cast<uintptr_t>(last));
  }

  /// Each thread hands over all the rows.
  std::string written(rt::WriterOptions options, unsigned threads = 1) {
    std::string text;
    options.write = [&](std::string_view piece) {
      text += piece;
      longestPiece = std::max(longestPiece, piece.size());
    };
    options.warn = [&](const Diagnostic& warning) { warnings.push_back(warning.message); };
    Layout layout;
    for (const rt::ResultColumn& column : columns_) layout.push_back(column.type);
    rt::ColumnList rows(layout);
    for (size_t word = 0; word < words_.size(); word += std::max(1U, wordsOf(layout)))
      rows.appendPacked(&words_[word]);
    const auto writer = rt::makeWriter(std::move(options));
    writer->start(columns_, terms_, threads);
    std::vector<std::jthread> workers(threads);
    for (unsigned thread = 0; thread < threads; ++thread) {
      workers[thread] = std::jthread([&, thread] { writer->consume(thread, rows.span()); });
    }
    workers.clear();
    writer->finish();
    return text;
  }

  Lines warnings;
  size_t longestPiece = 0;

 private:
  std::vector<rt::ResultColumn> columns_;
  rt::Dictionary data_;
  rt::QueryTerms terms_{data_};
  std::deque<rt::PathCell> paths_;
  std::vector<uint32_t> words_;
};

const std::vector<rt::ResultColumn> kPair = {{"a", Type::Term}, {"b", Type::Term}};
const std::vector<rt::ResultColumn> kTriple = {
    {"s", Type::Term}, {"p", Type::Term}, {"o", Type::Term}};
const Prefixes kPrefixes = {{"ex", "http://e/"}};
const Lines kAwkward = {
    "<x:a&b>", "\"\\\"a\\\",\\t<\\\\\\r\\n\x01\"@en", "_:n", "", "\"01\"^^<x:t>", "\"\""};

Lines linesOf(const std::string& text) {
  Lines lines;
  std::istringstream in(text);
  for (std::string line; std::getline(in, line);) lines.push_back(line);
  return lines;
}

TEST_CASE("TSV holds canonical texts") {
  CHECK(Result(kPair).terms(kAwkward).written({Format::Tsv}) ==
        "?a\t?b\n<x:a&b>\t" + kAwkward[1] + "\n_:n\t\n\"01\"^^<x:t>\t\"\"\n");
  CHECK(Result({{"i", Type::Integer}, {"v", Type::Value}, {"u", Type::Value}, {"p", Type::Path}})
            .cell(int64_t{-7})
            .cell(*rt::decimalValue(15, 1))
            .cell(rt::Value{})
            .path({"<x:a>", R"("b\n")"})
            .written({Format::Tsv}) ==
        fmt::format("?i\t?v\t?u\t?p\n{}\t{}\t\t{}\n", Term::integer(-7).text(),
                    Term::typed("1.5", xsd::kDecimal).text(), R"("<x:a> \"b\\n\"")"));
  CHECK(Result({}).cell(0).cell(0).written({Format::Tsv}) == "\n\n\n");
}

TEST_CASE("CSV quotes only where it must") {
  CHECK(Result(kPair).terms(kAwkward).written({Format::Csv}) ==
        "a,b\r\nx:a&b,\"\"\"a\"\",\t<\\\r\n\x01\"\r\n_:n,\r\n01,\r\n");
  CHECK(Result({kPair[0]}).terms({""}).written({Format::Csv}) == "a\r\n\"\"\r\n");
}

TEST_CASE("JSON escapes every control character, and lists the terms of a path") {
  CHECK(Result(kPair).terms(kAwkward).written({Format::Json}) ==
        R"({"head":{"vars":["a","b"]},"results":{"bindings":[
{"a":{"type":"uri","value":"x:a&b"},)"
        R"("b":{"type":"literal","value":"\"a\",\t<\\\r\n\u0001","xml:lang":"en"}},
{"a":{"type":"bnode","value":"n"}},
{"a":{"type":"literal","value":"01","datatype":"x:t"},"b":{"type":"literal","value":""}}
]}}
)");
  CHECK(linesOf(Result({{"p", Type::Path}}).path({"<x:a>", "\"b\""}).written({Format::Json}))[1] ==
        R"({"p":{"type":"literal","value":"<x:a> \"b\"","terms":[)"
        R"({"type":"uri","value":"x:a"},{"type":"literal","value":"b"}]}})");
  CHECK(Result(kPair).written({Format::Json}) ==
        "{\"head\":{\"vars\":[\"a\",\"b\"]},\"results\":{\"bindings\":[\n]}}\n");
}

TEST_CASE("XML escapes markup, and warns of what it cannot hold") {
  Result result(kPair);
  CHECK_THAT(
      result.terms(kAwkward).terms({"\"\uFFFF\uFF21\"", ""}).written({Format::Xml}),
      Catch::Contains("<variable name=\"b\"/>") &&
          Catch::Contains("<binding name=\"a\"><uri>x:a&amp;b</uri></binding>") &&
          Catch::Contains("<literal xml:lang=\"en\">&quot;a&quot;,&#9;&lt;\\&#13;&#10;\uFFFD<") &&
          Catch::Contains("<bnode>n</bnode></binding>\n  </result>") &&
          Catch::Contains("<literal datatype=\"x:t\">01</literal>") &&
          Catch::Contains("<literal>\uFFFD\uFF21</literal>") &&
          Catch::EndsWith("</results>\n</sparql>\n"));
  CHECK_THAT(result.warnings.at(0), Catch::StartsWith("replaced 2 characters"));
}

TEST_CASE("a boolean result is true if there is a row") {
  CHECK(Result({}).written({Format::Csv, ResultForm::Boolean}) == "false\n");
  CHECK(Result({}).cell(0).written({Format::Json, ResultForm::Boolean}) ==
        "{\"head\":{},\"boolean\":true}\n");
  CHECK_THAT(Result({}).cell(0).written({Format::Xml, ResultForm::Boolean}),
             Catch::Contains("<boolean>true</boolean>"));
}

TEST_CASE("N-Triples leaves out what RDF forbids, and says so") {
  Result result(kTriple);
  result.terms({"_:a", "<x:p>", "\"o\"", "\"s\"", "<x:p>", "<x:o>", "<x:s>", "_:p", "<x:o>"});
  CHECK(result.written({Format::NTriples, ResultForm::Triples}) == "_:a <x:p> \"o\" .\n");
  CHECK_THAT(result.warnings.at(0), Catch::StartsWith("left out 2 triples"));
}

TEST_CASE("RDF/XML leaves out the same") {
  Result result(kTriple);
  result.terms({"<x:s>", "<x:p>", "\"o\"", "\"s\"", "<x:p>", "<x:o>", "<x:s>", "_:p", "<x:o>"});
  CHECK(load("a.rdf", result.written({Format::RdfXml, ResultForm::Triples})) ==
        Lines{"<x:s> <x:p> \"o\""});
  CHECK(result.warnings.at(0).starts_with("left out 2 triples"));
}

TEST_CASE("Turtle declares the prefixes that it uses, and joins neighbours") {
  const std::string type = Term::iri(rdf::kType).text();
  CHECK(Result(kTriple)
            .terms({"<http://e/s>", type, "<http://e/T>"})
            .terms({"<http://e/s>", "<http://e/p>", Term::integer(1).text()})
            .terms({"<http://e/s>", "<http://e/p>", "<http://e/a/b>"})
            .terms({"_:n", "<http://e/p>", "\"a\"@en"})
            .written({Format::Turtle, ResultForm::Triples, kPrefixes}) ==
        "@prefix ex: <http://e/> .\n\n"
        "ex:s a ex:T ;\n    ex:p 1 ,\n        <http://e/a/b> .\n_:n ex:p \"a\"@en .\n");
}

TEST_CASE("Turtle reads back as the same triples, from any number of threads") {
  Lines objects = {"<http://e/>",          "<http://e/a.>", "<http://e/-a>",
                   "<http://e/1é>",        "<http://e/%>",  "<http://u/a>",
                   R"(<http://e/\u007B>)", kAwkward[1],     "\"1\"^^<http://e/t>"};
  for (const char* lexical :
       {"", "1", "+01", "1.", ".5", "1.0", "1e0", "1.E+2", "e", "INF", "true", " 1"}) {
    for (const auto datatype :
         {xsd::kInteger, xsd::kDecimal, xsd::kDouble, xsd::kFloat, xsd::kBoolean}) {
      objects.push_back(Term::typed(lexical, datatype).text());
    }
  }
  Result result(kTriple);
  Lines expected;
  for (int subject = 0; subject < 100; ++subject) {
    for (const std::string& object : objects) {
      result.terms({fmt::format("<http://e/{}>", subject), "<x:p>", object});
      expected.insert(expected.end(), 3, fmt::format("<http://e/{}> <x:p> {}", subject, object));
    }
  }
  const Prefixes prefixes = {{"ex", "http://e/"}, {"_notTurtle", "http://u/"}};
  Lines found = load("a.ttl", result.written({Format::Turtle, ResultForm::Triples, prefixes}, 3));
  std::sort(found.begin(), found.end());
  std::sort(expected.begin(), expected.end());
  CHECK((found == expected));
}

TEST_CASE("a long result streams in whole rows from every thread") {
  constexpr size_t kRows = 20'000;
  Result result(kPair);
  for (size_t row = 0; row < kRows; ++row) result.terms({"<x:left>", "<x:right>"});
  const Lines tsv = linesOf(result.written({Format::Tsv}, 4));
  CHECK(tsv.front() == "?a\t?b");
  CHECK(std::count(tsv.begin(), tsv.end(), "<x:left>\t<x:right>") == 4 * kRows);
  const Lines json = linesOf(result.written({Format::Json}, 4));
  CHECK(json.size() == 4 * kRows + 2);
  CHECK(std::ranges::count_if(json, [](const auto& line) { return line.ends_with("},"); }) ==
        4 * kRows - 1);
  CHECK(linesOf(result.written({Format::Table}, 4)).size() == 4 * kRows + 3);
  CHECK(result.longestPiece < 1'100'000);
}

TEST_CASE("the table shortens IRIs, aligns wide characters and disarms control characters") {
  CHECK(Result(kPair)
            .terms({"\"東京\"", "<http://e/a>", "\"e\u0301\"", Term::integer(5).text()})
            .terms({"\"\x1b[2J\"", ""})
            .written({.format = Format::Table, .prefixes = kPrefixes}) ==
        "?a     │ ?b\n"
        "───────┼─────\n"
        "\"東京\" │ ex:a\n"
        "\"e\u0301\"    │ 5\n"
        "\"\uFFFD[2J\" │\n"
        "3 rows\n");
}

TEST_CASE("the table fits any width without losing text") {
  const size_t width = GENERATE(12, 20, 31, 80);
  const std::string text =
      Result(kTriple)
          .terms({"<x:" + repeated("z", 90) + ">", "<x:p>", "\"" + repeated("東", 70) + "\""})
          .written({.format = Format::Table, .width = width});
  for (const std::string& line : linesOf(text)) CHECK(displayWidth(line) <= width);
  CHECK(std::count(text.begin(), text.end(), 'z') == 90);
  CHECK(std::count(text.begin(), text.end(), "東"[0]) == 70);
}

TEST_CASE("a result is cut to its lines, and the rest is counted") {
  const Format format = GENERATE(Format::Table, Format::Turtle);
  const size_t textLength = GENERATE(1, 100, 5000);
  Result result(kTriple);
  for (int row = 0; row < 500; ++row)
    result.terms({fmt::format("<x:{}>", row), "<x:p>", '"' + repeated("東", textLength) + '"'});
  const Lines lines = linesOf(result.written(
      {.format = format, .form = ResultForm::Triples, .width = 40, .mostLines = 9}, 3));
  size_t onScreen = 0;
  for (const std::string& line : lines) onScreen += (displayWidth(line) + 39) / 40;
  CHECK(onScreen == 9);
  CHECK(lines.back() ==
        (format == Format::Table ? "… 1500 rows in all" : "# … 1500 triples in all"));
}

TEST_CASE("a result that just fits its lines is whole") {
  Result result(kPair);
  result.terms({"<x:a>", "<x:b>"}).terms({"<x:c>", "<x:d>"});
  const rt::WriterOptions table{.format = Format::Table, .width = 14, .colour = true};
  const auto within = [&](size_t lines) {
    rt::WriterOptions options = table;
    options.mostLines = lines;
    return result.written(options);
  };
  CHECK(within(5) == result.written(table));
  CHECK(linesOf(within(4)).size() == 4);
  CHECK_THAT(within(4), Catch::Contains("<x:b>\n") && Catch::Contains("2 rows in all"));
}

TEST_CASE("a terminal gets control characters as escapes") {
  CHECK(Result(kPair)
            .terms({"\"\x1b[2J\"", "\"é\u009b\""})
            .written({.format = Format::Tsv, .width = 80}) ==
        "?a\t?b\n\"\\u001B[2J\"\t\"é\\u009B\"\n");
}

TEST_CASE("dot draws each node and edge once") {
  const std::string drawing =
      "digraph result {\n  rankdir=LR;\n"
      "  n1 [label=\"ex:a\"];\n"
      "  n2 [label=\"ex:b\"];\n"
      "  n1 -> n2 [label=\"ex:p\"];\n"
      "  n3 [label=\"\\\"\\\\n&amp;\\\"\", shape=box];\n"
      "  n2 -> n3 [label=\"ex:p\"];\n}\n";
  const Lines walk = {"<http://e/a>", "<http://e/p>", "<http://e/b>", "<http://e/p>", R"("\n&")"};
  const Lines first(walk.begin(), walk.begin() + 3);
  CHECK(Result({{"path", Type::Path}})
            .path(first)
            .path(walk)
            .written({.format = Format::Dot, .prefixes = kPrefixes}) == drawing);
  CHECK(Result(kTriple)
            .terms(first)
            .terms({walk.begin() + 2, walk.end()})
            .written({Format::Dot, ResultForm::Triples, kPrefixes}) == drawing);
}

TEST_CASE("a format that cannot hold the result is wrong usage") {
  const auto isUsage =
      Catch::Predicate<Error>([](const Error& error) { return error.failure() == Failure::Usage; });
  CHECK_THROWS_MATCHES(Result(kTriple).written({Format::Turtle}), Error, isUsage);
  CHECK_THROWS_MATCHES(Result(kPair).written({Format::Dot}), Error, isUsage);
  CHECK(rt::formatNamed("SRJ") == Format::Json);
  CHECK_FALSE(rt::formatNamed("pdf"));
}

}  // namespace
}  // namespace trivium::test
