#include "codegen/sql/arithmetic.h"

#include <fmt/format.h>

#include <algorithm>

namespace trivium::sql {
namespace {

bool isSigned32(const ir::Expr& expr) {
  const auto* number = expr.getIf<int64_t>();
  return number ? *number == static_cast<int32_t>(*number)
                : expr.argumentsOf(Function::Signed32) != nullptr;
}

bool has32Bits(const ir::Expr& expr) {
  const auto* number = expr.getIf<int64_t>();
  return isSigned32(expr) || (number ? *number == static_cast<uint32_t>(*number)
                                     : expr.argumentsOf(Function::Unsigned32) != nullptr);
}

/// Spark fails where 64 bits overflow. Where they might, this computes in decimals and wraps.
std::string wrapping(const ir::Call& call, const std::string& a, char sign, const std::string& b) {
  if (std::ranges::all_of(call.arguments, has32Bits) &&
      (sign != '*' || std::ranges::any_of(call.arguments, isSigned32)))
    return fmt::format("({} {} {})", a, sign, b);
  return fmt::format(
      "bigint(pmod(CAST({0} AS DECIMAL(19)) {1} CAST({2} AS DECIMAL(19)) + {3}, {4}) - {3})", a,
      sign, b, "9223372036854775808BD", "18446744073709551616BD");
}

std::string numberIn(const Cell& cell) {
  if (cell.kind == Kind::Integer) return cell.sql;
  return fmt::format(R"(coalesce(try_cast(split_part({}, '"', 2) AS BIGINT), {}))",
                     as(Kind::Term, cell).sql, cell.nullable ? "NULL" : "0");
}

}  // namespace

Cell machineArithmetic(const ir::Call& call, const std::vector<Cell>& cells) {
  using enum Function;
  const std::string a = numberIn(cells.front()), b = numberIn(cells.back());
  const auto total = [&](std::string sql) {
    return Cell{std::move(sql), Kind::Integer, std::ranges::any_of(cells, &Cell::nullable)};
  };
  const auto partial = [](std::string sql) { return Cell{std::move(sql), Kind::Integer}; };
  switch (call.function) {
    case Signed32: return total(fmt::format("shiftright(shiftleft({}, 32), 32)", a));
    case Unsigned32: return total(fmt::format("({} & 4294967295)", a));
    case WrappingAdd: return total(wrapping(call, a, '+', b));
    case WrappingSubtract: return total(wrapping(call, a, '-', b));
    case WrappingMultiply: return total(wrapping(call, a, '*', b));
    case BitAnd: return total(fmt::format("({} & {})", a, b));
    case BitOr: return total(fmt::format("({} | {})", a, b));
    case BitXor: return total(fmt::format("({} ^ {})", a, b));
    case ShiftLeft: return total(fmt::format("shiftleft({}, int({} & 63))", a, b));
    case ShiftRight: return total(fmt::format("shiftrightunsigned({}, int({} & 63))", a, b));
    case Quotient: return partial(fmt::format("({} DIV nullif({}, 0))", a, b));
    case Remainder: return partial(fmt::format("try_mod({}, {})", a, b));
    case Within:
      return partial(fmt::format("get(filter(array({}), n -> n BETWEEN {} AND {}), 0)", a,
                                 numberIn(cells[1]), b));
    default: throw std::logic_error("this is no arithmetic that SQL can do");
  }
}

}  // namespace trivium::sql
