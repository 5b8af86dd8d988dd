#include "runtime/terms/dictionary.h"

#include "runtime/terms/classify.h"

namespace trivium::rt {

Dictionary::Dictionary() {
  // Unbound has an empty text.
  offsets_.push(0);
  offsets_.push(0);
  tags_.push({});
  payloads_.push(0);
}

TermId Dictionary::find(const HashedText& key) const {
  return index_.find(key, [this](TermId term) { return text(term); });
}

TermId Dictionary::intern(const HashedText& key) {
  if (const TermId known = find(key); known != TermId::Unbound) return known;
  const TermId term = termIdAfter(size());
  const Value value = classify(key.text);
  bytes_.append(key.text.data(), key.text.size());
  offsets_.push(bytes_.size());
  tags_.push(value.tag);
  payloads_.push(value.payload);
  index_.insert(key, term);
  return term;
}

void Dictionary::internAll(std::span<const HashedText> keys, std::span<TermId> terms) {
  // A look-up reads a slot, then an offset, then a text. Each pass fetches one of these for all.
  for (const HashedText& key : keys) index_.prefetch(key);
  for (size_t at = 0; at < keys.size(); ++at) {
    terms[at] = index_.guess(keys[at]);
    __builtin_prefetch(&offsets_[static_cast<size_t>(terms[at])]);
  }
  for (const TermId guess : terms) {
    const std::string_view known = text(guess);
    __builtin_prefetch(known.data());
    __builtin_prefetch(known.data() + known.size());
  }
  for (size_t at = 0; at < keys.size(); ++at) terms[at] = intern(keys[at]);
}

}  // namespace trivium::rt
