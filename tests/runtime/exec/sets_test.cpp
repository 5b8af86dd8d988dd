#include <algorithm>

#include "runtime/store/row_bag.h"
#include "runtime/store/row_sorter.h"
#include "tests/catch.h"
#include "tests/runtime/exec/fixture.h"

namespace trivium::test {
namespace {

TEST_CASE("rows are sorted by their words, however many they are and however they spread") {
  const uint32_t width = GENERATE(1, 2, 3, 5);
  Dice dice(width);
  rt::RowSorter sorter(width);
  for (const size_t count : {2, 8, 9, 60, 3000}) {
    for (const uint32_t limit : {2U, 3U, 1000U, ~0U}) {
      CAPTURE(width, count, limit);
      Words words = dice.words(count * width, limit);
      std::vector<Words> expected = rowsIn({words.data(), count}, width);
      std::ranges::sort(expected);
      sorter.sort(words.data(), count);
      REQUIRE((rowsIn({words.data(), count}, width) == expected));
    }
  }
}

TEST_CASE("a bag keeps each of its rows, and drops repeats that lie far apart") {
  constexpr uint32_t kRows = 50'000, kTimes = 60, kKeys = 1000;
  rt::ColumnList rows(Layout(2, Type::Term));
  for (uint32_t row = 0; row < kRows; ++row) rows.appendPacked(Words{row % kKeys, row}.data());
  rt::RowBag bag(2);
  for (uint32_t time = 0; time < kTimes; ++time) bag.add(rows.span());
  const rt::GrowingArray<uint32_t> words = std::move(bag).take();
  CHECK(words.size() / 2 < kRows * kTimes / 2);

  const rt::Index set = rt::setOf({&words, 1}, 2, nullptr);
  REQUIRE(set.view().rows == kRows);
  for (uint32_t at = 0; at < kRows; ++at)
    REQUIRE(set.view().rest[at] == at % (kRows / kKeys) * kKeys + at / (kRows / kKeys));
}

}  // namespace
}  // namespace trivium::test
