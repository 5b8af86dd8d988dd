#pragma once

#include <string_view>
#include <vector>

namespace trivium {

/// An extension of the architecture's baseline.
struct CpuFeature {
  std::string_view name;  ///< LLVM's.
  /// Whether this processor has it, and the system lets programs use it.
  bool isHere;
};

/// The only extensions that an executable may use, because it can ask for them before it does.
std::vector<CpuFeature> cpuFeatures();

}  // namespace trivium
