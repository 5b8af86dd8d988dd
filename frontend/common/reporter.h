#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "trivium/error.h"

namespace trivium::frontend {

/// The span from the start of `first` to the end of `last`.
inline Span between(Span first, Span last) {
  return {first.offset, last.offset + last.length - first.offset};
}

/// A second place that explains a message.
struct Note {
  Span span;
  std::string label;
};

/// Knows where the parts of a text stood before it was put together.
class Origins {
 public:
  virtual Location locate(Span span) const = 0;

 protected:
  ~Origins() = default;
};

/// Turns places in one query text into errors and warnings.
class Reporter {
 public:
  explicit Reporter(const Source& source, const Origins* origins = nullptr)
      : source_(source), origins_(origins) {}

  const Source& source() const { return source_; }
  std::string_view text(Span span) const {
    return std::string_view(source_.text).substr(span.offset, span.length);
  }
  /// The text in backquotes, cut short if it is long.
  std::string quote(Span span) const;

  [[noreturn]] void fail(Span span, std::string message, std::string help = {}) const;
  [[noreturn]] void fail(Span span, std::string message, std::string help, Note note) const;
  [[noreturn]] void exceedLimit(Span span, std::string message, std::string help) const;

  void warn(Span span, std::string message, std::string help = {});
  void warn(Diagnostic diagnostic);
  const std::vector<Diagnostic>& warnings() const { return warnings_; }

 private:
  Location locate(Span span) const;

  const Source& source_;
  const Origins* origins_;
  std::vector<Diagnostic> warnings_;
};

/// "did you mean `x`?" if one of the candidates is close to `word`, else nothing.
std::string suggest(std::string_view word, const std::vector<std::string>& candidates);

/// The same for a name that the user chose. Any two of one letter are a single edit apart.
std::string suggestName(std::string_view name, const std::vector<std::string>& candidates);

/// "a, b or c", with the given word in place of "or".
std::string listOf(const std::vector<std::string>& items, std::string_view conjunction);

}  // namespace trivium::frontend
