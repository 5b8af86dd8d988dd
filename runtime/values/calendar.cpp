#include "runtime/values/calendar.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "runtime/terms/classify.h"
#include "runtime/values/numbers.h"

namespace trivium::rt {
namespace {

struct Instant {
  Nanoseconds sinceEpoch;
  bool hasZone;
};

Instant instantOf(Workspace& space, Value value) {
  if ((value.tag.detail & kHasInstant) != 0) {
    return {Nanoseconds{value.payload} * 1000, (value.tag.detail & kHasZone) != 0};
  }
  const Moment moment = momentOf(space, value);
  return {moment.instant(), moment.zone.has_value()};
}

/// The local time after `duration`. Months go first, and a day that the month lacks is its last.
Nanoseconds localAfter(Moment moment, const Duration& duration) {
  const int64_t months = 12 * moment.year + moment.month - 1 + duration.months;
  moment.month = static_cast<int>((months % 12 + 12) % 12) + 1;
  moment.year = (months - moment.month + 1) / 12;
  moment.day = std::min(moment.day, daysInMonth(moment.year, moment.month));
  return moment.local() + duration.time;
}

Value addToMoment(Workspace& space, Value start, const Duration& duration) {
  if (start.tag.kind == Kind::Time && duration.type == DurationType::YearMonth) return kError;
  const Moment moment = momentOf(space, start);
  const auto end = Moment::at(localAfter(moment, duration), moment.zone);
  return end ? makeMoment(space, *end, start.tag.kind) : kError;
}

Value addDurations(Workspace& space, const Duration& a, const Duration& b) {
  const Duration sum = {a.months + b.months, a.time + b.time,
                        a.type == b.type ? a.type : DurationType::General};
  const bool signsDiffer = (sum.months < 0 && sum.time > 0) || (sum.months > 0 && sum.time < 0);
  return signsDiffer ? kError : makeDuration(space, sum);
}

/// The one part that a yearMonthDuration or a dayTimeDuration has.
Int128 amountOf(const Duration& duration) { return duration.months + duration.time; }

Value scaleDuration(Workspace& space, Function function, Duration duration, Value number) {
  if (duration.type == DurationType::General) return kError;
  const auto amount = static_cast<long double>(amountOf(duration));
  const double factor = toFloating(space, number);
  const long double scaled =
      std::floor((function == Function::Multiply ? amount * factor : amount / factor) + 0.5L);
  const bool inMonths = duration.type == DurationType::YearMonth;
  if (std::isnan(scaled) || std::fabs(scaled) > (inMonths ? 1e18L : 1e36L)) return kError;
  if (inMonths) {
    duration.months = static_cast<int64_t>(scaled);
  } else {
    duration.time = static_cast<Nanoseconds>(scaled);
  }
  return makeDuration(space, duration);
}

Value wideInteger(Workspace& space, Int128 number) {
  std::string digits;
  for (Int128 rest = std::max(number, -number); rest != 0; rest /= 10) {
    digits.insert(digits.begin(), static_cast<char>('0' + rest % 10));
  }
  return makeInteger(space, {.negative = number < 0, .whole = digits});
}

Value combineDurations(Workspace& space, Function function, const Duration& a, const Duration& b) {
  if (function == Function::Add) return addDurations(space, a, b);
  if (function == Function::Subtract) return addDurations(space, a, -b);
  if (function != Function::Divide || a.type != b.type || a.type == DurationType::General) {
    return kError;
  }
  return calculate(space, function, wideInteger(space, amountOf(a)),
                   wideInteger(space, amountOf(b)));
}

Value datePart(Function function, const Moment& moment) {
  if (function == Function::Year) return integerValue(moment.year);
  return integerValue(function == Function::Month ? moment.month : moment.day);
}

Value timePart(Function function, int64_t time) {
  if (function == Function::Seconds) return *decimalValue(time % kMinute, 9);
  return integerValue(function == Function::Hours ? time / kHour : time % kHour / kMinute);
}

/// A type that has only some parts of a date.
struct PartialDate {
  std::string_view type;
  bool hasYear, hasMonth, hasDay;

  /// The hyphens that stand for the parts before its first.
  std::string_view lead() const { return hasYear ? "" : hasMonth ? "--" : "---"; }
};

const PartialDate* partialDateNamed(std::string_view type) {
  static constexpr PartialDate kTypes[] = {{"gYear", true, false, false},
                                           {"gYearMonth", true, true, false},
                                           {"gMonth", false, true, false},
                                           {"gMonthDay", false, true, true},
                                           {"gDay", false, false, true}};
  const auto* found = std::ranges::find(kTypes, type, &PartialDate::type);
  return found == std::end(kTypes) ? nullptr : found;
}

Value partialDatePart(Workspace& space, Function function, Value value) {
  const auto start = startOfPartialDate(space, value);
  if (!start) return kError;
  const PartialDate& parts = *partialDateNamed(xsdName(space.view(value).datatype()));
  const bool hasPart = (function == Function::Year && parts.hasYear) ||
                       (function == Function::Month && parts.hasMonth) ||
                       (function == Function::Day && parts.hasDay);
  return hasPart ? datePart(function, *start) : kError;
}

std::partial_ordering compareInstants(const Instant& left, const Instant& right) {
  constexpr int64_t kWidestZone = 14 * kHour;
  const Nanoseconds gap = left.sinceEpoch - right.sinceEpoch;
  if (left.hasZone != right.hasZone && std::max(gap, -gap) <= kWidestZone) {
    return std::partial_ordering::unordered;
  }
  return gap <=> 0;
}

}  // namespace

Moment momentOf(Workspace& space, Value value) {
  // The payload does not say which zone.
  if (value.tag.detail == kHasInstant) return *Moment::at(Nanoseconds{value.payload} * 1000, {});
  return *parseMoment(space.content(value), value.tag.kind);
}

Duration durationOf(Workspace& space, Value value) {
  const TermView term = space.view(value);
  return *parseDuration(term.escapedContent(), *durationTypeNamed(xsdName(term.datatype())));
}

Value makeMoment(Workspace& space, const Moment& moment, Kind kind) {
  const std::string_view type = kind == Kind::Date   ? "date"
                                : kind == Kind::Time ? "time"
                                                     : "dateTime";
  return space.xsdTyped(formatMoment(moment, kind), type);
}

Value makeDuration(Workspace& space, const Duration& duration) {
  const auto lexical = formatDuration(duration);
  return lexical ? space.xsdTyped(*lexical, nameOf(duration.type)) : kError;
}

Value momentPart(Workspace& space, Function function, Value value) {
  const Kind kind = value.tag.kind;
  if (kind == Kind::Other) return partialDatePart(space, function, value);
  if (!isMoment(kind)) return kError;
  const Moment moment = momentOf(space, value);
  switch (function) {
    case Function::Year:
    case Function::Month:
    case Function::Day: return kind == Kind::Time ? kError : datePart(function, moment);
    case Function::Timezone:
      return moment.zone ? makeDuration(space, {.time = *moment.zone * kMinute}) : kError;
    case Function::Tz: return space.string(moment.zone ? formatZone(*moment.zone) : "");
    default: return kind == Kind::Date ? kError : timePart(function, moment.timeOfDay);
  }
}

Value calculateTemporal(Workspace& space, Function function, Value a, Value b) {
  const bool commutes = function == Function::Add || function == Function::Multiply;
  if (commutes && a.tag.kind == Kind::Duration) std::swap(a, b);
  const Kind left = a.tag.kind;
  const Kind right = b.tag.kind;

  if (function == Function::Subtract && isMoment(left) && left == right) {
    return makeDuration(space,
                        {.time = instantOf(space, a).sinceEpoch - instantOf(space, b).sinceEpoch});
  }
  if (function == Function::Divide && left == Kind::Duration && isNumber(right)) {
    return scaleDuration(space, function, durationOf(space, a), b);
  }
  if (right != Kind::Duration) return kError;
  const Duration duration = durationOf(space, b);
  if (left == Kind::Duration) {
    return combineDurations(space, function, durationOf(space, a), duration);
  }
  if (function == Function::Multiply && isNumber(left)) {
    return scaleDuration(space, function, duration, a);
  }
  if (function == Function::Add && isMoment(left)) return addToMoment(space, a, duration);
  if (function == Function::Subtract && isMoment(left)) {
    return addToMoment(space, a, -duration);
  }
  return kError;
}

bool isPartialDateType(std::string_view type) { return partialDateNamed(type) != nullptr; }

std::optional<Moment> parsePartialDate(std::string_view lexical, std::string_view type) {
  const PartialDate* parts = partialDateNamed(type);
  if (!parts || !lexical.starts_with(parts->lead())) return std::nullopt;
  std::string date(lexical.substr(parts->lead().size()));
  constexpr size_t kOffsetLength = std::string_view("+01:00").size();
  const bool hasOffset = date.size() > kOffsetLength && date[date.size() - 3] == ':';
  const size_t zoneLength = hasOffset ? kOffsetLength : date.ends_with('Z') ? 1 : 0;
  if (!parts->hasDay) date.insert(date.size() - zoneLength, parts->hasMonth ? "-01" : "-01-01");
  // A leap year and a long month, so that every day exists.
  if (!parts->hasYear) date.insert(0, parts->hasMonth ? "1972-" : "1972-12-");
  return parseMoment(date, Kind::Date);
}

std::optional<Moment> startOfPartialDate(Workspace& space, Value value) {
  const std::string_view type = xsdName(space.view(value).datatype());
  return isPartialDateType(type) ? parsePartialDate(space.content(value), type) : std::nullopt;
}

Value makePartialDate(Workspace& space, const Moment& moment, std::string_view type) {
  const PartialDate& parts = *partialDateNamed(type);
  const std::string date = formatMoment({moment.year, moment.month, moment.day}, Kind::Date);
  constexpr size_t kPart = std::string_view("-01").size();
  const size_t monthAt = date.size() - 2 * kPart + 1;
  const size_t start = parts.hasYear ? 0 : monthAt + (parts.hasMonth ? 0 : kPart);
  const size_t end = date.size() - (parts.hasDay ? 0 : parts.hasMonth ? kPart : 2 * kPart);
  const std::string text = std::string(parts.lead()) + date.substr(start, end - start);
  return space.xsdTyped(moment.zone ? text + formatZone(*moment.zone) : text, type);
}

std::partial_ordering compareMoments(Workspace& space, Value a, Value b) {
  return compareInstants(instantOf(space, a), instantOf(space, b));
}

std::partial_ordering comparePartialDates(Workspace& space, Value a, Value b) {
  const auto left = startOfPartialDate(space, a);
  const auto right = startOfPartialDate(space, b);
  if (!left || !right || space.view(a).datatype() != space.view(b).datatype()) {
    return std::partial_ordering::unordered;
  }
  return compareInstants({left->instant(), left->zone.has_value()},
                         {right->instant(), right->zone.has_value()});
}

std::weak_ordering orderMoments(Workspace& space, Value a, Value b) {
  return instantOf(space, a).sinceEpoch <=> instantOf(space, b).sinceEpoch;
}

std::partial_ordering compareDurations(Workspace& space, Value a, Value b) {
  const Duration left = durationOf(space, a);
  const Duration right = durationOf(space, b);
  if (left.months == right.months) return left.time <=> right.time;
  // From these days on, runs of months are shortest and longest (XML Schema 1.1, part 2, 3.3.6.1).
  constexpr std::array<Moment, 4> kStarts = {{{1696, 9}, {1697, 2}, {1903, 3}, {1903, 7}}};
  const auto endsEarlier = [&](const Duration& first, const Duration& second) {
    return std::ranges::all_of(kStarts, [&](const Moment& start) {
      return localAfter(start, first) < localAfter(start, second);
    });
  };
  if (endsEarlier(left, right)) return std::partial_ordering::less;
  if (endsEarlier(right, left)) return std::partial_ordering::greater;
  return std::partial_ordering::unordered;
}

Nanoseconds averageLengthOf(const Duration& duration) {
  constexpr Nanoseconds kAverageMonth = 2'629'746 * kSecond;
  return duration.months * kAverageMonth + duration.time;
}

std::weak_ordering orderDurations(Workspace& space, Value a, Value b) {
  return averageLengthOf(durationOf(space, a)) <=> averageLengthOf(durationOf(space, b));
}

}  // namespace trivium::rt
