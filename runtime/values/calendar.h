#pragma once

// Functions and operators on dates, times and durations.

#include <compare>

#include "runtime/terms/temporal.h"
#include "runtime/values/workspace.h"
#include "support/function.h"

namespace trivium::rt {

/// Of a value of the matching kind.
Moment momentOf(Workspace& space, Value value);
Duration durationOf(Workspace& space, Value value);

/// The first day of a valid xsd:gYear, gYearMonth, gMonth, gMonthDay or gDay, in which real data
/// gives many of its dates. Their kind is Other. Nothing for any other literal.
std::optional<Moment> startOfPartialDate(Workspace& space, Value value);

/// The same from a lexical form and the datatype's name in XML Schema.
std::optional<Moment> parsePartialDate(std::string_view lexical, std::string_view type);
bool isPartialDateType(std::string_view type);

/// Keeps those parts of `moment` that the `type` has.
Value makePartialDate(Workspace& space, const Moment& moment, std::string_view type);
Value makeMoment(Workspace& space, const Moment& moment, Kind kind);
Value makeDuration(Workspace& space, const Duration& duration);

/// For Year, Month, Day, Hours, Minutes, Seconds, Timezone and Tz, on any value.
Value momentPart(Workspace& space, Function function, Value value);
/// For Add, Subtract, Multiply and Divide, on any values that are not both numbers.
Value calculateTemporal(Workspace& space, Function function, Value a, Value b);

/// Of two moments of one kind. Unordered if the answer depends on a zone that only one has.
std::partial_ordering compareMoments(Workspace& space, Value a, Value b);
/// The same, taking UTC for a missing zone.
std::weak_ordering orderMoments(Workspace& space, Value a, Value b);
/// Of any two literals. Also unordered unless they are partial dates of one datatype.
std::partial_ordering comparePartialDates(Workspace& space, Value a, Value b);
/// Unordered if the answer depends on the lengths of months.
std::partial_ordering compareDurations(Workspace& space, Value a, Value b);
/// The same, taking each month at its average length.
std::weak_ordering orderDurations(Workspace& space, Value a, Value b);
Nanoseconds averageLengthOf(const Duration& duration);

}  // namespace trivium::rt
