#include "runtime/exec/rounds/growing.h"

#include <bit>

#include "runtime/exec/execution.h"
#include "runtime/exec/rows/row_set.h"

namespace trivium::rt {
namespace {

/// A round can derive the same rows over and over. Beyond this many, that must not cost memory.
constexpr uint64_t kMostProposalsUnchecked = 1 << 22;
constexpr uint64_t kRowsAddedAtOnce = 1024;
constexpr size_t kLargestChunk = 1 << 20;
/// Stands for a width that is known only at run time.
constexpr uint32_t kAnyWidth = 0;

}  // namespace

uint32_t* SlotArena::take(size_t words) {
  std::vector<uint32_t*>& spare = spare_[std::bit_width(words)];
  uint32_t* slots = nullptr;
  if (!spare.empty()) {
    slots = spare.back();
    spare.pop_back();
  } else {
    if (chunks_.empty() || used_ + words > chunks_.back().size()) {
      const size_t usual =
          chunks_.empty() ? 1024 : std::min(4 * chunks_.back().size(), kLargestChunk);
      chunks_.emplace_back(std::max(words, usual));
      used_ = 0;
    }
    slots = chunks_.back().data() + std::exchange(used_, used_ + words);
  }
  std::fill_n(slots, words, kFreeSlot);
  return slots;
}

void SlotArena::giveBack(uint32_t* slots, size_t words) {
  spare_[std::bit_width(words)].push_back(slots);
}

uint64_t SlotArena::bytes() const {
  uint64_t words = 0;
  for (const Array<uint32_t>& chunk : chunks_) words += chunk.size();
  return words * sizeof(uint32_t);
}

KeyedSets::KeyedSets(uint32_t identityWidth, uint32_t restWidth, unsigned threads)
    : identityWidth_(identityWidth), restWidth_(restWidth), owners_(threads) {}

void KeyedSets::prepare(uint32_t keyLimit) {
  buckets_.grow(keyLimit);
  view_.buckets = buckets_.data();
  view_.keyLimit = buckets_.size();
}

template <uint32_t KnownWidth>
std::pair<uint32_t*, bool> KeyedSets::insert(const uint32_t* row, unsigned thread) {
  const uint32_t identityWidth = KnownWidth == kAnyWidth ? identityWidth_ : KnownWidth - 1;
  const uint32_t restWidth = KnownWidth == kAnyWidth ? restWidth_ : KnownWidth - 1;
  const TermId key{row[0]};
  Bucket& bucket = buckets_[key];
  const uint32_t* rest = row + 1;
  if (uint64_t{bucket.count} * 8 >= uint64_t{bucket.slotMask} * 5) grow(key, owners_[thread]);
  for (uint64_t at = hashWords(rest, identityWidth) >> 32;; ++at) {
    uint32_t* slot = bucket.slots + (at & bucket.slotMask) * restWidth;
    uint32_t same = 0;
    while (same < identityWidth && slot[same] == rest[same]) ++same;
    if (same == identityWidth) return {slot, false};
    if (slot[0] != kFreeSlot) continue;
    for (uint32_t word = 0; word < restWidth; ++word) slot[word] = rest[word];
    ++bucket.count;
    return {slot, true};
  }
}

void KeyedSets::grow(TermId key, Owner& owner) {
  Bucket& bucket = buckets_[key];
  const Bucket old = bucket;
  const size_t oldSlots = old.slots ? size_t{old.slotMask} + 1 : 0;
  const size_t slots = std::max<size_t>(4, 2 * oldSlots);
  bucket = {owner.arena.take(slots * restWidth_), static_cast<uint32_t>(slots - 1), old.count};
  if (!old.slots) return owner.newKeys.push_back(key);
  for (size_t from = 0; from < oldSlots; ++from) {
    const uint32_t* row = old.slots + from * restWidth_;
    if (row[0] == kFreeSlot) continue;
    uint64_t at = hashWords(row, identityWidth_) >> 32 & bucket.slotMask;
    while (bucket.slots[at * restWidth_] != kFreeSlot) at = (at + 1) & bucket.slotMask;
    for (uint32_t word = 0; word < restWidth_; ++word)
      bucket.slots[at * restWidth_ + word] = row[word];
  }
  owner.arena.giveBack(old.slots, oldSlots * restWidth_);
}

void KeyedSets::publish() {
  for (Owner& owner : owners_) {
    keys_.insert(keys_.end(), owner.newKeys.begin(), owner.newKeys.end());
    owner.newKeys.clear();
  }
  view_.keys = keys_.data();
  view_.keyCount = keys_.size();
}

uint64_t KeyedSets::bytes() const {
  uint64_t sum = keys_.size() * (sizeof(Bucket) + sizeof(TermId));
  for (const Owner& owner : owners_) sum += owner.arena.bytes();
  return sum;
}

GrowingState::GrowingState(const resource::Growing& spec, const Layout& layout,
                           Execution& execution)
    : keyed_(spec.keyed),
      lastType_(layout.back()),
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
  if (lastType_ == Type::Value)
    return folder.replaces(keyed_->reducer(), cellAt<Value>(known), cellAt<Value>(offered));
  if (lastType_ == Type::Path)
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
  std::vector<uint32_t> row(width_);
  std::vector<uint64_t> added;
  Folder folder(execution_.evaluator(thread));
  const bool replaces = keyed_ && keyed_->replacesRows();
  bool hasReplaced = false;
  for (const ColumnList& rows : proposals_) {
    const ColumnSpan all = rows.span();
    for (uint64_t first = 0; first < all.count; first += kRowsAddedAtOnce) {
      added.clear();
      for (uint64_t number = first; number < std::min(all.count, first + kRowsAddedAtOnce);
           ++number) {
        if (ownerOf(all.at<TermId>(0, number), threads) != thread) continue;
        if constexpr (KnownWidth == kAnyWidth) rows.getPacked(number, row.data());
        for (uint32_t column = 0; column != KnownWidth; ++column)
          row[column] = all.at<uint32_t>(column, number);
        const auto [slot, isNew] = sets_.insert<KnownWidth>(row.data(), thread);
        if (!isNew) {
          uint32_t* known = slot + identityWidth_ - 1;
          if (!replaces || !isBetter(&row[identityWidth_], known, folder, thread)) continue;
          std::copy(row.begin() + identityWidth_, row.end(), known);
          hasReplaced = true;
        }
        added.push_back(number);
      }
      gained.resize(gained.size() + added.size());
      gained.gather(gained.size() - added.size(), all, added);
    }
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
  sets_.prepare(execution_.terms().size());
  onOwners(execution_.pool(), delta.count, [&](unsigned thread, unsigned threads) {
    std::vector<uint32_t> row(wordsOf(layout_));
    for (uint64_t number = 0; number < delta.count; ++number) {
      if (ownerOf(delta.at<TermId>(columns_.front(), number), threads) != thread) continue;
      uint32_t* next = row.data();
      for (size_t column = 0; column < columns_.size(); ++column) {
        const uint32_t words = wordsOf(layout_[columns_[column]]);
        const uint32_t* cell = delta.placeOf(columns_[column], number, words);
        for (uint32_t word = 0; word < words; ++word) *next++ = wordAt(cell, word);
      }
      uint32_t* slot = sets_.insert<kAnyWidth>(row.data(), thread).first;
      // A better value takes the place of the old one.
      std::copy(row.begin() + identityWidth_, row.end(), slot + identityWidth_ - 1);
    }
  });
  sets_.publish();
  return 0;
}

void RegroupedState::reset() {
  sets_ = KeyedSets(identityWidth_ - 1, wordsOf(layout_) - 1, execution_.threads());
}

}  // namespace trivium::rt
