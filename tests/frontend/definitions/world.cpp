#include "tests/frontend/definitions/world.h"

#include <unistd.h>

#include <catch2/catch.hpp>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "driver/query.h"
#include "support/vocabulary.h"

namespace trivium::definitions {
namespace {

enum class Kind { Iri, Number, String };

Kind kindOf(const TermText& term) {
  if (TermView(term).isIri()) return Kind::Iri;
  return TermView(term).datatype() == xsd::kString ? Kind::String : Kind::Number;
}

Database load(const std::string& triples) {
  const std::filesystem::path file =
      std::filesystem::temp_directory_path() / ("trivium-" + std::to_string(getpid()) + ".nt");
  std::ofstream(file) << triples;
  struct Remover {
    const std::filesystem::path& path;
    ~Remover() { unlink(path.c_str()); }
  } const remover{file};
  return Database({{.path = file}}, 1);
}

Rows answer(Database& database, const std::string& text, bool optimize) {
  std::string tsv;
  Query(database, {"query", text}, {.optimize = optimize})
      .run({.format = "tsv", .write = [&](std::string_view piece) { tsv += piece; }});
  std::istringstream lines(tsv.substr(tsv.find('\n') + 1));
  Rows rows;
  for (std::string line; std::getline(lines, line);) rows.insert(line);
  return rows;
}

}  // namespace

TermText Dice::node() { return pick({"<e:a>", "<e:b>", "<e:c>", "<e:d>"}); }

TermText Dice::predicate() { return pick({"<e:p>", "<e:p>", "<e:q>", "<e:q>", "<e:r>"}); }

TermText Dice::term() {
  if (!oneIn(3)) return node();
  return pick({predicate(), integerText(1), integerText(2),
               Term::typed("2.0", xsd::kDecimal).text(), "\"x\""});
}

std::string Dice::comparator() { return pick({"=", "=", "!=", "!=", "<", "<=", ">", ">="}); }

Graph Dice::graph() {
  const bool mixesRoles = oneIn(2);
  Graph triples;
  for (size_t count = 6 + below(8); triples.size() < count;) {
    triples.insert({mixesRoles && oneIn(3) ? predicate() : node(), predicate(),
                    mixesRoles && oneIn(3) ? predicate() : term()});
  }
  return triples;
}

Range Range::random(Dice& dice) {
  if (dice.oneIn(2)) return dice.oneIn(2) ? Range{"*", 0, kEndless} : Range{"+", 1, kEndless};
  const auto least = dice.pick<size_t>({0, 0, 1, 1, 1, 2, 2, 3, 5});
  if (dice.oneIn(4)) return {std::to_string(least) + ",*", least, kEndless};
  const size_t most = least + dice.pick<size_t>({0, 1, 1, 2, 5});
  return {std::to_string(least) + "," + std::to_string(most), least, most};
}

bool compareByValue(const TermText& a, const std::string& comparator, const TermText& b) {
  if (kindOf(a) != kindOf(b)) return comparator == "!=";
  const std::string x = TermView(a).content(), y = TermView(b).content();
  const std::partial_ordering order =
      kindOf(a) == Kind::Number ? std::stod(x) <=> std::stod(y) : x <=> y;
  if (std::is_eq(order)) return comparator != "!=" && comparator.ends_with('=');
  return comparator == "!=" || comparator.starts_with(std::is_lt(order) ? '<' : '>');
}

bool isLess(const Sequence& a, const Sequence& b) {
  return a.size() != b.size() ? a.size() < b.size() : a < b;
}

TermText integerText(size_t value) { return Term::integer(value).text(); }

TermText sequenceLiteral(const Sequence& terms) { return Term::string(joined(terms, " ")).text(); }

std::string joined(const std::vector<std::string>& parts, const std::string& separator) {
  std::string text;
  for (size_t i = 0; i < parts.size(); ++i) text += (i > 0 ? separator : "") + parts[i];
  return text;
}

void checkAnswer(const Graph& graph, const std::string& query, const Rows& expected) {
  std::string triples;
  for (const auto& [s, p, o] : graph) triples += joined({s, p, o, ".\n"}, " ");
  INFO(query << "\n" << triples);
  Database database = load(triples);
  for (const bool optimize : {false, true}) {
    CAPTURE(optimize);
    Rows found;
    CHECK_NOTHROW(found = answer(database, query, optimize));
    CHECK(found == expected);
  }
}

unsigned caseCount() {
  const char* given = std::getenv("TRIVIUM_RANDOM_CASES");
  return given ? std::stoul(given) : 300;
}

}  // namespace trivium::definitions
