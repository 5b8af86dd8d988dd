#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace trivium::rt {

/// The rules whose consequences every change of the data has to keep true.
struct KeptRules {
  enum class Kind : uint8_t { None, Rdfs, Owl2Rl, Own };
  struct Text {
    std::string name, text;

    auto operator<=>(const Text&) const = default;
  };

  Kind kind = Kind::None;
  /// Of SPARQL rules, for Own. Each declares its prefixes, and imports nothing.
  std::vector<Text> texts;

  bool operator==(const KeptRules&) const = default;
};

}  // namespace trivium::rt
