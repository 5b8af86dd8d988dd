#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace trivium::serve {

/// Of a URL's query string, or of a form. Reading them throws Refusal.
class Fields : public std::multimap<std::string, std::string> {
 public:
  void addEncoded(std::string form, const std::string& charset = "");

  std::optional<std::string> single(const std::string& name) const;
  /// Some clients send an empty one for none.
  std::vector<std::string> iris(const std::string& name) const;
};

}  // namespace trivium::serve
