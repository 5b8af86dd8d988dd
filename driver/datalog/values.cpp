#include "driver/datalog/values.h"

#include <bit>

#include "frontend/datalog/lower/lower.h"
#include "runtime/terms/numeral.h"
#include "runtime/terms/tuple.h"

namespace trivium::datalog {

void ValueMaker::remember(int64_t number, TermId term) {
  constexpr size_t kSmallIntegers = size_t{1} << 22;
  const auto place = static_cast<size_t>(number);
  if (place >= kSmallIntegers) return;
  if (place >= smallIntegers_.size()) smallIntegers_.resize(std::bit_ceil(place + 1));
  smallIntegers_[place] = term;
}

TermId ValueMaker::integer(int64_t number) {
  if (const TermId known = recall(number); known != TermId::Unbound) return known;
  text_.clear();
  rt::appendUnboxed(text_, rt::integerValue(number));
  const TermId term = dictionary_.intern(text_);
  remember(number, term);
  return term;
}

TermId ValueMaker::floating(float number) { return integer(std::bit_cast<int32_t>(number)); }

TermId ValueMaker::symbol(std::string_view text) {
  text_.clear();
  appendString(text_, text);
  return dictionary_.intern(text_);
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
