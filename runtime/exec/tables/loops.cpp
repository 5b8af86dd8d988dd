#include "runtime/exec/tables/loops.h"

#include "runtime/exec/execution.h"
#include "runtime/exec/rows/owners.h"
#include "runtime/exec/rows/row_comparison.h"
#include "support/control/loop_status.h"

namespace trivium::rt {

CarriedState::CarriedState(const resource::Carried& spec, const Layout& layout,
                           Execution& execution)
    : spec_(spec),
      layout_(layout),
      execution_(execution),
      rows_(layout),
      view_(rows_.span()),
      gains_(view_) {
  for (unsigned thread = 0; thread < execution.threads(); ++thread) pending_.emplace_back(layout);
}

uint64_t CarriedState::finish() {
  const uint64_t kept = spec_.accumulates ? rows_.size() : 0;
  if (!spec_.accumulates) std::swap<ColumnList>(rows_, pending_.front());
  for (size_t thread = spec_.accumulates ? 0 : 1; thread < pending_.size(); ++thread)
    appendWith(execution_.pool(), rows_, pending_[thread].span());
  view_ = rows_.span();
  gains_ = view_.from(kept);
  if (std::exchange(hasStarted_, true) && spec_.isWatched)
    watch(spec_.accumulates ? view_.part(0, kept) : pending_.front().span());
  for (ColumnList& rows : pending_) rows.resize(0);
  return gains_.count;
}

void CarriedState::watch(ColumnSpan before) {
  const RowComparison rows(layout_, execution_);
  if (spec_.accumulates) {
    hasChanged_ = gains_.count > 0 && !rows.compare(before, gains_).firstHasAll;
    return;
  }
  if (spec_.isUnique) {
    const std::optional<uint64_t> old = std::exchange(checksum_, rows.checksumOf(view_));
    hasChanged_ = old && old != checksum_;
    if (hasChanged_) return;
  }
  const auto [firstHasAll, secondHasAll] = rows.compare(before, view_);
  hasChanged_ = !firstHasAll || !secondHasAll;
}

void CarriedState::reset() {
  rows_.resize(0);
  view_ = gains_ = rows_.span();
  hasStarted_ = false;
  checksum_.reset();
}

LoopState::LoopState(const resource::Loop& spec, LoopPasses& ofRun)
    : ofRun_(ofRun), nesting_(spec.nesting), label_(lastingLabel(spec.label)) {}

void LoopState::note(uint64_t pass) {
  if (std::exchange(pass_, pass) == pass || nesting_ >= ofRun_.levels.size()) return;
  for (LoopPasses* passes : {&ofRun_, &latestLoopPasses()}) {
    passes->levels[nesting_].label.store(label_, std::memory_order_release);
    passes->levels[nesting_].pass.store(pass, std::memory_order_release);
  }
}

}  // namespace trivium::rt
