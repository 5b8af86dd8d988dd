#include <algorithm>
#include <deque>
#include <map>

#include "runtime/exec/rows/owners.h"
#include "runtime/exec/rows/path_pool.h"
#include "runtime/exec/rows/row_comparison.h"
#include "runtime/exec/rows/row_list.h"
#include "runtime/exec/rows/row_set.h"
#include "runtime/exec/rows/term_marks.h"
#include "tests/catch.h"
#include "tests/runtime/exec/fixture.h"

namespace trivium::test {
namespace {

static_assert(!std::is_convertible_v<uint32_t, TermId> && !std::is_convertible_v<TermId, size_t>);
template <class Array, class Index>
concept IsAddressedBy = requires(Array array, Index index) { array[index]; };
static_assert(IsAddressedBy<rt::ByTerm<int>, TermId> && !IsAddressedBy<rt::ByTerm<int>, uint32_t>);

TEST_CASE("a row set keeps the first row of each key, in the order of arrival") {
  const uint32_t keyWidth = GENERATE(1, 2, 3);
  // With few hashes, only the keys themselves tell rows apart.
  const uint64_t hashMask = GENERATE(~uint64_t{0}, uint64_t{7} << 32);
  CAPTURE(keyWidth, hashMask);
  Dice dice(keyWidth);
  rt::RowSet set(keyWidth, keyWidth + 1);
  // The small fillings make the table shrink again.
  for (const uint32_t count : {2000, 3, 3, 0, 3, 500}) {
    std::map<Words, Words> byKey;
    std::vector<Words> arrived;
    for (uint32_t number = 0; number < count; ++number) {
      const Words key = dice.words(keyWidth, keyWidth == 1 ? 900 : 12);
      Words row = key;
      row.push_back(number);
      const auto [first, isFirst] = byKey.try_emplace(key, row);
      if (isFirst) arrived.push_back(row);
      const auto [kept, isNew] =
          set.insert(row.data(), rt::hashWords(row.data(), keyWidth) & hashMask);
      REQUIRE(isNew == isFirst);
      REQUIRE(Words(kept, kept + row.size()) == first->second);
    }
    REQUIRE(rowsIn({set.row(0), set.size()}, keyWidth + 1) == arrived);
    set.clear();
  }
}

TEST_CASE("a row set finds its rows beyond the size at which it gets denser") {
  constexpr uint32_t kRows = 300'000;
  rt::RowSet set(1, 1);
  for (const uint32_t expected : {kRows, 0U}) {
    uint32_t added = 0;
    for (uint32_t word = 0; word < kRows; ++word)
      added += set.insert(&word, rt::hashWords(&word, 1)).second ? 1 : 0;
    CHECK(added == expected);
  }
}

TEST_CASE("a row list keeps its rows as it grows and is cut") {
  const uint32_t width = GENERATE(1, 3, 7);
  Dice dice(width);
  rt::RowList list(width);
  Words model;
  for (int step = 0; step < 200; ++step) {
    const uint32_t action = dice.below(10);
    const uint32_t rows = action < 7 ? 1 : action < 9 ? dice.below(300) : 0;
    const Words added = dice.words(size_t{rows} * width, 1000);
    if (action < 7) {
      std::ranges::copy(added, list.append());
    } else if (action < 9) {
      list.append({added.data(), rows});
    } else {
      list.truncate(dice.below(list.size() + 1));
      model.resize(list.size() * width);
    }
    model.insert(model.end(), added.begin(), added.end());
    REQUIRE((Words(list.row(0), list.row(list.size())) == model));
    REQUIRE(list.size() <= list.capacity());
  }
}

TEST_CASE("a column list keeps its rows as it grows, is cut and is thinned out") {
  const Layout layout =
      GENERATE(Layout{Type::Term}, Layout{Type::Value, Type::Term, Type::Integer});
  const uint32_t width = wordsOf(layout);
  Dice dice(width);
  rt::ColumnList list(layout);
  std::vector<Words> model;
  for (int step = 0; step < 300; ++step) {
    const uint32_t action = dice.below(20);
    if (action < 14) {
      list.appendPacked(model.emplace_back(dice.words(width, 1000)).data());
    } else if (action < 17) {
      rt::ColumnList more(layout);
      more.appendPacked(dice.words(width, 1000).data());
      for (uint32_t left = dice.below(100); left > 0; --left)
        more.appendPacked(model.emplace_back(dice.words(width, 1000)).data());
      list.append(more.span().from(1));
    } else if (action < 19) {
      std::vector<uint64_t> kept;
      for (uint64_t row = 0; row < model.size(); row += 1 + dice.below(2)) {
        model[kept.size()] = model[row];
        kept.push_back(row);
      }
      list.gather(0, list.span(), kept);
      list.resize(kept.size());
      model.resize(kept.size());
    } else {
      list.release();
      model.clear();
    }
    std::vector<Words> rows(list.size(), Words(width));
    for (size_t row = 0; row < rows.size(); ++row) list.getPacked(row, rows[row].data());
    REQUIRE((rows == model));
  }
}

TEST_CASE("term marks list each term once, and keep them when they make room") {
  Dice dice(1);
  rt::TermMarks marks;
  for (int filling = 0; filling < 3; ++filling) {
    Terms arrived;
    TermSet seen;
    for (const uint32_t limit : {2, 63, 64, 65, 128, 129, 5000}) {
      marks.makeRoom(limit);
      Terms added = dice.terms(limit, limit);
      added.push_back(TermId{limit - 1});
      marks.insertAll(added);
      std::ranges::copy_if(added, std::back_inserter(arrived),
                           [&](TermId term) { return seen.insert(term).second; });
      REQUIRE(std::ranges::equal(marks.terms(), arrived));
    }
    marks.clear();
  }
}

TEST_CASE("each key has one owner, and each owner a fair share") {
  constexpr uint32_t kKeys = 1 << 15;
  for (unsigned threads = 1; threads <= 16; ++threads) {
    std::vector<uint32_t> shares(threads);
    for (uint32_t id = 0; id < kKeys; ++id) ++shares.at(rt::ownerOf(TermId{id}, threads));
    CHECK(std::ranges::min(shares) > kKeys / threads * 9 / 10);
  }
}

Terms termsOf(const rt::PathCell* path) {
  Terms terms(path ? path->length : 0);
  for (; path; path = path->parent) terms.at(path->length - 1) = path->term;
  return terms;
}

const rt::PathCell* pathOf(const Terms& terms, std::deque<rt::PathCell>& cells) {
  const rt::PathCell* path = nullptr;
  uint32_t length = 0;
  for (const TermId term : terms) path = &cells.emplace_back(rt::PathCell{path, term, ++length});
  return path;
}

TEST_CASE("the path pool gives equal paths one address, whichever thread made them and how") {
  const unsigned threads = GENERATE(1, 7);
  rt::PathPool paths;
  std::vector<std::vector<std::pair<Terms, const rt::PathCell*>>> made(threads);
  rt::ThreadPool(threads).onEveryThread([&](unsigned thread) {
    Dice dice(thread);
    for (int step = 0; step < 600; ++step) {
      std::deque<rt::PathCell> cells;
      Terms terms = dice.terms(dice.below(5), 4);
      const Terms more = dice.terms(dice.below(4), 4);
      const rt::PathCell* front = pathOf(terms, cells);
      made[thread].emplace_back(terms, paths.intern(front));
      terms.insert(terms.end(), more.begin(), more.end());
      made[thread].emplace_back(terms, paths.join(front, pathOf(more, cells)));
    }
  });
  std::map<Terms, const rt::PathCell*> addresses;
  for (const auto& ofThread : made) {
    for (const auto& [terms, path] : ofThread) {
      REQUIRE(termsOf(path) == terms);
      REQUIRE(addresses.try_emplace(terms, path).first->second == path);
    }
  }
}

TEST_CASE("tables are compared as sets") {
  const unsigned threads = GENERATE(1, 7);
  const uint32_t count = GENERATE(40, 10'000);
  CAPTURE(threads, count);
  inExecution({}, 1, threads, [&](rt::Execution& execution) {
    const Layout layout = {Type::Term, Type::Integer};
    const rt::RowComparison rows(layout, execution);
    std::deque<rt::ColumnList> tables;
    const auto spanOf = [&](const Words& words) {
      rt::ColumnList& table = tables.emplace_back(layout);
      for (size_t word = 0; word < words.size(); word += 3) table.appendPacked(&words[word]);
      return table.span();
    };
    const auto compare = [&](const Words& first, const Words& second) {
      const auto [firstHasAll, secondHasAll] = rows.compare(spanOf(first), spanOf(second));
      return std::pair(firstHasAll, secondHasAll);
    };
    const Words some = Dice(count).words(size_t{3} * count, 20);
    Words turned = some;
    std::ranges::rotate(turned, turned.begin() + 30);
    CHECK(rows.checksumOf(spanOf(some)) == rows.checksumOf(spanOf(turned)));
    turned.insert(turned.end(), some.begin(), some.begin() + 30);
    CHECK(compare(some, turned) == std::pair(true, true));
    turned.insert(turned.end(), {some[0], some[1], 99});
    CHECK(compare(some, turned) == std::pair(false, true));
    CHECK(compare(turned, some) == std::pair(true, false));
  });
}

}  // namespace
}  // namespace trivium::test
