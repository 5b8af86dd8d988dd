#include "runtime/values/math_functions.h"

#include <cmath>

#include "runtime/values/numbers.h"

namespace trivium::rt {
namespace {

double applyToDoubles(Function function, double first, double last) {
  switch (function) {
    case Function::Power: return std::pow(first, last);
    case Function::Atan2: return std::atan2(first, last);
    case Function::Exp: return std::exp(first);
    case Function::Log: return std::log(first);
    case Function::Log10: return std::log10(first);
    case Function::Sqrt: return std::sqrt(first);
    case Function::Sin: return std::sin(first);
    case Function::Cos: return std::cos(first);
    case Function::Tan: return std::tan(first);
    case Function::Asin: return std::asin(first);
    case Function::Acos: return std::acos(first);
    default: return std::atan(first);
  }
}

}  // namespace

Value calculateMath(Workspace& space, Function function, std::span<const Value> arguments) {
  const Value first = arguments.front(), last = arguments.back();
  if (!isNumber(first.tag.kind) || !isNumber(last.tag.kind)) return kError;
  return floatingValue(applyToDoubles(function, toFloating(space, first), toFloating(space, last)),
                       Kind::Double);
}

}  // namespace trivium::rt
