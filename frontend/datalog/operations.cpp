#include "frontend/datalog/operations.h"

#include <algorithm>
#include <array>
#include <stdexcept>

namespace trivium::frontend::datalog {
namespace {

struct FunctorRow {
  Functor operation;
  std::string_view spelling;
  int precedence = 0;
};

constexpr auto kFunctors = std::to_array<FunctorRow>({
    {Functor::Or, "lor", 1},
    {Functor::Xor, "lxor", 2},
    {Functor::And, "land", 3},
    {Functor::BitOr, "bor", 4},
    {Functor::BitXor, "bxor", 5},
    {Functor::BitAnd, "band", 6},
    {Functor::ShiftLeft, "bshl", 7},
    {Functor::ShiftRight, "bshr", 7},
    {Functor::ShiftRightUnsigned, "bshru", 7},
    {Functor::Add, "+", 8},
    {Functor::Subtract, "-", 8},
    {Functor::Multiply, "*", 9},
    {Functor::Divide, "/", 9},
    {Functor::Modulo, "%", 9},
    {Functor::Power, "^", 10},
    {Functor::Negate, "-"},
    {Functor::BitNot, "bnot"},
    {Functor::Not, "lnot"},
    {Functor::Min, "min"},
    {Functor::Max, "max"},
    {Functor::Concatenate, "cat"},
    {Functor::Length, "strlen"},
    {Functor::Substring, "substr"},
    {Functor::Ordinal, "ord"},
    {Functor::Counter, "autoinc"},
    {Functor::ToNumber, "to_number"},
    {Functor::ToUnsigned, "to_unsigned"},
    {Functor::ToFloat, "to_float"},
    {Functor::ToSymbol, "to_string"},
    {Functor::Reinterpret, "as"},
});

struct ComparatorRow {
  Comparator operation;
  std::string_view spelling;
  Comparator opposite;
};

constexpr auto kComparators = std::to_array<ComparatorRow>({
    {Comparator::Equal, "=", Comparator::NotEqual},
    {Comparator::EqualFloat, "==", Comparator::NotEqual},
    {Comparator::NotEqual, "!=", Comparator::Equal},
    {Comparator::Less, "<", Comparator::GreaterOrEqual},
    {Comparator::LessOrEqual, "<=", Comparator::Greater},
    {Comparator::Greater, ">", Comparator::LessOrEqual},
    {Comparator::GreaterOrEqual, ">=", Comparator::Less},
    {Comparator::Matches, "match", Comparator::DoesNotMatch},
    {Comparator::DoesNotMatch, "!match", Comparator::Matches},
    {Comparator::Contains, "contains", Comparator::DoesNotContain},
    {Comparator::DoesNotContain, "!contains", Comparator::Contains},
});

struct AggregatorRow {
  Aggregator operation;
  std::string_view spelling;
};

constexpr auto kAggregators = std::to_array<AggregatorRow>({
    {Aggregator::Count, "count"},
    {Aggregator::Sum, "sum"},
    {Aggregator::Mean, "mean"},
    {Aggregator::Min, "min"},
    {Aggregator::Max, "max"},
});

template <class Row, size_t N, class Key>
const Row& rowWith(const std::array<Row, N>& rows, Key Row::* column, Key key) {
  const auto found = std::ranges::find(rows, key, column);
  if (found == rows.end()) throw std::logic_error("an operation is missing from its table");
  return *found;
}

}  // namespace

std::string_view spellingOf(Functor functor) {
  return rowWith(kFunctors, &FunctorRow::operation, functor).spelling;
}

std::string_view spellingOf(Comparator comparator) {
  return rowWith(kComparators, &ComparatorRow::operation, comparator).spelling;
}

std::string_view spellingOf(Aggregator aggregator) {
  return rowWith(kAggregators, &AggregatorRow::operation, aggregator).spelling;
}

Functor functorSpelt(std::string_view spelling) {
  return rowWith(kFunctors, &FunctorRow::spelling, spelling).operation;
}

Comparator comparatorSpelt(std::string_view spelling) {
  return rowWith(kComparators, &ComparatorRow::spelling, spelling).operation;
}

Aggregator aggregatorSpelt(std::string_view spelling) {
  return rowWith(kAggregators, &AggregatorRow::spelling, spelling).operation;
}

int precedenceOf(Functor functor) {
  return rowWith(kFunctors, &FunctorRow::operation, functor).precedence;
}

Comparator opposite(Comparator comparator) {
  return rowWith(kComparators, &ComparatorRow::operation, comparator).opposite;
}

}  // namespace trivium::frontend::datalog
