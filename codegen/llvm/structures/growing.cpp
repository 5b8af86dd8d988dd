#include "codegen/llvm/structures/growing.h"

namespace trivium::codegen {
namespace {

using rt::Bucket;
using rt::GrowingView;

/// Emits `body` for the case that the key has a place, with or without rows.
void withPlaceOf(Context& c, ResourceId growing, Val<TermId> key,
                 const std::function<void(Val<const Bucket*>)>& body) {
  c.b.when(
      raw(key) < c.shared(growing, &GrowingView::keyLimit, "keyLimit"),
      [&] { body(c.shared(growing, &GrowingView::buckets, "buckets").at(raw(key))); },
      Odds::Likely);
}

/// Emits `body` for the case that the key has rows.
void withBucket(Context& c, ResourceId growing, Val<TermId> key,
                const std::function<void(Val<const uint32_t*> slots, Word mask)>& body) {
  withPlaceOf(c, growing, key, [&](Val<const Bucket*> bucket) {
    const Val<const uint32_t*> slots = bucket.get(&Bucket::slots).bitsAs<const uint32_t*>();
    c.b.when(slots != nullptr, [&] { body(slots, bucket.get(&Bucket::slotMask)); });
  });
}

/// Emits `body` for the case that a slot of so many words has the rest of `identity`.
void withSlot(Context& c, ResourceId growing, const std::vector<Word>& identity, uint32_t words,
              const std::function<void(Val<const uint32_t*>)>& body) {
  withBucket(c, growing, asTerm(identity.front()), [&](Val<const uint32_t*> slots, Word mask) {
    const std::span<const Word> rest = std::span(identity).subspan(1);
    const Local<uint32_t> at = c.b.local("at", hashOf(rest));
    const auto slot = [&] { return slots.at(*at & mask, words); };
    const Label missing = c.b.label("missing");
    c.b.loop("probe", [&](Label found) {
      const StoredRow held(slot());
      c.b.jumpIf(held.holds(rest), found);
      c.b.jumpIf(held.word(0) == rt::kFreeSlot, missing);
      at.add(1);
    });
    body(slot());
    c.b.place(missing);
  });
}

/// For one key, or for all those of a Regrouped. It may leave out an empty bucket.
void withBucketAt(Context& c, ResourceId id, const std::vector<Word>& keys,
                  const std::function<void(Val<const Bucket*>)>& body) {
  if (keys.size() == 1) return withPlaceOf(c, id, asTerm(keys.front()), body);
  const auto others = static_cast<uint32_t>(keys.size() - 1);
  withSlot(c, id, keys, others + sizeof(Bucket) / sizeof(uint32_t),
           [&](Val<const uint32_t*> slot) { body(slot.at(others).bitsAs<const Bucket*>()); });
}

/// In a Regrouped.
void forEachInList(Context& c, ResourceId id, const std::vector<Word>& keys,
                   const std::optional<Morsel>& morsel, const RowBody& body) {
  const Layout& layout = c.resource(id).layout;
  const bool isSet =
      std::get<resource::Growing>(originalOf(c.program.resources, id).kind).replacesRows();
  withBucketAt(c, id, keys, [&](Val<const Bucket*> list) {
    const Val<const uint32_t*> rows = list.get(&Bucket::slots).bitsAs<const uint32_t*>();
    const Word slots = isSet ? list.get(&Bucket::slotMask) + (rows != nullptr).as<uint32_t>()
                             : list.get(&Bucket::count);
    const auto [from, to] = share(c.b.constant(0U), slots, morsel);
    c.b.forRange("row", from, to, [&](Word number) {
      const Val<const uint32_t*> rest = rows.at(number, wordsOf(layout) - keys.size());
      const auto placeOf = [&](size_t column) {
        return rest.at(wordsOf(layout, column) - keys.size());
      };
      const Body handOn = [&] { c.turn([&] { body(StoredRow(c.b, placeOf)); }); };
      isSet ? c.b.when(rest.load() != rt::kFreeSlot, handOn) : handOn();
    });
  });
}

void forEachInBucket(Context& c, ResourceId growing, Val<TermId> key,
                     const std::optional<Morsel>& morsel, const RowBody& body) {
  withBucket(c, growing, key, [&](Val<const uint32_t*> slots, Word mask) {
    const auto [from, to] = share(c.b.constant(0U), mask + 1, morsel);
    c.b.forRange("slot", from, to, [&](Word slot) {
      const Val<const uint32_t*> rest = slots.at(slot, wordsOf(c.resource(growing).layout) - 1);
      c.b.when(rest.load() != rt::kFreeSlot, [&] { c.turn([&] { body({key, rest}); }); });
    });
  });
}

}  // namespace

void forEachGrowingRow(Context& c, const plan::Lookup& lookup, const std::vector<Word>& keys,
                       const std::optional<Morsel>& morsel, const RowBody& body) {
  if (c.resource(lookup.source).is<resource::Regrouped>())
    return forEachInList(c, lookup.source, keys, morsel, body);
  if (keys.size() == 1)
    return forEachInBucket(c, lookup.source, asTerm(keys.front()), morsel, body);
  if (keys.empty()) {
    const Val<const TermId*> all = c.shared(lookup.source, &GrowingView::keys, "keys");
    const auto [from, to] = share(
        c.b.constant(0U), c.shared(lookup.source, &GrowingView::keyCount, "keyCount"), morsel);
    return c.b.forRange("key", from, to, [&](Word number) {
      c.turn([&] { forEachInBucket(c, lookup.source, all[number], std::nullopt, body); });
    });
  }
  const auto [from, to] = share(c.b.constant(0U), c.b.constant(1U), morsel);
  c.b.when(from < to, [&] { withGrowingRow(c, lookup.source, keys, body); });
}

void withGrowingRow(Context& c, ResourceId growing, const std::vector<Word>& identity,
                    const RowBody& body) {
  withSlot(c, growing, identity, wordsOf(c.resource(growing).layout) - 1,
           [&](Val<const uint32_t*> slot) { body({asTerm(identity.front()), slot}); });
}

Word countGrowingRows(Context& c, ResourceId id, const std::vector<Word>& keys) {
  const Local<uint32_t> count = c.b.local("count", c.b.constant(0U));
  withBucketAt(c, id, keys,
               [&](Val<const Bucket*> bucket) { count.set(bucket.get(&Bucket::count)); });
  return *count;
}

}  // namespace trivium::codegen
