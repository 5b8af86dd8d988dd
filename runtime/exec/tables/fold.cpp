#include "runtime/exec/tables/fold.h"

#include <fmt/format.h>

#include <array>
#include <bit>
#include <utility>

#include "runtime/values/strings.h"
#include "support/vocabulary.h"

namespace trivium::rt {
namespace {

/// Ten times this still fits.
constexpr Int128 kLongestSum = Int128{1} << 123;

bool isBound(Value value) { return value.tag.kind != Kind::Unbound; }

std::string textOf(Value value, const QueryTerms& terms) {
  std::string text;
  appendText(text, value, terms);
  return text;
}

}  // namespace

Value Folder::add(const resource::Accumulator& accumulator, Value state, Value input) {
  switch (accumulator.reducer) {
    case Reducer::Sum: return sum(state, input);
    case Reducer::Concat: return concat(accumulator.separator, state, input);
    default:
      if (keepsInputs(accumulator.reducer)) return sorter_.add(accumulator.reducer, state, input);
      if (!replaces(accumulator.reducer, state, input)) return state;
      return pointsToText(input) ? results_.store(TextArena::read(input), input.tag.kind) : input;
  }
}

Value Folder::merge(const resource::Accumulator& accumulator, Value state, Value other) {
  if (!keepsInputs(accumulator.reducer)) return add(accumulator, state, other);
  if (accumulator.reducer != Reducer::Concat) return InputSorter::merge(state, other);
  Pieces* front = piecesOf(state);
  const Pieces* back = piecesOf(other);
  if (!front || !back) return front ? state : other;
  append(*front, accumulator.separator, {back->text, back->size});
  front->failed |= back->failed;
  return state;
}

Value Folder::result(const resource::Accumulator& accumulator, Value state) {
  if (accumulator.reducer == Reducer::Sum) return total(state);
  if (!keepsInputs(accumulator.reducer)) return state;
  if (accumulator.reducer != Reducer::Concat) {
    Value value = sorter_.result(accumulator, state);
    if (pointsToText(value)) value = results_.store(TextArena::read(value), value.tag.kind);
    evaluator_.releaseScratch();
    return value;
  }
  const Pieces* pieces = piecesOf(state);
  if (pieces && pieces->failed) return {};
  const std::string_view escaped = pieces ? std::string_view(pieces->text, pieces->size) : "";
  return TextArena::valueAt(results_.storeJoined("\"", escaped, "\""), Kind::String);
}

void Folder::forget() {
  pieces_.clear();
  sorter_.forget();
  longSums_.clear();
  texts_ = {};
  earlierResults_ = std::exchange(results_, {});
}

bool Folder::LongSum::add(LongSum other) {
  LongSum sum = *this;
  LongSum& coarser = sum.scale < other.scale ? sum : other;
  for (const int scale = std::max(sum.scale, other.scale); coarser.scale < scale; ++coarser.scale) {
    if (coarser.mantissa > kLongestSum || coarser.mantissa < -kLongestSum) return false;
    coarser.mantissa *= 10;
  }
  if (__builtin_add_overflow(sum.mantissa, other.mantissa, &sum.mantissa)) return false;
  *this = sum;
  return true;
}

Folder::LongSum* Folder::longSumOf(Value state) {
  const bool isLong = state.tag.kind == Kind::WideDecimal && state.term == TermId::Unbound;
  return isLong ? std::bit_cast<LongSum*>(state.payload) : nullptr;
}

std::optional<Folder::LongSum> Folder::digitsOf(Value value) {
  if (const LongSum* known = longSumOf(value)) return *known;
  if (value.tag.kind != Kind::Integer && value.tag.kind != Kind::Decimal) return std::nullopt;
  return LongSum{value.payload, value.tag.detail};
}

Value Folder::sum(Value state, Value input) {
  if (state.tag.kind == Kind::Double && input.tag.kind == Kind::Double)
    return floatingValue(
        std::bit_cast<double>(state.payload) + std::bit_cast<double>(input.payload), Kind::Double);
  std::optional<LongSum> digits = digitsOf(state);
  const std::optional<LongSum> more = digitsOf(input);
  if (digits && more && !(isInteger(state.tag.kind) && isInteger(input.tag.kind)) &&
      digits->add(*more)) {
    LongSum* place = longSumOf(state);
    const auto narrow = static_cast<int64_t>(digits->mantissa);
    if (!place && narrow == digits->mantissa)
      return {.payload = narrow, .tag = {Kind::Decimal, static_cast<uint8_t>(digits->scale)}};
    if (!place) place = &longSums_.emplace_back();
    *place = *digits;
    return {.payload = std::bit_cast<int64_t>(place), .tag = {Kind::WideDecimal}};
  }
  // Add also takes dates and durations, but a sum starts from a number and so stays one.
  const Value sum =
      evaluator_.settle(evaluator_.call(Function::Add, std::array{total(state), total(input)}));
  evaluator_.releaseScratch();
  return sum;
}

Value Folder::total(Value state) {
  const std::optional<LongSum> digits = digitsOf(state);
  if (!digits || state.tag.kind == Kind::Integer) return state;
  if (const auto small = decimalValue(digits->mantissa, digits->scale)) return *small;
  const size_t scale = digits->scale;
  std::string text =
      fmt::format("{:0{}}", digits->mantissa, scale + (digits->mantissa < 0 ? 2 : 1));
  text.insert(text.size() - scale, 1, '.');
  while (text.ends_with('0')) text.pop_back();
  if (text.ends_with('.')) text += '0';
  QueryTerms& terms = evaluator_.terms();
  return terms.value(terms.intern(Term::typed(text, xsd::kDecimal).text()));
}

Folder::Pieces* Folder::piecesOf(Value state) { return std::bit_cast<Pieces*>(state.payload); }

bool Folder::replaces(Reducer reducer, Value known, Value input) {
  if (!isBound(known) || !isBound(input)) return isBound(input);
  if (reducer == Reducer::Sample) return false;
  if (known.tag.kind == Kind::Integer && input.tag.kind == Kind::Integer) {
    if (input.payload != known.payload)
      return (input.payload < known.payload) == (reducer == Reducer::Min);
    if (input.term == known.term) return false;
  }
  if (const auto start = startOfString(input), other = startOfString(known);
      start && other && start != other)
    return (start < other) == (reducer == Reducer::Min);
  const std::weak_ordering order = evaluator_.order(input, known);
  if (order != 0) return (order < 0) == (reducer == Reducer::Min);
  if (evaluator_.areSameTerm(input, known)) return false;
  return textOf(input, evaluator_.terms()) < textOf(known, evaluator_.terms());
}

void Folder::append(Pieces& pieces, std::optional<std::string_view> separator,
                    std::string_view escaped) {
  std::string escapedSeparator;
  if (separator && hasByte(*separator, kEscapedInLiteral)) {
    appendEscaped(escapedSeparator, *separator);
    separator = escapedSeparator;
  }
  const size_t size = pieces.size + separator.value_or("").size() + escaped.size();
  if (size > pieces.capacity) {
    // All the rooms that a text outgrows are no larger than its last.
    char* room = texts_.allocate(2 * size);
    copyText({pieces.text, pieces.size}, room);
    pieces.text = room;
    pieces.capacity = 2 * size;
  }
  copyText(escaped, copyText(separator.value_or(""), pieces.text + pieces.size));
  pieces.size = size;
}

Value Folder::concat(const std::string& separator, Value state, Value input) {
  Pieces* known = piecesOf(state);
  Pieces& pieces = known ? *known : pieces_.emplace_back();
  pieces.failed |= input.tag.kind != Kind::Iri && !isLiteral(input.tag.kind);
  if (!pieces.failed) {
    std::string_view text = pointsToText(input) ? TextArena::read(input)
                            : input.term != TermId::Unbound
                                ? evaluator_.terms().text(input.term)
                                : std::string_view(draft_ = textOf(input, evaluator_.terms()));
    // An IRI has other escapes than a literal.
    if (input.tag.kind == Kind::Iri && hasEscape(text))
      text = draft_ = Term::string(TermView(text).content()).text();
    append(pieces, known ? std::optional<std::string_view>(separator) : std::nullopt,
           escapedContentOf(text));
  }
  return {.payload = std::bit_cast<int64_t>(&pieces)};
}

}  // namespace trivium::rt
