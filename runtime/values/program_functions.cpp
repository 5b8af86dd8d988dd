// The functions that programs of rules need, and SPARQL lacks.

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "runtime/terms/leading_number.h"
#include "runtime/terms/tuple.h"
#include "runtime/values/evaluator.h"

namespace trivium::rt {
namespace {

std::optional<double> machineNumberIn(Value value) {
  if (isFloating(value.tag.kind)) return std::bit_cast<double>(value.payload);
  if (value.tag.kind == Kind::Integer) return static_cast<double>(value.payload);
  return std::nullopt;
}

Value onMachineNumber(Workspace& space, Function function, Value first) {
  constexpr double kBeyondIntegers = 0x1p63;
  const std::optional<double> a = machineNumberIn(first);
  if (!a) return kError;
  switch (function) {
    case Function::Truncate:
      if (first.tag.kind == Kind::Integer) return integerValue(first.payload);
      return std::abs(*a) < kBeyondIntegers ? integerValue(static_cast<int64_t>(*a)) : kError;
    case Function::FloatOfBits:
      return floatingValue(std::bit_cast<float>(static_cast<uint32_t>(first.payload)), Kind::Float);
    case Function::BitsOfFloat: return integerValue(std::bit_cast<int32_t>(static_cast<float>(*a)));
    default: return space.string(fmt::format("{:f}", *a));
  }
}

Value onBytes(Workspace& space, Function function, std::span<const Value> arguments) {
  const Text text = space.textOf(arguments[0]);
  if (text.bytes == nullptr) return kError;
  std::string_view bytes = text.content();
  switch (function) {
    case Function::LeadingInteger: {
      const std::optional<int64_t> number = takeInteger(bytes, true);
      return number ? integerValue(*number) : kError;
    }
    case Function::LeadingFloat: {
      const std::optional<float> number = takeFloat(bytes);
      return number ? floatingValue(*number, Kind::Float) : kError;
    }
    case Function::ByteLength: return integerValue(std::ssize(bytes));
    default: {
      const size_t start = std::min(static_cast<size_t>(arguments[1].payload), bytes.size());
      return space.string(bytes.substr(start, static_cast<size_t>(arguments[2].payload)));
    }
  }
}

Value valueIfAny(const QueryTerms& terms, int64_t id) {
  return id > 0 && id < terms.size() ? terms.value(TermId{static_cast<uint32_t>(id)}) : kError;
}

}  // namespace

Value Evaluator::callForProgram(Function function, std::span<const Value> arguments) {
  using enum Function;
  const auto precedes = [&](Value a, Value b) { return order(a, b) < 0; };
  switch (function) {
    // Generated code has made the test, and passes the other two arguments.
    case Ensure:
      throw EnsureFailed(std::string(space_.content(arguments[0])), arguments[1].payload);
    case Least: return std::ranges::min(arguments, precedes);
    case Greatest: return std::ranges::max(arguments, precedes);
    case Truncate:
    case FloatOfBits:
    case BitsOfFloat:
    case FixedText: return onMachineNumber(space_, function, arguments.front());
    case LeadingInteger:
    case LeadingFloat:
    case ByteLength:
    case ByteSubstring: return onBytes(space_, function, arguments);
    case FullMatch: {
      auto* pattern = regexes_.compileFull(space_.content(arguments[0]));
      return pattern ? booleanValue(pattern->matches(space_.content(arguments[1]))) : kError;
    }
    case MakeTuple: {
      std::string& text = space_.buffer().assign(kEmptyTuple);
      for (const Value field : arguments) appendField(text, intern(field));
      return terms().value(terms().intern(text));
    }
    case TupleField:
      return valueIfAny(terms(),
                        raw(fieldOf(space_.view(arguments[0]).text(), arguments[1].payload)));
    case TermWithId: {
      const Value found = valueIfAny(terms(), arguments[0].payload);
      return found.tag.kind == arguments[1].tag.kind ? found : kError;
    }
    case NextNumber: return integerValue(context_.nextNumber());
    default:
      throw std::logic_error(
          fmt::format("`{}` is left to generated code", signatureOf(function).name));
  }
}

}  // namespace trivium::rt
