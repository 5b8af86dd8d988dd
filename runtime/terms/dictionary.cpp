#include "runtime/terms/dictionary.h"

#include "runtime/terms/classify.h"
#include "trivium/term.h"

namespace trivium::rt {

Dictionary::Dictionary(std::vector<StoredTerms> stored, uint64_t retiredTerms)
    : stored_(std::move(stored)),
      retiredTerms_(retiredTerms),
      firstOwn_(stored_.empty() ? 0 : stored_.back().end()) {
  clear();
}

Dictionary Dictionary::copy() const {
  Dictionary other(stored_, retiredTerms_);
  other.bytes_ = bytes_.copy();
  other.offsets_ = offsets_.copy();
  other.tags_ = tags_.copy();
  other.payloads_ = payloads_.copy();
  other.index_ = index_.copy();
  return other;
}

void Dictionary::seal() {
  constexpr size_t kMostCopied = 128, kLeastRatio = 4;
  if (tags_.size() <= kMostCopied) return;
  std::vector<StoredTerms> kept = stored_;
  for (uint32_t first = firstOwn_; !kept.empty() && !kept.back().tags.isInFile() &&
                                   kept.back().tags.size() <= kLeastRatio * (size() - first);
       kept.pop_back())
    first = kept.back().first;
  const auto top = std::make_shared<Dictionary>(kept, retiredTerms_);
  const bool merges = kept.size() < stored_.size();
  for (uint32_t id = top->size(); merges && id < size(); ++id)
    top->add(HashedText(text(TermId{id})), value(TermId{id}));
  const Dictionary& arrays = merges ? *top : *this;
  const auto shared = []<class T>(const GrowingArray<T>& items) {
    return CheckedArray<T>({items.data(), items.size()});
  };
  kept.push_back({arrays.firstOwn_, shared(arrays.bytes_), shared(arrays.offsets_),
                  shared(arrays.tags_), shared(arrays.payloads_),
                  CheckedArray(arrays.index_.slots()), top});
  Dictionary sealed(std::move(kept), retiredTerms_);
  if (!merges) *top = std::move(*this);
  *this = std::move(sealed);
}

void Dictionary::clear() {
  bytes_.truncate(0);
  offsets_.truncate(0);
  tags_.truncate(0);
  payloads_.truncate(0);
  index_.clear();
  offsets_.push(0);
  if (firstOwn_ > 0) return;
  // Unbound has an empty text.
  offsets_.push(0);
  tags_.push({});
  payloads_.push(0);
}

TermId Dictionary::find(const HashedText& key) const {
  for (const StoredTerms& terms : stored_) {
    if (const TermId term = terms.find(key); term != TermId::Unbound) return term;
  }
  return index_.find(key, [this](TermId term) { return ownText(term); });
}

TermId Dictionary::intern(const HashedText& key) {
  const TermId known = find(key);
  return known != TermId::Unbound ? known : add(key, classify(key.text));
}

TermId Dictionary::add(const HashedText& key, Value value) {
  if (value.tag.kind == Kind::Triple) {
    for (const TermView part : TermView(key.text).parts()) intern(part.text());
  }
  const TermId term = termIdAfter(size());
  try {
    bytes_.append(key.text.data(), key.text.size());
    offsets_.push(bytes_.size());
    tags_.push(value.tag);
    payloads_.push(value.payload);
    index_.insert(key, term);
  } catch (...) {
    // A database outlives a load that runs out of memory, so the arrays must stay in step.
    const size_t place = ownPlace(term);
    bytes_.truncate(offsets_[place]);
    offsets_.truncate(place + 1);
    tags_.truncate(place);
    payloads_.truncate(place);
    throw;
  }
  return term;
}

void Dictionary::prefetchAll(std::span<const HashedText> keys, std::span<TermId> scratch) const {
  constexpr size_t kCacheLine = 64, kMostBytesFetched = 4 * kCacheLine;
  // A look-up reads a slot, then an offset, then a text. Each pass fetches one of these for all.
  for (const HashedText& key : keys) index_.prefetch(key);
  for (size_t at = 0; at < keys.size(); ++at) {
    scratch[at] = index_.guess(keys[at]);
    if (scratch[at] != TermId::Unbound) __builtin_prefetch(&offsets_[ownPlace(scratch[at])]);
  }
  for (const TermId guess : scratch) {
    if (guess == TermId::Unbound) continue;
    const std::string_view known = ownText(guess).substr(0, kMostBytesFetched);
    for (size_t at = 0; at < known.size(); at += kCacheLine) __builtin_prefetch(&known[at]);
    __builtin_prefetch(known.data() + known.size());
  }
}

void Dictionary::findAll(std::span<const HashedText> keys, std::span<TermId> terms) const {
  prefetchAll(keys, terms);
  for (size_t at = 0; at < keys.size(); ++at) terms[at] = find(keys[at]);
}

void Dictionary::internAll(std::span<const HashedText> keys, std::span<TermId> terms,
                           std::span<const Value> values) {
  prefetchAll(keys, terms);
  for (size_t at = 0; at < keys.size(); ++at) {
    terms[at] = find(keys[at]);
    if (terms[at] != TermId::Unbound) continue;
    terms[at] = add(keys[at], values.empty() ? classify(keys[at].text) : values[at]);
  }
}

std::vector<FileRange> Dictionary::rangesOfValues(uint32_t begin, uint32_t end) const {
  if (!startsInFile()) return {};
  return {stored_[0].tags.range(begin, end), stored_[0].payloads.range(begin, end)};
}

std::vector<FileRange> Dictionary::rangesOfTexts(uint32_t begin, uint32_t end) const {
  if (!startsInFile() || end > valuesInArrays()) return {};
  const StoredTerms& terms = stored_[0];
  // Unchecked bounds can at worst make this the wrong part of the texts.
  const uint64_t* offsets = terms.offsets.unchecked();
  return {terms.offsets.range(begin, end), terms.texts.range(offsets[begin], offsets[end])};
}

void Dictionary::checkValues(uint32_t begin, uint32_t end) const {
  if (stored_.empty()) return;
  stored_[0].tags.slice(begin, end);
  stored_[0].payloads.slice(begin, end);
}

}  // namespace trivium::rt
