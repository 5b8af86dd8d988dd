#pragma once

// All that an executable's object file offers to the runtime that it is linked with.

#include <cstdint>
#include <string_view>

namespace trivium {

struct LinkedQuery {
  /// Whatever the compiler has to say to the runtime.
  const char* description;
  uint64_t descriptionBytes;
  /// For each program, its main function and then its pipelines.
  void* const* const* programs;
};

extern "C" const LinkedQuery triviumLinkedQuery;
inline constexpr std::string_view kLinkedQuerySymbol = "triviumLinkedQuery";

}  // namespace trivium
