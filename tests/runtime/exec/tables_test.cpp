#include <algorithm>
#include <map>

#include "runtime/exec/rows/row_list.h"
#include "runtime/exec/tables/fold.h"
#include "runtime/exec/tables/loops.h"
#include "support/vocabulary.h"
#include "tests/catch.h"
#include "tests/runtime/exec/fixture.h"

namespace trivium::test {
namespace {

/// The text of the result, or none if it is unbound. It must not matter how the inputs are split
/// between two threads.
std::string folded(const resource::Accumulator& accumulator, const std::vector<Term>& inputs) {
  std::set<std::string> results;
  inExecution({}, 1, 2, [&](rt::Execution& execution) {
    rt::QueryTerms& terms = execution.terms();
    for (size_t split = 0; split <= inputs.size(); ++split) {
      std::array folders = {rt::Folder(execution.evaluator(0)), rt::Folder(execution.evaluator(1))};
      std::array<rt::Value, 2> states{};
      if (accumulator.reducer == Reducer::Sum) states.fill(rt::integerValue(0));
      for (size_t at = 0; at < inputs.size(); ++at) {
        const size_t thread = at < split ? 0 : 1;
        states[thread] = folders[thread].add(accumulator, states[thread],
                                             terms.value(terms.intern(inputs[at].text())));
      }
      const rt::Value result =
          folders[0].result(accumulator, folders[0].merge(accumulator, states[0], states[1]));
      results.emplace(terms.text(execution.evaluator(0).intern(result)));
    }
  });
  REQUIRE(results.size() == 1);
  return *results.begin();
}

Term decimal(const std::string& digits) { return Term::typed(digits, xsd::kDecimal); }

TEST_CASE("folds of integers agree with arithmetic") {
  for (uint32_t seed = 1; seed <= 10; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    std::vector<Term> inputs;
    std::vector<int64_t> numbers;
    int64_t sum = 0;
    std::string joined;
    for (uint32_t count = 0; count < seed; ++count) {
      const int64_t number = numbers.emplace_back(int64_t{dice.below(200)} - 100);
      inputs.push_back(Term::integer(number));
      sum += number;
      joined += (count == 0 ? "" : ", ") + std::to_string(number);
    }
    CHECK(folded({Reducer::Sum}, inputs) == Term::integer(sum).text());
    CHECK(folded({Reducer::Min}, inputs) == Term::integer(std::ranges::min(numbers)).text());
    CHECK(folded({Reducer::Max}, inputs) == Term::integer(std::ranges::max(numbers)).text());
    CHECK(folded({Reducer::Sample}, inputs) == inputs.front().text());
    CHECK(folded({Reducer::Concat, ", "}, inputs) == '"' + joined + '"');
  }
}

TEST_CASE("a sum stays exact beyond 64 bits") {
  const Term large = decimal("900000000000000000.5");
  CHECK(folded({Reducer::Sum}, {large, large, decimal("0.25"), Term::integer(1)}) ==
        decimal("1800000000000000002.25").text());
  CHECK(folded({Reducer::Sum}, {large, large, decimal("-900000000000000000.5")}) == large.text());
  CHECK(folded({Reducer::Sum}, {Term::integer(INT64_MAX), Term::integer(1)}) ==
        Term::typed("9223372036854775808", xsd::kInteger).text());
}

TEST_CASE("folds of nothing, and of what they cannot take") {
  CHECK(folded({Reducer::Sum}, {}) == Term::integer(0).text());
  CHECK(folded({Reducer::Concat}, {}) == "\"\"");
  CHECK(folded({Reducer::Min}, {}).empty());
  CHECK(folded({Reducer::Sum}, {Term::integer(1), Term::iri("urn:a")}).empty());
  CHECK(folded({Reducer::Concat}, {Term::integer(1), Term::fromText("_:b")}).empty());
}

TEST_CASE("of equal values, the least is the same term in any order") {
  const Term plain = Term::integer(1);
  const Term padded = Term::typed("01", xsd::kInteger);
  CHECK(folded({Reducer::Min}, {plain, padded}) == folded({Reducer::Min}, {padded, plain}));
}

TEST_CASE("a sorted table starts with the first rows of all threads") {
  constexpr uint32_t kRows = 9000;
  const unsigned threads = GENERATE(1, 3, 7);
  const uint32_t wanted = GENERATE(false, true) ? kRows : 10;
  CAPTURE(threads, wanted);
  const resource::Table table{.order = {{0, true}}, .firstRows = wanted};
  inExecution({{table, {Type::Value}}}, 1, threads, [&](rt::Execution& execution) {
    Dice dice(threads);
    Words numbers = dice.words(kRows, 100'000);
    Words row(wordsOf(Type::Value));
    for (const uint32_t number : numbers) {
      rt::setCell(row.data(), rt::integerValue(number));
      appendRow(execution, 0, dice.below(threads), row);
    }
    execution.finish(0);
    Words found;
    for (const Words& each : rowsIn(execution, 0))
      found.push_back(rt::cellAt<rt::Value>(each.data()).payload);
    std::ranges::sort(numbers, std::greater());
    numbers.resize(wanted);
    found.resize(wanted);
    CHECK((found == numbers));
  });
}

TEST_CASE("an index has a table's rows in the order of its columns") {
  // Keys that lie far apart are hashed.
  const uint32_t gap = GENERATE(1, 1000);
  const Layout layout(3, Type::Term);
  const std::vector<Resource> resources = {{resource::Table{}, layout},
                                           {resource::Index{0, {2, 0, 1}}, layout}};
  inExecution(resources, 1, 3, [&](rt::Execution& execution) {
    Dice dice(gap);
    std::vector<Words> expected;
    for (int count = 0; count < 1000; ++count) {
      const Words row = dice.words(3, 20);
      appendRow(execution, 0, dice.below(3), {row[1], row[2], gap * row[0]});
      expected.push_back({gap * row[0], row[1], row[2]});
    }
    std::ranges::sort(expected);
    execution.finish(0);
    execution.finish(1);
    CHECK(execution.state(1).rowsToPrepare() == expected.size());
    execution.state(1).prepare();
    const auto& index = sharedView<rt::IndexView>(execution, 1);
    CHECK((index.keys != nullptr) == (gap > 1));
    std::vector<Words> found;
    for (uint32_t key = 0; key <= 21 * gap; ++key) {
      const uint32_t position = index.positionOf(key);
      if (position >= index.positions) continue;
      for (size_t row = index.offsets[position]; row < index.offsets[position + 1]; ++row)
        found.push_back({key, index.rest[2 * row], index.rest[2 * row + 1]});
    }
    CHECK((found == expected));
  });
}

TEST_CASE("a carried table has changed when its set of rows has") {
  const bool accumulates = GENERATE(false, true);
  const resource::Carried carried{.accumulates = accumulates, .isWatched = true};
  inExecution({{carried, {Type::Term}}}, 1, 3, [&](rt::Execution& execution) {
    auto& state = static_cast<rt::CarriedState&>(execution.state(0));
    Dice dice(1);
    std::set<uint32_t> rows;
    for (int pass = 0; pass < 100; ++pass) {
      const std::set<uint32_t> before = rows;
      if (!accumulates) rows.clear();
      for (const uint32_t word : dice.words(dice.below(5), accumulates ? 50 : 3)) {
        appendRow(execution, 0, dice.below(3), {word});
        rows.insert(word);
      }
      execution.finish(0);
      CAPTURE(accumulates, pass);
      REQUIRE(state.hasChanged() == (pass == 0 || rows != before));
    }
  });
}

TEST_CASE("weights add up over the threads, unless they overflow") {
  constexpr uint32_t kLimit = 500;
  constexpr unsigned kThreads = 7;
  inExecution({{resource::Weights{true}, {Type::Term, Type::Integer}}}, kLimit, kThreads,
              [&](rt::Execution& execution) {
                const auto add = [&](unsigned thread, TermId term, int64_t weight) {
                  execution.state(0).makeRoom(thread);
                  auto& own = ownView<rt::WeightsView>(execution, 0, thread);
                  if (own.weights[raw(term)] == 0) own.terms[own.count++] = term;
                  own.weights[raw(term)] += weight;
                };
                Dice dice(1);
                std::map<TermId, int64_t> expected, found;
                for (const TermId term : dice.terms(1000, kLimit)) {
                  const int64_t weight = 1 + dice.below(9);
                  add(dice.below(kThreads), term, weight);
                  expected[term] += weight;
                }
                execution.finish(0);
                const auto& sums = sharedView<rt::WeightsView>(execution, 0);
                for (const TermId term : std::span(sums.terms, sums.count))
                  found[term] += sums.weights[raw(term)];
                CHECK(found == expected);

                add(0, TermId{1}, INT64_MAX);
                add(1, TermId{1}, 1);
                CHECK_THROWS_AS(execution.finish(0), Error);
              });
}

TEST_CASE("a sieve has the terms of all threads") {
  constexpr uint32_t kLimit = 513;
  inExecution({{resource::Sieve{}, {Type::Term}}}, kLimit, 7, [&](rt::Execution& execution) {
    Dice dice(1);
    TermSet expected, found;
    for (const TermId term : dice.terms(300, kLimit)) {
      const unsigned thread = 1 + dice.below(6);
      execution.state(0).makeRoom(thread);
      ownView<rt::SieveView>(execution, 0, thread).bits[bitmapWordOf(term)] |= bitOf(term);
      expected.insert(term);
    }
    execution.finish(0);
    const auto& sieve = sharedView<rt::SieveView>(execution, 0);
    for (uint32_t id = 0; id < sieve.termLimit; ++id) {
      if (const TermId term{id}; hasBit(sieve.bits[bitmapWordOf(term)], term)) found.insert(term);
    }
    CHECK(found == expected);
  });
}

TEST_CASE("ranks follow the texts of IRIs, once enough were compared") {
  constexpr uint32_t kLimit = 1200;
  inExecution({}, kLimit, 1, [&](rt::Execution& execution) {
    rt::Worker worker(execution, execution.context(), 0);
    execution.ranks().noteComparison(worker);
    CHECK(worker.frame.rankedTerms == 0);
    for (uint32_t count = 0; count < kLimit; ++count) execution.ranks().noteComparison(worker);
    REQUIRE(worker.frame.rankedTerms == kLimit);
    std::map<std::string, uint32_t> byText;
    for (uint32_t id = 1; id < kLimit; ++id) byText[std::to_string(id)] = worker.frame.ranks[id];
    uint32_t expected = 0;
    for (const auto& [text, rank] : byText) REQUIRE(rank == ++expected);
  });
}

}  // namespace
}  // namespace trivium::test
