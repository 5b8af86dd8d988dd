#include "runtime/exec/tables/group_array.h"

#include <bit>
#include <numeric>

#include "runtime/exec/execution.h"

namespace trivium::rt {
namespace {

constexpr uint64_t kMostTermsPerGroup = 16;
/// Of the bitmaps.
constexpr size_t kWordsPerTask = 256;

}  // namespace

GroupArrayState::GroupArrayState(const Layout& layout, Execution& execution)
    : execution_(execution), width_(wordsOf(layout) - 1), parts_(execution.threads()) {}

void GroupArrayState::offer(unsigned thread, uint64_t groups) {
  const uint64_t terms = execution_.terms().size();
  if (groups * kMostTermsPerGroup >= terms &&
      hasRoomFor(terms * width_ * sizeof(uint32_t) * parts_.size()))
    cover(parts_[thread]);
}

bool GroupArrayState::isInUse() const {
  return std::ranges::any_of(parts_, [](const Part& part) { return part.view.termLimit > 0; });
}

void GroupArrayState::cover(Part& part) const {
  const uint32_t terms = execution_.terms().size();
  part.accumulators.grow(size_t{terms} * width_);
  part.present.grow(terms / 64 + 1);
  part.view = {part.accumulators.data(), part.present.data(), terms};
}

void GroupArrayState::add(RowSpan groups, const Merge& merge) {
  Part& part =
      *std::ranges::max_element(parts_, {}, [](const Part& each) { return each.view.termLimit; });
  cover(part);
  for (uint64_t number = 0; number < groups.count; ++number) {
    const uint32_t* row = groups.words + number * (width_ + 1);
    const TermId key{*row};
    uint32_t* known = part.of(key, width_);
    uint64_t& word = part.present[bitmapWordOf(key)];
    const uint64_t bit = bitOf(key);
    (word & bit) != 0 ? merge(known, row + 1, 0) : void(std::copy_n(row + 1, width_, known));
    word |= bit;
  }
}

void GroupArrayState::drainInto(ColumnList& rows, const Merge& merge, const Complete& complete) {
  std::vector<Part*> used;
  for (Part& part : parts_) {
    if (part.view.termLimit == 0) continue;
    cover(part);
    used.push_back(&part);
  }
  const size_t words = used.front()->present.size();
  const auto presentAt = [&](size_t word) {
    uint64_t bits = 0;
    for (const Part* part : used) bits |= part->present[word];
    return bits;
  };
  std::vector<uint64_t> starts(words / kWordsPerTask + 2);
  for (size_t word = 0; word < words; ++word)
    starts[word / kWordsPerTask + 1] += std::popcount(presentAt(word));
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  rows.resize(starts.back());

  const auto drainWord = [&](size_t word, uint64_t& number, uint32_t* row, unsigned thread) {
    for (uint64_t bits = presentAt(word); bits != 0; bits &= bits - 1) {
      const int bit = std::countr_zero(bits);
      *row = 64 * word + bit;
      bool isFirst = true;
      for (const Part* part : used) {
        if ((part->present[word] >> bit & 1) == 0) continue;
        const uint32_t* own = part->of(TermId{*row}, width_);
        std::exchange(isFirst, false) ? void(std::copy_n(own, width_, row + 1))
                                      : merge(row + 1, own, thread);
      }
      complete(row + 1, thread);
      rows.setPacked(number++, row);
    }
    for (const Part* part : used) part->present[word] = 0;
  };
  std::atomic<size_t> nextTask = 0;
  const auto drain = [&](unsigned thread) {
    std::vector<uint32_t> row(width_ + 1);
    for (size_t task = nextTask++; task + 1 < starts.size(); task = nextTask++) {
      if (starts[task] == starts[task + 1]) continue;
      uint64_t number = starts[task];
      for (size_t word = task * kWordsPerTask; word < std::min(words, (task + 1) * kWordsPerTask);
           ++word)
        drainWord(word, number, row.data(), thread);
    }
  };
  starts.back() > 64 * kWordsPerTask ? execution_.pool().onEveryThread(drain) : drain(0);
}

}  // namespace trivium::rt
