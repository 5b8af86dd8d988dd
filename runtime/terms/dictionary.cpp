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

}  // namespace trivium::rt
