#include "runtime/exec/tables/group_runs.h"

#include <numeric>

#include "runtime/terms/term_index.h"
#include "runtime/values/strings.h"

namespace trivium::rt {

uint8_t GroupRuns::partOf(const uint32_t* row, uint32_t* scratch) const {
  std::copy_n(row, keyWidth_, scratch);
  for (const uint32_t word : valueKeys_) {
    if (const auto key = cellAt<Value>(row + word); pointsToText(key))
      setCell(scratch + word, Value{.payload = HashedText(TextArena::read(key)).hash});
  }
  // The table that merges a part finds its slots by the lower bits.
  return hashWords(scratch, keyWidth_) >> 56;
}

void GroupRuns::add(const RowSet& groups) {
  std::array<uint64_t, kParts + 1>& starts = starts_.emplace_back();
  const Array<uint8_t> parts(groups.size());
  std::vector<uint32_t> scratch(keyWidth_);
  for (uint32_t number = 0; number < groups.size(); ++number) {
    parts[number] = partOf(groups.row(number), scratch.data());
    ++starts[parts[number] + 1];
  }
  starts.front() = words_.size() / width_;
  std::partial_sum(starts.begin(), starts.end(), starts.begin());

  uint32_t* const run = words_.extend(uint64_t{groups.size()} * width_);
  std::array<uint64_t, kParts + 1> next = starts;
  for (uint32_t number = 0; number < groups.size(); ++number)
    std::copy_n(groups.row(number), width_, words_.data() + next[parts[number]]++ * width_);
  for (uint32_t* row = run; !valueKeys_.empty() && row != words_.end(); row += width_) {
    for (const uint32_t word : valueKeys_) {
      if (const auto key = cellAt<Value>(row + word); pointsToText(key))
        setCell(row + word, texts_.store(TextArena::read(key), key.tag.kind));
    }
  }
}

void GroupRuns::clear() {
  words_ = {};
  starts_.clear();
}

}  // namespace trivium::rt
