#include "codegen/llvm/structures/growing.h"

namespace trivium::codegen {
namespace {

using rt::Bucket;
using rt::GrowingView;

/// Emits `body` for the case that the key has rows.
void withBucket(Context& c, ResourceId growing, Val<TermId> key,
                const std::function<void(Val<const uint32_t*> slots, Word mask)>& body) {
  c.b.when(
      raw(key) < c.shared(growing, &GrowingView::keyLimit, "keyLimit"),
      [&] {
        const Val<const Bucket*> bucket =
            c.shared(growing, &GrowingView::buckets, "buckets").at(raw(key));
        const Val<const uint32_t*> slots = bucket.get(&Bucket::slots).bitsAs<const uint32_t*>();
        c.b.when(slots != nullptr, [&] { body(slots, bucket.get(&Bucket::slotMask)); });
      },
      Odds::Likely);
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
  findWholeRow(
      c.b, morsel, [&](Label found) { jumpIfContained(c, lookup.source, keys, found); }, body);
}

void jumpIfContained(Context& c, ResourceId growing, const std::vector<Word>& identity,
                     Label found) {
  withBucket(c, growing, asTerm(identity.front()), [&](Val<const uint32_t*> slots, Word mask) {
    const std::span<const Word> rest = std::span(identity).subspan(1);
    const Local<uint32_t> at = c.b.local("at", hashOf(rest));
    c.b.loop("probe", [&](Label done) {
      const StoredRow slot(slots.at(*at & mask, wordsOf(c.resource(growing).layout) - 1));
      c.b.jumpIf(slot.holds(rest), found);
      c.b.jumpIf(slot.word(0) == rt::kFreeSlot, done);
      at.add(1);
    });
  });
}

}  // namespace trivium::codegen
