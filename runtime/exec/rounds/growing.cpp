#include "runtime/exec/rounds/growing.h"

#include <numeric>

#include "runtime/exec/execution.h"
#include "runtime/exec/rounds/own_rows.h"

namespace trivium::rt {
namespace {

/// A round can derive the same rows over and over. Repeats mostly come close together, so they are
/// dropped among so many rows, while those are in the cache.
constexpr uint64_t kRowsCheckedTogether = 1 << 14;
/// If that finds few, so many times as many rows pass unchecked.
constexpr uint64_t kBatchesSkipped = 8;
/// Beyond this many rows, repeats that lie far apart must not cost memory either.
constexpr uint64_t kFewestRowsForFullCheck = 1 << 21;
constexpr uint32_t kAnyWidth = KeyedSets::kAnyWidth;

}  // namespace

GrowingState::GrowingState(const resource::Growing& spec, const Layout& layout,
                           Execution& execution)
    : keyed_(spec.keyed),
      layout_(layout),
      width_(wordsOf(layout)),
      identityWidth_(wordsOf(layout, keyColumnsOf(layout.size(), keyed_))),
      execution_(execution),
      sets_(identityWidth_ - 1, width_ - 1, execution.threads()) {
  for (unsigned thread = 0; thread < execution.threads(); ++thread) {
    proposals_.emplace_back(layout);
    gains_.emplace_back(layout);
  }
  delta_ = gains_.front().span();
}

void GrowingState::makeRoom(unsigned thread) {
  Proposals& rows = proposals_[thread];
  if (const uint64_t batch = rows.size() - rows.firstUnchecked;
      batch >= kRowsCheckedTogether / 2 && rows.size() >= rows.nextCheck) {
    dropRepeats(rows, rows.firstUnchecked, thread);
    const bool hasPaid = rows.size() - rows.firstUnchecked < batch / 4 * 3;
    rows.nextCheck = hasPaid ? 0 : rows.size() + kBatchesSkipped * kRowsCheckedTogether;
  }
  if (rows.size() >= std::max(kFewestRowsForFullCheck, rows.nextFullCheck)) {
    dropRepeats(rows, 0, thread);
    rows.nextFullCheck = 4 * rows.size();
  }
  if (rows.size() >= rows.capacity() / 4 * 3) rows.grow();
  rows.firstUnchecked = rows.size();
  rows.allowAtMost(kRowsCheckedTogether);
}

bool GrowingState::isBetter(const uint32_t* offered, const uint32_t* known, Folder& folder,
                            unsigned thread) {
  if (!keyed_ || keyed_->rule == Keeping::Rule::Any) return false;
  if (layout_.back() == Type::Value)
    return folder.replaces(keyed_->reducer(), cellAt<Value>(known), cellAt<Value>(offered));
  if (layout_.back() == Type::Path)
    return execution_.evaluator(thread).order(cellAt<const PathCell*>(offered),
                                              cellAt<const PathCell*>(known)) < 0;
  const auto one = cellAt<int64_t>(offered), other = cellAt<int64_t>(known);
  return keyed_->rule == Keeping::Rule::Min ? one < other : one > other;
}

void GrowingState::dropRepeats(ColumnList& rows, uint64_t first, unsigned thread) {
  RowSet kept(identityWidth_, width_);
  kept.reserve(std::clamp<uint64_t>(rows.size() - first, 1, kRowsCheckedTogether));
  Folder folder(execution_.evaluator(thread));
  std::vector<uint32_t> packed(width_);
  uint32_t* row = packed.data();
  for (uint64_t number = first; number < rows.size(); ++number) {
    rows.getPacked(number, row);
    const auto [known, isNew] = kept.insert(row, hashWords(row, identityWidth_));
    if (!isNew && isBetter(row + identityWidth_, known + identityWidth_, folder, thread))
      std::copy(row + identityWidth_, row + width_, known + identityWidth_);
  }
  rows.resize(first + kept.size());
  for (uint32_t number = 0; number < kept.size(); ++number)
    rows.setPacked(first + number, kept.row(number));
}

uint64_t GrowingState::finish() {
  if (keyed_ && keyed_->rule == Keeping::Rule::LeastPath) {
    for (size_t thread = 1; thread < proposals_.size(); ++thread) {
      proposals_.front().append(proposals_[thread].span());
      proposals_[thread].resize(0);
    }
    dropRepeats(proposals_.front(), 0, 0);
  }
  uint64_t proposed = 0;
  for (const ColumnList& rows : proposals_) proposed += rows.size();
  for (ColumnList& rows : gains_) rows.resize(0);
  delta_ = gains_.front().span();
  if (proposed == 0) return 0;

  sets_.prepare(execution_.terms().size());
  onOwners(execution_.pool(), proposed, [&](unsigned thread, unsigned threads) {
    if (width_ == 3 && !keyed_) return addProposals<3>(thread, threads);
    addProposals<kAnyWidth>(thread, threads);
  });
  sets_.publish();

  for (Proposals& rows : proposals_) {
    rows.resize(0);
    rows.firstUnchecked = rows.nextCheck = rows.nextFullCheck = 0;
    rows.allowAtMost(kRowsCheckedTogether);
  }
  for (size_t thread = 1; thread < gains_.size(); ++thread)
    gains_.front().append(gains_[thread].span());
  delta_ = gains_.front().span();
  return delta_.count;
}

template <uint32_t KnownWidth>
void GrowingState::addProposals(unsigned thread, unsigned threads) {
  ColumnList& gained = gains_[thread];
  std::vector<uint32_t> columns(layout_.size());
  std::iota(columns.begin(), columns.end(), 0);
  Folder folder(execution_.evaluator(thread));
  const bool replaces = keyed_ && keyed_->replacesRows();
  bool hasReplaced = false;
  const auto isGain = [&](const uint32_t* row) {
    const auto [slot, isNew] = sets_.insert<KnownWidth>(row, thread);
    uint32_t* known = slot + identityWidth_ - 1;
    if (isNew || !replaces || !isBetter(row + identityWidth_, known, folder, thread)) return isNew;
    std::copy(row + identityWidth_, row + width_, known);
    return hasReplaced = true;
  };
  for (const ColumnList& rows : proposals_) {
    const auto add = [&](const uint32_t* packed, std::span<uint64_t> numbers) {
      sets_.anticipate(packed, numbers.size());
      size_t count = 0;
      for (size_t i = 0; i < numbers.size(); ++i) {
        if (isGain(packed + i * width_)) numbers[count++] = numbers[i];
      }
      gained.resize(gained.size() + count);
      gained.gather(gained.size() - count, rows.span(), numbers.first(count));
    };
    forOwnRows(rows.span(), layout_, columns, thread, threads, add);
  }
  if (hasReplaced) dropReplaced(gained, thread);
}

void GrowingState::dropReplaced(ColumnList& gained, unsigned thread) {
  std::vector<uint32_t> row(width_);
  uint64_t kept = 0;
  for (uint64_t number = 0; number < gained.size(); ++number) {
    gained.getPacked(number, row.data());
    const uint32_t* slot = sets_.insert<kAnyWidth>(row.data(), thread).first;
    if (std::equal(row.begin() + 1, row.end(), slot)) gained.setPacked(kept++, row.data());
  }
  gained.resize(kept);
}

void GrowingState::reset() {
  sets_ = KeyedSets(identityWidth_ - 1, width_ - 1, execution_.threads());
  for (Proposals& rows : proposals_) rows = Proposals(std::span<const Type>(layout_));
  for (ColumnList& rows : gains_) rows.release();
  delta_ = gains_.front().span();
}

ColumnList GrowingState::allRows() const {
  ColumnList rows(layout_);
  std::vector<uint32_t> row(width_);
  const GrowingView& view = sets_.view();
  for (const TermId key : std::span(view.keys, view.keyCount)) {
    row.front() = raw(key);
    const Bucket& bucket = view.buckets[raw(key)];
    for (uint64_t slot = 0; slot <= bucket.slotMask; ++slot) {
      const uint32_t* rest = bucket.slots + slot * (width_ - 1);
      if (*rest == kFreeSlot) continue;
      std::copy_n(rest, width_ - 1, row.begin() + 1);
      rows.appendPacked(row.data());
    }
  }
  return rows;
}

}  // namespace trivium::rt
