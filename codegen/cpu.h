#pragma once

#include <string>
#include <vector>

namespace trivium::codegen {

/// The processor that an executable is made for.
struct Cpu {
  /// Code is tuned for this one.
  std::string name;
  /// What it may use beyond the baseline: some of those in support/cpu_features.h.
  std::vector<std::string> features;
};

/// By a name of LLVM's, or `native`. No name is the baseline. Throws a usage Error.
Cpu cpuNamed(const std::string& name);

}  // namespace trivium::codegen
