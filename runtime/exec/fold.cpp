#include "runtime/exec/fold.h"

#include <array>
#include <bit>

namespace trivium::rt {
namespace {

bool isBound(Value value) { return value.tag.kind != Kind::Unbound; }

std::string textOf(Value value, const QueryTerms& terms) {
  std::string text;
  appendText(text, value, terms);
  return text;
}

}  // namespace

Value Folder::add(const resource::Accumulator& accumulator, Value state, Value input) {
  switch (accumulator.reducer) {
    case Reducer::Sum: {
      // Add also takes dates and durations, but a sum starts from a number and so stays one.
      const Value sum = evaluator_.settle(evaluator_.call(Function::Add, std::array{state, input}));
      evaluator_.releaseScratch();
      return sum;
    }
    case Reducer::Concat: return concat(accumulator.separator, state, input);
    default: return replaces(accumulator.reducer, state, input) ? input : state;
  }
}

Value Folder::merge(const resource::Accumulator& accumulator, Value state, Value other) {
  if (accumulator.reducer != Reducer::Concat) return add(accumulator, state, other);
  Pieces* front = piecesOf(state);
  const Pieces* back = piecesOf(other);
  if (!front || !back) return front ? state : other;
  appendEscaped(front->escaped, accumulator.separator);
  front->escaped += back->escaped;
  front->failed |= back->failed;
  return state;
}

Value Folder::result(const resource::Accumulator& accumulator, Value state) {
  if (accumulator.reducer != Reducer::Concat) return state;
  const Pieces* pieces = piecesOf(state);
  if (pieces && pieces->failed) return {};
  QueryTerms& terms = evaluator_.terms();
  return terms.value(terms.intern('"' + (pieces ? pieces->escaped : "") + '"'));
}

Folder::Pieces* Folder::piecesOf(Value state) { return std::bit_cast<Pieces*>(state.payload); }

bool Folder::replaces(Reducer reducer, Value known, Value input) {
  if (!isBound(known) || !isBound(input)) return isBound(input);
  if (reducer == Reducer::Sample) return false;
  const std::weak_ordering order = evaluator_.order(input, known);
  if (order != 0) return (order < 0) == (reducer == Reducer::Min);
  if (input.term == known.term && input.term != TermId::Unbound) return false;
  return textOf(input, evaluator_.terms()) < textOf(known, evaluator_.terms());
}

Value Folder::concat(const std::string& separator, Value state, Value input) {
  Pieces* pieces = piecesOf(state);
  if (pieces) {
    appendEscaped(pieces->escaped, separator);
  } else {
    pieces = &pieces_.emplace_back();
  }
  if (!isBound(input) || input.tag.kind == Kind::Blank) {
    pieces->failed = true;
  } else {
    appendEscaped(pieces->escaped, TermView(textOf(input, evaluator_.terms())).content());
  }
  return {.payload = std::bit_cast<int64_t>(pieces)};
}

}  // namespace trivium::rt
