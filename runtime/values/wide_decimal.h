#pragma once

// Exact arithmetic of any size, on numerals. The results are numerals too, and have a point only
// if they have a fraction.

#include <optional>
#include <string>

#include "runtime/terms/numeral.h"
#include "support/function.h"

namespace trivium::rt {

/// The significant digits of a quotient that has no finite decimal expansion.
inline constexpr int kQuotientDigits = 18;
/// The significant digits beyond which any other quotient, or a product, loses fraction digits.
inline constexpr int kProductDigits = 36;
/// The most digits of a rounded product or quotient, after its point or from its first on.
inline constexpr int kRoundedDigits = 18;
/// A result with more digits before the point is an error. Further ones after it are rounded off.
inline constexpr int kMaxPlaces = 1000;

/// For the functions that isArithmetic accepts. Rounds half to even.
std::optional<std::string> calculateWide(Function function, const Numeral& a, const Numeral& b);
/// For Negate, Plus, Abs, Round, Ceil and Floor.
std::string calculateWide(Function function, const Numeral& operand);

}  // namespace trivium::rt
