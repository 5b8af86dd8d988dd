#include "runtime/exec/rounds/growing.h"

#include <numeric>

#include "runtime/exec/execution.h"
#include "runtime/exec/rows/owners.h"

namespace trivium::rt {
namespace {

/// A round can derive the same rows over and over. Beyond this many, that must not cost memory.
constexpr uint64_t kMostProposalsUnchecked = 1 << 22;
constexpr uint32_t kAnyWidth = KeyedSets::kAnyWidth;

/// Gives `visit` the rows whose key the thread owns, some at a time: packed with their `columns` in
/// this order, and their numbers.
template <class Visit>
void forOwnRows(ColumnSpan rows, const Layout& layout, std::span<const uint32_t> columns,
                unsigned thread, unsigned threads, const Visit& visit) {
  const size_t width = wordsOf(layout);
  std::vector<uint32_t> packed(KeyedSets::kRowsAtOnce * width);
  std::array<uint64_t, KeyedSets::kRowsAtOnce> numbers{};
  for (uint64_t next = 0; next < rows.count;) {
    size_t count = 0;
    for (; next < rows.count && count < numbers.size(); ++next) {
      numbers[count] = next;
      count += ownerOf(rows.at<TermId>(columns.front(), next), threads) == thread ? 1 : 0;
    }
    uint32_t* place = packed.data();
    for (const uint32_t column : columns) {
      const uint32_t words = wordsOf(layout[column]);
      for (uint32_t word = 0; word < words; ++word, ++place) {
        for (size_t i = 0; i < count; ++i)
          place[i * width] = wordAt(rows.placeOf(column, numbers[i], words), word);
      }
    }
    visit(packed.data(), std::span(numbers).first(count));
  }
}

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
  ColumnList& rows = proposals_[thread];
  if (rows.size() >= kMostProposalsUnchecked) dropRepeats(rows, thread);
  if (rows.size() >= rows.capacity() / 2) rows.grow();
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

void GrowingState::dropRepeats(ColumnList& rows, unsigned thread) {
  RowSet kept(identityWidth_, width_);
  Folder folder(execution_.evaluator(thread));
  std::vector<uint32_t> packed(width_);
  uint32_t* row = packed.data();
  for (uint64_t number = 0; number < rows.size(); ++number) {
    rows.getPacked(number, row);
    const auto [known, isNew] = kept.insert(row, hashWords(row, identityWidth_));
    if (!isNew && isBetter(row + identityWidth_, known + identityWidth_, folder, thread))
      std::copy(row + identityWidth_, row + width_, known + identityWidth_);
  }
  rows.resize(kept.size());
  for (uint32_t number = 0; number < kept.size(); ++number)
    rows.setPacked(number, kept.row(number));
}

uint64_t GrowingState::finish() {
  if (keyed_ && keyed_->rule == Keeping::Rule::LeastPath) {
    for (size_t thread = 1; thread < proposals_.size(); ++thread) {
      proposals_.front().append(proposals_[thread].span());
      proposals_[thread].resize(0);
    }
    dropRepeats(proposals_.front(), 0);
  }
  uint64_t proposed = 0;
  for (const ColumnList& rows : proposals_) proposed += rows.size();
  for (ColumnList& rows : gains_) rows.resize(0);

  sets_.prepare(execution_.terms().size());
  onOwners(execution_.pool(), proposed, [&](unsigned thread, unsigned threads) {
    if (width_ == 3 && !keyed_) return addProposals<3>(thread, threads);
    addProposals<kAnyWidth>(thread, threads);
  });
  sets_.publish();

  for (ColumnList& rows : proposals_) rows.resize(0);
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
  for (ColumnList& rows : proposals_) rows.release();
  for (ColumnList& rows : gains_) rows.release();
  delta_ = gains_.front().span();
}

RegroupedState::RegroupedState(const GrowingState& original, const Layout& layout,
                               size_t identityColumns, const std::vector<uint32_t>& columns,
                               Execution& execution)
    : original_(original),
      layout_(layout),
      identityWidth_(wordsOf(layout, identityColumns)),
      columns_(columns),
      execution_(execution),
      sets_(identityWidth_ - 1, wordsOf(layout) - 1, execution.threads()) {}

uint64_t RegroupedState::finish() {
  const ColumnSpan delta = original_.delta();
  const uint32_t width = wordsOf(layout_);
  sets_.prepare(execution_.terms().size());
  onOwners(execution_.pool(), delta.count, [&](unsigned thread, unsigned threads) {
    const auto add = [&](const uint32_t* row, std::span<uint64_t> numbers) {
      sets_.anticipate(row, numbers.size());
      for (size_t left = numbers.size(); left > 0; --left, row += width) {
        uint32_t* slot = sets_.insert<kAnyWidth>(row, thread).first;
        // A better value takes the place of the old one.
        if (identityWidth_ < width)
          std::copy(row + identityWidth_, row + width, slot + identityWidth_ - 1);
      }
    };
    forOwnRows(delta, layout_, columns_, thread, threads, add);
  });
  sets_.publish();
  return 0;
}

void RegroupedState::reset() {
  sets_ = KeyedSets(identityWidth_ - 1, wordsOf(layout_) - 1, execution_.threads());
}

}  // namespace trivium::rt
