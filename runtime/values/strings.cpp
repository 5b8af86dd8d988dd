#include "runtime/values/strings.h"

#include <algorithm>
#include <limits>

#include "runtime/values/digest.h"
#include "runtime/values/letter_case.h"
#include "runtime/values/numbers.h"
#include "support/byte_search.h"
#include "support/text.h"
#include "support/url.h"

namespace trivium::rt {
namespace {

bool hasError(std::span<const Text> texts) {
  return std::ranges::any_of(texts, [](const Text& text) { return text.bytes == nullptr; });
}

/// Whether `part` may be looked for in `whole`.
bool areCompatible(const Text& whole, const Text& part) {
  return part.languageSize == 0 || part.language() == whole.language();
}

Text partAround(Function function, const Text& whole, const Text& part) {
  if (!areCompatible(whole, part)) return {};
  const std::string_view text = whole.content();
  const size_t at = findText(text, part.content());
  if (at == std::string_view::npos) return Text::of("");
  return Text::of(
      function == Function::StrBefore ? text.substr(0, at) : text.substr(at + part.size),
      whole.language());
}

Text substring(Workspace& space, const Text& whole, std::span<const Value> numbers) {
  if (!std::ranges::all_of(numbers, [](Value value) { return isNumber(value.tag.kind); }))
    return {};
  // XPath counts in doubles, which settles what negative, huge and fractional positions mean.
  const auto rounded = [&](Value number) {
    return number.tag.kind == Kind::Integer ? static_cast<double>(number.payload)
                                            : roundHalfUp(toFloating(space, number));
  };
  const double first = rounded(numbers[0]);
  const double end =
      numbers.size() > 1 ? first + rounded(numbers[1]) : std::numeric_limits<double>::infinity();
  if (!(first < end)) return Text::of("", whole.language());
  const std::string_view text = whole.content();
  const size_t ascii = asciiPrefixOf(text);
  size_t at = 0;
  size_t position = 1;
  const auto advanceTo = [&](double target) {
    if (at < ascii) {
      at = static_cast<size_t>(std::clamp(target - 1, 0.0, static_cast<double>(ascii)));
      position = at + 1;
    }
    for (; at < text.size() && static_cast<double>(position) < target; ++position)
      nextCodePoint(text, at);
    return at;
  };
  const size_t from = advanceTo(first);
  return Text::of(text.substr(from, advanceTo(end) - from), whole.language());
}

Text concatenate(Workspace& space, std::span<const Text> parts) {
  size_t size = 0;
  std::string_view language = parts.empty() ? "" : parts.front().language();
  for (const Text& part : parts) {
    size += part.size;
    if (part.language() != language) language = {};
  }
  char* const start = space.room(size);
  char* out = start;
  for (const Text& part : parts) out = copyText(part.content(), out);
  return Text::of({start, size}, language);
}

/// Null if the pattern, the flags or another argument is invalid.
Regex* regexFor(RegexCache& regexes, std::span<const Text> texts, size_t flagsAt) {
  if (std::ranges::any_of(texts.subspan(1), &Text::languageSize)) return nullptr;
  return regexes.compile(texts[1], flagsAt < texts.size() ? &texts[flagsAt] : nullptr);
}

}  // namespace

Text computeText(Workspace& space, RegexCache& regexes, Function function,
                 std::span<const Text> texts, std::span<const Value> numbers) {
  if (hasError(texts)) return {};
  if (function == Function::Concat) return concatenate(space, texts);
  const Text& first = texts.front();
  switch (function) {
    case Function::Substr: return substring(space, first, numbers);
    case Function::StrBefore:
    case Function::StrAfter: return partAround(function, first, texts[1]);
    case Function::UCase:
    case Function::LCase: {
      std::string& changed = space.buffer();
      (function == Function::UCase ? appendUpperCase : appendLowerCase)(changed, first.content());
      return Text::of(changed, first.language());
    }
    case Function::Replace: {
      Regex* regex = regexFor(regexes, texts, 3);
      std::string& replaced = space.buffer();
      return regex != nullptr &&
                     regex->appendReplaced(replaced, first.content(), texts[2].content())
                 ? Text::of(replaced, first.language())
                 : Text();
    }
    case Function::EncodeForUri: return Text::of(space.buffer() = percentEncoded(first.content()));
    default:
      if (first.languageSize > 0) return {};
      return Text::of(space.buffer() = hexDigest(function, first.content()));
  }
}

Value examineTexts(RegexCache& regexes, Function function, std::span<const Text> texts) {
  if (hasError(texts)) return kError;
  const std::string_view text = texts.front().content();
  if (function == Function::StrLen)
    return integerValue(static_cast<int64_t>(countCodePoints(text)));
  if (function == Function::Regex) {
    Regex* regex = regexFor(regexes, texts, 2);
    return regex != nullptr ? booleanValue(regex->matches(text)) : kError;
  }
  if (function == Function::Equal)
    return booleanValue(text == texts[1].content() && texts[0].language() == texts[1].language());
  if (!areCompatible(texts[0], texts[1])) return kError;
  const std::string_view part = texts[1].content();
  switch (function) {
    case Function::StrStarts: return booleanValue(text.starts_with(part));
    case Function::StrEnds: return booleanValue(text.ends_with(part));
    case Function::Contains: return booleanValue(findText(text, part) != std::string_view::npos);
    default: return texts[0].languageSize == 0 ? booleanValue(languageMatches(text, part)) : kError;
  }
}

bool languageMatches(std::string_view tag, std::string_view range) {
  if (range == "*") return !tag.empty();
  const auto lower = [](char c) { return c >= 'A' && c <= 'Z' ? c + ('a' - 'A') : c; };
  return std::ranges::equal(tag.substr(0, range.size()), range, {}, lower, lower) &&
         (tag.size() == range.size() || tag[range.size()] == '-');
}

}  // namespace trivium::rt
