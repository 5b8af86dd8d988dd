#include "driver/datalog/chunk_values.h"

#include "runtime/terms/classify.h"
#include "runtime/terms/numeral.h"
#include "trivium/term.h"

namespace trivium::datalog {
namespace {

constexpr size_t kTermsPerBatch = 64;

}  // namespace

void ChunkValues::clear() {
  firstProvisional_ = dictionary().size();
  texts_.clear();
  ends_.clear();
  recentNumbers_ = {};
  if (!newTexts_.empty()) index_.clear();
  newTexts_.clear();
  newValues_.clear();
}

TermId ChunkValues::provisionalId() {
  ends_.push_back(texts_.size());
  return rt::termIdAfter(firstProvisional_ + ends_.size() - 1);
}

TermId ChunkValues::integer(int64_t number) {
  if (const TermId known = shared_.recall(number); known != TermId::Unbound) return known;
  auto& [latest, id] = recentNumbers_[static_cast<uint64_t>(number) % recentNumbers_.size()];
  if (id != TermId::Unbound && latest == number) return id;
  rt::appendUnboxed(texts_, rt::integerValue(number));
  latest = number;
  return id = provisionalId();
}

TermId ChunkValues::symbol(std::string_view text) {
  appendString(texts_, text);
  return provisionalId();
}

TermId ChunkValues::provisionalIdOfNew(const rt::HashedText& key) {
  TermId own = index_.find(key, [&](TermId each) { return newTexts_[raw(each) - 1].text; });
  if (own == TermId::Unbound) {
    newTexts_.push_back(key);
    newValues_.push_back(rt::classify(key.text));
    own = static_cast<TermId>(newTexts_.size());
    index_.insert(key, own);
  }
  return TermId{firstProvisional_ + raw(own) - 1};
}

void ChunkValues::lookUp(RowWords& rows) {
  ids_.resize(ends_.size());
  std::vector<rt::HashedText> keys;
  for (size_t first = 0, begin = 0; first < ends_.size(); first += keys.size()) {
    keys.clear();
    for (size_t at = first; at < std::min(ends_.size(), first + kTermsPerBatch);
         begin = ends_[at++])
      keys.emplace_back(std::string_view(texts_).substr(begin, ends_[at] - begin));
    const std::span<TermId> ids(&ids_[first], keys.size());
    dictionary().findAll(keys, ids);
    for (size_t at = 0; at < keys.size(); ++at) {
      if (ids[at] == TermId::Unbound) ids[at] = provisionalIdOfNew(keys[at]);
    }
  }
  replaceProvisionalIds(rows);
}

void ChunkValues::addNew(RowWords& rows) {
  if (newTexts_.empty()) return;
  ids_.resize(newTexts_.size());
  for (size_t first = 0; first < ids_.size(); first += kTermsPerBatch) {
    const size_t count = std::min(kTermsPerBatch, ids_.size() - first);
    dictionary().internAll({&newTexts_[first], count}, {&ids_[first], count},
                           {&newValues_[first], count});
  }
  for (size_t at = 0; at < ids_.size(); ++at) {
    if (newValues_[at].tag.kind == rt::Kind::Integer)
      shared_.remember(newValues_[at].payload, ids_[at]);
  }
  replaceProvisionalIds(rows);
}

void ChunkValues::replaceProvisionalIds(RowWords& rows) const {
  for (uint32_t& word : rows) {
    if (word >= firstProvisional_) word = raw(ids_[word - firstProvisional_]);
  }
}

}  // namespace trivium::datalog
