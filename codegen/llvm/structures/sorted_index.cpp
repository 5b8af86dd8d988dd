#include "codegen/llvm/structures/sorted_index.h"

namespace trivium::codegen {

using rt::IndexView;

Word partitionPoint(Builder& b, Word begin, Word end,
                    const std::function<Val<bool>(Word)>& isBefore) {
  const Local<uint32_t> low = b.local("low", begin);
  const Local<uint32_t> high = b.local("high", end);
  b.loop("bisect", [&](Label done) {
    b.jumpIf(*low >= *high, done);
    const Word middle = (*low + *high) >> 1;
    const Val<bool> before = isBefore(middle);
    low.set((middle + 1).ifElse(before, *low));
    high.set(middle.ifElse(!before, *high));
  });
  return *low;
}

Word SortedTerms::leap(Builder& b, Word from, Val<TermId> wanted) const {
  const Local<uint32_t> low = b.local("low", from);
  const Local<uint32_t> step = b.local("step", b.constant(0U));
  b.loop("leap", [&](Label done) {
    b.jumpIf(*step >= end - *low, done);
    b.jumpIf((*this)[*low + *step] >= wanted, done);
    low.add(*step + 1);
    step.set(*step * 2 + 1);
  });
  return partitionPoint(b, *low, *low + (*step).min(end - *low),
                        [&](Word number) { return (*this)[number] < wanted; });
}

SortedIndex::SortedIndex(Context& c, ResourceId id)
    : c_(c),
      b_(c.b),
      id_(id),
      restWidth_(wordsOf(c.resource(id).layout) - 1),
      offsets_(c.shared(id, &IndexView::offsets, "offsets")),
      rest_(c.shared(id, &IndexView::rest, "rest")),
      sparseKeys_(c.shared(id, &IndexView::keys, "keys")),
      firstKey_(c.shared(id, &IndexView::firstKey, "firstKey")),
      positions_(c.shared(id, &IndexView::positions, "positions")) {}

Word SortedIndex::positionOf(Word key) const {
  const Local<uint32_t> position = b_.local("position", key - firstKey_);
  b_.when(sparseKeys_ != nullptr, [&] {
    const Val<const uint64_t*> slots = c_.shared(id_, &IndexView::slots, "slots");
    const Word mask = c_.shared(id_, &IndexView::slotMask, "slotMask");
    const Local<uint32_t> at = b_.local("at", hashOf({&key, 1}));
    b_.loop("probe", [&](Label done) {
      const Val<uint64_t> slot = slots[*at & mask];
      position.set((slot >> 32).as<uint32_t>() - 1);
      b_.jumpIf(slot.as<uint32_t>() == key || slot == 0, done);
      at.add(1);
    });
  });
  return *position;
}

void SortedIndex::prefetch(Val<TermId> soon, Val<TermId> later) const {
  b_.when(sparseKeys_ == nullptr, [&] {
    offsets_.at(raw(later) - firstKey_).prefetch();
    rest_.at(beginAt((raw(soon) - firstKey_).min(positions_)), restWidth_).prefetch();
  });
}

Word SortedIndex::keyAt(Word position) const {
  const Local<uint32_t> key = b_.local("key", firstKey_ + position);
  b_.when(sparseKeys_ != nullptr, [&] { key.set(sparseKeys_[position]); });
  return *key;
}

Word SortedIndex::boundary(Word begin, Word end, const std::vector<Word>& keys,
                           Relation relation) const {
  return partitionPoint(b_, begin, end, [&](Word number) {
    const StoredRow row = rowAt(keys.front(), number);
    Val<bool> before = row.word(keys.size() - 1).compare(relation, keys.back());
    for (size_t word = keys.size() - 2; word > 0; --word) {
      const Word own = row.word(word);
      before = before.ifElse(own == keys[word], own < keys[word]);
    }
    return before;
  });
}

bool SortedIndex::mayBeHollow() const {
  const auto* triples = std::get_if<resource::Triples>(&c_.resource(id_).kind);
  return triples && triples->isReadSparsely;
}

void SortedIndex::withRowsOf(Word key, bool areRead, const RowsBody& body) const {
  const Word position = positionOf(key);
  if (!mayBeHollow())
    return b_.when(position < positions_, [&] { body(*this, beginAt(position), endAt(position)); });
  const Val<rt::RowSpan*> found = b_.stackMemory<rt::RowSpan>();
  const Local<const uint32_t*> rest = b_.local("rest", rest_);
  const Local<uint32_t> count = b_.local("count", b_.constant(0U));
  b_.when(position < positions_, [&] {
    rest.set(rest_.at(beginAt(position), restWidth_));
    count.set(endAt(position) - beginAt(position));
  });
  b_.when(c_.shared(id_, &IndexView::isHollow, "isHollow") != 0, [&] {
    b_.call(rt::triviumRowsWith, c_.frame, id_, key, areRead ? 1 : 0, found);
    rest.set(found.get(&rt::RowSpan::words));
    count.set(found.get(&rt::RowSpan::count).as<uint32_t>());
  });
  SortedIndex ofKey = *this;
  ofKey.rest_ = *rest;
  body(ofKey, b_.constant(0U), *count);
}

SortedTerms SortedIndex::termsAfter(const std::vector<Word>& keys, bool areRead) const {
  const Local<uint32_t> begin = b_.local("begin", b_.constant(0U));
  const Local<uint32_t> end = b_.local("end", b_.constant(0U));
  Val<const uint32_t*> rest = rest_;
  withRowsOf(
      keys.front(), areRead || keys.size() > 1,
      [&](const SortedIndex& rows, Word first, Word last) {
        rest = rows.rest_;
        begin.set(keys.size() > 1 ? rows.boundary(first, last, keys, Relation::Less) : first);
        end.set(keys.size() > 1 ? rows.boundary(*begin, last, keys, Relation::LessOrEqual) : last);
      });
  return {rest.at(keys.size() - 1).bitsAs<const TermId*>(), restWidth_, *begin, *end,
          mayBeHollow() ? keys.front() : *begin};
}

Val<TermId> SortedIndex::leapToKey(Val<TermId> wanted, Label none) const {
  const Local<uint32_t> key = b_.local<uint32_t>("key");
  const Word position = positionOf(raw(wanted));
  const auto inGap = [&] {
    const Word next = partitionPoint(b_, b_.constant(0U), positions_,
                                     [&](Word each) { return keyAt(each) < raw(wanted); });
    b_.jumpIf(next == positions_, none);
    key.set(keyAt(next));
  };
  b_.ifElse(
      position < positions_,
      [&] { key.set(raw(wanted) + (beginAt(position) == endAt(position)).as<uint32_t>()); }, inGap);
  return asTerm(*key);
}

}  // namespace trivium::codegen
