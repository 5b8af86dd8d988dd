// Sorted tables against a plain sort by the order of values.

#include <fmt/core.h>

#include <algorithm>

#include "runtime/terms/numeral.h"
#include "support/vocabulary.h"
#include "tests/catch.h"
#include "tests/runtime/exec/fixture.h"

namespace trivium::test {
namespace {

constexpr uint32_t kSorts = 12;

Term typed(const std::string& lexical, std::string_view type) {
  return Term::typed(lexical, std::string(xsd::kNamespace).append(type));
}

/// With long shared starts, escapes and zeros, at which keys of eight bytes go wrong.
std::string someText(Dice& dice, uint32_t variety) {
  constexpr std::array<std::string_view, 7> kPieces = {
      "a", "b", "é", "\n", "\"", std::string_view("\0", 1), "shared by many"};
  std::string text;
  for (uint32_t left = dice.below(variety); left > 0; left /= kPieces.size() + 1)
    text += kPieces[left % kPieces.size()];
  return text;
}

Term someTerm(Dice& dice, uint32_t sort, uint32_t variety) {
  const int number = static_cast<int>(dice.below(variety)) - static_cast<int>(variety / 2);
  const uint32_t form = dice.below(3);
  switch (sort) {
    case 0: return Term::integer(number);
    case 1: return Term::integer((1LL << 53) + number);
    case 2: return typed(fmt::format("{}.{}", number / 8, form * 25), "decimal");
    case 3:
      if (dice.below(20) == 0) return typed(std::array{"NaN", "-0", "-INF"}[form], "double");
      return typed(fmt::format("{}e-1", number), form == 0 ? "float" : "double");
    case 4: return typed(fmt::format("{}00000000000000000000{}", number, form), "integer");
    case 5: return Term::string(someText(dice, variety));
    case 6: return Term::tagged(someText(dice, variety), std::array{"en", "de", "x-y"}[form]);
    case 7: return Term::iri("http://example.org/" + someText(dice, variety));
    case 8: return Term::blank(fmt::format("b{}", number));
    case 9:
      return typed(
          fmt::format("{:04}-01-02{}", std::abs(number), std::array{"", "Z", "+14:00"}[form]),
          "date");
    case 10:
      return typed(fmt::format("2020-01-02T00:00:00.{:09}", std::abs(number) * 100), "dateTime");
    default:
      return form == 0 ? Term::boolean(number < 0)
                       : typed(fmt::format("{:04}", std::abs(number)), "gYear");
  }
}

/// A term, a value and the row's number.
struct Line {
  TermId term;
  rt::Value value;
  uint32_t number;
};

TEST_CASE("a sorted table has the order of ORDER BY on any mixture of kinds") {
  const uint32_t seed = GENERATE(range(0U, 60U));
  Dice dice(seed);
  const unsigned threads = 1 + seed % 3;
  const uint32_t count = seed % 5 == 0 ? 20'000 : 1 + dice.below(3000);
  resource::Table table{.order = {{0, dice.below(2) == 0}, {1, dice.below(2) == 0}}};
  if (seed % 2 == 0) std::swap(table.order[0], table.order[1]);
  if (seed % 4 == 0) table.firstRows = 1 + dice.below(count / 8 + 1);
  const Layout layout = {Type::Term, Type::Value, Type::Term};
  CAPTURE(seed);

  inExecution({{table, layout}}, 1, threads, [&](rt::Execution& execution) {
    auto& state = static_cast<rt::TextKeepingState&>(execution.state(0));
    rt::QueryTerms& terms = execution.terms();
    const auto column = [&] {
      const Words sorts = dice.words(1 + dice.below(3), kSorts + 1);
      const uint32_t variety = std::array{4U, 300U, 9000U}[dice.below(3)];
      return [&, sorts, variety] {
        if (sorts.size() == 3 && dice.below(30) == 0) return TermId::Unbound;
        return terms.intern(someTerm(dice, sorts[dice.below(sorts.size())] - 1, variety).text());
      };
    };
    const auto first = column();
    const auto second = column();
    std::vector<Line> lines;
    rt::TextArena scratch;
    for (uint32_t number = 0; number < count; ++number) {
      const Line& line = lines.emplace_back(Line{first(), terms.value(second()), number});
      const unsigned thread = uint64_t{number} * threads / count;
      auto& buffer = ownView<rt::ColumnBuffer>(execution, 0, thread);
      if (buffer.count == buffer.limit) state.makeRoom(thread);
      rt::Value cell = line.value;
      const rt::Kind kind = cell.tag.kind;
      if (seed % 3 == 1 && (kind == rt::Kind::Iri || kind == rt::Kind::String))
        cell = state.keep(thread, scratch.store(terms.text(cell.term), kind));
      scratch.clear();
      Words row(wordsOf(layout), number);
      row.front() = raw(line.term);
      rt::setCell(&row[1], cell);
      appendRow(execution, 0, thread, row);
    }
    execution.finish(0);

    std::ranges::sort(lines, [&](const Line& a, const Line& b) {
      for (const auto [key, descending] : table.order) {
        const auto order =
            key == 0 ? execution.evaluator(0).order(terms.value(a.term), terms.value(b.term))
                     : execution.evaluator(0).order(a.value, b.value);
        if (order != 0) return (order < 0) != descending;
      }
      return a.number < b.number;
    });
    const auto rows = rowsIn(execution, 0);
    REQUIRE(rows.size() == std::min<uint64_t>(count, table.firstRows.value_or(count)));
    size_t misplaced = 0;
    for (size_t at = 0; at < rows.size(); ++at) {
      const TermId term = execution.evaluator(0).intern(rt::cellAt<rt::Value>(&rows[at][1]));
      if (rows[at].back() != lines[at].number || term != lines[at].value.term) ++misplaced;
    }
    CHECK(misplaced == 0);
  });
}

}  // namespace
}  // namespace trivium::test
