#include "trivium/error.h"

#include <fmt/core.h>

#include <algorithm>

#include "support/text.h"

namespace trivium {
namespace {

/// A line of data can be megabytes long, so only this many bytes show on each side of the caret.
constexpr size_t kContextBytes = 80;

size_t characterStart(std::string_view text, size_t at) {
  while (at > 0 && at < text.size() && (text[at] & 0xC0) == 0x80) --at;
  return at;
}

struct Painter {
  bool colour;

  std::string operator()(std::string_view style, std::string_view text) const {
    return colour ? fmt::format("\x1b[{}m{}\x1b[0m", style, text) : std::string(text);
  }
};

struct Underline {
  char mark;
  std::string_view style;
  std::string_view label;
};

std::string excerpt(const Location& place, size_t gutter, const Underline& underline,
                    const Painter& paint) {
  const std::string_view line = place.lineText;
  const size_t begin = std::min(place.inLine.offset, line.size());
  const size_t end = characterStart(
      line, std::min(begin + std::min(place.inLine.length, kContextBytes), line.size()));
  const size_t from = characterStart(line, begin - std::min(begin, kContextBytes));
  const size_t to = characterStart(line, std::min(end + kContextBytes, line.size()));

  const std::string before = (from > 0 ? "…" : "") + printable(line.substr(from, begin - from));
  const std::string marked = printable(line.substr(begin, std::max(end, begin) - begin));
  const std::string after = printable(line.substr(end, to - end)) + (to < line.size() ? "…" : "");
  std::string marks(std::max<size_t>(displayWidth(marked), 1), underline.mark);
  if (!underline.label.empty()) marks += fmt::format(" {}", underline.label);
  return fmt::format("  {:>{}} | {}{}{}\n  {:>{}} | {}{}\n", place.line, gutter, before, marked,
                     after, "", gutter, std::string(displayWidth(before), ' '),
                     paint(underline.style, marks));
}

}  // namespace

std::string render(const Diagnostic& diagnostic, bool colour) {
  const Painter paint{colour};
  const bool isError = diagnostic.severity == Severity::Error;
  const std::string_view style = isError ? "1;31" : "1;33";
  const auto& place = diagnostic.location;
  const auto& related = diagnostic.related;
  const size_t gutter =
      std::to_string(std::max(place ? place->line : 0, related ? related->line : 0)).size();

  std::string text;
  if (place) {
    text +=
        paint("1", fmt::format("{}:{}:{}: ", printable(place->file), place->line, place->column()));
  }
  text += paint(style, isError ? "error: " : "warning: ");
  text += paint("1", printable(diagnostic.message)) + "\n";
  if (place) text += excerpt(*place, gutter, {'^', style, ""}, paint);
  if (!diagnostic.help.empty()) text += paint("1;36", "help: ") + printable(diagnostic.help) + "\n";
  if (related) text += excerpt(*related, gutter, {'-', "1;36", diagnostic.relatedLabel}, paint);
  return text;
}

}  // namespace trivium
