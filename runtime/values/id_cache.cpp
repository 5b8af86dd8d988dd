#include "runtime/values/id_cache.h"

#include <span>
#include <utility>

#include "runtime/terms/numeral.h"

namespace trivium::rt {
namespace {

constexpr size_t kMostEntries = size_t{1} << 18;
/// A text has to be read in any case, so more would only add a cache miss to its look-up.
constexpr size_t kMostEntriesForTexts = size_t{1} << 12;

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
  value.term = space.intern(value);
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
  const size_t most = isUnboxed(entry.tag.kind) ? kMostEntries : kMostEntriesForTexts;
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
