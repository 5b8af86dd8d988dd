#include <algorithm>
#include <map>

#include "runtime/exec/rounds/pairs.h"
#include "runtime/exec/rounds/term_list.h"
#include "tests/catch.h"
#include "tests/runtime/exec/fixture.h"

namespace trivium::test {
namespace {

using TermsByKey = std::map<TermId, TermSet>;

/// A TermList beside the set that it should be.
class CheckedList {
 public:
  explicit CheckedList(uint32_t termLimit) { marks_.makeRoom(termLimit); }
  ~CheckedList() { release(list_); }

  void addRound(const Terms& proposed) {
    Terms expected;
    std::ranges::copy_if(proposed, std::back_inserter(expected),
                         [&](TermId term) { return model_.insert(term).second; });
    marks_.insertAll(proposed);
    Terms missing(proposed.size());
    missing.resize(moveMissing(marks_, list_, missing.data()) - missing.data());
    REQUIRE(missing == expected);
    list_.old = list_.count;
    std::ranges::copy(missing, extend(list_, missing.size()));
    updateTable(list_);
  }
  void checkAll() {
    const Terms all = sorted(model_);
    CHECK(sorted({list_.terms, list_.count}) == all);
    addRound(all);
  }
  size_t size() const { return model_.size(); }
  std::string form() const {
    return hasBitmap(list_) ? "bitmap" : list_.table ? "hashed" : "array";
  }

 private:
  rt::TermList list_{};
  rt::TermMarks marks_;
  TermSet model_;
};

TEST_CASE("a term list changes its form at the sizes where that pays") {
  const auto [gap, longestArray, form] =
      GENERATE(std::tuple(1U, 31U, "bitmap"), std::tuple(100U, 384U, "bitmap"),
               std::tuple(1000U, 384U, "hashed"));
  CheckedList list(1000 * gap);
  for (uint32_t count = 1; count < 1000; ++count) {
    list.addRound({TermId{count * gap}, TermId{(count + 1) / 2 * gap}});
    CAPTURE(gap, count);
    REQUIRE(list.form() == (count <= longestArray ? "array" : form));
  }
  list.checkAll();
}

TEST_CASE("a term list knows its terms, however they spread") {
  constexpr uint32_t kLimit = 1 << 20;
  std::set<std::string> changes;
  for (uint32_t seed = 1; seed <= 20; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    CheckedList list(kLimit);
    for (uint32_t spread = 16 << dice.below(12); list.size() < 1500;) {
      if (dice.below(8) == 0) spread = std::min(kLimit, 4 * spread);
      Terms proposed = dice.terms(dice.below(2) == 0 ? dice.below(5) : dice.below(100), spread);
      for (TermId& term : proposed) term = TermId{(kLimit - spread) / 2 + raw(term)};
      const std::string before = list.form();
      list.addRound(proposed);
      changes.insert(before + " to " + list.form());
    }
    list.checkAll();
  }
  for (const char* change : {"array to bitmap", "array to hashed", "bitmap to hashed"})
    CHECK(changes.contains(change));
}

TEST_CASE("proposals keep their runs, and merge those of one key") {
  Dice dice(1);
  rt::Proposals proposals;
  std::vector<std::pair<TermId, Terms>> expected;
  TermsByKey byKey;
  for (int run = 0; run < 400; ++run) {
    const TermId key = dice.term(30);
    const Terms terms = dice.terms(dice.below(20), 200);
    proposals.close(key, std::ranges::copy(terms, proposals.open(terms.size() + 5)).out);
    if (terms.empty()) continue;
    expected.emplace_back(key, sorted(terms));
    byKey[key].insert(terms.begin(), terms.end());
  }
  const auto runs = [&] {
    std::vector<std::pair<TermId, Terms>> all;
    proposals.forEachRun([&](rt::Run run) { all.emplace_back(run.key(), sorted(run.terms())); });
    return all;
  };
  CHECK(runs() == expected);

  rt::TermMarks scratch;
  scratch.makeRoom(200);
  proposals.dropRepeats(scratch);
  expected.clear();
  for (const auto& [key, terms] : byKey) expected.emplace_back(key, sorted(terms));
  CHECK(runs() == expected);
  CHECK(scratch.terms().empty());
  proposals.clear();
  CHECK(runs().empty());
}

void requirePairs(const rt::PairsView& view, bool onlyNew, const TermsByKey& expected) {
  REQUIRE(view.filledCount == expected.size());
  for (const uint32_t number : std::span(view.filled, view.filledCount)) {
    const rt::TermList& list = view.lists[number];
    REQUIRE(view.numbers[raw(list.key)] == number);
    REQUIRE(sorted(std::span(list.terms, list.count).subspan(onlyNew ? list.old : 0)) ==
            sorted(expected.at(list.key)));
  }
}

TEST_CASE("pairs gain what is new in each round, by either term") {
  constexpr uint32_t kLimit = 300;
  const unsigned threads = GENERATE(1, 2, 7, 16);
  CAPTURE(threads);
  const Layout layout(2, Type::Term);
  const std::vector<Resource> resources = {{resource::Pairs{}, layout},
                                           {resource::Delta{0}, layout},
                                           {resource::Regrouped{0, {1, 0}}, layout}};
  inExecution(resources, kLimit, threads, [&](rt::Execution& execution) {
    Dice dice(threads);
    auto& pairs = static_cast<rt::PairsState&>(execution.state(0));
    TermsByKey all, swapped;
    // Only the large rounds are added on all threads.
    for (const uint32_t runs : {5, 400, 0, 20, 400, 5}) {
      TermsByKey proposed;
      for (uint32_t run = 0; run < runs; ++run) {
        const unsigned thread = dice.below(threads);
        const TermId key = dice.term(100);
        pairs.makeRoom(thread);
        auto& marks = ownView<rt::MarksView>(execution, 0, thread);
        for (const TermId term : dice.terms(dice.below(25), kLimit)) {
          mark(marks, term);
          proposed[key].insert(term);
        }
        const rt::TermList& other = pairs.lists().find(dice.term(100));
        if (hasBitmap(other) && dice.below(4) == 0) {
          pairs.unite(thread, other);
          proposed[key].insert(other.terms, other.terms + other.count);
        }
        pairs.propose(thread, key, marks.count);
      }
      TermsByKey gains;
      uint64_t gained = 0;
      for (const auto& [key, terms] : proposed) {
        for (const TermId term : terms) {
          if (!all[key].insert(term).second) continue;
          gains[key].insert(term);
          swapped[term].insert(key);
          ++gained;
        }
      }
      REQUIRE(execution.finish(0) == gained);
      execution.finish(2);
      execution.state(2).prepare();
      requirePairs(sharedView<rt::PairsView>(execution, 0), false, all);
      requirePairs(sharedView<rt::PairsView>(execution, 1), true, gains);
      requirePairs(sharedView<rt::PairsView>(execution, 2), false, swapped);
    }
    CHECK(pairs.events().contains("unions of bitmaps"));
    execution.reset(0);
    requirePairs(sharedView<rt::PairsView>(execution, 0), false, {});
    CHECK(pairs.lists().find(all.begin()->first).count == 0);
  });
}

std::multiset<Words> rowsOfGrowing(const rt::GrowingView& view, uint32_t width) {
  std::multiset<Words> rows;
  for (const TermId key : std::span(view.keys, view.keyCount)) {
    const rt::Bucket& bucket = view.buckets[raw(key)];
    for (Words& row : rowsIn({bucket.slots, bucket.slotMask + 1}, width - 1)) {
      if (row.front() == rt::kFreeSlot) continue;
      row.insert(row.begin(), raw(key));
      rows.insert(row);
    }
  }
  return rows;
}

std::multiset<Words> rowsOfLists(const rt::GrowingView& view, uint32_t keys, uint32_t width) {
  std::multiset<Words> rows;
  const auto addList = [&](const Words& key, const rt::Bucket& list) {
    for (Words& row : rowsIn({list.slots, list.count}, width - keys)) {
      row.insert(row.begin(), key.begin(), key.end());
      rows.insert(row);
    }
  };
  if (keys == 1) {
    for (uint32_t key = 0; key < view.keyLimit; ++key) addList({key}, view.buckets[key]);
    return rows;
  }
  for (const Words& entry : rowsOfGrowing(view, keys + sizeof(rt::Bucket) / sizeof(uint32_t)))
    addList({entry.begin(), entry.begin() + keys}, rt::cellAt<rt::Bucket>(&entry[keys]));
  return rows;
}

TEST_CASE("a growing relation gains what is new in each round, and so do its indexes") {
  const unsigned threads = GENERATE(1, 7, 16);
  const auto [width, keys] =
      GENERATE(std::pair(2U, 1U), std::pair(3U, 1U), std::pair(3U, 2U), std::pair(4U, 3U));
  CAPTURE(threads, width, keys);
  const Layout layout(width, Type::Term);
  Words backwards;
  for (uint32_t column = width; column-- > 0;) backwards.push_back(column);
  const std::vector<Resource> resources = {{resource::Growing{}, layout},
                                           {resource::Delta{0}, layout},
                                           {resource::Regrouped{0, backwards, keys}, layout}};
  inExecution(resources, 100, threads, [&, width = width, keys = keys](rt::Execution& execution) {
    Dice dice(threads);
    std::multiset<Words> all, reversed;
    // The rows of a round, whether the index is then read, and whether it is still current.
    for (const auto& [count, isRead, isCurrent] : {std::tuple(10, true, false),
                                                   {10, false, true},
                                                   {40'000, true, false},
                                                   {0, false, true},
                                                   {3000, true, true}}) {
      std::multiset<Words> gains;
      for (int number = 0; number < count; ++number) {
        Words row = dice.words(width, width == 2 ? 100 : 8);
        row.front() = raw(dice.term(100));
        appendRow(execution, 0, dice.below(threads), row);
        if (all.contains(row)) continue;
        all.insert(row);
        gains.insert(row);
        reversed.emplace(row.rbegin(), row.rend());
      }
      REQUIRE(execution.finish(0) == gains.size());
      execution.finish(2);
      const std::vector<Words> delta = rowsIn(execution, 1);
      REQUIRE((std::multiset(delta.begin(), delta.end()) == gains));
      REQUIRE((rowsOfGrowing(sharedView<rt::GrowingView>(execution, 0), width) == all));
      REQUIRE(execution.state(2).rowsToPrepare() == (isCurrent ? 0 : all.size()));
      if (!isRead) continue;
      execution.state(2).prepare();
      REQUIRE((rowsOfLists(sharedView<rt::GrowingView>(execution, 2), keys, width) == reversed));
    }
  });
}

TEST_CASE("a frontier gains each term once, in small and in large rounds") {
  constexpr uint32_t kLimit = 4096;
  const unsigned threads = GENERATE(1, 7, 16);
  CAPTURE(threads);
  const std::vector<Resource> resources = {{resource::Frontier{}, {Type::Term}},
                                           {resource::Delta{0}, {Type::Term}}};
  inExecution(resources, kLimit, threads, [&](rt::Execution& execution) {
    const auto termsAt = [&](ResourceId id) {
      Terms terms;
      for (const Words& row : rowsIn(execution, id)) terms.push_back(TermId{row.front()});
      return sorted(terms);
    };
    Dice dice(threads);
    for (int search = 0; search < 2; ++search) {
      TermSet all;
      for (const uint32_t count : {1, 20, 2000, 20, 0, 5000, 20}) {
        TermSet gains;
        for (const TermId term : dice.terms(count, kLimit)) {
          const unsigned thread = dice.below(threads);
          execution.state(0).makeRoom(thread);
          mark(ownView<rt::MarksView>(execution, 0, thread), term);
          if (all.insert(term).second) gains.insert(term);
        }
        REQUIRE(execution.finish(0) == gains.size());
        REQUIRE(termsAt(0) == sorted(all));
        REQUIRE(termsAt(1) == sorted(gains));
      }
      execution.reset(0);
    }
  });
}

}  // namespace
}  // namespace trivium::test
