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
  const auto [from, to] = share(c.b.constant(0U), c.b.constant(1U), morsel);
  c.b.when(from < to, [&] { withGrowingRow(c, lookup.source, keys, body); });
}

void withGrowingRow(Context& c, ResourceId growing, const std::vector<Word>& identity,
                    const RowBody& body) {
  const Val<TermId> key = asTerm(identity.front());
  withBucket(c, growing, key, [&](Val<const uint32_t*> slots, Word mask) {
    const std::span<const Word> rest = std::span(identity).subspan(1);
    const Local<uint32_t> at = c.b.local("at", hashOf(rest));
    const auto slot = [&] { return slots.at(*at & mask, wordsOf(c.resource(growing).layout) - 1); };
    const Label missing = c.b.label("missing");
    c.b.loop("probe", [&](Label found) {
      const StoredRow held(slot());
      c.b.jumpIf(held.holds(rest), found);
      c.b.jumpIf(held.word(0) == rt::kFreeSlot, missing);
      at.add(1);
    });
    body({key, slot()});
    c.b.place(missing);
  });
}

}  // namespace trivium::codegen
