#pragma once

// Arithmetic and comparison of numbers, by XPath's rules. Every operand must be a number.

#include <compare>
#include <string>

#include "runtime/terms/numeral.h"
#include "runtime/values/workspace.h"
#include "support/function.h"

namespace trivium::rt {

/// For the functions that isArithmetic accepts.
Value calculate(Workspace& space, Function function, Value a, Value b);
/// For Negate, Plus, Abs, Round, Ceil and Floor.
Value calculate(Workspace& space, Function function, Value operand);

/// With type promotion, as `<` and `=` compare. NaN is unordered.
std::partial_ordering compareNumbers(Workspace& space, Value a, Value b);
/// Without promotion, whose rounding would make equality intransitive. NaN comes last.
std::weak_ordering orderNumbers(Workspace& space, Value a, Value b);

/// The nearest number of the kind Double or Float.
double toFloating(Workspace& space, Value number, Kind kind = Kind::Double);
/// The shortest numeral without an exponent that reads back as this finite Double or Float.
std::string plainNumeral(Value floating);
/// The computed xsd:integer or xsd:decimal of this value. An integer drops the fraction.
Value makeInteger(Workspace& space, const Numeral& numeral);
Value makeDecimal(Workspace& space, const Numeral& numeral);
/// Whether an integer lies in the range of its datatype, which arithmetic does not ask.
bool isInRange(Workspace& space, Value integer, const IntegerRange& range);
/// XPath's fn:round: halves go up.
double roundHalfUp(double number);

}  // namespace trivium::rt
