#pragma once

#include <array>

#include "driver/datalog/values.h"

namespace trivium::datalog {

/// The values of one chunk of a file. Several work side by side while the dictionary rests, so
/// their ids are provisional at first. It must make no compound, as those hold ids.
class ChunkValues final : public ValueMaker {
 public:
  explicit ChunkValues(ValueMaker& shared)
      : ValueMaker(shared.program, shared.dictionary()), shared_(shared) {}

  /// Before each chunk.
  void clear();
  TermId integer(int64_t number) override;
  TermId symbol(std::string_view text) override;

  /// Gives the values that the dictionary has their real ids.
  void lookUp(RowWords& rows);
  /// Then adds the others to the dictionary, in their order. No other thread may use it meanwhile.
  void addNew(RowWords& rows);

 private:
  /// For the text at the end of `texts_`.
  TermId provisionalId();
  TermId provisionalIdOfNew(const rt::HashedText& key);
  void replaceProvisionalIds(RowWords& rows) const;

  ValueMaker& shared_;
  uint32_t firstProvisional_ = 0;
  std::string texts_;
  std::vector<size_t> ends_;
  /// By their last bits. They spare a number that comes again its text.
  std::array<std::pair<int64_t, TermId>, 256> recentNumbers_{};
  /// What each provisional id stands for.
  std::vector<TermId> ids_;
  /// The texts that the dictionary lacks, once each. The index numbers them from 1.
  std::vector<rt::HashedText> newTexts_;
  std::vector<rt::Value> newValues_;
  rt::TermIndex index_;
};

}  // namespace trivium::datalog
