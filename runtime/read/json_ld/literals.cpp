#include "runtime/read/json_ld/literals.h"

#include <fmt/core.h>

#include <array>
#include <charconv>
#include <cmath>

#include "runtime/read/json_ld/context.h"
#include "runtime/terms/language_tag.h"
#include "support/text.h"
#include "support/vocabulary.h"

namespace trivium::rt::json_ld {
namespace {

/// From here on JavaScript writes an exponent.
constexpr double kLeastWithExponent = 1e21;

/// The shortest digits that read back as the number, as in `1.5` and -7.
std::pair<std::string, int> scientific(double number) {
  std::array<char, 32> buffer{};
  const std::string text(
      buffer.data(),
      std::to_chars(buffer.begin(), buffer.end(), number, std::chars_format::scientific).ptr);
  const size_t mark = text.find('e');
  return {text.substr(0, mark), std::stoi(text.substr(mark + 1))};
}

std::string asJavaScript(double number) {
  if (number == 0) return "0";
  if (number < 0) return "-" + asJavaScript(-number);
  auto [digits, exponent] = scientific(number);
  if (number >= kLeastWithExponent || exponent < -6)
    return fmt::format("{}e{:+}", digits, exponent);
  std::erase(digits, '.');
  if (exponent < 0) return "0." + std::string(-exponent - 1, '0') + digits;
  const size_t whole = exponent + 1;
  return digits.size() > whole ? digits.insert(whole, ".")
                               : digits.append(whole - digits.size(), '0');
}

std::u16string asUtf16(std::string_view text) {
  std::u16string units;
  for (size_t at = 0; at < text.size();) {
    const char32_t code = nextCodePoint(text, at);
    if (code >= 0x10000) units += static_cast<char16_t>(0xD7C0 + (code >> 10));
    units += static_cast<char16_t>(code >= 0x10000 ? 0xDC00 + (code & 0x3FF) : code);
  }
  return units;
}

/// By RFC 8785.
std::string canonical(const Json& value) {
  if (value.is_number()) return asJavaScript(value.get<double>());
  if (value.is_primitive()) return value.dump();
  std::string text;
  if (value.is_array()) {
    for (const Json& item : value) text.append(text.empty() ? "" : ",").append(canonical(item));
    return "[" + text + "]";
  }
  std::map<std::u16string, std::string> members;
  for (const auto& [key, member] : value.items())
    members[asUtf16(key)] = Json(key).dump() + ":" + canonical(member);
  for (const auto& [key, member] : members) text.append(text.empty() ? "" : ",").append(member);
  return "{" + text + "}";
}

Term numberOf(const Json& value, const std::string& type) {
  const double number = value.get<double>();
  if (type == xsd::kDouble || number != std::trunc(number) ||
      std::abs(number) >= kLeastWithExponent) {
    const auto [digits, exponent] = scientific(number);
    return Term::typed(
        fmt::format("{}{}E{}", digits, digits.find('.') == std::string::npos ? ".0" : "", exponent),
        type.empty() ? xsd::kDouble : type);
  }
  return Term::typed(value.is_number_float() ? asJavaScript(number) : value.dump(),
                     type.empty() ? xsd::kInteger : type);
}

}  // namespace

std::string literalOf(const Json& object) {
  const Json& value = object["@value"];
  const std::string type = object.value("@type", "");
  if (type == "@json")
    return Term::typed(canonical(value), std::string(rdf::kNamespace) + "JSON").text();
  if (!type.empty() && !isWellFormedIri(type)) return {};
  if (value.is_number()) return numberOf(value, type).text();
  if (value.is_boolean())
    return Term::typed(value.dump(), type.empty() ? xsd::kBoolean : type).text();
  const auto& content = value.get_ref<const std::string&>();
  if (!object.contains("@language"))
    return Term::typed(content, type.empty() ? xsd::kString : type).text();
  const std::string language = object["@language"], direction = object.value("@direction", "");
  if (!isLanguageTag(language) || !hasShortSubtags(language)) return {};
  return Term::tagged(content, direction.empty() ? language : language + "--" + direction).text();
}

}  // namespace trivium::rt::json_ld
