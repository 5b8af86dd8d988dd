#pragma once

#include <exception>
#include <optional>
#include <string>

#include "trivium/source.h"

namespace trivium {

enum class Severity { Error, Warning };

/// Something to tell the user: where, what is wrong in their terms, and what to do next.
struct Diagnostic {
  /// Starts in lower case and has no full stop. Quotes the user's text in `backquotes`.
  std::string message;
  std::optional<Location> location;
  std::string help;
  /// A second place that explains the first, and its label, such as "declared here".
  std::optional<Location> related;
  std::string relatedLabel;
  Severity severity = Severity::Error;
};

/// The one rendering of every diagnostic, with the source line and a caret. Ends in a newline.
std::string render(const Diagnostic& diagnostic, bool colour = false);

/// Why a request failed. Each value is the command line's exit status.
enum class Failure { Input = 1, Usage = 2, Limit = 3, Interrupted = 130 };

/// A failure that the user can act on. Our own mistakes are std::logic_error instead. Databases,
/// queries and stores throw one of the subclasses below.
class Error : public std::exception {
 public:
  explicit Error(Diagnostic diagnostic, Failure failure = Failure::Input)
      : diagnostic_(std::move(diagnostic)), failure_(failure) {}

  const Diagnostic& diagnostic() const { return diagnostic_; }
  Failure failure() const { return failure_; }
  const char* what() const noexcept override { return diagnostic_.message.c_str(); }

 private:
  Diagnostic diagnostic_;
  Failure failure_;
};

namespace subject {
struct Query {};
struct Data {};
}  // namespace subject

template <Failure Cause, class Subject>
class ErrorOf : public Error {
 public:
  explicit ErrorOf(Diagnostic diagnostic) : Error(std::move(diagnostic), Cause) {}
};

/// A mistake in a query or an update, or something in it that is not supported.
using QueryError = ErrorOf<Failure::Input, subject::Query>;
/// A file or a store that cannot be read or written.
using DataError = ErrorOf<Failure::Input, subject::Data>;
/// Options that make no sense.
using UsageError = ErrorOf<Failure::Usage, void>;
/// A limit of time, memory, size or nesting.
using LimitError = ErrorOf<Failure::Limit, void>;
using Interrupted = ErrorOf<Failure::Interrupted, void>;

}  // namespace trivium
