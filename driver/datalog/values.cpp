#include "driver/datalog/values.h"

#include <bit>

#include "frontend/datalog/lower/lower.h"
#include "runtime/terms/numeral.h"
#include "runtime/terms/tuple.h"

namespace trivium::datalog {

namespace {

constexpr size_t kSmallIntegers = size_t{1} << 22;
constexpr size_t kTermsPerBatch = 96;

}  // namespace

TermId ValueMaker::idOfText() {
  const rt::HashedText key(text_);
  if (!shared_) return dictionary_.intern(key);
  if (const TermId known = shared_->dictionary_.find(key); known != TermId::Unbound) return known;
  const uint32_t own = raw(dictionary_.intern(key));
  if (own > newTexts_.size()) newTexts_.push_back(key);
  sharedTerms_ = shared_->dictionary_.size();
  return rt::termIdAfter(size_t{sharedTerms_} + own - 1);
}

void ValueMaker::remember(int64_t number, TermId term) {
  const auto place = static_cast<size_t>(number);
  if (place >= kSmallIntegers) return;
  if (place >= smallIntegers_.size()) smallIntegers_.resize(std::bit_ceil(place + 1));
  smallIntegers_[place] = term;
}

void ValueMaker::adopt(ValueMaker& helper, RowWords& rows) {
  std::vector<rt::HashedText>& keys = helper.newTexts_;
  if (keys.empty()) return;
  std::vector<rt::Value> values(keys.size());
  for (uint32_t at = 0; at < keys.size(); ++at) {
    keys[at].text = helper.dictionary_.text(TermId{at + 1});
    values[at] = helper.dictionary_.value(TermId{at + 1});
  }
  std::vector<TermId> ids(keys.size());
  for (size_t first = 0; first < keys.size(); first += kTermsPerBatch) {
    const size_t count = std::min(kTermsPerBatch, keys.size() - first);
    dictionary_.internAll({&keys[first], count}, {&ids[first], count}, {&values[first], count});
  }
  for (size_t at = 0; at < ids.size(); ++at) {
    if (values[at].tag.kind == rt::Kind::Integer) remember(values[at].payload, ids[at]);
  }
  for (uint32_t& word : rows) {
    if (word >= helper.sharedTerms_) word = raw(ids[word - helper.sharedTerms_]);
  }
  keys.clear();
  helper.dictionary_.clear();
}

TermId ValueMaker::integer(int64_t number) {
  const std::vector<TermId>& known = (shared_ ? *shared_ : *this).smallIntegers_;
  const auto place = static_cast<size_t>(number);
  if (place < known.size() && known[place] != TermId::Unbound) return known[place];
  text_.clear();
  rt::appendUnboxed(text_, rt::integerValue(number));
  const TermId term = idOfText();
  if (!shared_) remember(number, term);
  return term;
}

TermId ValueMaker::floating(float number) { return integer(std::bit_cast<int32_t>(number)); }

TermId ValueMaker::symbol(std::string_view text) {
  text_.clear();
  appendString(text_, text);
  return idOfText();
}

TermId ValueMaker::compound(checked::TypeId type, size_t branch, std::span<const TermId> fields) {
  std::string tuple(rt::kEmptyTuple);
  if (program.types[type].kind == checked::Kind::Adt)
    rt::appendField(tuple, integer(static_cast<int64_t>(branch)));
  for (const TermId field : fields) rt::appendField(tuple, field);
  return dictionary_.intern(tuple);
}

TermId ValueMaker::constant(const checked::Term& term) {
  if (const auto* bits = std::get_if<checked::Bits>(&term.form))
    return integer(integerFor(*bits, term.type));
  if (const auto* text = std::get_if<checked::Symbol>(&term.form)) return symbol(text->text);
  const auto* whole = std::get_if<checked::Compound>(&term.form);
  if (!whole) return integer(checked::kNil);
  std::vector<TermId> fields;
  fields.reserve(whole->fields.size());
  for (const checked::Term& field : whole->fields) fields.push_back(constant(field));
  return compound(term.type, whole->branch, fields);
}

void appendRow(RowWords& words, std::span<const TermId> row) {
  if (row.empty()) words.push(raw(TermId::Unbound));
  for (const TermId cell : row) words.push(raw(cell));
}

}  // namespace trivium::datalog
