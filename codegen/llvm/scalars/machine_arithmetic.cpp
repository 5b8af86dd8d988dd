#include "codegen/llvm/scalars/machine_arithmetic.h"

#include <vector>

namespace trivium::codegen {
namespace {

using MachineInteger = Val<int64_t>;

Boxed boundIf(Builder& b, Val<bool> condition, MachineInteger number) {
  const auto tagOf = [](Kind kind) { return static_cast<uint64_t>(kind); };
  return {number.ifElse(condition, int64_t{0}),
          b.constant(tagOf(Kind::Integer)).ifElse(condition, tagOf(Kind::Unbound))};
}

/// Divides the magnitudes, so that no pair of operands traps. Any result will do for a zero.
MachineInteger truncatedQuotient(Builder& b, MachineInteger dividend, MachineInteger divisor) {
  const MachineInteger zero = b.constant<int64_t>(0);
  const auto negatedIf = [&](Val<bool> condition, MachineInteger number) {
    return (zero - number).ifElse(condition, number);
  };
  const MachineInteger step = negatedIf(divisor < zero, divisor).ifElse(divisor != zero, 1);
  return negatedIf((dividend ^ divisor) < zero,
                   negatedIf(dividend < zero, dividend).calculate(Arithmetic::Divide, step));
}

}  // namespace

Cell calculateByMachine(Context& c, Function function, const Row& arguments) {
  constexpr int64_t kShiftMask = 63;
  if (function == Function::IdOf) return raw(termOf(c, arguments.front())).as<int64_t>();
  std::vector<MachineInteger> numbers;
  for (const Cell& cell : arguments)
    numbers.push_back(std::get<MachineInteger>(convert(c, cell, Type::Integer)));
  const MachineInteger first = numbers.front(), last = numbers.back();
  switch (function) {
    case Function::Signed32: return first.as<int32_t>().as<int64_t>();
    case Function::Unsigned32: return first.as<uint32_t>().as<int64_t>();
    case Function::WrappingAdd: return first + last;
    case Function::WrappingSubtract: return first - last;
    case Function::WrappingMultiply: return first * last;
    case Function::BitAnd: return first & last;
    case Function::BitOr: return first | last;
    case Function::BitXor: return first ^ last;
    case Function::ShiftLeft: return first << (last & kShiftMask);
    case Function::ShiftRight: return first >> (last & kShiftMask);
    case Function::Quotient:
      return boundIf(c.b, last != int64_t{0}, truncatedQuotient(c.b, first, last));
    case Function::Remainder:
      return boundIf(c.b, last != int64_t{0}, first - truncatedQuotient(c.b, first, last) * last);
    default: return boundIf(c.b, first >= numbers[1] && first <= last, first);
  }
}

}  // namespace trivium::codegen
