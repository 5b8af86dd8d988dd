#pragma once

#include <array>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "runtime/terms/term_id.h"
#include "runtime/terms/value.h"

namespace trivium {
class RunControl;
}

namespace trivium::rt {

/// A compiled XPath regular expression, for one thread. A match that takes too many steps or too
/// much memory throws a limit Error.
class Regex {
 public:
  /// Null if the pattern or the flags are invalid. A match ends with the `control`'s exception once
  /// that is cancelled.
  static std::unique_ptr<Regex> compile(std::string_view pattern, std::string_view flags,
                                        const RunControl* control = nullptr);

  virtual ~Regex() = default;
  virtual bool matches(std::string_view text) = 0;
  /// False if the replacement is invalid or the pattern matches the empty string, as in XPath.
  virtual bool appendReplaced(std::string& out, std::string_view text,
                              std::string_view replacement) = 0;
};

/// Why REGEX, or REPLACE if there is a `replacement`, fails on every text. Empty if it does not.
std::string faultOfPattern(std::string_view pattern, std::string_view flags,
                           std::optional<std::string_view> replacement);

/// The patterns that one thread has used. Bounded, because patterns may come from the data.
class RegexCache {
 public:
  explicit RegexCache(const RunControl* control = nullptr) : control_(control) {}

  /// Null if the pattern or the flags are invalid. Valid until the next call.
  Regex* compile(std::string_view pattern, std::string_view flags);
  /// `flags` is null if there are none.
  Regex* compile(const Text& pattern, const Text* flags);
  /// The same for a pattern in ECMAScript's dialect, which must match all bytes of a text.
  Regex* compileFull(std::string_view pattern);

 private:
  struct Known {
    TermId pattern, flags;
    Regex* regex;
  };

  /// The entry for `key_`.
  template <class Make>
  Regex* cached(const Make& make);

  const RunControl* control_;
  std::map<std::string, std::unique_ptr<Regex>> compiled_;
  /// Spares a query's own patterns a look-up by their text.
  std::array<Known, 16> byId_{};
  std::string key_;  ///< A member only to reuse its memory.
};

}  // namespace trivium::rt
