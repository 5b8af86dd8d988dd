#pragma once

#include "runtime/exec/rounds/keyed_sets.h"
#include "runtime/exec/rows/deal.h"

namespace trivium::rt {

/// Rows that are dealt to threads by the first of some columns.
class OwnRows {
  struct HashOfKey {
    std::span<const ColumnSpan> parts;
    uint32_t column;

    uint64_t operator()(size_t part, uint64_t row) const {
      return hashForOwner(parts[part].at<TermId>(column, row));
    }
  };
  static_assert(kItemsDealtAtOnce <= KeyedSets::kRowsAtOnce);

 public:
  /// The arguments must last as long as this does.
  OwnRows(ThreadPool& pool, std::span<const ColumnSpan> parts, const Layout& layout,
          std::span<const uint32_t> columns)
      : parts_(parts), layout_(layout), columns_(columns), deal_(dealt(pool)) {}

  template <class Work>
  void onOwners(const Work& work) const {
    deal_.onOwners(work);
  }
  /// Gives `visit` the owner's rows, some at a time: their part, the rows packed with the columns
  /// in the given order, and their numbers.
  template <class Visit>
  void forOwn(unsigned owner, const Visit& visit) const {
    const size_t width = wordsOf(layout_);
    std::vector<uint32_t> packed(KeyedSets::kRowsAtOnce * width);
    deal_.forOwn(owner, [&](size_t part, std::span<uint64_t> numbers) {
      const ColumnSpan rows = parts_[part];
      uint32_t* place = packed.data();
      for (const uint32_t column : columns_) {
        const uint32_t words = wordsOf(layout_[column]);
        for (uint32_t word = 0; word < words; ++word, ++place) {
          for (size_t i = 0; i < numbers.size(); ++i)
            place[i * width] = wordAt(rows.placeOf(column, numbers[i], words), word);
        }
      }
      visit(rows, packed.data(), numbers);
    });
  }

 private:
  Deal<HashOfKey> dealt(ThreadPool& pool) const {
    std::vector<uint64_t> sizes(parts_.size());
    std::ranges::transform(parts_, sizes.begin(), &ColumnSpan::count);
    return {pool, std::reduce(sizes.begin(), sizes.end()) >= kFewestRowsForOwners, sizes,
            HashOfKey{parts_, columns_.front()}};
  }

  std::span<const ColumnSpan> parts_;
  const Layout& layout_;
  std::span<const uint32_t> columns_;
  Deal<HashOfKey> deal_;
};

}  // namespace trivium::rt
