#pragma once

// What the two verifiers share.

#include <functional>
#include <optional>
#include <string>

namespace trivium::plan {

struct Fault {
  std::string message;
};

inline void require(bool holds, const char* otherwise) {
  if (!holds) throw Fault{otherwise};
}

inline std::optional<std::string> faultIn(const std::function<void()>& check) {
  try {
    check();
    return std::nullopt;
  } catch (const Fault& fault) {
    return fault.message;
  }
}

}  // namespace trivium::plan
