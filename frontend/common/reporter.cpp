#include "frontend/common/reporter.h"

#include <fmt/core.h>

#include <algorithm>

#include "support/text.h"

namespace trivium::frontend {

std::string Reporter::quote(Span span) const {
  constexpr size_t kLongestQuote = 60;
  const std::string_view whole = text(span);
  size_t end = 0;
  while (end < whole.size() && end < kLongestQuote && whole[end] != '\n') nextCodePoint(whole, end);
  return fmt::format("`{}{}`", whole.substr(0, end), end < whole.size() ? "…" : "");
}

Location Reporter::locate(Span span) const {
  return origins_ ? origins_->locate(span) : source_.locate(span);
}

void Reporter::fail(Span span, std::string message, std::string help) const {
  throw Error({std::move(message), locate(span), std::move(help)});
}

void Reporter::fail(Span span, std::string message, std::string help, Note note) const {
  const Location place = locate(span), related = locate(note.span);
  if (related.file != place.file) note.label += fmt::format(", in {}", printable(related.file));
  throw Error({std::move(message), place, std::move(help), related, std::move(note.label)});
}

void Reporter::exceedLimit(Span span, std::string message, std::string help) const {
  throw Error({std::move(message), locate(span), std::move(help)}, Failure::Limit);
}

void Reporter::warn(Span span, std::string message, std::string help) {
  warn({std::move(message), locate(span), std::move(help)});
}

void Reporter::warn(Diagnostic diagnostic) {
  diagnostic.severity = Severity::Warning;
  // A part of a query may be lowered more than once.
  const auto isSame = [&](const Diagnostic& earlier) {
    return earlier.message == diagnostic.message && render(earlier) == render(diagnostic);
  };
  if (std::ranges::none_of(warnings_, isSame)) warnings_.push_back(std::move(diagnostic));
}

std::string suggest(std::string_view word, const std::vector<std::string>& candidates) {
  const auto close = nearMiss(word, candidates);
  return close ? fmt::format("did you mean `{}`?", *close) : "";
}

std::string suggestName(std::string_view name, const std::vector<std::string>& candidates) {
  return name.size() > (name.starts_with('?') ? 2U : 1U) ? suggest(name, candidates) : "";
}

std::string listOf(const std::vector<std::string>& items, std::string_view conjunction) {
  std::string list;
  for (size_t i = 0; i < items.size(); ++i) {
    if (i > 0) list += i + 1 == items.size() ? fmt::format(" {} ", conjunction) : ", ";
    list += items[i];
  }
  return list;
}

}  // namespace trivium::frontend
