#include "runtime/exec/rounds/row_lists.h"

namespace trivium::rt {
namespace {

constexpr uint32_t kWordsOfList = sizeof(Bucket) / sizeof(uint32_t);

}  // namespace

RowLists::RowLists(uint32_t keyWidth, std::optional<uint32_t> identityWidth, uint32_t width,
                   unsigned threads)
    : keyWidth_(keyWidth),
      restWidth_(width - keyWidth),
      identityWidth_(identityWidth.value_or(keyWidth) - keyWidth),
      directory_(keyWidth - 1, keyWidth - 1 + kWordsOfList, threads),
      arenas_(threads),
      entries_(threads, std::vector<uint32_t>(KeyedSets::kRowsAtOnce * (keyWidth + kWordsOfList))) {
}

void RowLists::prepare(uint32_t keyLimit) {
  keyWidth_ == 1 ? lists_.grow(keyLimit) : directory_.prepare(keyLimit);
}

void RowLists::add(const uint32_t* rows, size_t count, unsigned thread) {
  const size_t width = keyWidth_ + restWidth_;
  if (keyWidth_ == 1) {
    const auto listAt = [&](size_t row) -> Bucket& { return lists_[TermId{rows[row * width]}]; };
    for (size_t row = 0; row < count; ++row) __builtin_prefetch(&listAt(row));
    for (size_t row = 0; row < count; ++row) {
      const Bucket& list = listAt(row);
      const size_t slot =
          identityWidth_ == 0
              ? list.count
              : hashWords(rows + row * width + 1, identityWidth_) >> 32 & list.slotMask;
      __builtin_prefetch(list.slots + slot * restWidth_);
    }
    for (size_t row = 0; row < count; ++row) addAt(&listAt(row), rows + row * width + 1, thread);
    return;
  }
  const auto entryAt = [&](size_t row) {
    return entries_[thread].data() + row * (keyWidth_ + kWordsOfList);
  };
  for (size_t row = 0; row < count; ++row) std::copy_n(rows + row * width, keyWidth_, entryAt(row));
  directory_.anticipate(entryAt(0), count);
  for (size_t row = 0; row < count; ++row) {
    uint32_t* slot = directory_.insert<KeyedSets::kAnyWidth>(entryAt(row), thread).first;
    addAt(slot + keyWidth_ - 1, rows + row * width + keyWidth_, thread);
  }
}

void RowLists::addAt(void* place, const uint32_t* rest, unsigned thread) {
  auto list = cellAt<Bucket>(place);
  identityWidth_ == 0 ? append(list, rest, arenas_[thread]) : replace(list, rest, arenas_[thread]);
  setCell(place, list);
}

void RowLists::replace(Bucket& set, const uint32_t* rest, SlotArena& arena) const {
  if (isFull(set)) enlarge(set, identityWidth_, restWidth_, arena);
  std::copy_n(rest, restWidth_, insertInto(set, identityWidth_, restWidth_, rest).first);
}

void RowLists::append(Bucket& list, const uint32_t* rest, SlotArena& arena) const {
  const size_t used = size_t{list.count} * restWidth_;
  if (!list.slots || list.count > list.slotMask) {
    const size_t capacity = std::max<size_t>(1, size_t{2} * list.count);
    uint32_t* slots = arena.take(capacity * restWidth_);
    std::copy_n(list.slots, used, slots);
    if (list.slots) arena.giveBack(list.slots, used);
    list = {slots, static_cast<uint32_t>(capacity - 1), list.count};
  }
  for (uint32_t word = 0; word < restWidth_; ++word) list.slots[used + word] = rest[word];
  ++list.count;
}

void RowLists::publish() {
  directory_.publish();
  view_ = keyWidth_ == 1 ? GrowingView{.buckets = lists_.data(),
                                       .keyLimit = static_cast<uint32_t>(lists_.size())}
                         : directory_.view();
}

}  // namespace trivium::rt
