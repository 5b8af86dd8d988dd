#pragma once

#include <array>

#include "runtime/exec/readable_values.h"
#include "runtime/exec/state.h"
#include "runtime/exec/tables/payload_range.h"

namespace trivium::rt {

/// Like sorting, screening depends on no query. So it needs no compiling, and has vector
/// instructions from its first row on.
class ScreenState final : public State {
 public:
  ScreenState(const resource::Screen& spec, const Layout& layout, Execution& execution);

  /// See triviumScreen. The rows last until the thread calls again.
  uint32_t screen(unsigned thread, uint32_t begin, uint32_t end, RowSpan& passed);

 private:
  static constexpr uint32_t kTermsAtOnce = 256, kMostRows = 4 * kTermsAtOnce;

  struct Batch {
    std::array<uint64_t, kTermsAtOnce> payloads{}, tags{};
    /// The highest bit is set for a term that fails.
    std::array<uint64_t, kTermsAtOnce> verdicts{};
    /// The numbers of the terms that pass.
    std::array<uint32_t, kTermsAtOnce> selection{};
    PayloadRange range;
    std::vector<uint32_t> rows;
    uint32_t rowCount = 0;
  };

  /// The numbers below `count` whose term may pass.
  template <class TermAt>
  std::span<const uint32_t> select(Batch& batch, uint32_t count, const TermAt& termAt) const;
  static void judge(Batch& batch, uint32_t count);
  uint32_t screenKeys(Batch& batch, uint32_t position, uint32_t begin, uint32_t end) const;
  uint32_t screenRows(Batch& batch, uint32_t position, uint32_t begin, uint32_t end) const;
  void copyRow(Batch& batch, uint32_t position, uint32_t row) const;

  const IndexView& index_;
  const ReadableValues& values_;
  uint32_t column_, width_;
  std::vector<ScreenCondition> conditions_;
  /// By the number of a language.
  std::array<bool, 256> excludesLanguage_{};
  bool testsLanguages_ = false;
  std::vector<PerThread<Batch>> batches_;
};

}  // namespace trivium::rt
