#include "frontend/datalog/rules/numerals.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <charconv>
#include <utility>

namespace trivium::frontend::datalog {
namespace {

template <class Number, class... Base>
std::optional<Number> numberIn(std::string_view text, Base... base) {
  Number value{};
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value, base...);
  return error == std::errc() ? std::optional(value) : std::nullopt;
}

std::optional<uint32_t> addressIn(std::string_view text) {
  uint32_t address = 0;
  for (int i = 0; i < 4; ++i) {
    const auto part = numberIn<uint8_t>(text);
    if (!part) return std::nullopt;
    address = address << 8 | *part;
    text.remove_prefix(text.find('.') + 1);
  }
  return address;
}

int baseOf(std::string_view digits) {
  return digits.starts_with("0x") ? 16 : digits.starts_with("0b") ? 2 : 10;
}

std::optional<int64_t> magnitudeOf(std::string_view digits) {
  return numberIn<int64_t>(digits.substr(baseOf(digits) == 10 ? 0 : 2), baseOf(digits));
}

}  // namespace

Bits bitsOf(const ast::Name& numeral, TypeId type, const Reporter& reporter) {
  const bool isNegative = numeral.text.starts_with('-');
  const std::string_view digits = std::string_view(numeral.text).substr(isNegative ? 1 : 0);
  const bool isAddress = std::ranges::count(digits, '.') == 3;
  std::optional<int64_t> integer = magnitudeOf(digits);
  if (isAddress) {
    const auto address = addressIn(digits);
    if (!address) {
      reporter.fail(numeral.span, fmt::format("`{}` is not an IP address", digits),
                    "each of its four parts is at most 255");
    }
    integer = type == kUnsigned ? int64_t{*address} : int64_t{static_cast<int32_t>(*address)};
  }
  const auto refuse = [&](std::string_view name, std::string help) {
    reporter.fail(numeral.span,
                  fmt::format("{} does not fit {}", reporter.quote(numeral.span), name),
                  std::move(help));
  };

  if (type == kFloat) {
    const auto value =
        isAddress || baseOf(digits) != 10 ? std::optional<float>(integer) : numberIn<float>(digits);
    if (!value) refuse("a `float`", "floats have single precision");
    return {std::bit_cast<uint32_t>(isNegative ? -*value : *value)};
  }
  if (integer && isNegative) integer = -*integer;
  if (type == kUnsigned && !(integer && std::in_range<uint32_t>(*integer))) {
    refuse("an `unsigned`", "it runs from 0 to 4294967295");
  }
  if (type == kNumber && !(integer && std::in_range<int32_t>(*integer))) {
    refuse("a `number`", "it runs from -2147483648 to 2147483647");
  }
  return {static_cast<uint32_t>(*integer)};
}

}  // namespace trivium::frontend::datalog
