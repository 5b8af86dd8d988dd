#pragma once

// The limits that Linux's control groups, of version 1 or 2, set for this process. They are read
// from `proc` and `sys` in the folder `root`.

#include <cstdint>
#include <optional>
#include <string>

namespace trivium {

std::optional<uint64_t> memoryOfControlGroup(const std::string& root = "/");
/// The quota of CPU time, rounded up to whole cores.
std::optional<uint64_t> coresOfControlGroup(const std::string& root = "/");

}  // namespace trivium
