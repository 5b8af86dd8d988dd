#include "runtime/values/casts.h"

#include <cmath>

#include "runtime/terms/classify.h"
#include "runtime/values/calendar.h"
#include "runtime/values/numbers.h"
#include "support/vocabulary.h"

namespace trivium::rt {
namespace {

/// The content of a string, without the white space that XML Schema ignores around it.
std::string_view trimmed(Workspace& space, Value string) {
  constexpr std::string_view kSpace = " \t\r\n";
  const std::string_view text = space.content(string);
  const size_t start = text.find_first_not_of(kSpace);
  if (start == std::string_view::npos) return {};
  return text.substr(start, text.find_last_not_of(kSpace) + 1 - start);
}

/// Booleans cast as the numbers 0 and 1.
Value asNumber(Value value) {
  return value.tag.kind == Kind::Boolean ? integerValue(value.payload) : value;
}

Value toExact(Workspace& space, Value value, bool integer) {
  const Kind kind = value.tag.kind;
  if (kind == Kind::Integer) {
    return integer ? integerValue(value.payload) : *decimalValue(value.payload, 0);
  }
  std::string text;
  if (kind == Kind::String) {
    text = trimmed(space, value);
    if (!(integer ? parseInteger(text) : parseDecimal(text))) return kError;
  } else if (isFloating(kind)) {
    if (!std::isfinite(toFloating(space, value))) return kError;
    text = plainNumeral(value);
  } else if (isNumber(kind)) {
    text = space.content(value);
  } else {
    return kError;
  }
  const Numeral numeral = *splitNumeral(text);
  return integer ? makeInteger(space, numeral) : makeDecimal(space, numeral);
}

Value toIntegerType(Workspace& space, Value value, std::string_view datatype,
                    const IntegerRange& range) {
  const Value integer = toExact(space, value, true);
  if (!isInteger(integer.tag.kind) || !isInRange(space, integer, range)) return kError;
  return datatype == xsd::kInteger ? integer : space.typed(space.content(integer), datatype);
}

Value toFloatingType(Workspace& space, Value value, Kind kind) {
  if (isNumber(value.tag.kind)) return floatingValue(toFloating(space, value, kind), kind);
  if (value.tag.kind != Kind::String) return kError;
  return parseFloating(trimmed(space, value), kind).value_or(kError);
}

Value toBoolean(Workspace& space, Value value) {
  if (isNumber(value.tag.kind)) {
    const auto sign = compareNumbers(space, value, integerValue(0));
    return booleanValue(sign < 0 || sign > 0);
  }
  if (value.tag.kind != Kind::String) return kError;
  const Value read = classify(Term::typed(trimmed(space, value), xsd::kBoolean).text());
  return read.tag.kind == Kind::Boolean ? read : kError;
}

Value toMoment(Workspace& space, Value value, Kind kind) {
  const Kind from = value.tag.kind;
  if (from == Kind::String) {
    const auto moment = parseMoment(trimmed(space, value), kind);
    return moment ? makeMoment(space, *moment, kind) : kError;
  }
  const bool hasParts =
      from == kind || from == Kind::DateTime || (from == Kind::Date && kind == Kind::DateTime);
  return hasParts ? makeMoment(space, momentOf(space, value), kind) : kError;
}

Value toTimeStamp(Workspace& space, Value value) {
  const Value moment = toMoment(space, value, Kind::DateTime);
  if (moment.tag.kind != Kind::DateTime || !momentOf(space, moment).zone) return kError;
  return space.xsdTyped(space.content(moment), "dateTimeStamp");
}

Value toPartialDate(Workspace& space, Value value, std::string_view type) {
  const Kind from = value.tag.kind;
  std::optional<Moment> moment;
  if (from == Kind::String) moment = parsePartialDate(trimmed(space, value), type);
  if (from == Kind::DateTime || from == Kind::Date) moment = momentOf(space, value);
  if (from == Kind::Other && xsdName(space.view(value).datatype()) == type)
    moment = startOfPartialDate(space, value);
  return moment ? makePartialDate(space, *moment, type) : kError;
}

Value toDuration(Workspace& space, Value value, DurationType type) {
  if (value.tag.kind == Kind::String) {
    const auto duration = parseDuration(trimmed(space, value), type);
    return duration ? makeDuration(space, *duration) : kError;
  }
  if (value.tag.kind != Kind::Duration) return kError;
  const Duration duration = durationOf(space, value);
  return makeDuration(space, {type == DurationType::DayTime ? 0 : duration.months,
                              type == DurationType::YearMonth ? 0 : duration.time, type});
}

/// XPath writes whole numbers without a point, and an exponent only far from one.
std::string numberAsString(Workspace& space, Value number) {
  if (isFloating(number.tag.kind)) {
    const double size = std::fabs(toFloating(space, number));
    if (size == 0 || (size >= 1e-6 && size < 1e6)) return plainNumeral(number);
    std::string text;
    appendLexical(text, number);
    return text;
  }
  std::string text(space.content(toExact(space, number, false)));
  if (text.ends_with(".0")) text.resize(text.size() - 2);
  return text;
}

Value toString(Workspace& space, Value value) {
  const Kind kind = value.tag.kind;
  if (kind == Kind::Blank || kind == Kind::Triple) return kError;
  if (kind == Kind::Boolean) return space.string(value.payload != 0 ? "true" : "false");
  if (isNumber(kind)) return space.string(numberAsString(space, value));
  if (isMoment(kind)) return space.string(formatMoment(momentOf(space, value), kind));
  if (kind == Kind::Duration) return space.string(*formatDuration(durationOf(space, value)));
  return space.string(space.content(value));
}

}  // namespace

Value cast(Workspace& space, Value value, std::string_view datatype) {
  const std::string_view type = xsdName(datatype);
  if (type == "string") return toString(space, value);
  if (type == "boolean") return toBoolean(space, asNumber(value));
  if (type == "decimal") return toExact(space, asNumber(value), false);
  if (type == "double") return toFloatingType(space, asNumber(value), Kind::Double);
  if (type == "float") return toFloatingType(space, asNumber(value), Kind::Float);
  if (type == "dateTime") return toMoment(space, value, Kind::DateTime);
  if (type == "date") return toMoment(space, value, Kind::Date);
  if (type == "time") return toMoment(space, value, Kind::Time);
  if (type == "dateTimeStamp") return toTimeStamp(space, value);
  if (isPartialDateType(type)) return toPartialDate(space, value, type);
  if (const auto range = integerRange(type)) {
    return toIntegerType(space, asNumber(value), datatype, *range);
  }
  const auto durationType = durationTypeNamed(type);
  return durationType ? toDuration(space, value, *durationType) : kError;
}

}  // namespace trivium::rt
