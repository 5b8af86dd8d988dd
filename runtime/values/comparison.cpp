#include "runtime/values/comparison.h"

#include "runtime/values/calendar.h"
#include "runtime/values/numbers.h"

namespace trivium::rt {
namespace {

/// Values compare only within their family.
Kind familyOf(Value value) { return isNumber(value.tag.kind) ? Kind::Integer : value.tag.kind; }

bool haveIds(Value a, Value b) { return a.term != TermId::Unbound && b.term != TermId::Unbound; }

bool isSameTerm(Workspace& space, Value a, Value b) {
  if (haveIds(a, b)) return a.term == b.term;
  return a.tag.kind == b.tag.kind && space.view(a).text() == space.view(b).text();
}

/// By code point, which is how UTF-8 orders as bytes.
std::strong_ordering compareContent(Workspace& space, Value a, Value b) {
  if (haveIds(a, b)) {
    if (a.term == b.term) return std::strong_ordering::equal;
    // A string's payload is its start, which often decides without reading the text.
    const auto start = static_cast<uint64_t>(a.payload) <=> static_cast<uint64_t>(b.payload);
    if (start != 0) return start;
  }
  return space.content(a) <=> space.content(b);
}

bool satisfies(std::partial_ordering order, Function function) {
  switch (function) {
    case Function::Equal:
    case Function::TotalEqual: return order == 0;
    case Function::Less:
    case Function::TotalLess: return order < 0;
    default: return order <= 0;
  }
}

/// `=` on terms whose values cannot be compared.
Value equalAsTerms(Workspace& space, Value a, Value b) {
  if (isSameTerm(space, a, b)) return booleanValue(true);
  // A literal that we do not understand might spell the value of any other with a datatype.
  const auto isTyped = [](Kind kind) { return isLiteral(kind) && kind != Kind::LangString; };
  const bool unknown = a.tag.kind == Kind::Other || b.tag.kind == Kind::Other;
  return unknown && isTyped(a.tag.kind) && isTyped(b.tag.kind) ? kError : booleanValue(false);
}

auto tagOf(TermView string) { return std::pair(string.language(), string.direction()); }

/// The objects are compared by value, and the nodes before them as terms.
Value equalTriples(Workspace& space, Value a, Value b) {
  const std::array left = space.view(a).parts(), right = space.view(b).parts();
  if (left[0].text() != right[0].text() || left[1].text() != right[1].text())
    return booleanValue(false);
  return compare(space, Function::Equal, space.termWith(left[2]), space.termWith(right[2]));
}

std::weak_ordering orderTriples(Workspace& space, Value a, Value b) {
  const std::array left = space.view(a).parts(), right = space.view(b).parts();
  for (size_t at = 0; at < left.size(); ++at) {
    if (left[at].text() == right[at].text()) continue;
    const auto order = orderValues(space, space.termWith(left[at]), space.termWith(right[at]));
    if (order != 0) return order;
  }
  return std::weak_ordering::equivalent;
}

/// By datatype, then as partial dates, and then by lexical form.
std::weak_ordering orderOthers(Workspace& space, Value a, Value b) {
  const auto byDatatype = space.view(a).datatype() <=> space.view(b).datatype();
  if (byDatatype != 0) return byDatatype;
  const auto left = startOfPartialDate(space, a);
  const auto right = startOfPartialDate(space, b);
  if (left && right) return left->instant() <=> right->instant();
  if (left || right) return right.has_value() <=> left.has_value();
  return compareContent(space, a, b);
}

}  // namespace

int rankOf(Value value) {
  switch (value.tag.kind) {
    case Kind::Unbound: return -1;
    case Kind::Blank: return 0;
    case Kind::LangString: return static_cast<int>(Kind::String);
    default: return static_cast<int>(familyOf(value));
  }
}

Value compare(Workspace& space, Function function, Value a, Value b) {
  const bool equality = function == Function::Equal;
  const auto answer = [&](std::partial_ordering order) {
    return booleanValue(satisfies(order, function));
  };
  const auto answerIfOrdered = [&](std::partial_ordering order) {
    return order == std::partial_ordering::unordered ? kError : answer(order);
  };
  switch (familyOf(a) == familyOf(b) ? familyOf(a) : Kind::Other) {
    case Kind::Integer: return answer(compareNumbers(space, a, b));
    case Kind::Boolean: return answer(a.payload <=> b.payload);
    case Kind::String:
    case Kind::LangString:
      if (equality) return booleanValue(isSameTerm(space, a, b));
      if (a.tag.kind == Kind::LangString && tagOf(space.view(a)) != tagOf(space.view(b))) {
        return kError;
      }
      return answer(compareContent(space, a, b));
    case Kind::DateTime:
    case Kind::Date:
    case Kind::Time: return answerIfOrdered(compareMoments(space, a, b));
    case Kind::Duration: {
      const auto order = compareDurations(space, a, b);
      return equality ? answer(order) : answerIfOrdered(order);
    }
    case Kind::Triple: return equality ? equalTriples(space, a, b) : kError;
    default:
      if (a.tag.kind == Kind::Other && b.tag.kind == Kind::Other) {
        const auto order = comparePartialDates(space, a, b);
        if (order != std::partial_ordering::unordered) return answer(order);
      }
      return equality ? equalAsTerms(space, a, b) : kError;
  }
}

bool compareTotally(Workspace& space, Function function, Value a, Value b) {
  switch (familyOf(a) == familyOf(b) ? familyOf(a) : Kind::Other) {
    case Kind::Integer: return satisfies(compareNumbers(space, a, b), function);
    case Kind::Iri:
    case Kind::String:
      if (function == Function::TotalEqual) return isSameTerm(space, a, b);
      [[fallthrough]];
    case Kind::Boolean:
    case Kind::DateTime:
    case Kind::Date: return satisfies(orderValues(space, a, b), function);
    default: return function == Function::TotalEqual && isSameTerm(space, a, b);
  }
}

Value equalityKeyOf(Workspace& space, Value value) {
  // Adding zero makes one key of both zeros.
  const auto keyFor = [](auto number) {
    return floatingValue(static_cast<double>(number) + 0.0, Kind::Double);
  };
  switch (familyOf(value)) {
    case Kind::Integer: {
      // A float is the coarsest type that a number is compared in. One that rounds to another float
      // by way of a double equals values of both keys.
      const auto byDouble = static_cast<float>(toFloating(space, value));
      const bool isExact = value.tag.kind != Kind::Double && value.tag.kind != Kind::Float;
      return isExact && toFloating(space, value, Kind::Float) != byDouble ? kError
                                                                          : keyFor(byDouble);
    }
    case Kind::Boolean: return booleanValue(value.payload != 0);
    case Kind::DateTime:
    case Kind::Date:
    case Kind::Time: return keyFor(momentOf(space, value).instant());
    case Kind::Duration: return keyFor(averageLengthOf(durationOf(space, value)));
    case Kind::Other: {
      const std::optional<Moment> start = startOfPartialDate(space, value);
      return start ? keyFor(start->instant()) : value;
    }
    case Kind::Triple: {
      const std::array parts = space.view(value).parts();
      const Value object = equalityKeyOf(space, space.termWith(parts[2]));
      if (object.tag.kind == Kind::Unbound) return kError;
      return space.triple(parts[0], parts[1], space.view(object));
    }
    default: return value;
  }
}

std::weak_ordering orderValues(Workspace& space, Value a, Value b) {
  if (a.tag.kind == Kind::Integer && b.tag.kind == Kind::Integer) return a.payload <=> b.payload;
  if (rankOf(a) != rankOf(b)) return rankOf(a) <=> rankOf(b);
  switch (familyOf(a)) {
    case Kind::Unbound: return std::weak_ordering::equivalent;
    case Kind::Boolean: return a.payload <=> b.payload;
    case Kind::Integer: return orderNumbers(space, a, b);
    case Kind::DateTime:
    case Kind::Date:
    case Kind::Time: return orderMoments(space, a, b);
    case Kind::Duration: return orderDurations(space, a, b);
    case Kind::String:
    case Kind::LangString: {
      const auto order = compareContent(space, a, b);
      if (order != 0 || isSameTerm(space, a, b)) return order;
      return tagOf(space.view(a)) <=> tagOf(space.view(b));
    }
    case Kind::Other: return orderOthers(space, a, b);
    case Kind::Triple: return orderTriples(space, a, b);
    default: return compareContent(space, a, b);
  }
}

}  // namespace trivium::rt
