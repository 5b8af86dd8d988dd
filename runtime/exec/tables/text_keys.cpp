#include "runtime/exec/tables/text_keys.h"

#include <bit>

#include "runtime/exec/rows/deal.h"
#include "runtime/exec/rows/row_list.h"
#include "runtime/values/strings.h"

namespace trivium::rt {
namespace {

struct NeverSame {
  bool operator()(const char* /*text*/) const { return false; }
};

}  // namespace

TextKeys::TextSet::TextSet(size_t expected) : slots_(std::bit_ceil(2 * expected + 16)) {}

template <class IsSame>
TextKeys::TextSet::Slot& TextKeys::TextSet::slotFor(uint32_t hash, const IsSame& isSame) {
  if (2 * size_ >= slots_.size()) {
    const Spilling spilling;
    TextSet larger(size_);
    for (const Slot& slot : slots_) {
      if (slot.text != nullptr) larger.slotFor(slot.hash, NeverSame()) = slot;
    }
    *this = std::move(larger);
  }
  for (size_t at = hash;; ++at) {
    Slot& slot = slots_[at & (slots_.size() - 1)];
    size_ += slot.text == nullptr ? 1 : 0;
    if (slot.text == nullptr || (slot.hash == hash && isSame(slot.text))) return slot;
  }
}

Value TextKeys::keyFor(unsigned thread, Value value, Evaluator& evaluator) {
  const Kind kind = value.tag.kind;
  if (!isString(kind) && kind != Kind::Iri) return evaluator.terms().value(evaluator.intern(value));
  Part& part = parts_[thread];
  const HashedText key(evaluator.space().view(value).text());
  TextSet::Slot& slot = part.set.slotFor(
      key.hash, [&](const char* text) { return TextArena::read(text) == key.text; });
  if (slot.text == nullptr) {
    const size_t bytes = sizeof(char*) + sizeof(size_t) + key.text.size();
    char* text = part.texts.allocate(bytes) + sizeof(char*);
    setCell(text - sizeof(char*), text);
    setCell(text, key.text.size());
    copyText(key.text, text + sizeof(size_t));
    slot = {text, key.hash};
    part.textBytes += bytes;
  }
  return TextArena::valueAt(slot.text, kind);
}

void TextKeys::unite(ThreadPool& pool) {
  constexpr size_t kFewestTextsForThreads = 1 << 13;
  size_t texts = 0;
  for (const Part& part : parts_) texts += part.set.size();
  if (texts > parts_.front().set.size()) {
    std::vector<uint64_t> sizes(parts_.size());
    std::ranges::transform(parts_, sizes.begin(),
                           [](const Part& part) { return part.set.slots().size(); });
    const Deal deal(pool, texts >= kFewestTextsForThreads, sizes, [&](size_t part, uint64_t at) {
      const auto [text, hash] = parts_[part].set.slots()[at];
      return text != nullptr ? uint64_t{hash} << 32 : at * kHashFactor;
    });
    deal.onOwners([&](unsigned thread) {
      TextSet firsts(texts / deal.owners());
      deal.forOwn(thread, [&](size_t part, std::span<uint64_t> numbers) {
        for (const uint64_t at : numbers) {
          const auto [text, hash] = parts_[part].set.slots()[at];
          if (text == nullptr) continue;
          TextSet::Slot& first = firsts.slotFor(hash, [own = text](const char* other) {
            return TextArena::read(own) == TextArena::read(other);
          });
          if (first.text != nullptr) {
            setCell(text - sizeof(char*), first.text);
          } else {
            first = {text, hash};
          }
        }
      });
    });
  }
  for (Part& part : parts_) {
    part.set = TextSet();
    if (part.texts.blocks() > 0) lasting_.push_back(std::exchange(part.texts, {}));
  }
}

void TextKeys::startRun(unsigned thread) {
  Part& part = parts_[thread];
  part.set = TextSet(part.set.size() / 2);
  part.ofRunBefore = std::exchange(part.texts, {});
  part.textBytes = 0;
}

Value TextKeys::Originals::of(Value key) {
  if (!pointsToText(key)) return key;
  const HashedText text(TextArena::read(key));
  TextSet::Slot& slot = set_.slotFor(
      text.hash, [&](const char* other) { return TextArena::read(other) == text.text; });
  if (slot.text == nullptr) slot = {std::bit_cast<char*>(key.payload), text.hash};
  return TextArena::valueAt(slot.text, key.tag.kind);
}

Value TextKeys::united(Value key) {
  if (pointsToText(key))
    key.payload = cellAt<int64_t>(std::bit_cast<char*>(key.payload) - sizeof(char*));
  return key;
}

}  // namespace trivium::rt
