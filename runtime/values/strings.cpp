#include "runtime/values/strings.h"

#include <algorithm>
#include <limits>

#include "runtime/values/digest.h"
#include "runtime/values/letter_case.h"
#include "runtime/values/numbers.h"
#include "support/text.h"
#include "support/url.h"

namespace trivium::rt {

Value transformString(Workspace& space, Function function, Value string) {
  if (!isString(string.tag.kind)) return kError;
  const std::string_view content = space.content(string);
  switch (function) {
    case Function::StrLen: return integerValue(static_cast<int64_t>(countCodePoints(content)));
    case Function::UCase: return space.string(upperCase(content), space.view(string).language());
    case Function::LCase: return space.string(lowerCase(content), space.view(string).language());
    case Function::EncodeForUri: return space.string(percentEncoded(content));
    default:
      return string.tag.kind == Kind::String ? space.string(hexDigest(function, content)) : kError;
  }
}

Value searchString(Workspace& space, Function function, Value string, Value part) {
  if (!isString(string.tag.kind) || !isString(part.tag.kind)) return kError;
  const std::string_view language = space.view(string).language();
  if (part.tag.kind == Kind::LangString && space.view(part).language() != language) return kError;

  const std::string_view text = space.content(string);
  const std::string_view wanted = space.content(part);
  if (function == Function::StrStarts) return booleanValue(text.starts_with(wanted));
  if (function == Function::StrEnds) return booleanValue(text.ends_with(wanted));
  const size_t at = text.find(wanted);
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
  std::string content;
  std::optional<std::string_view> shared;
  for (const Value string : strings) {
    if (!isString(string.tag.kind)) return kError;
    content += space.content(string);
    const std::string_view language = space.view(string).language();
    shared = shared.value_or(language) == language ? language : "";
  }
  return space.string(content, shared.value_or(""));
}

Value languageMatches(Workspace& space, Value tag, Value range) {
  if (tag.tag.kind != Kind::String || range.tag.kind != Kind::String) return kError;
  const std::string have = asciiLower(space.content(tag));
  const std::string wanted = asciiLower(space.content(range));
  if (wanted == "*") return booleanValue(!have.empty());
  return booleanValue(have.starts_with(wanted) &&
                      (have.size() == wanted.size() || have[wanted.size()] == '-'));
}

Value applyRegex(Workspace& space, RegexCache& regexes, Function function,
                 std::span<const Value> arguments) {
  const auto isPlain = [](Value value) { return value.tag.kind == Kind::String; };
  if (!isString(arguments[0].tag.kind) || !std::ranges::all_of(arguments.subspan(1), isPlain)) {
    return kError;
  }
  const size_t flagsAt = function == Function::Regex ? 2 : 3;
  Regex* regex =
      regexes.compile(space.content(arguments[1]),
                      flagsAt < arguments.size() ? space.content(arguments[flagsAt]) : "");
  if (regex == nullptr) return kError;
  const std::string_view text = space.content(arguments[0]);
  if (function == Function::Regex) return booleanValue(regex->matches(text));
  const auto replaced = regex->replace(text, space.content(arguments[2]));
  return replaced ? space.string(*replaced, space.view(arguments[0]).language()) : kError;
}

}  // namespace trivium::rt
