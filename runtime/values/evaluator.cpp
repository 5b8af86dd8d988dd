#include "runtime/values/evaluator.h"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <random>
#include <stdexcept>

#include "runtime/values/calendar.h"
#include "runtime/values/casts.h"
#include "runtime/values/comparison.h"
#include "runtime/values/math_functions.h"
#include "runtime/values/numbers.h"
#include "runtime/values/sort_key.h"
#include "runtime/values/strings.h"
#include "runtime/values/term_functions.h"

namespace trivium::rt {
namespace {

std::string currentDateTime() {
  const auto sinceEpoch = std::chrono::floor<std::chrono::microseconds>(
      std::chrono::system_clock::now().time_since_epoch());
  return formatMoment(*Moment::at(Nanoseconds{sinceEpoch.count()} * 1000, 0), Kind::DateTime);
}

bool haveSameBits(Value a, Value b) {
  return a.payload == b.payload && a.tag.kind == b.tag.kind && a.tag.detail == b.tag.detail;
}

uint32_t lengthOf(const PathCell* path) { return path == nullptr ? 0 : path->length; }

}  // namespace

struct RandomSource {
  RandomSource() {
    std::random_device device;
    std::seed_seq seed = {device(), device(), device(), device(), device(), device()};
    engine.seed(seed);
  }

  std::mt19937_64 engine;
};

EvaluationContext::EvaluationContext(QueryTerms& terms, const RunControl* control)
    : seedOfNodes(terms.data().age()), terms_(terms), control_(control), now_(currentDateTime()) {}

std::string EvaluationContext::freshBlankLabel() {
  // The age of the data keeps these nodes apart from those that an earlier run added to it.
  return fmt::format("q{}-{}", terms_.data().age(), blanks_.fetch_add(1) + 1);
}

Evaluator::Evaluator(EvaluationContext& context)
    : context_(context),
      space_(context.terms()),
      orderSpace_(context.terms()),
      regexes_(context.control()) {}
Evaluator::Evaluator(Evaluator&&) noexcept = default;
Evaluator::~Evaluator() = default;

Value Evaluator::call(Function function, std::span<const Value> arguments) {
  using enum Function;
  if (function == Skolem) return skolemNode(space_, arguments, context_.seedOfNodes);
  if (function == Ranked) return ranked(space_, arguments);
  if (std::ranges::any_of(arguments, [](Value value) { return value.tag.kind == Kind::Unbound; })) {
    return kError;
  }
  if (takesTexts(function)) return callOnStrings(function, arguments);
  if (isForPrograms(function)) return callForProgram(function, arguments);
  if (isMath(function)) return calculateMath(space_, function, arguments);
  const Value a = arguments.empty() ? kError : arguments[0];
  const Value b = arguments.size() < 2 ? kError : arguments[1];
  switch (function) {
    case Equal:
    case Less:
    case LessOrEqual: return compare(space_, function, a, b);
    case TotalEqual:
    case TotalLess:
    case TotalLessOrEqual: return booleanValue(compareTotally(space_, function, a, b));
    case EqualityKey: return keyFor(equalityKeyOf(space_, a), arguments.size() > 1);

    case Add:
    case Subtract:
    case Multiply:
    case Divide:
    case RoundedMultiply:
    case RoundedDivide:
      if (isNumber(a.tag.kind) && isNumber(b.tag.kind)) return calculate(space_, function, a, b);
      return calculateTemporal(space_, unrounded(function), a, b);
    case Negate:
      if (a.tag.kind == Kind::Duration) return makeDuration(space_, -durationOf(space_, a));
      [[fallthrough]];
    case Plus:
    case Abs:
    case Round:
    case Ceil:
    case Floor: return isNumber(a.tag.kind) ? calculate(space_, function, a) : kError;
    case Rand:
      return floatingValue(std::ldexp(static_cast<double>(randomBits() >> 11), -53), Kind::Double);

    case IsIri:
    case IsBlank:
    case IsLiteral:
    case IsTriple:
    case IsNode:
    case HasLang:
    case HasLangDir:
    case LangDir:
    case IsNumeric:
    case IsInteger:
    case IsString:
    case Str:
    case Datatype: return inspectTerm(space_, function, a);
    case Lang: return languageOf(a);
    case Iri:
      if (a.tag.kind == Kind::Iri) return a;
      return makeIri(space_, space_.textOf(a), arguments.size() < 2 ? "" : space_.content(b));
    case FreshBlank: return space_.blank(context_.freshBlankLabel());
    case StrDt: return withDatatype(space_, a, b);
    case StrLang: return withLanguage(space_, a, b);
    case StrLangDir: return withLanguage(space_, a, b, arguments[2]);
    case Triple: return makeTriple(space_, a, b, arguments[2]);
    case Subject: return partOfTriple(space_, a, 0);
    case Predicate: return partOfTriple(space_, a, 1);
    case Object: return partOfTriple(space_, a, 2);
    case StrictTruth:
      return a.tag.kind == Kind::LangString || a.tag.kind == Kind::Other ? kError : truth(a);
    case Uuid: return space_.iri("urn:uuid:" + randomUuid());
    case StrUuid: return space_.string(randomUuid());
    case Cast: return cast(space_, a, space_.content(b));

    case Now: return space_.xsdTyped(context_.now(), "dateTime");
    case Year:
    case Month:
    case Day:
    case Hours:
    case Minutes:
    case Seconds:
    case Timezone:
    case Tz: return momentPart(space_, function, a);

    default:
      throw std::logic_error(
          fmt::format("`{}` is left to generated code", signatureOf(function).name));
  }
}

Value Evaluator::callOnStrings(Function function, std::span<const Value> arguments) {
  const size_t count = textsAmong(function, arguments.size());
  texts_.clear();
  for (const Value argument : arguments.first(count)) texts_.push_back(space_.textOf(argument));
  return givesText(function) ? space_.string(compute(function, texts_, arguments.subspan(count)))
                             : examine(function, texts_);
}

Text Evaluator::compute(Function function, std::span<const Text> texts,
                        std::span<const Value> numbers) {
  return computeText(space_, regexes_, function, texts, numbers);
}

Value Evaluator::examine(Function function, std::span<const Text> texts) {
  if (function != Function::Iri) return examineTexts(regexes_, function, texts);
  return makeIri(space_, texts[0], texts.size() > 1 ? texts[1].content() : "");
}

Value Evaluator::truth(Value value) { return effectiveBoolean(space_, value); }

Value Evaluator::settle(Value value) {
  return pointsToText(value) ? terms().value(intern(value)) : value;
}

Value Evaluator::hold(uint32_t place, Value value) {
  // With an id, a date or a long number has its value at hand.
  if (!pointsToText(value) || (!isString(value.tag.kind) && value.tag.kind != Kind::Iri))
    return settle(value);
  if (place >= held_.size()) held_.resize(place + 1);
  space_.handOver(held_[place]);
  return value;
}

TermId Evaluator::intern(Value value) {
  if (value.term != TermId::Unbound || value.tag.kind == Kind::Unbound) return value.term;
  return ids_.idOf(value, space_);
}

Value Evaluator::keyFor(Value shared, bool hashesStrings) {
  // Any term will do as a key, so where the data has enough of them a hash picks one.
  constexpr uint32_t kFewestTermsAsKeys = 1 << 17;
  const uint32_t terms = space_.terms().data().size();
  const Kind kind = shared.tag.kind;
  if (terms < kFewestTermsAsKeys || (kind != Kind::Double && !(hashesStrings && isString(kind))))
    return shared;
  const HashedText key(
      kind == Kind::Double
          ? std::string_view(reinterpret_cast<const char*>(&shared.payload), sizeof shared.payload)
          : space_.view(shared).text());
  // Only its id is ever looked at.
  return {.tag = {Kind::Other},
          .term = TermId{static_cast<uint32_t>(1 + (uint64_t{key.hash} * (terms - 1) >> 32))}};
}

Value Evaluator::languageOf(Value value) {
  if (value.tag.kind != Kind::LangString || value.tag.detail == 0)
    return inspectTerm(space_, Function::Lang, value);
  Value& known = languages_[value.tag.detail];
  if (known.term == TermId::Unbound) known = settle(inspectTerm(space_, Function::Lang, value));
  return known;
}

bool Evaluator::areSameTerm(Value a, Value b) {
  if (a.term != TermId::Unbound && b.term != TermId::Unbound) return a.term == b.term;
  if (a.tag.kind != b.tag.kind || a.tag.kind == Kind::Unbound) return a.tag.kind == b.tag.kind;
  const bool isNan = isFloating(a.tag.kind) && std::isnan(std::bit_cast<double>(a.payload));
  if (isUnboxed(a.tag.kind) && !isNan && (!haveSameBits(a, b) || a.term == b.term))
    return haveSameBits(a, b);
  orderSpace_.release();
  return orderSpace_.view(a).text() == orderSpace_.view(b).text();
}

std::weak_ordering Evaluator::order(Value a, Value b) {
  orderSpace_.release();
  return orderValues(orderSpace_, a, b);
}

std::strong_ordering Evaluator::order(const PathCell* a, const PathCell* b) {
  if (lengthOf(a) != lengthOf(b)) return lengthOf(a) <=> lengthOf(b);
  // Walking backward, the last difference seen is the first in the paths.
  TermId left = TermId::Unbound;
  TermId right = TermId::Unbound;
  for (; a != b; a = a->parent, b = b->parent) {
    if (a->term == b->term) continue;
    left = a->term;
    right = b->term;
  }
  return terms().text(left) <=> terms().text(right);
}

Value Evaluator::pathText(const PathCell* path) {
  std::string text;
  appendText(text, path, terms());
  return space_.string(text);
}

uint64_t Evaluator::randomBits() {
  if (!random_) random_ = std::make_unique<RandomSource>();
  return random_->engine();
}

std::string Evaluator::randomUuid() {
  const uint64_t high = randomBits();
  const uint64_t low = randomBits();
  // Version 4, and the variant of RFC 4122.
  return fmt::format("{:08x}-{:04x}-4{:03x}-{:04x}-{:012x}", high >> 32, high >> 16 & 0xFFFF,
                     high & 0xFFF, 0x8000 | low >> 50, low & 0xFFFF'FFFF'FFFF);
}

void appendText(std::string& out, Value value, const QueryTerms& terms) {
  if (pointsToText(value)) {
    out += TextArena::read(value);
  } else if (value.term == TermId::Unbound) {
    appendUnboxed(out, value);
  } else {
    out += terms.text(value.term);
  }
}

void appendText(std::string& out, const PathCell* path, const QueryTerms& terms) {
  if (path == nullptr) return;
  // A path is linked from its end, so its text is measured first and then filled in backward.
  size_t end = out.size();
  for (const PathCell* cell = path; cell != nullptr; cell = cell->parent) {
    end += terms.text(cell->term).size() + 1;
  }
  out.resize(end - 1, ' ');
  for (const PathCell* cell = path; cell != nullptr; cell = cell->parent) {
    const std::string_view text = terms.text(cell->term);
    end -= text.size() + 1;
    text.copy(out.data() + end, text.size());
  }
}

}  // namespace trivium::rt
