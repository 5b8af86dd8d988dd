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

Value transformString(Workspace& space, Function function, Value string) {
  if (!isString(string.tag.kind)) return kError;
  const auto [content, language] = space.partsOf(string);
  switch (function) {
    case Function::StrLen: return integerValue(static_cast<int64_t>(countCodePoints(content)));
    case Function::UCase:
    case Function::LCase: {
      std::string& changed = space.buffer();
      (function == Function::UCase ? appendUpperCase : appendLowerCase)(changed, content);
      return space.string(changed, language);
    }
    case Function::EncodeForUri: return space.string(percentEncoded(content));
    default:
      return string.tag.kind == Kind::String ? space.string(hexDigest(function, content)) : kError;
  }
}

Value searchString(Workspace& space, Function function, Value string, Value part) {
  if (!isString(string.tag.kind) || !isString(part.tag.kind)) return kError;
  const auto [text, language] = space.partsOf(string);
  const auto [wanted, itsLanguage] = space.partsOfUsual(part);
  if (!itsLanguage.empty() && itsLanguage != language) return kError;
  if (function == Function::StrStarts) return booleanValue(text.starts_with(wanted));
  if (function == Function::StrEnds) return booleanValue(text.ends_with(wanted));
  const size_t at = findText(text, wanted);
  if (function == Function::Contains) return booleanValue(at != std::string_view::npos);
  if (at == std::string_view::npos) return space.string("");
  return space.string(
      function == Function::StrBefore ? text.substr(0, at) : text.substr(at + wanted.size()),
      language);
}

Value substring(Workspace& space, std::span<const Value> arguments) {
  const auto isNumeric = [](Value value) { return isNumber(value.tag.kind); };
  if (!isString(arguments[0].tag.kind) || !std::ranges::all_of(arguments.subspan(1), isNumeric)) {
    return kError;
  }
  // XPath counts in doubles, which settles what negative, huge and fractional positions mean.
  const double first = roundHalfUp(toFloating(space, arguments[1]));
  const double end = arguments.size() > 2 ? first + roundHalfUp(toFloating(space, arguments[2]))
                                          : std::numeric_limits<double>::infinity();
  const std::string_view text = space.content(arguments[0]);
  size_t at = 0;
  size_t position = 1;
  const auto advanceTo = [&](double target) {
    for (; at < text.size() && static_cast<double>(position) < target; ++position) {
      nextCodePoint(text, at);
    }
    return at;
  };
  const size_t from = advanceTo(first);
  const size_t to = first < end ? advanceTo(end) : from;
  return space.string(text.substr(from, to - from), space.view(arguments[0]).language());
}

Value concatenate(Workspace& space, std::span<const Value> strings) {
  std::string& content = space.buffer();
  std::optional<std::string_view> shared;
  for (const Value string : strings) {
    if (!isString(string.tag.kind)) return kError;
    const auto [part, language] = space.partsOfUsual(string);
    content += part;
    shared = shared.value_or(language) == language ? language : "";
  }
  return space.string(content, shared.value_or(""));
}

Value languageMatches(Workspace& space, Value tag, Value range) {
  if (tag.tag.kind != Kind::String || range.tag.kind != Kind::String) return kError;
  const std::string_view have = space.partsOfUsual(tag).content;
  const std::string_view wanted = space.partsOfUsual(range).content;
  if (wanted == "*") return booleanValue(!have.empty());
  const auto lower = [](char c) { return c >= 'A' && c <= 'Z' ? c + ('a' - 'A') : c; };
  return booleanValue(std::ranges::equal(have.substr(0, wanted.size()), wanted, {}, lower, lower) &&
                      (have.size() == wanted.size() || have[wanted.size()] == '-'));
}

Value applyRegex(Workspace& space, RegexCache& regexes, Function function,
                 std::span<const Value> arguments) {
  const auto isPlain = [](Value value) { return value.tag.kind == Kind::String; };
  if (!isString(arguments[0].tag.kind) || !std::ranges::all_of(arguments.subspan(1), isPlain)) {
    return kError;
  }
  const size_t flagsAt = function == Function::Regex ? 2 : 3;
  const std::optional<Value> flags =
      flagsAt < arguments.size() ? std::optional(arguments[flagsAt]) : std::nullopt;
  Regex* regex = regexes.compile(space, arguments[1], flags);
  if (regex == nullptr) return kError;
  const auto [text, language] = space.partsOf(arguments[0]);
  if (function == Function::Regex) return booleanValue(regex->matches(text));
  std::string& replaced = space.buffer();
  return regex->appendReplaced(replaced, text, space.partsOfUsual(arguments[2]).content)
             ? space.string(replaced, language)
             : kError;
}

}  // namespace trivium::rt
