#pragma once

#include <map>
#include <string>
#include <vector>

#include "support/external_call.h"
#include "trivium/options.h"

namespace trivium::rt {

/// The servers that a run may reach.
class Origins {
 public:
  /// Throws a usage Error for a malformed origin or header, and repeats neither.
  explicit Origins(const NetworkOptions& options);

  bool allows(std::string_view url) const;
  /// Throws an Error at `location` unless the URL is allowed.
  void require(std::string_view url, const std::optional<Location>& location = {}) const;
  /// The same for a call whose server is known before it has arguments.
  void require(const ExternalCall& call) const;
  /// Of an allowed URL.
  const std::vector<std::string>& headersFor(std::string_view url) const;

 private:
  std::map<std::string, std::vector<std::string>> headers_;
};

/// For messages: without the query part, which may hold a key.
std::string shownUrl(std::string_view url);

}  // namespace trivium::rt
