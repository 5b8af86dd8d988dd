#include "driver/compile/linked.h"

#include <fmt/format.h>

#include <algorithm>

#include "support/cpu_features.h"

namespace trivium {

void requireCpu(const std::string& cpu, const std::vector<std::string>& features) {
  std::vector<std::string_view> missing;
  for (const auto& [name, isHere] : cpuFeatures()) {
    if (!isHere && std::ranges::count(features, name) > 0) missing.push_back(name);
  }
  if (missing.empty()) return;
  throw Error({.message = fmt::format("this executable was compiled for the CPU `{}`, and this "
                                      "machine lacks {}",
                                      cpu, fmt::join(missing, ", ")),
               .help = "compile it without `--cpu`, which runs anywhere"});
}

}  // namespace trivium
