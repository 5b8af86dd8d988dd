#include "runtime/exec/rows/path_pool.h"

#include <bit>

#include "runtime/exec/interface.h"

namespace trivium::rt {
namespace {

uint64_t hashOf(const PathCell* parent, TermId term) {
  return extendHash(std::bit_cast<uint64_t>(parent) * kHashFactor, raw(term));
}

const PathCell*& slotFor(std::vector<const PathCell*>& slots, const PathCell* parent, TermId term) {
  for (uint64_t at = hashOf(parent, term) >> 24;; ++at) {
    const PathCell*& slot = slots[at & (slots.size() - 1)];
    if (!slot || (slot->parent == parent && slot->term == term)) return slot;
  }
}

}  // namespace

const PathCell* PathPool::intern(const PathCell* path) {
  // Only a parent from the pool can have a child in it, so the first hit ends the way up.
  thread_local std::vector<TermId> reversed;
  reversed.clear();
  const PathCell* known = nullptr;
  for (; path; path = path->parent) {
    known = find(path->parent, path->term, false);
    if (known) break;
    reversed.push_back(path->term);
  }
  return append(known, reversed);
}

const PathCell* PathPool::join(const PathCell* front, const PathCell* back) {
  if (!front) return intern(back);
  std::vector<TermId> reversed;
  for (; back; back = back->parent) reversed.push_back(back->term);
  return append(intern(front), reversed);
}

const PathCell* PathPool::append(const PathCell* interned, const std::vector<TermId>& reversed) {
  for (size_t left = reversed.size(); left > 0; --left)
    interned = find(interned, reversed[left - 1], true);
  return interned;
}

const PathCell* PathPool::find(const PathCell* parent, TermId term, bool create) {
  Shard& shard = shards_[hashOf(parent, term) >> 59];
  const std::lock_guard lock(shard.mutex);
  if (2 * shard.cells.size() >= shard.slots.size()) {
    shard.slots.assign(std::max<size_t>(16, 2 * shard.slots.size()), nullptr);
    for (const PathCell& cell : shard.cells) slotFor(shard.slots, cell.parent, cell.term) = &cell;
  }
  const PathCell*& slot = slotFor(shard.slots, parent, term);
  if (!slot && create)
    slot = &shard.cells.emplace_back(PathCell{parent, term, parent ? parent->length + 1 : 1});
  return slot;
}

}  // namespace trivium::rt
