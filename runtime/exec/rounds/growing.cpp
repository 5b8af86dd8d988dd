#include "runtime/exec/rounds/growing.h"

#include <bit>
#include <cmath>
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
      columns_(layout.size()),
      width_(wordsOf(layout)),
      identityWidth_(wordsOf(layout, keyColumnsOf(layout.size(), keyed_))),
      execution_(execution),
      sets_(identityWidth_ - 1, width_ - 1, execution.threads()) {
  for (unsigned thread = 0; thread < execution.threads(); ++thread) {
    proposals_.emplace_back(layout);
    gains_.emplace_back(layout);
  }
  std::iota(columns_.begin(), columns_.end(), 0);
  delta_ = gains_.front().span();
  if (spec.takesBestFirst) waiting_.emplace(layout);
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
  if (layout_.back() == Type::Value) {
    const auto one = cellAt<Value>(offered), other = cellAt<Value>(known);
    const std::optional<bool> isLess =
        execution_.ranks().isLess(one, other, execution_.worker(thread));
    return isLess ? *isLess == (keyed_->rule == Keeping::Rule::Min)
                  : folder.replaces(keyed_->reducer(), other, one);
  }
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
  for (ColumnList& rows : gains_) rows.resize(0);
  addAllProposals();
  if (waiting_) takeTurn();
  for (size_t thread = 1; thread < gains_.size(); ++thread)
    appendWith(execution_.pool(), gains_.front(), gains_[thread].span());
  delta_ = gains_.front().span();
  return delta_.count;
}

void GrowingState::addAllProposals() {
  std::vector<ColumnSpan> parts;
  for (const ColumnList& rows : proposals_) {
    if (rows.size() > 0) parts.push_back(rows.span());
  }
  if (parts.empty()) return;
  sets_.prepare(execution_.terms().size());
  const OwnRows proposed(execution_.pool(), parts, layout_, columns_);
  proposed.onOwners([&](unsigned thread) {
    if (width_ == 3 && !keyed_) return addProposals<3>(proposed, thread);
    addProposals<kAnyWidth>(proposed, thread);
  });
  sets_.publish();

  for (Proposals& rows : proposals_) {
    rows.resize(0);
    rows.firstUnchecked = rows.nextCheck = rows.nextFullCheck = 0;
    rows.allowAtMost(kRowsCheckedTogether);
  }
}

double GrowingState::rankOf(const uint32_t* cell) const {
  constexpr double kFirst = -std::numeric_limits<double>::infinity();
  const Value value = layout_.back() == Type::Value ? cellAt<Value>(cell)
                                                    : Value{cellAt<int64_t>(cell), {Kind::Integer}};
  double number = 0;
  switch (value.tag.kind) {
    case Kind::Integer: number = static_cast<double>(value.payload); break;
    case Kind::Decimal:
      number = static_cast<double>(value.payload) / std::pow(10, value.tag.detail);
      break;
    case Kind::Double:
    case Kind::Float: number = std::bit_cast<double>(value.payload); break;
    case Kind::Iri:
      number = execution_.ranks().rankOf(value.term);
      if (number == 0) return kFirst;
      break;
    default: return kFirst;
  }
  if (std::isnan(number)) return kFirst;
  return keyed_->rule == Keeping::Rule::Min ? number : -number;
}

void GrowingState::takeTurn() {
  uint64_t belated = 0;
  std::vector<double> ranks;
  for (Gains& gained : gains_) {
    if (gained.size() > 0 && layout_.back() == Type::Value &&
        cellAt<Value>(gained.placeOf(layout_.size() - 1, 0)).tag.kind == Kind::Iri)
      execution_.ranks().noteComparison(execution_.worker(0), gained.size());
    ranks.resize(gained.size());
    for (uint64_t row = 0; row < gained.size(); ++row)
      ranks[row] = rankOf(gained.placeOf(layout_.size() - 1, row));
    waiting_->add(gained.span(), ranks);
    gained.resize(0);
    belated += std::exchange(gained.belated, 0);
  }
  waiting_->noteWasted(belated);
  ColumnList turn(layout_);
  while (!waiting_->isEmpty() &&
         std::ranges::all_of(gains_, [](const Gains& each) { return each.size() == 0; })) {
    turn.resize(0);
    waiting_->take(turn);
    const ColumnSpan taken = turn.span();
    const OwnRows rows(execution_.pool(), {&taken, 1}, layout_, columns_);
    rows.onOwners([&](unsigned thread) { keepCurrent(rows, thread, gains_[thread], thread); });
  }
}

template <uint32_t KnownWidth>
void GrowingState::addProposals(const OwnRows& proposed, unsigned thread) {
  Gains& gained = gains_[thread];
  Folder folder(execution_.evaluator(thread));
  const bool replaces = keyed_ && keyed_->replacesRows();
  bool hasReplaced = false;
  const auto isGain = [&](const uint32_t* row) {
    const auto [slot, isNew] = sets_.insert<KnownWidth>(row, thread);
    uint32_t* known = slot + identityWidth_ - 1;
    if (isNew || !replaces || !isBetter(row + identityWidth_, known, folder, thread)) return isNew;
    if (waiting_ && waiting_->hasPassed(rankOf(known))) ++gained.belated;
    std::copy(row + identityWidth_, row + width_, known);
    return hasReplaced = true;
  };
  proposed.forOwn(thread,
                  [&](ColumnSpan rows, const uint32_t* packed, std::span<uint64_t> numbers) {
                    sets_.anticipate(packed, numbers.size());
                    size_t count = 0;
                    for (size_t i = 0; i < numbers.size(); ++i) {
                      if (isGain(packed + i * width_)) numbers[count++] = numbers[i];
                    }
                    gained.resize(gained.size() + count);
                    gained.gather(gained.size() - count, rows, numbers.first(count));
                  });
  if (!hasReplaced || waiting_) return;
  ColumnList current(layout_);
  ThreadPool alone(1);
  const ColumnSpan own = gained.span();
  keepCurrent(OwnRows(alone, {&own, 1}, layout_, columns_), 0, current, thread);
  std::swap<ColumnList>(gained, current);
}

void GrowingState::keepCurrent(const OwnRows& rows, unsigned owner, ColumnList& kept,
                               unsigned thread) {
  rows.forOwn(owner, [&](ColumnSpan part, const uint32_t* packed, std::span<uint64_t> numbers) {
    sets_.anticipate(packed, numbers.size());
    size_t count = 0;
    for (size_t i = 0; i < numbers.size(); ++i) {
      const uint32_t* row = packed + i * width_;
      const uint32_t* slot = sets_.insert<kAnyWidth>(row, thread).first;
      if (std::equal(row + 1, row + width_, slot)) numbers[count++] = numbers[i];
    }
    kept.resize(kept.size() + count);
    kept.gather(kept.size() - count, part, numbers.first(count));
  });
}

void GrowingState::reset() {
  sets_ = KeyedSets(identityWidth_ - 1, width_ - 1, execution_.threads());
  for (Proposals& rows : proposals_) rows = Proposals(std::span<const Type>(layout_));
  for (ColumnList& rows : gains_) rows.release();
  if (waiting_) waiting_.emplace(layout_);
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
