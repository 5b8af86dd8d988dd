#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string>

namespace trivium::serve {

struct Settings {
  std::string host = "127.0.0.1";
  /// Zero takes any that is free.
  uint16_t port = 7878;
  bool allowsUpdate = false;
  /// What an update must show, if anything.
  std::optional<std::string> token;
  /// The origins whose pages may use the server. `*` lets all read.
  std::set<std::string> corsOrigins;
  /// The further names under which the server may be asked, in lower case.
  std::set<std::string> hostNames;
  unsigned mostQueries = 64;
  uint64_t mostRequestBytes = uint64_t{1} << 20;
  /// The file of a cube schema for the page to offer.
  std::optional<std::string> schemaFile;
};

inline constexpr double kDefaultSeconds = 60;

}  // namespace trivium::serve
