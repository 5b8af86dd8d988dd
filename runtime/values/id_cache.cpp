#include "runtime/values/id_cache.h"

#include <span>
#include <utility>

#include "runtime/terms/numeral.h"

namespace trivium::rt {
namespace {

/// The fewer are for what has a quick look-up of its own, or a text that has to be read in any
/// case. More would only add a cache miss to that.
constexpr size_t kMostEntries = size_t{1} << 18, kFewerEntries = size_t{1} << 14;

bool isEntryFor(Value entry, Value value) {
  return entry.payload == value.payload && entry.tag.kind == value.tag.kind &&
         entry.tag.detail == value.tag.detail;
}

}  // namespace

TermId IdCache::idOf(Value value, Workspace& space) {
  return isUnboxed(value.tag.kind) ? idOfNumber(value, space) : idOfText(value, space);
}

TermId IdCache::idOfNumber(Value value, Workspace& space) {
  for (const Value& entry : std::span(placeFor(value), 2)) {
    if (isEntryFor(entry, value)) return entry.term;
  }
  value.term = space.terms().intern(value, spare_);
  add(value);
  return value.term;
}

TermId IdCache::idOfText(Value value, Workspace& space) {
  const HashedText key(TextArena::read(value));
  space.terms().data().prefetchSlot(key);
  value.payload = ~int64_t{key.hash};
  for (const Value& entry : std::span(placeFor(value), 2)) {
    if (isEntryFor(entry, value) && space.terms().text(entry.term) == key.text) return entry.term;
  }
  value.term = space.terms().intern(key);
  add(value);
  return value.term;
}

void IdCache::add(Value entry) {
  const auto place = [&](Value each) {
    Value* pair = placeFor(each);
    pair[1] = std::exchange(pair[0], each);
  };
  const size_t most =
      isUnboxed(entry.tag.kind) && !NumberIds::isInTree(entry) ? kMostEntries : kFewerEntries;
  if (++additions_ > entries_.size() / 2 && entries_.size() < most) {
    const std::vector<Value> old = std::exchange(entries_, std::vector<Value>(4 * entries_.size()));
    view_ = {entries_.data(), entries_.size() - 2};
    for (const Value each : old) {
      if (each.term != TermId::Unbound) place(each);
    }
  }
  place(entry);
}

}  // namespace trivium::rt
