#pragma once

// The built-in operations of Datalog, and how they are spelt.

#include <string_view>

namespace trivium::frontend::datalog {

/// The types of a call and of its operands select the overload.
enum class Functor {
  // The operands have the type of the result.
  Negate,
  Add,
  Subtract,
  Multiply,
  Divide,
  Modulo,
  Power,
  BitNot,
  BitAnd,
  BitOr,
  BitXor,
  ShiftLeft,
  ShiftRight,
  ShiftRightUnsigned,
  Not,
  And,
  Or,
  Xor,
  Min,
  Max,
  Concatenate,  // Of any number of operands. `+` on symbols is Concatenate too.
  // These have signatures of their own.
  Length,
  Substring,
  Ordinal,
  Counter,
  ToNumber,
  ToUnsigned,
  ToFloat,
  ToSymbol,
  Reinterpret,  ///< The same 32 bits as a value of another type.
};

/// Equal compares bits, as a join does. The others compare floats by value, so that 0 is -0.
enum class Comparator {
  Equal,
  EqualFloat,
  NotEqual,
  Less,
  LessOrEqual,
  Greater,
  GreaterOrEqual,
  Matches,
  DoesNotMatch,
  Contains,
  DoesNotContain,
};

enum class Aggregator { Count, Sum, Mean, Min, Max };

std::string_view spellingOf(Functor functor);
std::string_view spellingOf(Comparator comparator);
std::string_view spellingOf(Aggregator aggregator);

/// `-` is Subtract.
Functor functorSpelt(std::string_view spelling);
Comparator comparatorSpelt(std::string_view spelling);
Aggregator aggregatorSpelt(std::string_view spelling);

/// How tightly a functor binds that stands between its operands, from 1. For any other, 0.
int precedenceOf(Functor functor);
Comparator opposite(Comparator comparator);

inline bool comparesText(Comparator comparator) { return comparator >= Comparator::Matches; }
inline bool findsExtreme(Aggregator aggregator) { return aggregator >= Aggregator::Min; }

}  // namespace trivium::frontend::datalog
